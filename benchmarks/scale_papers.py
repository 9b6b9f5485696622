"""An endless, seeded literature: the records of `registry_records`, with abstracts, references and full texts.

A paper cites earlier works, of which the kth of n is chosen with a density of (k / n) ^ -0.6. Its authors are new or
have written before. Abstracts and texts are made of sentences that are generated as titles are.
"""

import json
from collections.abc import Iterator
from itertools import accumulate, count, islice
from random import Random
from typing import NamedTuple

import numpy as np

from benchmarks.registry_records import Material
from citeapi.formats.entries import Doubt, Extraction
from citeapi.model.records import Record, author_names, year_of
from citeapi.references.canonical import canonical_reference

# One paper in so many has each. A paper with a full text has the others too.
ABSTRACT_IN, REFERENCES_IN, TEXT_IN = 2, 10, 100
UNHELD, RETURNING_AUTHORS = 0.4, 0.7
_DOUBTS_IN = 1000
_REFERENCES, _ABSTRACT_SENTENCES, _PAGES = (10, 50), (10, 20), (4, 16)
_PAGE_SENTENCES = 60
_AT_ONCE = 1000


class Reference(NamedTuple):
    """`work` is the cited paper's number, or negative if it is not held. `fields` are what a parser should find."""

    work: int
    text: str
    fields: Record


class Paper(NamedTuple):
    number: int
    record: Record
    references: list[Reference]
    reading: Extraction | None


def papers(material: Material) -> Iterator[Paper]:
    chance, sentences = Random(0), _sentences(material)
    held, unheld = [], []  # as JSON, which takes a fraction of the memory
    writers: list[str] = []
    for number, (line, other) in enumerate(zip(_records(material, 0), _records(material, 1), strict=True), 1):
        record = _read(line)
        record["author"] = _byline(record["author"], writers, chance)
        unheld.append(other)
        references = _references(held, unheld, chance) if number % REFERENCES_IN == 0 else []
        held.append(json.dumps(record))
        if number % ABSTRACT_IN == 0:
            more = islice(sentences, chance.randint(*_ABSTRACT_SENTENCES))
            record["abstract"] = " ".join([f"{record['title']}.", *more])
        if references:
            record["reference"] = [{"unstructured": reference.text} for reference in references]
        reading = _reading(number, record, sentences, chance) if number % TEXT_IN == 0 else None
        yield Paper(number, record, references, reading)


def _records(material: Material, kind: int) -> Iterator[str]:
    rng = np.random.default_rng(kind)
    for first in count(kind << 31, _AT_ONCE):
        yield from material.records(rng, first, _AT_ONCE)


def _read(line: str) -> Record:
    record = json.loads(line)
    record.pop("id", None)
    return record


def _sentences(material: Material) -> Iterator[str]:
    rng = np.random.default_rng(2)
    while True:
        yield from json.loads('["' + '.", "'.join(material.titles(rng, 10 * _AT_ONCE)) + '."]')


def _byline(newcomers: list[Record], writers: list[str], chance: Random) -> list[Record]:
    names = []
    for person in newcomers:
        if writers and chance.random() < RETURNING_AUTHORS:
            names.append(writers[int(len(writers) * chance.random() ** 1.5)])
        else:
            writers.append(f"{person['family']}\t{person['given']}")
            names.append(writers[-1])
    return [dict(zip(("family", "given"), name.split("\t"), strict=True)) for name in dict.fromkeys(names)]


def _references(held: list[str], unheld: list[str], chance: Random) -> list[Reference]:
    """A bibliography keeps to one style."""
    style, references = chance.choice([_in_full, _author_year, _abridged]), {}
    for _ in range(chance.randint(*_REFERENCES)):
        works, sign = (unheld, -1) if chance.random() < UNHELD else (held, 1)
        place = int(len(works) * chance.random() ** 2.5)
        references[sign * (place + 1)] = style(_read(works[place]))
    return [Reference(work, *reference) for work, reference in references.items()]


def _in_full(work: Record) -> tuple[str, Record]:
    return canonical_reference(work), work


def _author_year(work: Record) -> tuple[str, Record]:
    fields = _with_initials(work, 7)
    names = ", ".join(f"{person['family']}, {person['given']}" for person in fields["author"])
    volume = f" {work['volume']}({work['issue']})," if "volume" in work else ""
    return f"{names} ({year_of(work)}). {work['title']}. {work['container-title']},{volume} {work['page']}.", fields


def _abridged(work: Record) -> tuple[str, Record]:
    fields = _with_initials(work, 3)
    names = ", ".join(author_names(fields)) + " et al." * (len(work["author"]) > 3)
    volume = f" vol. {work['volume']}, no. {work['issue']}," if "volume" in work else ""
    place = f"{work['container-title']},{volume} pp. {work['page']}, {year_of(work)}"
    return f'{names}, "{work["title"]}," {place}.', fields


def _with_initials(work: Record, most: int) -> Record:
    fields = work | {"author": [person | {"given": f"{person['given'][:1]}."} for person in work["author"][:most]]}
    del fields["DOI"]
    return fields


def _reading(number: int, record: Record, sentences: Iterator[str], chance: Random) -> Extraction:
    """A sentence of the body cites each reference, and the last page lists them."""
    header = f"{record['title']}\n{', '.join(author_names(record))}"
    body = [list(islice(sentences, _PAGE_SENTENCES)) for _ in range(chance.randint(*_PAGES))]
    listed = [f"[{place}] {item['unstructured']}" for place, item in enumerate(record["reference"], 1)]
    citing = [chance.randrange(len(body)) for _ in listed]
    pages = [" ".join(page) + "\n" for page in body] + ["\n".join(["References", *listed])]
    pages[0] = f"{header}\nAbstract\n{record['abstract']}\n{pages[0]}"
    return Extraction(
        record,
        "".join(pages),
        header,
        contexts=[[chance.choice(body[page])] for page in citing],
        page_starts=[0, *accumulate(map(len, pages[:-1]))],
        context_pages=[[page + 1] for page in citing],
        doubts=[Doubt("title", "the title may be cut")] if number % _DOUBTS_IN == TEXT_IN else [],
    )
