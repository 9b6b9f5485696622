"""What references/features.py computes, for every token of a table. A test keeps the two equal."""

from collections.abc import Iterator
from operator import add, attrgetter

import numpy as np

from citeapi.references.batch.columns import Column, Flags, Numbers, combined, latest
from citeapi.references.batch.phrases import contents, outlooks, standings
from citeapi.references.batch.tokens import TokenTable
from citeapi.references.features import name_features

# Some rows, and columns that have for each of them a feature, a tuple of features or a feature's number.
Columns = list[Column | Numbers]
RowFeatures = tuple[Numbers | slice, Columns]


def labelled_places(table: TokenTable) -> Numbers:
    """The places that the model labels: not those in the midst of running text, or at the end of a range."""
    is_start, is_end, is_filler = table.is_start, table.is_end, table.is_filler
    is_skipped = ~is_end & np.roll(table.is_word, -1) & (~np.roll(is_start, 1) | is_filler | np.roll(is_filler, 1))
    is_number = table.role.among("n")
    ends_range = np.roll(table.marks.among("-") & is_number, 1) & is_number & table.kind.among("")
    return np.flatnonzero(table.is_token & ~np.where(_is_running(table), is_skipped, ends_range))


def _is_running(table: TokenTable) -> Flags:
    is_running: Flags = ~table.is_start & np.roll(table.is_word, 1) & table.is_word & table.kind.among("")
    return is_running


def features_at(table: TokenTable, places: Numbers) -> Iterator[RowFeatures]:
    """The features of one row for each place."""
    spelling = table.spelling

    def form(name: str, at: Numbers) -> Column:
        return table.form[at].map(attrgetter(name))

    own: Columns = [*(numbers[places] for numbers in spelling.own), form("own", places)]
    beside: Columns = [spelling.for_next[places - 1], form("for_next", places - 1), form("for_previous", places + 1)]
    yield slice(None), [*own, *beside, standings(table)[table.phrase[places]]]

    is_full = ~_is_running(table)[places]
    rows = np.flatnonzero(is_full)
    at = places[rows]
    beside = [spelling.for_previous[at + 1], form("marks_for_next", at - 1)]
    further = [form("for_second_next", at - 2), form("for_second_previous", at + 2)]
    yield rows, [*beside, *further, combined(add, table.outline[at - 1], table.outline[at])]

    rows = np.flatnonzero(is_full & (table.is_start | table.is_end)[places])
    yield rows, [column[table.phrase[places[rows]]] for column in outlooks(table)]

    rows = np.flatnonzero((table.is_start & ~table.is_end)[places])
    long = table.phrase[places[rows]]
    yield rows, [spelling.for_first[table.end[long]], *contents(table, long)]

    is_initial = table.shape.among("A1")
    rows = np.flatnonzero(is_full & is_initial[places - 1] & ~is_initial[places])
    at = places[rows]
    first, name = table.first[table.reference[at]], latest(~is_initial)[at - 1]
    shape = table.shape.group(lambda shape: shape[:2])
    is_surname = shape[name].among("Aa") & ~is_initial[name - 1]
    is_last = table.kind[name - 1].among("and") | table.marks[name - 1].test(lambda marks: "&" in marks)
    facts = table.outline[first], shape[first + 1], shape[at], table.outline[at], is_surname, is_last
    yield rows, [combined(name_features, *facts)]
