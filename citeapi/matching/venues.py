"""Whether two names are of one venue, however abbreviated."""

import re
from functools import lru_cache
from itertools import filterfalse

from rapidfuzz import fuzz

from citeapi.matching.titles import STOP_WORDS

SAME_VENUE, OTHER_VENUE = 0.75, 0.34  # likenesses
_FILLER = STOP_WORDS | frozenset(
    "proc proceedings procs annual conf conference int intl international symp symposium acm ieee vol "
    "volume appear press pp pages first second third fourth fifth sixth seventh eighth ninth tenth "
    "eleventh twelfth thirteenth fourteenth fifteenth th st nd rd".split()
)
_LETTERS = re.compile(r"[^\W\d]+")


@lru_cache(maxsize=20_000)
def venue_words(venue: str) -> tuple[str, ...]:
    return tuple(filterfalse(_FILLER.__contains__, _LETTERS.findall(venue)))


@lru_cache(maxsize=50_000)
def venue_likeness(one: str, other: str) -> float:
    """From 0 to 1: the share of the shorter name that is in the longer, as words, abbreviations or an acronym."""
    short, long = venue_words(one), venue_words(other)
    if not (short and long):
        return 0.5
    ours, theirs = "".join(short), "".join(long)
    if fuzz.ratio(ours, theirs) >= 85:
        return 1.0
    if len(ours) > len(theirs):
        short, long, other = long, short, one
    if len(short) <= 2 and len(short[0]) >= 3 and _in_order(short[0], _initials(other)):
        return 0.8
    return sum(word in long or any(_abbreviates(word, whole) for whole in long) for word in short) / len(short)


@lru_cache(maxsize=20_000)
def _initials(venue: str) -> str:
    return "".join([word[0] for word in _LETTERS.findall(venue) if word not in STOP_WORDS])


def _abbreviates(one: str, other: str) -> bool:
    if one[0] != other[0]:
        return len(one) >= 3 and other.endswith(one)
    short, long = sorted((one, other), key=len)
    return long.startswith(short) or _in_order(short, long) or fuzz.ratio(short, long) >= 80


def _in_order(letters: str, text: str) -> bool:
    remaining = iter(text)
    return all(letter in remaining for letter in letters)
