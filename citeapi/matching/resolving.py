"""Resolves references to the works of a catalogue."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from citeapi.matching.candidates import Candidate, KeyIndex, find_candidates
from citeapi.matching.comparison import Verdict, compare
from citeapi.matching.duplicates import in_conflict
from citeapi.matching.preprints import is_preprint
from citeapi.matching.profiles import Profile, squashed
from citeapi.matching.searchable import SearchableReference
from citeapi.matching.seeking import Sought

# How much more evidence the best work needs than any other that would also do.
_MARGIN = 1.2


class Match(NamedTuple):
    entry: Candidate
    verdict: Verdict


def resolve(references: Sequence[Sought], catalogue: KeyIndex, citing: Sequence[int] = ()) -> list[Match | None]:
    """`citing` is the owner that makes each reference. A paper that seems to cite itself means another version."""
    found = find_candidates(catalogue, [reference.keys for reference in references])
    return [
        decide(reference.profile, [Match(e, reference.verdict(e.profile)) for e in entries if e.owner != own])
        if entries
        else None
        for reference, entries, own in zip_longest(references, found, citing)
    ]


def compare_all(reference: Profile, entries: Sequence[Candidate]) -> list[Match]:
    if not entries:
        return []
    probe = SearchableReference(reference)
    return [Match(entry, compare(probe, entry.profile)) for entry in entries]


def decide(reference: Profile, compared: list[Match]) -> Match | None:
    # A withdrawn work is no rival, and is meant only where no other fits.
    if any(match.verdict.found and not match.entry.withdrawn for match in compared):
        compared = [match for match in compared if not match.entry.withdrawn]
    found = [match for match in compared if match.verdict.found]
    if len(found) > 1 and (others := _versions_not_cited(reference, found)):
        found, compared = ([match for match in matches if match not in others] for matches in (found, compared))
    best = max(found, key=lambda match: (match.verdict.weight, -match.entry.ordinal, -match.entry.id), default=None)
    return None if best is None or any(_is_rival(match, best) for match in compared) else best


def _versions_not_cited(reference: Profile, found: list[Match]) -> list[Match]:
    """Where a preprint and its published form both fit, those of the kind that the reference does not name."""
    if not (reference.venue or reference.doi or reference.arxiv):
        return []
    others = [match for match in found if is_preprint(match.entry.profile) != is_preprint(reference)]
    cited = (match.verdict.findings for match in found if match not in others)
    return others if any(not findings.venue.contradicts and not findings.doi.contradicts for findings in cited) else []


def _is_rival(other: Match, best: Match) -> bool:
    """Whether another work fits about as well, though it may fall just short by itself."""
    if other.entry.owner == best.entry.owner or best.verdict.weight - other.verdict.weight >= _MARGIN:
        return False
    plausible = other.verdict.found or not other.verdict.findings.title.contradicts
    return plausible and not _held_twice(other.entry.profile, best.entry.profile)


def _held_twice(one: Profile, other: Profile) -> bool:
    """Two unmerged copies of a work leave no doubt about which work is meant."""
    same_year = one.year == other.year or not (one.year and other.year)
    same_names = squashed(one.title) == squashed(other.title) != "" and set(one.surnames) == set(other.surnames)
    return same_names and same_year and not in_conflict(one, other)
