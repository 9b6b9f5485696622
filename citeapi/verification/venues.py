"""Whether a stated venue is the work's, under any usual form of its name."""

import re
from functools import cache, lru_cache
from importlib.resources import files
from itertools import product
from typing import NamedTuple

from rapidfuzz import fuzz

from citeapi.matching.preprints import is_preprint_server
from citeapi.model.records import Record, year_of
from citeapi.verification.claims import Claim
from citeapi.verification.outcomes import AGREES, NOT_STATED, UNCHECKED, Difference, Outcome
from citeapi.verification.spelling import is_other_script, latin_words, skeleton
from citeapi.verification.venue_forms import VenueForms, Words, is_initialism, same_words, venue_forms

WHOLE_WORKS = ("book", "report", "thesis")
_NAMES = ("container-title", "container-title-short", "journalAbbreviation", "event-title", "collection-title")
_SERIES = re.compile(
    r"lect(?:ure)?\.? notes|\bLN(?:CS|AI|BIP)\b|\bCEUR\b|\bPMLR\b|proceedings? series|\bLIPIcs\b|\bCCIS\b"
    r"|proceedings of machine learning research|communications in computer and information science",
    re.IGNORECASE,
)


class _Known(NamedTuple):
    """The lines of the table of short names that a venue is on, and those of the journals that print it."""

    lines: frozenset[str]
    printed_in: frozenset[str]


class _Table(NamedTuple):
    """A line is named by its first short name."""

    short: dict[str, str]
    long: dict[str, list[tuple[Words, str]]]  # by their initials
    printed: dict[str, frozenset[str]]


def check_venue(claim: Claim, record: Record) -> Outcome:
    stated, known = claim.fields.get("container-title"), venues_of(record)
    if not stated or not venue_forms(stated).names:
        return NOT_STATED
    if not known:
        return _check_whole_work(claim, record)
    year, stated_year = year_of(record), year_of(claim.fields)
    if any(same_venue(stated, name, same_year=stated_year in (None, year)) for name in known):
        return _check_edition(stated, known, year, stated_year)
    if (
        _SERIES.search(stated)
        or all(map(_SERIES.search, known))
        or is_other_script(stated) != is_other_script(known[0])
    ):
        return UNCHECKED
    return Difference(stated, known[0])


def _check_whole_work(claim: Claim, record: Record) -> Outcome:
    """A book, report or thesis may be in a series, but it has no pages in an issue of a journal."""
    stated = claim.fields["container-title"]
    is_placed = claim.fields.keys() >= {"volume", "page"} and not _SERIES.search(stated)
    if record.get("type") in WHOLE_WORKS and "volume" not in record and is_placed:
        return Difference(stated, f"a {record['type']}", "the record is of a whole work", doubt=True)
    return UNCHECKED


def venues_of(record: Record) -> list[str]:
    event = record.get("event")
    names = *map(record.get, _NAMES), *(list(event.values())[:2] if isinstance(event, dict) else [event])
    return [name for name in names if name and isinstance(name, str)]


@lru_cache(maxsize=50_000)
def same_venue(stated: str, known: str, same_year: bool = True) -> bool:
    """With `same_year`, a meeting is also the journal that prints its papers."""
    if stated == known:
        return True
    ours, theirs = venue_forms(stated), venue_forms(known)
    servers = _servers(stated), _servers(known)
    if any(servers):
        named = [{"arxiv" if word == "corr" else word for word in some if "print" not in word} for some in servers]
        return all(servers) and (not all(named) or bool(named[0] & named[1]))
    if ours.tracks != theirs.tracks:
        return False
    one, other = _known(ours), _known(theirs)
    if one.lines and other.lines:
        related = other.lines | other.printed_in | {line for line in one.lines if _table().printed[line] & other.lines}
        names_another = any(len(line) > 2 for line in one.lines - related - one.printed_in)
        return not names_another and bool(one.lines & (related if same_year else other.lines))
    if ours.acronyms & theirs.acronyms or _spells_out(ours, theirs) or _spells_out(theirs, ours):
        return True
    if ours.is_meeting or theirs.is_meeting:
        return any(same_words(*pair, loosely=True) for pair in product(ours.names, theirs.names))
    if ours.sponsors and theirs.sponsors and not ours.sponsors & theirs.sponsors:
        return False
    pairs = [*product(ours.names[:1], theirs.names), *product(ours.names, theirs.names[:1])]
    return any(same_words(*pair) or _same_letters(*pair) for pair in pairs)


@lru_cache(maxsize=20_000)
def _servers(venue: str) -> frozenset[str]:
    return frozenset(filter(is_preprint_server, latin_words(venue)))


def _check_edition(stated: str, known: list[str], year: int | None, stated_year: int | None) -> Outcome:
    """Proceedings may appear the year after their meeting. A wrong year that is stated twice is one fault."""
    years = venue_forms(stated).years - {stated_year}
    theirs = {named for name in known for named in venue_forms(name).years} or (year and {year - 1, year})
    return (
        Difference(stated, known[0], "the meeting's year differs")
        if years and theirs and not years & theirs
        else AGREES
    )


def _spells_out(short: VenueForms, long: VenueForms) -> bool:
    return any(is_initialism(acronym, words) for acronym in short.acronyms for words in long.phrases)


def _same_letters(one: Words, other: Words) -> bool:
    """For another transliteration, or lost spaces."""
    ours, theirs = (skeleton("".join(words)) for words in (one, other))
    return ours == theirs or (len(ours) > 20 and one[-1][0] == other[-1][0] and fuzz.ratio(ours, theirs) >= 95)


@lru_cache(maxsize=20_000)
def _known(venue: VenueForms) -> _Known:
    short, long, printed = _table()
    lines = {short[acronym] for acronym in venue.acronyms if acronym in short}
    names = venue.names if venue.is_meeting else venue.names[:1]
    for name in names:
        lines.update(line for words, line in long.get(_initials(name), ()) if same_words(name, words))
    return _Known(frozenset(lines), frozenset(journal for line in lines for journal in printed[line]))


def _initials(words: Words) -> str:
    return "".join(word[0] for word in words)


@cache
def _table() -> _Table:
    short, long, printed = table = _Table({}, {}, {})
    for row in files(__package__).joinpath("venues.txt").read_text("utf-8").splitlines():
        if row and not row.startswith("#"):
            acronyms, names, journals = (part.strip() for part in f"{row}|".split("|")[:3])
            line = acronyms.lower().split()[0]
            short.update(dict.fromkeys(acronyms.lower().split(), line))
            printed[line] = frozenset(journals.lower().split())
            for words in (venue_forms(name).names[0] for name in names.split(";") if name):
                long.setdefault(_initials(words), []).append((words, line))
    return table
