"""Merging segments, a range of terms at a time, so that their postings need not fit in memory."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from citeapi.search.whoosh.postings import Integers, Occurrences, ranked
from citeapi.search.whoosh.segments import Segment, live_mask, write_segment

OCCURRENCES_AT_ONCE = 2_000_000


def merge_segments(folder: Path, records: list[Any], fields: Sequence[str]) -> Any:
    """Write one segment with the live items of these."""
    segments = [Segment(folder, record) for record in records]
    live = np.concatenate([live_mask(record) for record in records])
    new_numbers = _split(np.where(live, np.cumsum(live) - 1, -1), [len(segment.rows) for segment in segments])
    rows = np.concatenate([segment.rows for segment in segments])[live]
    return write_segment(folder, rows, {field: _merged(segments, new_numbers, field) for field in fields})


def _merged(segments: list[Segment], new_numbers: list[Integers], field: str) -> Iterator[Occurrences]:
    own_tokens, extents = zip(*(segment.terms(field) for segment in segments), strict=True)
    tokens, places = ranked([token for own in own_tokens for token in own])
    sizes = np.bincount(places, np.concatenate([own[:, 3] - own[:, 2] for own in extents]))
    firsts = np.flatnonzero(np.diff(np.cumsum(sizes) // OCCURRENCES_AT_ONCE, prepend=-1))
    own_terms = _split(places, list(map(len, own_tokens)))
    for ends in pairwise([*firsts.tolist(), len(tokens)]):
        parts = []
        for segment, renumbered, terms, own in zip(segments, new_numbers, own_terms, extents, strict=True):
            first, end = terms.searchsorted(ends)
            if first < end:
                parts.append(_live_occurrences(segment, renumbered, terms[first:end], own[first:end]))
        yield Occurrences(tokens, *map(np.concatenate, zip(*parts, strict=True)))


def _live_occurrences(
    segment: Segment, renumbered: Integers, terms: Integers, extents: Integers
) -> tuple[Integers, Integers, Integers]:
    """Of terms that follow each other in the segment."""
    postings = segment.postings_between(int(extents[0, 0]), int(extents[-1, 1]))
    positions = segment.positions_between(int(extents[0, 2]), int(extents[-1, 3]))
    numbers = np.repeat(renumbered[postings.numbers], postings.counts)
    live = numbers >= 0
    return np.repeat(terms, extents[:, 3] - extents[:, 2])[live], numbers[live], positions[live]


def _split(values: Integers, sizes: list[int]) -> list[Integers]:
    return np.split(values, np.cumsum(sizes)[:-1])
