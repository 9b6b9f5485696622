"""The names, acronyms and years within a venue as someone wrote it."""

import html
import re
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from rapidfuzz import fuzz

from citeapi.matching.titles import STOP_WORDS
from citeapi.verification.spelling import is_other_script, latin_words

Words: TypeAlias = tuple[str, ...]

_MOST_CHARS, _MOST_PARTS = 500, 8
_SPONSORS = frozenset("acm ieee cvf rsj ifip siam usenix".split())
_SMALL = STOP_WORDS | frozenset("fur fuer f di della e zu im part ser series section sect vol volume pp".split())
_MEETINGS = frozenset("conf conference conferences symp symposium sympos meeting congress colloquium workshop".split())
_JOURNALS = frozenset(("journal", "j"))
_OF_MEETINGS = _MEETINGS | frozenset(
    "proc procs proceedings proceeding annual annu ann international int intl intern internat joint adjunct companion "
    "extended abstracts ext abs abstr ea workshops findings paper papers presented article long short publication "
    "press appear st nd rd th first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth "
    "thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth twenty thirtieth thirty "
    "fortieth forty fiftieth fifty january february march april may june july august september october november "
    "december".split()
)
_NO_ACRONYMS = (
    _SPONSORS | _OF_MEETINGS | _SMALL | frozenset("usa uk us ny ca dc bc qc ii iii iv vi vii viii ix".split())
)
_TRACKS = {
    "extended abstracts": re.compile(r"(?i:\bext(?:ended|\.)? ?abs)|\b(?:CHI ?)?EA\b|(?i:\bcompanion\b|\badjunct\b)"),
    "findings": re.compile(r"\bFindings\b"),
    "workshops": re.compile(r"\bWorkshops\b|\b[A-Z]{3,} (?:\S{2,4} )?Workshop\b(?! on)"),
}
_TRACK_HINT = re.compile("abs|companion|adjunct|findings|workshop")  # quicker to seek than the three
_PARTS = re.compile(r"[:;()\[\]@=]| [-–—]+ ?| ?[–—]|--|\. (?=Proc)")
_INVERTED = re.compile(r"^(.+), ([^,]+ (?:on|of))$")  # as an index files it
_YEAR = re.compile(r"(?<!\d)((?:19|20)\d\d)(?!\d)|['’‘`] ?(\d\d)(?!\d)")
_ACRONYM = re.compile(
    r"(?<![\w-])([A-Za-z][A-Za-z&+/-]{1,14}?)(?= ?['’‘`]? ?-?(?:\d\d|\d{4})\b| (?i:conf|symp|proc|ext|EA\b))"
)
_LETTERS = re.compile(r"[^\W\d]+")


class VenueForms(NamedTuple):
    """`names` are its telling words: of the whole, then of each part. `phrases` keep every word."""

    names: tuple[Words, ...]
    phrases: tuple[Words, ...]
    acronyms: frozenset[str]
    sponsors: frozenset[str]
    tracks: frozenset[str]
    years: frozenset[int]
    is_meeting: bool


@lru_cache(maxsize=20_000)
def venue_forms(venue: str) -> VenueForms:
    venue = html.unescape(venue[:_MOST_CHARS])
    venue = _INVERTED.sub(r"\2 \1", venue) if venue.endswith((" on", " of")) else venue
    every = _words(venue)
    years = frozenset(int(full or f"{19 + (int(short) < 50)}{short}") for full, short in _YEAR.findall(venue))
    is_meeting = bool(years or _MEETINGS.intersection(every)) and _JOURNALS.isdisjoint(every[:2])
    parts = [part for part in _PARTS.split(venue)[:_MOST_PARTS] if part.strip()]
    clauses = [re.split(r",|\. (?=[A-Z])" if is_meeting else ",", part)[:_MOST_PARTS] for part in parts]
    starts = [" ".join(some[:count]) for some in clauses for count in range(len(some), 0, -1)]
    phrases = tuple(dict.fromkeys(filter(None, map(_words, [re.sub(r"\([^()]*\)", "", venue), *starts]))))
    names = tuple(dict.fromkeys(filter(None, (_telling(phrase, is_meeting) for phrase in phrases))))
    alone = [
        clause
        for some in clauses
        for clause in some
        if _is_capitals(clause) and len(_telling(_words(clause), True)) == 1
    ]
    dated = (
        [word for word in _ACRONYM.findall(venue) if _is_capitals(word)] if is_meeting and not venue.isupper() else []
    )
    acronyms = {"".join(_telling(_words(one), True)) for one in alone + dated} | {
        "".join(names[0]) if names and len(names[0]) == 1 else ""
    }
    may_have_track = "EA" in venue or not venue.isascii() or _TRACK_HINT.search(venue.lower())
    return VenueForms(
        names=names,
        phrases=phrases,
        acronyms=frozenset(acronym for acronym in acronyms if len(acronym) > 1) - _NO_ACRONYMS,
        sponsors=_SPONSORS.intersection(every),
        tracks=frozenset(track for track, sign in _TRACKS.items() if may_have_track and sign.search(venue)),
        years=years,
        is_meeting=is_meeting,
    )


def same_words(one: Words, other: Words, loosely: bool = False) -> bool:
    """Whether each word is the other name's, or its abbreviation. `loosely`, a long name may lack one word."""
    fewer, more = sorted((one, other), key=len)
    if len(fewer) == len(more):
        return one == other if len(one) == 1 else all(map(_abbreviates, one, other))
    if not loosely or len(fewer) < 3 or len(more) > len(fewer) + 1:
        return False
    return any(same_words(fewer, more[:place] + more[place + 1 :]) for place in range(len(more)))


@lru_cache(maxsize=50_000)
def is_initialism(letters: str, words: Words) -> bool:
    """Whether the letters begin the words in turn, as ICML and InfoVis do. Only common words may be passed over."""
    reached = {0}
    for word in words:
        taken = {
            at + size
            for at in reached
            for size in range(1, 6)
            if size <= len(word) and letters[at : at + size] == word[:size]
        }
        reached = taken | reached if _is_common(word, words) else taken
    return len(words) > 1 and len(letters) in reached


@lru_cache(maxsize=5000)
def _words(text: str) -> Words:
    found = _LETTERS.findall(" ".join(latin_words(text.replace("&", " and "))))
    return tuple([word for word in found if not is_other_script(word)] or found)


@lru_cache(maxsize=5000)
def _telling(words: Words, is_meeting: bool) -> Words:
    if is_meeting or words[:1] in (("proc",), ("proceedings",)):
        return tuple(word for word in words if not _is_common(word, words))
    kept = tuple(word for word in words if word not in _SPONSORS and (word not in _SMALL or _is_section(word, words)))
    return kept[:-1] if len(kept) > 1 and kept[-1] == "magazine" else kept


def _is_common(word: str, words: Words) -> bool:
    return (word in _SMALL and not _is_section(word, words)) or word in _OF_MEETINGS or word in _SPONSORS


def _is_section(word: str, words: Words) -> bool:
    """The A of Physical Review A."""
    return len(word) == 1 and word == words[-1]


@lru_cache(maxsize=5000)
def _is_capitals(text: str) -> bool:
    return any(sum(map(str.isupper, word)) >= 2 and word.lower() not in _SPONSORS for word in _LETTERS.findall(text))


def _abbreviates(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    if long.startswith(short):
        return True
    remaining = iter(long)
    is_contracted = (
        short[0] == long[0] and len(short) <= len(long) * 0.8 and all(letter in remaining for letter in short)
    )
    return is_contracted or fuzz.ratio(short, long) >= 86
