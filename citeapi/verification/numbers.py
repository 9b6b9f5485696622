"""Checks a reference's year, volume, issue, pages and edition."""

import re
from typing import NamedTuple

from citeapi.matching.profiles import Profile, article_number
from citeapi.model.records import Record, year_of
from citeapi.verification.claims import YEAR, Claim
from citeapi.verification.outcomes import AGREES, NOT_STATED, UNCHECKED, Difference, Outcome

_NUMBER = re.compile(r"\d{1,12}")
_OTHER_DATES = ("published-print", "published-online", "published", "available-date", "original-date")
_ROMAN = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100}
_WITHIN_ARTICLE = re.compile(r"(\d{1,6}) ?: ?(\d{1,3})(?:-(?:\d{1,6} ?: ?)?(\d{1,3}))?")
_WRITTEN_WITHIN = re.compile(r"\b(\d{1,6}): ?1 ?[-–]+ ?\1: ?(\d{1,3})\b")
_FROM_ONE = re.compile(r": ?1 ?[-–]")  # far quicker to seek
# In a note, "(1987): 12" or ", at 12" is the page that is quoted, not the work's first.
_QUOTED_PAGE = r"(?:\d{{4}}\) ?[:,]|\bat|\bhier|\bhere) (?:pp?\. ?|S\. ?)?{}\b"
_IN_RANGE = r"\b{0} ?[-–]+ ?\d{{4}}\b|\b\d{{4}} ?[-–]+ ?{0}\b"
_DASHES = frozenset("-–")
_PAGE_COUNT = re.compile(r"\b(0|[1-9][0-9]*+) ?(?:pages|pp|p|S)\b(?!\.? ?\d)")
_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.?"
_LONG_RANGE = re.compile(r"(?<![\d./-])(\d{3,5}) ?[-–]+ ?(\d{3,5})(?![\d/-])")
_NAME_WITH_DIGITS = re.compile(r"[A-Z]+\d[A-Z]+\d?")  # W3C
_EDITIONS = "first second third fourth fifth sixth seventh eighth ninth tenth".split()


class Pages(NamedTuple):
    """0 for what is not given. `article` is the 7 of "7:1-7:12"."""

    first: int = 0
    last: int = 0
    article: int = 0

    @property
    def length(self) -> int:
        return self.last - self.first + 1 if self.last else 0


def stated_year(claim: Claim) -> int:
    """Not the first or last of some pages, which a parser may take for one."""
    year = claim.profile.year
    before, _, after = claim.text.partition(str(year))
    if not claim.parser or _DASHES.isdisjoint(before[-2:] + after[:2]) or claim.text.count(str(year)) != 1:
        return year
    return 0 if re.search(_IN_RANGE.format(year), claim.text) else year


def check_year(claim: Claim, record: Record) -> Outcome:
    stated, known = stated_year(claim), year_of(record)
    if not stated:
        return NOT_STATED
    if not known:
        return UNCHECKED
    if stated == known:
        return AGREES
    # "1867 [1990]" gives two dates, and a record may have one for print and one for the web.
    given = {stated, *map(int, YEAR.findall("".join(claim.pieces("year")[:1])))}
    others = (re.findall(YEAR, str(record[name]))[:1] for name in _OTHER_DATES if name in record)
    if given & {known, *(int(year) for years in others for year in years)}:
        return AGREES
    return Difference(str(stated), str(known), doubt=record.get("type") == "book")


def check_volume(claim: Claim, record: Record, work: Profile) -> Outcome:
    stated, known = _numbers(claim.fields.get("volume", "")), _numbers(record.get("volume", ""))
    if not stated:
        return NOT_STATED
    if stated[0] in known:
        return AGREES
    if claim.parser and stated[0] == claim.profile.year:
        return NOT_STATED
    if not known:
        return UNCHECKED
    is_swapped = claim.profile.issue == work.volume
    if not is_swapped and _is_mislabelled(claim, stated[0], known[0], work):
        return AGREES
    return Difference(claim.fields["volume"], record["volume"])


def check_issue(claim: Claim, record: Record, work: Profile) -> Outcome:
    stated, known = _numbers(claim.fields.get("issue", "")), _numbers(record.get("issue", ""))
    if not stated:
        return NOT_STATED
    if not known:
        return UNCHECKED
    if set(stated) & set(known) or known[0] <= stated[0] <= known[-1] or str(stated[0]) == work.number:
        return AGREES
    unfilled = [getattr(work, name) for name in ("volume", "first_page") if not getattr(claim.profile, name)]
    if claim.parser and str(stated[0]) in (str(work.year), *unfilled):
        return NOT_STATED
    return Difference(claim.fields["issue"], record["issue"])


def check_pages(claim: Claim, record: Record, work: Profile) -> Outcome:
    written, number = _written_pages(claim), article_number(claim.fields)
    stated, known = _pages(written), _pages(record.get("page", ""))
    article = int(work.number or known.article)
    if claim.parser and any(stated) and not stated.last and str(stated.first) in _PAGE_COUNT.findall(claim.text):
        stated = Pages()
    if given := stated.article or next(iter(_numbers(number)), 0):
        if article and given != article:
            return Difference(number or written, article_number(record) or record["page"])
        if not stated.first or stated.first == 1 != known.first:
            return AGREES if given in (article, known.first) else UNCHECKED
    if not stated.first:
        return NOT_STATED
    if stated.first == article:
        return AGREES
    if not known.first:
        is_another_article = article and not stated.last and stated.first != 1
        return Difference(written, article_number(record)) if is_another_article else UNCHECKED
    if stated.first == known.first and (stated.last in (0, known.last) or not known.last):
        return UNCHECKED if stated.last > stated.first and not known.last else AGREES
    if _may_number_otherwise(stated, known) and not (article and not stated.last):
        return UNCHECKED
    if claim.parser and _are_misread(claim, stated, known):
        return AGREES
    is_inside = known.first < stated.first <= known.last and not stated.last
    if claim.parser and is_inside and re.search(_QUOTED_PAGE.format(stated.first), claim.text):
        return AGREES
    if not stated.last and _is_mislabelled(claim, stated.first, known.first, work, may_be_absent=True):
        return AGREES
    return Difference(written, record["page"])


def check_edition(claim: Claim, record: Record) -> Outcome:
    if not (stated := _edition(claim.fields)):
        return NOT_STATED
    if not (known := _edition(record)):
        return UNCHECKED
    return AGREES if stated == known else Difference(str(claim.fields["edition"]), str(record["edition"]), doubt=True)


def _written_pages(claim: Claim) -> str:
    """A parser may cut "7:1-7:12" in two, or take pages that look like years for a date."""
    if claim.parser and _FROM_ONE.search(claim.text) and (within := _WRITTEN_WITHIN.search(claim.text)):
        return f"{within[1]}:1-{within[1]}:{within[2]}"
    if "page" not in claim.fields and (
        overlooked := _LONG_RANGE.search(" ".join(claim.pieces("year", "volume", "venue", "other")))
    ):
        first, last = map(int, overlooked.groups())
        return f"{first}-{last}" if first < last < first + 200 and not first <= claim.profile.year <= last else ""
    pages = str(claim.fields.get("page", ""))
    return "" if claim.parser and _NAME_WITH_DIGITS.fullmatch(pages) else pages


def _may_number_otherwise(stated: Pages, known: Pages) -> bool:
    """Where every paper begins on page 1, another source gives its article number, or its pages in the volume."""
    if (stated.first == 1) == (known.first == 1):
        return False
    own, other = (stated, known) if stated.first == 1 else (known, stated)
    return other.length <= 1 or own.length == other.length


def _are_misread(claim: Claim, stated: Pages, known: Pages) -> bool:
    """The dash was lost, or the parser took the count of pages, the year or a meeting's days for the pages."""
    if not stated.last and (
        stated.first in (known.length, claim.profile.year) or f"{stated.first}" == f"{known.first}{known.last}"
    ):
        return True
    is_dated = stated.last <= 31 and re.search(
        rf"\b{_MONTH} {stated.first} ?[-–]|[-–] ?{stated.last},? {_MONTH}", claim.text
    )
    return bool(is_dated or (known.last and re.search(rf"\b{known.first} ?[-–]+ ?{known.last}\b", claim.text)))


def _is_mislabelled(claim: Claim, stated: int, known: int, work: Profile, may_be_absent: bool = False) -> bool:
    """Whether the parser gave a field one of the work's other numbers."""
    others = (work.volume, work.issue, work.first_page, work.last_page, work.number, str(work.year))
    if not claim.parser or str(stated) not in others or (may_be_absent and str(stated) == work.last_page):
        return False
    numbers = _numbers(claim.profile.text, most=None)
    return known in numbers or (may_be_absent and numbers.count(stated) == 1)


def _numbers(text: str, most: int | None = 60) -> list[int]:
    if not text:
        return []
    found = list(map(int, _NUMBER.findall(text[:most])))
    if found or text.lower().strip("ivxlc"):
        return found
    values = [_ROMAN[letter] for letter in text[:most].lower()]
    return [sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))]


def _pages(text: str) -> Pages:
    if not text:
        return Pages()
    if within := _WITHIN_ARTICLE.fullmatch(text):
        return Pages(int(within[2]), int(within[3] or 0), int(within[1]))
    first, _, last = text[:60].partition(",")[0].partition(";")[0].partition("-")
    firsts, lasts = _NUMBER.findall(first), _NUMBER.findall(last)
    if not firsts:
        return Pages()
    if not lasts:
        return Pages(int(firsts[0]), int(firsts[1]) if len(firsts) == 2 and " " in first else 0)
    return Pages(int(firsts[0]), int(firsts[0][: max(len(firsts[0]) - len(lasts[0]), 0)] + lasts[0]))


def _edition(record: Record) -> int:
    if not (text := str(record.get("edition", "")).lower()):
        return 0
    return next(iter(_numbers(text) or [at for at, word in enumerate(_EDITIONS, 1) if text.startswith(word)]), 0)
