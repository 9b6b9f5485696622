"""Groups references by the work they cite, when that work is not held."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from citeapi.matching.candidates import Candidate, KeyIndex, MemoryKeyIndex, listed_entries
from citeapi.matching.profiles import Profile, squashed
from citeapi.matching.seeking import Sought

_CERTAIN = 8.0  # odds that need agreeing pages or identifiers
# Odds at which the parser may have misread the other reference, so that the two are compared the other way too.
_NEAR, _NEAR_BUT_FOR_TITLE = -3.0, -6.0
_TELLING_LETTERS = 20


class Placement(NamedTuple):
    """`keys` is empty unless the reference should stand for its group from now on."""

    group: int
    keys: list[int]


class _Nearest(NamedTuple):
    odds: float
    weight: float
    entry: Candidate


def place(references: Sequence[Sought], known: KeyIndex, first_new_group: int) -> list[Placement]:
    """Put each reference into a known group, the group of an earlier one, or a new group."""
    fresh, placements, next_group = MemoryKeyIndex(), [], first_new_group
    for number, earlier in enumerate(_candidates(references, known)):
        reference = references[number]
        nearest = _nearest(reference, earlier + fresh.candidates(reference.keys, reference.hints))
        group = nearest.entry.owner if nearest else next_group
        next_group += nearest is None
        keys = [] if nearest and not _adds_something(reference.profile, nearest) else reference.stored_keys
        fresh.add(Candidate(number, group, reference.profile), keys)
        placements.append(Placement(group, keys))
    return placements


def find_groups(references: Sequence[Sought], known: KeyIndex) -> list[Candidate | None]:
    """For each reference, the member of a known group that cites the same work."""
    found = _candidates(references, known)
    return [nearest.entry if (nearest := _nearest(*pair)) else None for pair in zip(references, found, strict=True)]


def cluster_references(references: Sequence[Profile]) -> list[list[int]]:
    """The places in the list of the references to each work."""
    clusters = defaultdict(list)
    for number, placement in enumerate(place(list(map(Sought, references)), MemoryKeyIndex(), 0)):
        clusters[placement.group].append(number)
    return list(clusters.values())


def _candidates(references: Sequence[Sought], known: KeyIndex) -> list[list[Candidate]]:
    if not references:
        return []
    postings = known.postings(set(chain.from_iterable(reference.keys for reference in references)))
    return listed_entries(known, [reference.among_references(postings) for reference in references])


def _nearest(reference: Sought, entries: list[Candidate]) -> _Nearest | None:
    best = None
    for entry in entries:
        nearest = _likeness(reference, entry)
        if nearest.odds >= _CERTAIN:
            return nearest
        if nearest.odds > 0 and (best is None or nearest.weight > best.weight):
            best = nearest
    return best


def _likeness(reference: Sought, entry: Candidate) -> _Nearest:
    probe, other = reference.probe, entry.profile
    same_identifiers = (probe.profile.doi, probe.profile.arxiv) == (other.doi, other.arxiv)
    if probe.letters == squashed(other.text) and same_identifiers:
        # Short strings such as "Ibid." are equal without citing one work.
        telling = (
            len(probe.letters) >= _TELLING_LETTERS
            or other.doi
            or other.arxiv
            or other.identities
            or (other.title and other.year)
        )
        return _Nearest(99, 99, entry) if telling else _Nearest(-1, -1, entry)
    verdict = reference.verdict(other)
    if (_NEAR_BUT_FOR_TITLE if verdict.findings.title.contradicts else _NEAR) < verdict.odds <= 0:
        verdict = max(verdict, reference.verdict(other, other_way=True), key=lambda one: (one.odds, one.weight))
    return _Nearest(verdict.odds, verdict.weight, entry)


def _adds_something(reference: Profile, nearest: _Nearest) -> bool:
    """Whether later references might match this one and not the member that it matched.

    A merely doubtful member does not qualify: chains of those join the versions of a study.
    """
    other = nearest.entry.profile
    return any(getattr(reference, name) and not getattr(other, name) for name in ("doi", "title", "year", "first_page"))
