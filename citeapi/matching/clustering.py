"""Finds the records of one work in a list. With no curator at hand, the rest of the list settles doubtful pairs."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from citeapi.matching.agreement import Agreement, agreement, is_generic
from citeapi.matching.candidates import Candidate, MemoryKeyIndex
from citeapi.matching.duplicates import are_distinct, judge
from citeapi.matching.keys import stored_keys
from citeapi.matching.partition import Partition
from citeapi.matching.profiles import Profile, work_profile
from citeapi.matching.titles import Likeness
from citeapi.matching.venues import SAME_VENUE, venue_words
from citeapi.model.records import Record, canonical_bytes

# How much more a doubtful pair must weigh than any other candidate of either record.
_MARGIN = 0.5
# Two unlike names are of one venue if this many pairs, and this share of the rarer name's, have them both.
_ALIAS_PAIRS = 3
_ALIAS_SHARE = 0.25
_COLUMN_YEARS = 3


class _Pair(NamedTuple):
    one: int
    other: int
    sure: bool
    weight: float
    agreed: Agreement


def cluster_records(records: Sequence[Record]) -> list[list[int]]:
    """The places in the list of each work's records, in order. A record without duplicates is a cluster of one."""
    profiles = [work_profile(record) for record in records]
    context, works = _Context(profiles), Partition(range(len(records)))
    pairs = list(_judged_pairs(profiles, _join_copies(records, works, context.is_column)))
    for pair in context.settle(pairs):
        ours, theirs = works.members(pair.one), works.members(pair.other)
        # Every pair counts: a record that lacks a DOI must not bridge two that have different ones.
        if ours is not theirs and not context.any_distinct(ours, theirs):
            works.join(pair.one, pair.other)
    return works.listed()


def _join_copies(records: Sequence[Record], works: Partition[int], is_column: Callable[[int], bool]) -> list[int]:
    """Joins equal records, so that no number of copies can crowd a key. Returns the places left to compare."""
    first: dict[bytes | int, int] = {}
    for place, record in enumerate(records):
        works.join(first.setdefault(place if is_column(place) else canonical_bytes(record), place), place)
    return list(first.values())


def _judged_pairs(profiles: list[Profile], places: list[int]) -> Iterator[_Pair]:
    catalogue = MemoryKeyIndex()
    for place in places:
        profile, keys = profiles[place], stored_keys(profiles[place])
        for entry in catalogue.candidates(keys):
            if judgement := judge(entry.profile, profile):
                yield _Pair(entry.id, place, judgement.sure, judgement.weight, agreement(entry.profile, profile))
        catalogue.add(Candidate(place, place, profile), keys)


class _Context:
    """What the whole list shows: which titles recur, which names are of one venue, and who has rivals."""

    def __init__(self, profiles: list[Profile]) -> None:
        self._profiles = profiles
        self._years: dict[str, set[int]] = defaultdict(set)
        for profile in profiles:
            if profile.year:
                self._years[profile.title].add(profile.year)

    def is_column(self, place: int) -> bool:
        """Whether the title comes back issue after issue, and nothing tells which of them this is."""
        profile = self._profiles[place]
        recurs = is_generic(profile.title) or len(self._years[profile.title]) >= _COLUMN_YEARS
        return recurs and bool(profile.title) and not (profile.doi or profile.first_page)

    def any_distinct(self, ours: Sequence[int], theirs: Sequence[int]) -> bool:
        # Copies have equal profiles, and may be many.
        sides = ({self._profiles[place].dump(): self._profiles[place] for place in side} for side in (ours, theirs))
        return any(are_distinct(*pair) for pair in product(*(side.values() for side in sides)))

    def settle(self, pairs: list[_Pair]) -> list[_Pair]:
        """The pairs to join, the best first."""
        aliases = self._venue_aliases(pairs)
        likely = [pair for pair in pairs if pair.sure or _is_likely(pair.agreed, self._venues(pair) in aliases)]
        candidates: dict[int, dict[int, _Pair]] = defaultdict(dict)
        for pair in likely:
            candidates[pair.one][pair.other] = candidates[pair.other][pair.one] = pair
        settled = (pair for pair in likely if not self._is_contested(pair, candidates))
        return sorted(settled, key=lambda pair: (not pair.sure, -pair.weight))

    def _is_contested(self, pair: _Pair, candidates: dict[int, dict[int, _Pair]]) -> bool:
        """Whether either record fits another work about as well."""
        column = self.is_column(pair.one) or self.is_column(pair.other)
        weak = column or not (_is_placed(pair.agreed) or pair.agreed.title >= Likeness.MAIN)
        return any(
            rival != partner and rivalry.weight > pair.weight - _MARGIN and (weak or rival not in candidates[partner])
            for own, partner in ((pair.one, pair.other), (pair.other, pair.one))
            for rival, rivalry in candidates[own].items()
            if column or not pair.sure or are_distinct(self._profiles[rival], self._profiles[partner])
        )

    def _venue_aliases(self, pairs: list[_Pair]) -> set[frozenset[tuple[str, ...]]]:
        together = Counter(self._venues(pair) for pair in pairs if pair.agreed.year)
        used = Counter(venue_words(profile.venue) for profile in self._profiles)
        return {
            names
            for names, count in together.items()
            if count >= max(_ALIAS_PAIRS, _ALIAS_SHARE * min(used[name] for name in names))
        }

    def _venues(self, pair: _Pair) -> frozenset[tuple[str, ...]]:
        return frozenset(venue_words(self._profiles[place].venue) for place in (pair.one, pair.other))


def _is_placed(agreed: Agreement) -> bool:
    return agreed.identifier or agreed.pages


def _is_likely(agreed: Agreement, known_alias: bool) -> bool:
    """Whether a doubtful pair is one work, provided that neither has a rival."""
    if agreed.crowded and agreed.title < (Likeness.ABRIDGED if _is_placed(agreed) else Likeness.MAIN):
        return False
    if _is_placed(agreed):
        return True
    same_venue = known_alias or (agreed.venue or 0) >= SAME_VENUE
    same_names = agreed.title >= Likeness.MISSPELT and (agreed.authors or 0) >= 0.5 and not agreed.generic
    if agreed.year:
        return same_venue or (same_names and (agreed.volume or agreed.venue is None or agreed.venue >= 0.5))
    # A talk and next year's article may have one title, and venues of nearly one name.
    return same_names and (agreed.volume or (same_venue and agreed.form) or agreed.venue is None)
