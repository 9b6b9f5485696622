"""Words as the numbers of their features in one model."""

import struct
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import count
from typing import NamedTuple

import numpy as np

from citeapi.references.batch.columns import Column, Numbers
from citeapi.references.features import LONGEST_WORD
from citeapi.references.forms import read_spelling

UNKNOWN = -1
_ROW = struct.Struct("7i")
_MOST_WORDS = 100_000  # About 17 MB.


class Spellings(NamedTuple):
    """The fields of `Spelling` for many words."""

    word_class: Column
    for_first: Numbers
    for_next: Numbers
    for_previous: Numbers
    own: list[Numbers]


class Vocabulary(dict[str, bytes]):
    """Keeps each word's numbers packed, so that one `join` makes an array for a whole batch."""

    def __init__(self, numbers: Mapping[bytes, int]) -> None:
        self._numbers = numbers
        self._classes: dict[str, int] = defaultdict(count().__next__)  # Numbers a class in one step, as threads need.

    def __missing__(self, word: str) -> bytes:
        spelling, number = read_spelling(word[:LONGEST_WORD]), self._numbers.get
        whole, start, end = (*spelling.own, b"", b"")[:3]
        row = _ROW.pack(
            self._classes[spelling.word_class],
            number(spelling.for_first, UNKNOWN),
            number(spelling.for_next, UNKNOWN),
            number(spelling.for_previous, UNKNOWN),
            number(whole, UNKNOWN),
            number(start, UNKNOWN),
            number(end, UNKNOWN),
        )
        if len(self) >= _MOST_WORDS:
            self.clear()
        if len(word) <= LONGEST_WORD:
            self[word] = row
        return row

    def spellings(self, words: Iterable[str]) -> Spellings:
        rows = np.frombuffer(b"".join(map(self.__getitem__, words)), np.intc).reshape(-1, _ROW.size // 4)
        classes, for_first, for_next, for_previous, *own = rows.T.astype(np.intp, order="C")
        return Spellings(Column(list(self._classes), classes), for_first, for_next, for_previous, own)
