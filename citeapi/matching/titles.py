"""How a reference's title relates to a work's."""

import re
from enum import IntEnum
from itertools import permutations
from typing import NamedTuple

from rapidfuzz import fuzz

from citeapi.matching.profiles import BREAK, Profile, squashed
from citeapi.matching.searchable import SearchableReference

STOP_WORDS = frozenset(
    "a an the of and or for in on to with by from at as is are its into via using through towards toward "
    "de la le les des du et der die das und von zur el los del y |".split()
)
# A title with one of these is about another work, not a copy of it.
_NOTICES = frozenset(
    "erratum errata corrigendum corrigenda correction corrections retraction retracted addendum reply "
    "response comment comments commentary rejoinder discussion supplementary supplement supplemental "
    "revisited".split()
)
_ORDINALS = {
    name: str(value)
    for names in ("i ii iii iv v vi vii viii ix x", "one two three four five", "first second third fourth fifth")
    for value, name in enumerate(names.split(), 1)
}
_CONTAINER_CUES = ("in", "eds", "editor", "editors", "of")
_ORDINAL_ENDING = re.compile("(?:st|nd|rd|th)$")
# Prefixes that turn a word into another, however alike the two look.
_OPPOSITES = ("a", "un", "non", "in", "im", "dis", "de", "anti", "re", "pre", "post", "sub", "semi", "multi")
_CONTRASTS = ({"inter", "intra"}, {"micro", "macro"}, {"hyper", "hypo"}, {"in", "de"}, {"in", "ex"}, {"on", "off"})
_CONTRASTING = tuple(prefix for pair in _CONTRASTS for prefix in pair)
_LATER_PARTS = frozenset("23456789")


class Likeness(IntEnum):
    OTHER = 0
    SEQUEL = 1  # another part, a chapter, or a notice about the work
    CHANGED = 2  # some words are replaced
    ABRIDGED = 3  # one has words that the other lacks
    MAIN = 4  # one lacks the subtitle
    MISSPELT = 5
    EQUAL = 6


class TitleMatch(NamedTuple):
    """`shared` and `unshared` count letters."""

    likeness: Likeness
    shared: int = 0
    unshared: int = 0


def content_words(title: str) -> list[str]:
    return [word for word in title.split() if word not in STOP_WORDS]


def compare_titles(probe: SearchableReference, work: Profile) -> TitleMatch:
    ours = probe.title
    theirs = ours if work.title == probe.profile.title else squashed(work.title)
    if ours == theirs:
        equal = TitleMatch(Likeness.EQUAL, len(theirs))
        qualified = probe.qualified_title
        return equal if qualified == probe.profile.title else _unless_sequel(equal, qualified, work.title)
    start = probe.letters.find(theirs)
    if start >= 0:
        breaks = probe.breaks
        opens, closes = start in breaks, start + len(theirs) in breaks
        if theirs not in ours:
            if ours and probe.letters.endswith(_CONTAINER_CUES, 0, start) and ours in probe.letters[:start]:
                return TitleMatch(Likeness.SEQUEL)
            if (opens and closes) or (len(theirs) >= 25 and fuzz.ratio(ours, theirs) < 60):
                return _unless_sequel(TitleMatch(Likeness.EQUAL, len(theirs)), _around(probe, work), work.title)
        elif (opens or ours.startswith(theirs)) and (closes or ours.endswith(theirs)):
            return _unless_sequel(TitleMatch(Likeness.MAIN, len(theirs)), probe.qualified_title, work.title)
    match = _by_words(probe, work, theirs)
    if match.likeness < Likeness.MAIN and (clause := _shared_clause(probe, work)):
        match = TitleMatch(Likeness.MAIN, clause)
    return _unless_sequel(match, probe.qualified_title, work.title) if fuzz.ratio(ours, theirs) >= 50 else match


def _around(probe: SearchableReference, work: Profile) -> str:
    """The work's title, found whole in the string, with what the parser read as a title next to it."""
    return f"{work.title} {' '.join(word for word in probe.profile.title.split() if word in _NOTICES)}"


def _shared_clause(probe: SearchableReference, work: Profile) -> int:
    """The letters of the work's main title, or subtitle, if the reference gives just that."""
    clauses = work.title.replace(" ", "").split(BREAK)
    for cut in range(1, len(clauses)):
        for part in ("".join(clauses[:cut]), "".join(clauses[cut:])):
            if fuzz.ratio(part, probe.title) >= 94:
                return len(part)
    own = probe.profile.title.replace(" ", "").split(BREAK)
    whole = "".join(clauses)
    return len(whole) if any(fuzz.ratio("".join(own[:cut]), whole) >= 94 for cut in range(1, len(own))) else 0


def _by_words(probe: SearchableReference, work: Profile, theirs: str) -> TitleMatch:
    ratio = fuzz.ratio(probe.title, theirs)
    wanted = content_words(work.title)
    if ratio < 60 and 2 * sum(map(probe.words.__contains__, wanted)) < len(wanted):
        return TitleMatch(Likeness.OTHER)
    given = content_words(probe.profile.title)
    known = {*work.venue.split(), *work.surnames}
    missing = [word for word in wanted if word not in probe.words and not _occurs(word, probe.letters, given)]
    extra = [w for w in given if w not in wanted and w not in known and not _occurs(w, theirs, wanted)]
    has_lone_letter = any(len(word) == 1 for word in missing + extra)
    if has_lone_letter and ("a" in work.title.split()) != ("a" in probe.profile.title.split()):
        (extra if missing else missing).append("a")  # vitamin A is no article
    lost, added = len("".join(missing)), len("".join(extra))
    shared = len("".join(wanted)) - lost
    if not missing and not extra:
        in_order = ratio >= 80 or fuzz.partial_ratio(theirs, probe.letters) >= 85
        swapped = given != wanted and sorted(given) == sorted(wanted) and BREAK not in work.title
        if in_order and not swapped:
            return TitleMatch(Likeness.MISSPELT, len(theirs))
        return TitleMatch(Likeness.ABRIDGED if BREAK in work.title else Likeness.CHANGED, shared, shared // 8)
    if shared < min(lost, added) or not shared:
        return TitleMatch(Likeness.OTHER)
    return TitleMatch(Likeness.CHANGED if missing and extra else Likeness.ABRIDGED, shared, lost + added)


def _occurs(word: str, letters: str, others: list[str]) -> bool:
    """Whether the word is there, perhaps misspelt, split or run together with its neighbours."""
    if word in others:
        return True
    ending = word[-3:]
    if any(_opposed(word, other) for other in others if other[-3:] == ending):
        return False
    if word in letters:
        return len(word) > 1
    return len(word) > 3 and fuzz.partial_ratio(word, letters, score_cutoff=75) > 0


def _opposed(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    if len(short) > 4 and long.endswith(short) and long.removesuffix(short) in _OPPOSITES:
        return True
    return one.startswith(_CONTRASTING) and any(
        one.startswith(first) and other == second + one.removeprefix(first)
        for pair in _CONTRASTS
        for first, second in permutations(pair)
    )


def _unless_sequel(match: TitleMatch, ours: str, theirs: str) -> TitleMatch:
    return match._replace(likeness=Likeness.SEQUEL) if are_sequels(ours, theirs) else match


def are_sequels(one: str, other: str) -> bool:
    """Whether two like titles name different parts or years, or one is a notice about the other."""
    ones, others = set(one.split()), set(other.split())
    only_one, only_other = ones - others, others - ones
    for own, rest, letters in ((only_one, only_other, other), (only_other, only_one, one)):
        for notice in own & _NOTICES:
            if not fuzz.partial_ratio(notice, squashed(letters), score_cutoff=75) and not rest & _NOTICES:
                return True
    numbers, other_numbers = _numbers(ones), _numbers(others)
    if numbers - other_numbers and other_numbers - numbers:
        return True
    return _later_part(one, only_one, other_numbers) or _later_part(other, only_other, numbers)


def _numbers(words: set[str]) -> set[str]:
    numbered = (word for word in words if word in _ORDINALS or (word[0].isdigit() and len(word) <= 4))
    return {_ORDINALS.get(word) or _ORDINAL_ENDING.sub("", word) for word in numbered}


def _later_part(title: str, own: set[str], other_numbers: set[str]) -> bool:
    """A title that goes on "Part 2" or "II" is not the one without it; "Part 1" may be."""
    parts = _LATER_PARTS - other_numbers
    later = [word for word in own if _ORDINALS.get(word, word) in parts]
    return any(word in ("ii", "iii", "iv") or f"part {word}" in title for word in later)
