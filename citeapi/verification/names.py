"""Whether two names are of one person or organisation."""

import html
import re
from collections.abc import Sequence
from enum import IntEnum
from functools import cache, lru_cache
from itertools import filterfalse, product
from typing import TYPE_CHECKING, NamedTuple

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from citeapi.matching.people.common_names import CROWDED_SURNAMES
from citeapi.matching.titles import STOP_WORDS
from citeapi.model.names import PARTICLES, Name, display_name, family_name, is_initials, split_name
from citeapi.verification.spelling import is_other_script, lacks_ligatures, latin_words, skeleton

if TYPE_CHECKING:
    from nicknames import NickNamer

_MOST_CHARS = 200
_NO_LETTER = re.compile(r"\d|['’]s$|(?<=[^\W\d])['’ʼ`´](?=[^\W\d])")
_NO_PART = frozenset("jr sr ii iii iv dr prof phd md".split())
_BODY = re.compile(
    r"\b(?:group|team|consortium|collaborat\w+|committee|investigators|network|organi[sz]ation|association|society|"
    r"institute?|agency|council|commission|department|ministry|cent(?:er|re)s?|foundation|university|project|"
    r"initiative|office|bureau|board|alliance|program(?:me)?|inc|ltd|corporation|study|force|nations|union)\b",
    re.IGNORECASE,
)
_SYLLABLE = re.compile("[A-Z][a-z]*")
_LIKE_INITIALS = ("yije", "khc", "vw", "ztc")  # what one letter may begin with in two transliterations


class Likeness(IntEnum):
    OTHER = 0
    MISSPELT = 1
    OTHER_GIVEN = 2
    SAME = 3


class Person(NamedTuple):
    """Words are folded and in Latin letters. `foreign` counts the letters that were not."""

    shown: str
    family: tuple[str, ...]
    given: tuple[str, ...]
    foreign: int
    is_body: bool

    @property
    def words(self) -> tuple[str, ...]:
        return self.given + self.family


def person_of(name: Name) -> Person:
    if len(name) == 2 and (family := name.get("family")) and (given := name.get("given")):
        return _person(f"{given} {family}"[:_MOST_CHARS], family[:_MOST_CHARS], given[:_MOST_CHARS])
    return _person(
        display_name(name)[:_MOST_CHARS], family_name(name)[:_MOST_CHARS], name.get("given", "")[:_MOST_CHARS]
    )


@lru_cache(maxsize=50_000)
def _person(shown: str, family: str, given: str) -> Person:
    foreign = 0 if shown.isascii() else sum(letter.isalpha() and not letter.isascii() for letter in shown)
    if " " in shown and _BODY.search(shown) and (given in ("", family) or not is_initials(given.split()[0])):
        return Person(shown, name_words(shown), (), foreign, True)
    if is_other_script(shown):
        from anyascii import anyascii

        family, given = anyascii(family), anyascii(given if given != family else "")
        if not given and len(syllables := _SYLLABLE.findall(family)) in (2, 3):
            family, given = syllables[0], "".join(syllables[1:])
    elif given == family or (not given and " " in family):
        parts = split_name(family)
        family, given = family_name(parts), parts.get("given", "")
    surname = name_words(family)
    surname = tuple(filterfalse(_NO_PART.__contains__, surname)) or surname
    return Person(shown, surname, _given_words(given, family.isupper()), foreign, False)


@lru_cache(maxsize=20_000)
def _given_words(given: str, spelt_out: bool) -> tuple[str, ...]:
    names = (
        "".join(latin_words(word)) if is_initials(word) and not (spelt_out and len(word) > 2) else name_words(word)
        for word in given.split()
    )
    return tuple(word for name in names for word in name if word not in _NO_PART)


def name_words(text: str) -> tuple[str, ...]:
    if text.isascii() and text.isalpha():
        return (text.lower(),)
    return tuple(latin_words(_NO_LETTER.sub("", html.unescape(text).replace("β", "ß"))))


def compare_names(stated: Person, known: Person) -> Likeness:
    if stated is known or _is_initialled(stated, known) or "".join(stated.words) == "".join(known.words):
        return Likeness.SAME
    if _is_acronym(stated, known) or _is_acronym(known, stated):
        return Likeness.SAME
    if stated.foreign and "".join(stated.family + stated.given) == "".join(known.family + known.given):
        return Likeness.SAME  # written without a space, so parted by guess
    if stated.is_body or known.is_body:
        return Likeness.SAME if _same_body(stated, known) else Likeness.OTHER
    foreign = min(stated.foreign + known.foreign, 2)
    if _same_word("".join(stated.family), "".join(known.family), foreign, damaged=True) or any(
        _same_word(one, other, foreign, damaged=True) for one, other in product(_surname(stated), _surname(known))
    ):
        return Likeness.SAME if _given_agree(stated, known, stated.given, known.given) else Likeness.OTHER_GIVEN
    ours, theirs = _surname(stated), _surname(known)
    # Records and references part a name in different places, and put either half first.
    for word in {*ours, *theirs}.intersection(stated.words, known.words):
        rests = [_without(word, person.words) for person in (stated, known)]
        if len(word) > 1 and _given_agree(stated, known, *rests):
            return Likeness.SAME
    is_near = fuzz.ratio("".join(ours), "".join(theirs)) >= 70
    return Likeness.MISSPELT if is_near and _given_agree(stated, known, stated.given, known.given) else Likeness.OTHER


def _is_initialled(stated: Person, known: Person) -> bool:
    """The usual difference: one initial, for the first given name."""
    return stated.family == known.family and bool(known.given) and stated.given == (known.given[0][0],)


def spells(words: Sequence[str], people: Sequence[Person]) -> int:
    """How many of the people the words name, in order and with nothing else. Punctuation is not trusted here."""
    gaps: list[list[str]] = [[]]
    for word in words:
        if len(gaps) <= len(people) and word == people[len(gaps) - 1].family[-1]:
            gaps.append([])
        else:
            gaps[-1] += word.lower() if word.isupper() else [word]
    named = people[: len(gaps) - 1]
    for place, gap in enumerate(gaps):
        beside = {
            form for person in named[max(place - 1, 0) : place + 1] for word in person.words for form in (word, word[0])
        }
        if any(word not in beside and word not in PARTICLES for word in gap):
            return 0
    return len(named)


def _without(word: str, words: tuple[str, ...]) -> tuple[str, ...]:
    place = len(words) - 1 - words[::-1].index(word)
    return words[:place] + words[place + 1 :]


def _surname(person: Person) -> tuple[str, ...]:
    return tuple(word for word in person.family if word not in PARTICLES and len(word) > 1) or person.family


def _same_word(one: str, other: str, foreign: int, damaged: bool = False) -> bool:
    """Xu is not Xue, so short words must be equal unless one was transliterated."""
    if one == other or (damaged and len(one) > 3 and lacks_ligatures(one, other)):
        return True
    if (foreign or min(len(one), len(other)) > 5) and skeleton(one) == skeleton(other):
        return True
    return damaged and min(len(one), len(other)) > 3 and 0 < Levenshtein.distance(one, other) <= foreign


def _given_agree(stated: Person, known: Person, ours: tuple[str, ...], theirs: tuple[str, ...]) -> bool:
    ours, theirs = _without_particles(ours), _without_particles(theirs)
    foreign = min(stated.foreign + known.foreign, 2)
    if not ours or not theirs or _same_word("".join(ours), "".join(theirs), foreign, damaged=True):
        return True
    clipped = CROWDED_SURNAMES.isdisjoint(known.family)
    if _same_given(ours[0], theirs[0], foreign, clipped):
        others = {word[0] for word in (*theirs, *known.family)}, {word[0] for word in (*ours, *stated.family)}
        return len(ours) == 1 or len(theirs) == 1 or ours[1][0] in others[0] or theirs[1][0] in others[1]
    # Many go by a later name.
    pairs = [(ours[0], later) for later in theirs[1:]] + [(theirs[0], later) for later in ours[1:]]
    return any(len(later) > 1 and _same_given(first, later, foreign, clipped) for first, later in pairs)


def _without_particles(given: tuple[str, ...]) -> tuple[str, ...]:
    return given[:1] + tuple(filterfalse(PARTICLES.__contains__, given[1:])) if len(given) > 1 else given


def _same_given(one: str, other: str, foreign: int, clipped: bool) -> bool:
    short, long = sorted((one, other), key=len)
    if _same_word(short, long, foreign, damaged=True):
        return True
    if len(short) == 1:
        if long[0] == short or (foreign and any(short in like and long[0] in like for like in _LIKE_INITIALS)):
            return True
        return len(long) > 1 and any(name[0] == short for name in _other_forms(long))
    # Chris may be Christine, but Jin is not Jing, nor Daniel Daniela.
    return (clipped and long.startswith(short) and len(long) > len(short) + 1) or long in _other_forms(short)


@lru_cache(maxsize=10_000)
def _other_forms(name: str) -> frozenset[str]:
    return frozenset(_nicknames().nicknames_of(name) | _nicknames().canonicals_of(name))


@cache
def _nicknames() -> "NickNamer":
    from nicknames import NickNamer

    return NickNamer()


def _is_acronym(short: Person, long: Person) -> bool:
    if short.given or len(long.words) < 2 or sum(map(str.isupper, short.shown)) < 2:
        return False
    letters, initials = "".join(short.family), "".join(word[0] for word in long.words if word not in STOP_WORDS)
    is_shortened = long.is_body and len(letters) > 2 and letters in initials  # the CDC, and the U.S. FDA
    return is_shortened or letters in (initials, "".join(word[0] for word in long.words), long.words[-1])


def _same_body(one: Person, other: Person) -> bool:
    """A name may be followed by its acronym or its parent body's, or be shortened as if it were a person's."""
    if one.family == other.words[-1:] and one.given and all(map(str.startswith, other.words, one.given)):
        return True
    fewer, more = sorted(({skeleton(w) for w in body.words if w not in STOP_WORDS} for body in (one, other)), key=len)
    return fewer <= more and 2 * len(fewer) >= len(more)
