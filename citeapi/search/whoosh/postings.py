"""Where the tokens of a field occur, as arrays: gathered from new items, and put together from old segments."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from citeapi.search.engine import Item, as_tokens

Integers: TypeAlias = NDArray[np.integer[Any]]
Rows: TypeAlias = NDArray[np.void]


class Postings(NamedTuple):
    """The items of a segment that hold a term: their numbers, and how often."""

    numbers: Integers
    counts: Integers


class Occurrences(NamedTuple):
    """For each occurrence, its term's place in the sorted `tokens`, its item's number and its position there."""

    tokens: Sequence[str]
    terms: Integers
    numbers: Integers
    positions: Integers

    def by_term(self) -> "Occurrences":
        # Sorting each term with its place is several times as quick as a stable argsort.
        keys = self.terms.astype(np.int64) << 32
        keys |= np.arange(len(keys))
        keys.sort()
        order = keys & 0xFFFFFFFF
        return Occurrences(self.tokens, self.terms[order], self.numbers[order], self.positions[order])


def row_type(field_count: int) -> np.dtype[np.void]:
    """What is kept of each item: ids, and the number of tokens in each field."""
    return np.dtype([("id", "<i8"), ("owner", "<i8"), ("lengths", "<u4", (field_count,))])


def ranked(tokens: Sequence[str]) -> tuple[list[str], Integers]:
    """The distinct tokens in order, and the place of each given one among them."""
    places = {token: place for place, token in enumerate(sorted(set(tokens)))}
    return list(places), np.fromiter(map(places.__getitem__, tokens), np.int32, len(tokens))


class Buffer:
    """The items that a segment will be written from. A word is kept as a number, and stemmed only once."""

    def __init__(self, fields: Iterable[str]) -> None:
        self.items: list[tuple[int, int, list[int]]] = []
        self.token_count = 0
        self._codes: defaultdict[str, int] = defaultdict(count().__next__)
        self._texts: dict[str, list[int]] = {field: [] for field in fields}

    def add(self, item: Item) -> None:
        lengths = []
        for field, text in self._texts.items():
            words = item.words(field)
            text += map(self._codes.__getitem__, words)
            lengths.append(len(words))
        self.items.append((item.id, item.owner, lengths))
        self.token_count += sum(lengths)

    def contents(self) -> tuple[Rows, dict[str, Iterator[Occurrences]]]:
        """Each field is worked out only as it is read."""
        rows = np.array(self.items, row_type(len(self._texts)))
        lengths = zip(self._texts, rows["lengths"].T, strict=True)
        return rows, {field: self._occurrences(field, own) for field, own in lengths}

    def _occurrences(self, field: str, lengths: Integers) -> Iterator[Occurrences]:
        codes, words = np.fromiter(self._texts[field], np.int32), list(self._codes)
        used = np.flatnonzero(np.bincount(codes))
        terms = np.empty(len(words), np.int32)
        tokens, terms[used] = ranked(as_tokens(field, [words[code] for code in used.tolist()]))
        numbers = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        firsts = np.cumsum(lengths, dtype=np.uint32) - lengths
        yield Occurrences(tokens, terms[codes], numbers, np.arange(len(codes), dtype=np.uint32) - firsts[numbers])
