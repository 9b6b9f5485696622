"""Finds the few entries of a catalogue that are worth comparing with a profile."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import chain, zip_longest
from typing import NamedTuple, Protocol

from citeapi.matching.keys import is_strong
from citeapi.matching.profiles import Profile

# A key shared by more entries than this says nothing by itself, and following it would cost time.
MAX_POSTINGS = 50
MAX_CANDIDATES = 8
_LEAST_SHARE = 0.08  # of the best candidate's weight


class Candidate(NamedTuple):
    """One description of a work. Entries with the same owner describe the same work."""

    id: int
    owner: int
    profile: Profile
    counts: bool = True  # false once it is replaced or removed
    withdrawn: bool = False
    ordinal: int = 0  # of two that fit equally, every library chooses the same


class KeyIndex(Protocol):
    # It gives whole lists up to this length. Among millions, an author's year or a volume's page is a common key, and
    # two of them still tell a work, so a registry gives more than MAX_POSTINGS.
    longest_list: int

    def postings(self, keys: Collection[int]) -> dict[int, list[int]]:
        """The entries under each key. A longer list than the longest may be cut or left out.

        It gives the same dictionary a second time only if no list in it has changed.
        """

    def entries(self, ids: Collection[int]) -> dict[int, Candidate]: ...


class MemoryKeyIndex:
    longest_list = MAX_POSTINGS

    def __init__(self) -> None:
        self._postings: dict[int, list[int]] = defaultdict(list)
        self._entries: dict[int, Candidate] = {}

    def add(self, entry: Candidate, keys: Iterable[int]) -> None:
        self._entries[entry.id] = entry
        for key in keys:
            self._postings[key].append(entry.id)

    def postings(self, keys: Collection[int]) -> dict[int, list[int]]:
        return {key: self._postings[key] for key in keys if key in self._postings}

    def entries(self, ids: Collection[int]) -> dict[int, Candidate]:
        return {number: self._entries[number] for number in ids}

    def candidates(self, keys: Sequence[int], hints: Collection[int] = ()) -> list[Candidate]:
        return [self._entries[number] for number in shortlist(keys, self._postings, hints)]


def find_candidates(
    catalogue: KeyIndex, key_lists: Sequence[Sequence[int]], before: Sequence[int] = ()
) -> list[list[Candidate]]:
    """For each list of keys, the entries of its shortlist. Two queries serve the whole batch.

    With `before`, only entries with a lower id than each count.
    """
    if not key_lists:
        return []
    postings, longest = catalogue.postings(set(chain.from_iterable(key_lists))), catalogue.longest_list
    shortlists = [shortlist(keys, postings, (), longest, bound) for keys, bound in zip_longest(key_lists, before)]
    return listed_entries(catalogue, shortlists)


def listed_entries(catalogue: KeyIndex, shortlists: Sequence[list[int]]) -> list[list[Candidate]]:
    entries = catalogue.entries(set(chain.from_iterable(shortlists)))
    return [[entries[number] for number in ids if number in entries] if ids else [] for ids in shortlists]


def shortlist(
    keys: Sequence[int],
    postings: dict[int, list[int]],
    hints: Collection[int] = (),
    longest: int = MAX_POSTINGS,
    bound: int | None = None,
) -> list[int]:
    """The ids that share a strong key that is no mere hint, or two others, the most and rarest first."""
    filed = list(filter(postings.__contains__, keys))
    if not filed or (len(filed) == 1 and not is_strong(filed[0])):
        return []
    convincing: set[int] = set()
    met: set[int] = set()
    followed = []
    for key in filed:
        if len(ids := postings[key]) <= longest:
            # A common key, even a strong one, counts only for entries that share another.
            suffices = is_strong(key) and len(ids) <= MAX_POSTINGS and key not in hints
            convincing.update(ids if suffices else met.intersection(ids))
            met.update(ids)
            followed.append(ids)
    if bound is not None:
        convincing = {number for number in convincing if number < bound}
    if len(convincing) < 2:
        return list(convincing)
    weights = dict.fromkeys(convincing, 0.0)
    for ids in followed:
        for number in convincing.intersection(ids):
            weights[number] -= 1 / len(ids)
    ranked = sorted(zip(weights.values(), weights, strict=True))
    return [number for weight, number in ranked[:MAX_CANDIDATES] if weight <= ranked[0][0] * _LEAST_SHARE]
