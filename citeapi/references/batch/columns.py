"""Long columns with few distinct values, so that Python runs once for a value and numpy once for a row."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]


@dataclass(slots=True)
class Column:
    """Row n holds `values[codes[n]]`."""

    values: Sequence[Any]
    codes: Numbers

    def __getitem__(self, rows: Numbers) -> "Column":
        return Column(self.values, self.codes[rows])

    def map(self, function: Callable[[Any], Any]) -> "Column":
        return Column(list(map(function, self.values)), self.codes)

    def group(self, function: Callable[[Any], Hashable]) -> "Column":
        """As `map`, but equal results share a code, which makes later steps cheaper."""
        results = column_of(map(function, self.values))
        return Column(results.values, results.codes[self.codes])

    def spread(self, rows: Numbers, size: int) -> "Column":
        """A longer column with these values in those rows, and an empty tuple in the others."""
        codes = np.full(size, len(self.values))
        codes[rows] = self.codes
        return Column([*self.values, ()], codes)

    def test(self, condition: Callable[[Any], object]) -> Flags:
        return np.fromiter(map(condition, self.values), bool, len(self.values))[self.codes]

    def among(self, *wanted: object) -> Flags:
        return self.test(wanted.__contains__)


def column_of(rows: Iterable[Hashable]) -> Column:
    first_rows: dict[Hashable, int] = {}
    firsts = np.fromiter(map(first_rows.setdefault, rows, count()), np.intp)
    codes = np.cumsum(firsts == np.arange(len(firsts))) - 1
    return Column(list(first_rows), codes[firsts])


def combined(function: Callable[..., Any], *arguments: Column | Numbers | Flags) -> Column:
    """The function's result in each row. An array must hold small numbers, none below 0."""
    columns = [
        each if isinstance(each, Column) else Column(range(int(each.max(initial=0)) + 1), each.astype(np.intp))
        for each in arguments
    ]
    sizes = [len(column.values) for column in columns]
    keys, codes = np.unique(np.ravel_multi_index([column.codes for column in columns], sizes), return_inverse=True)
    distinct = zip(columns, np.unravel_index(keys, sizes), strict=True)
    return Column(list(map(function, *(map(each.values.__getitem__, part.tolist()) for each, part in distinct))), codes)


def latest(flags: Flags) -> Numbers:
    """For each row, the last flagged row up to it, or else 0."""
    return np.maximum.accumulate(np.arange(len(flags)) * flags)


def earliest(flags: Flags) -> Numbers:
    """For each row, the first flagged row from it on, or else the last row."""
    return len(flags) - 1 - latest(flags[::-1])[::-1]


def count_between(flags: Flags, starts: Numbers, stops: Numbers) -> Numbers:
    """How many rows are flagged from each start to before its stop."""
    counts: Numbers = np.concatenate(([0], np.cumsum(flags)))
    return counts[stops] - counts[starts]
