"""The keys of citations, packed many to a row. A row for each would take a quarter of the database.

The rows are a tree, by the leading bits of the keys. New entries go to the top level, and a row that grows too long
hands all of its entries down. So a batch rewrites few rows, and a key's entries are in one row of each level.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from citeapi.matching.candidates import MAX_POSTINGS
from citeapi.store.database import Connection, id_array, scalar

Numbers: TypeAlias = NDArray[np.int64]

TABLE = "citation_key_bucket"
COMMON = 0  # The id that replaces all others under a key that too many share.
_TOP_BITS, _BITS_PER_LEVEL = 8, 3
_ENTRY = np.dtype([("key", ">i8"), ("id", ">u4")])
_MOST_ENTRIES = 160  # in a row, which then is too short for PostgreSQL to store it elsewhere
_KEYS_AT_ONCE = 10_000


class _Entries(NamedTuple):
    keys: Numbers
    ids: Numbers

    def at(self, chosen: Numbers | NDArray[np.bool_]) -> "_Entries":
        return _Entries(self.keys[chosen], self.ids[chosen])


def in_order(keys: Collection[int]) -> Numbers:
    return np.sort(np.fromiter(keys, np.int64, len(keys)))


def postings(connection: Connection, keys: Collection[int]) -> dict[int, list[int]]:
    """The ids under each key, in no order, unless it is common."""
    found: dict[int, list[int]] = {}
    ordered, levels = in_order(keys), _levels(connection)
    for start in range(0, len(ordered) if levels else 0, _KEYS_AT_ONCE):
        asked = ordered[start : start + _KEYS_AT_ONCE]
        near = _read(connection, np.concatenate([_slots(asked, bits) for bits in levels]))
        entries = near.at(asked.take(asked.searchsorted(near.keys), mode="clip") == near.keys)
        entries = entries.at(~np.isin(entries.keys, entries.keys[entries.ids == COMMON]))
        for key, number in zip(entries.keys.tolist(), entries.ids.tolist(), strict=True):
            found.setdefault(key, []).append(number)
    return found


def add(connection: Connection, keys_by_id: Iterable[tuple[int, Collection[int]]]) -> None:
    entries, bits = _given(keys_by_id), _TOP_BITS
    while len(entries.keys):
        touched = _slots(entries.keys, bits)
        entries = _without_common(_sorted(_Entries(*np.hstack([entries, _read(connection, touched)]))))
        overflows = _run_lengths(_slots(entries.keys, bits)) > _MOST_ENTRIES
        _write(connection, touched, entries.at(~overflows), bits)
        entries, bits = entries.at(overflows), bits + _BITS_PER_LEVEL


def remove(connection: Connection, keys_by_id: Iterable[tuple[int, Collection[int]]]) -> None:
    gone = _given(keys_by_id)
    pairs = set(zip(gone.keys.tolist(), gone.ids.tolist(), strict=True))
    for bits in _levels(connection) if pairs else ():
        near = _read(connection, _slots(gone.keys, bits))
        suspects = np.flatnonzero(np.isin(near.ids, gone.ids))
        if hits := [place for place in suspects if (near.keys[place], near.ids[place]) in pairs]:
            touched = _slots(near.keys[hits], bits)
            stays = np.isin(_slots(near.keys, bits), touched)
            stays[hits] = False
            _write(connection, touched, _sorted(near.at(stays)), bits)


def _slots(keys: Numbers, bits: int) -> Numbers:
    """The rows of one level are numbered from 2 ** bits, in the order of their keys."""
    return (keys >> (64 - bits)) + (3 << (bits - 1))


def _levels(connection: Connection) -> range:
    """The number of bits by which each level is divided."""
    last: int = scalar(connection, f"SELECT coalesce(max(slot), 0) FROM {TABLE}")
    return range(_TOP_BITS, last.bit_length(), _BITS_PER_LEVEL)


def _given(keys_by_id: Iterable[tuple[int, Collection[int]]]) -> _Entries:
    given = list(keys_by_id)
    ids = np.array([number for number, _ in given], np.int64).repeat([len(keys) for _, keys in given])
    return _Entries(np.array([key for _, keys in given for key in keys], np.int64), ids)


def _sorted(entries: _Entries) -> _Entries:
    """By key. They come in sorted runs, which a stable sort merges quickly."""
    return entries.at(entries.keys.argsort(kind="stable"))


def _run_lengths(ordered: Numbers) -> Numbers:
    """For each value, how many are equal to it."""
    counts = np.diff(np.flatnonzero(_is_first(ordered)), append=len(ordered))
    return counts.repeat(counts)


def _is_first(ordered: Numbers) -> NDArray[np.bool_]:
    return np.append(True, ordered[1:] != ordered[:-1])[: len(ordered)]


def _distinct(values: Numbers) -> Numbers:
    """In order. np.unique takes several times as long."""
    ordered = np.sort(values)
    return ordered[_is_first(ordered)]


def _without_common(ordered: _Entries) -> _Entries:
    """Such entries are never followed, and no level could part them."""
    is_common = (_run_lengths(ordered.keys) > MAX_POSTINGS) | np.isin(ordered.keys, ordered.keys[ordered.ids == COMMON])
    return _Entries(ordered.keys, np.where(is_common, COMMON, ordered.ids)).at(_is_first(ordered.keys) | ~is_common)


def _read(connection: Connection, slots: Numbers) -> _Entries:
    query = f"SELECT string_agg(entries, '') FROM {TABLE} WHERE slot = ANY(%s::bigint[])"
    ((packed,),) = connection.execute(query, [id_array(_distinct(slots).tolist())], binary=True).fetchall()
    rows = np.frombuffer(packed or b"", _ENTRY)
    return _Entries(rows["key"].astype(np.int64), rows["id"].astype(np.int64))


def _write(connection: Connection, slots: Numbers, ordered: _Entries, bits: int) -> None:
    """Gives these rows of a level the entries that belong to them, and no others."""
    rows, slots = np.empty(len(ordered.keys), _ENTRY), _distinct(slots)
    rows["key"], rows["id"] = ordered
    ends = (_slots(ordered.keys, bits).searchsorted(slots, "right") * _ENTRY.itemsize).tolist()
    connection.execute(
        f"""INSERT INTO {TABLE} SELECT slot, substr(%b, start + 1, stop - start)
            FROM unnest(%s::bigint[], %s::integer[], %s::integer[]) AS given (slot, start, stop)
            ON CONFLICT (slot) DO UPDATE SET entries = excluded.entries""",
        [rows.tobytes(), id_array(slots.tolist()), id_array([0, *ends[:-1]]), id_array(ends)],
    )
