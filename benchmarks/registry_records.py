"""Generates records among which real ones are hard to find, since they are made of the same words and names.

A title wanders through real titles: most words follow the one before as they do in some real title. Surnames come as
often as they do in real records. Invented words and names give both the long tail that a larger literature has.
"""

import gzip
import json
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np

from benchmarks.common import rows

FILE_RECORDS = 250_000
_MOST_WORDS, _MOST_AUTHORS, _VENUES = 18, 12, 20_000
_FOLLOWING, _INVENTED_WORDS, _INVENTED_NAMES, _GENERIC = 0.7, 0.06, 0.3, 0.02
_GENERIC_TITLES = ("Editorial", "Introduction", "Preface", "Book reviews", "Letter to the editor", "Erratum", "Reply")
_SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]


def generate(real: Path, folder: Path, count: int) -> list[Path]:
    """Files that are there already are kept. The same arguments give the same records."""
    folder.mkdir(parents=True, exist_ok=True)
    sizes = [min(FILE_RECORDS, count - start) for start in range(0, count, FILE_RECORDS)]
    with ProcessPoolExecutor() as pool:
        return list(pool.map(partial(_write, real, folder), range(len(sizes)), sizes))


class Material:
    """All text is escaped for JSON. `tail` is the number of invented words."""

    def __init__(self, real: Path, tail: int = 10**6) -> None:
        records, rng = rows(real), np.random.default_rng(0)
        titles = [_escaped(record.get("title", "")).split() for record in records]
        numbers: dict[str, int] = {}
        self.text = np.array([numbers.setdefault(word, len(numbers)) for title in titles for word in title])
        self.words = np.array(list(numbers), object)
        self.lengths = np.array([min(len(title), _MOST_WORDS) for title in titles if title])
        self.openings = np.cumsum([0, *map(len, titles)])[:-1].clip(max=len(self.text) - 1)
        self.places = np.argsort(self.text, kind="stable")
        self.counts = np.bincount(self.text)
        self.firsts = np.cumsum(self.counts) - self.counts
        people = [person for record in records for person in record.get("author", []) if "given" in person]
        self.families = np.array([_escaped(person.get("family", "")) for person in people], object)
        self.givens = np.array([_escaped(person["given"]) for person in people], object)
        self.bylines = np.array([min(len(record["author"]), _MOST_AUTHORS) for record in records if "author" in record])
        self.invented = np.array(["".join(parts) for parts in rng.choice(_SYLLABLES, (tail, 4)).tolist()], object)
        self.meetings = sorted({_escaped(record.get("container-title", "CHI")) for record in records})
        subjects = [word for word in rng.choice(self.words[self.text], 10 * _VENUES).tolist() if word.isalpha()]
        subjects = [word.title() for word in subjects if len(word) > 4]
        self.journals = [f"Journal of {subjects[2 * n]} {subjects[2 * n + 1]}" for n in range(_VENUES)]

    def records(self, rng: np.random.Generator, first: int, count: int) -> Iterator[str]:
        """As CSL-JSON. Each number gives another id and DOI."""
        parts = zip(*(make(rng, count) for make in (self.titles, self.authors, self.outlets)), strict=True)
        for own, (title, authors, outlet) in enumerate(parts, first):
            doi = f"10.5555/g{own * 2654435761 % 2**32:08x}"
            yield f'{{"id": "g{own}", "title": "{title}", "author": [{authors}], {outlet}, "DOI": "{doi}"}}'

    def titles(self, rng: np.random.Generator, count: int) -> list[str]:
        place, columns = rng.choice(self.openings, count), []
        for _ in range(_MOST_WORDS):
            word = self.text[place]
            is_invented = rng.random(count) < _INVENTED_WORDS
            invented = self.invented[_skewed(rng, count, len(self.invented), 3)]
            columns.append(np.where(is_invented, invented, self.words[word]))
            following = self.places[self.firsts[word] + rng.integers(self.counts[word])] + 1
            anywhere = rng.integers(len(self.text), size=count)
            place = np.where(rng.random(count) < _FOLLOWING, following % len(self.text), anywhere)
        lengths, is_generic = rng.choice(self.lengths, count).tolist(), (rng.random(count) < _GENERIC).tolist()
        return [
            _GENERIC_TITLES[length % len(_GENERIC_TITLES)] if generic else " ".join(words[:length])
            for words, length, generic in zip(np.stack(columns, 1).tolist(), lengths, is_generic, strict=True)
        ]

    def authors(self, rng: np.random.Generator, count: int) -> list[str]:
        ends = np.cumsum(rng.choice(self.bylines, count)).tolist()
        invented = [name.title() for name in self.invented[_skewed(rng, ends[-1], len(self.invented), 2)]]
        is_invented = rng.random(ends[-1]) < _INVENTED_NAMES
        families = np.where(is_invented, np.array(invented, object), rng.choice(self.families, ends[-1]))
        pairs = zip(families, rng.choice(self.givens, ends[-1]), strict=True)
        people = [f'{{"family": "{family}", "given": "{given}"}}' for family, given in pairs]
        return [", ".join(people[start:end]) for start, end in zip([0, *ends], ends, strict=False)]

    def outlets(self, rng: np.random.Generator, count: int) -> list[str]:
        """Three in five are in journals, whose volumes go with the years. Many papers begin on page 1."""
        years = (2025 - rng.exponential(12, count).astype(int) % 70).tolist()
        pages, spans = (1 + _skewed(rng, count, 3000, 3)).tolist(), rng.integers(1, 20, count).tolist()
        venues, issues = _skewed(rng, count, _VENUES, 3).tolist(), rng.integers(-7, 13, count).tolist()
        outlets = []
        for year, page, span, venue, issue in zip(years, pages, spans, venues, issues, strict=True):
            if issue > 0:
                numbers = f'"volume": "{(year - 1955 + venue) % 70 + 1}", "issue": "{issue}"'
                place = f'"type": "article-journal", "container-title": "{self.journals[venue]}", {numbers}'
            else:
                place = f'"type": "paper-conference", "container-title": "{self.meetings[venue % len(self.meetings)]}"'
            outlets.append(f'{place}, "issued": {{"date-parts": [[{year}]]}}, "page": "{page}-{page + span}"')
        return outlets


def _write(real: Path, folder: Path, number: int, count: int) -> Path:
    if not (path := folder / f"generated-{number:03}-{count}.jsonl.gz").exists():
        records = _material(real).records(np.random.default_rng(number + 1), number * FILE_RECORDS, count)
        with gzip.open(draft := path.with_suffix(".part"), "wt", 1, "ascii") as file:
            file.writelines(f"{record}\n" for record in records)
        draft.replace(path)
    return path


_material = cache(Material)


def _skewed(rng: np.random.Generator, count: int, among: int, power: int) -> np.ndarray:
    return (among * rng.random(count) ** power).astype(int)


def _escaped(text: str) -> str:
    return json.dumps(text)[1:-1]
