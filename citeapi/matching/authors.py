"""How a reference's authors relate to a work's."""

from typing import NamedTuple

from rapidfuzz import fuzz

from citeapi.matching.profiles import Profile
from citeapi.matching.searchable import SearchableReference

_COMPARED = 8


class AuthorMatch(NamedTuple):
    first: bool  # the work's first author is named
    shared: int
    missing: int  # the work's authors that the reference leaves out
    extra: int  # the reference's authors that the work lacks
    other_initial: bool


def compare_authors(probe: SearchableReference, work: Profile) -> AuthorMatch:
    given = probe.profile.surnames
    initials = probe.profile.initials[:1] + work.initials[0]
    other_initial = given[:1] == work.surnames[:1] and initials.isalpha() and initials[0] != initials[1]
    other_initial = other_initial and initials[1] not in probe.words
    if given == work.surnames and probe.words.issuperset(given):
        return AuthorMatch(True, min(len(given), _COMPARED), 0, 0, other_initial)
    head = probe.letters[: 20 + 20 * min(len(work.surnames), _COMPARED)]
    named = [name in probe.words or _misspelt_in(name, given, head) for name in work.surnames[:_COMPARED]]
    listed = "".join(work.surnames)
    extra = sum(
        name not in work.surnames and not _misspelt_in(name, work.surnames, listed) for name in given[:_COMPARED]
    )
    shared = sum(named)
    return AuthorMatch(
        first=named[0],
        shared=shared,
        missing=0 if probe.names_only_some_authors else len(named) - shared,
        extra=min(extra, max(len(given[:_COMPARED]) - shared, 0)),
        other_initial=other_initial,
    )


def _misspelt_in(name: str, names: list[str], letters: str) -> bool:
    if len(name) < 4:
        return not name.isascii() and name in letters
    if name in letters or any(fuzz.ratio(name, other, score_cutoff=75) for other in names):
        return True
    return len(name) > 5 and fuzz.partial_ratio(name, letters, score_cutoff=82) > 0
