"""Relabels segments that cannot be right together, which a model that sees a few words at a time does not notice."""

import re
from itertools import accumulate

from citeapi.model.text import fold
from citeapi.references.lexicon import kind_of
from citeapi.references.title_bounds import Segments, with_title_mended

_NUMBERS = ("volume", "issue", "pages")
_DATE = re.compile(r"(?<![\d.:/-])(?:[0-2]?\d|3[01])\. ?(?:(?:0?\d|1[0-2])\.|([^\W\d_]{3,10})\.?) ?(?:19|20)\d\d(?!\d)")
_DATE_HINT = re.compile(r"\.(?<=\d\.) ?(?:\d\d?\.|[^\W\d_]{3,10}+\.?) ?[12]")  # Far quicker to look for.
_YEARS = re.compile(r"(?:1[5-9]|20)\d\d(?: ?[-–] ?(?:1[5-9]|20)\d\d)?")
_DAY_AND_VOLUME = re.compile(r"(\d\d?)(;)(\d{1,4})(?:(\()(\d{1,4})(\)?))?")
_VOLUME_AND_ISSUE = re.compile(r"(\d{1,3})(: ?)(\d\d?)")
_TITLE_AND_STATUS = re.compile(r"([^.]{10,})(\. )((?:Draft|Unpublished|Submitted|Manuscript|To appear)\b[^.]*)")
_TITLE_AND_YEAR = re.compile(r"(.{10,})(\. \()((?:19|20)\d\d)")
_VENUE_AND_PAGES = re.compile(r"(Proc.{10,})(, )(\d{4}[-–]{1,2}\d{4})")
_PAGES_AND_YEAR = re.compile(r"(\d{4}[-–]{1,2}\d{4})(, )(\d{4})")
_YEAR_AND_MONTH = re.compile(r"20\d\d-[A-Z][a-z]{2,8}")
_PAGE_CUE = re.compile(r"\b(?:pages?|pp\.) $")
_AND_FOLLOWING = re.compile(r" ff?\b")


def mended(segments: Segments) -> Segments:
    segments = with_title_mended(segments)
    labels = [label for label, _ in segments]
    if "editor" in labels and "venue" in labels and {"author", "title", "pages"}.isdisjoint(labels):
        # An edited book is cited whole.
        return [("title" if label == "venue" else label, piece) for label, piece in segments]
    if labels.count("title") > 1:
        segments = _with_whole_title(segments)
    if "title" in labels and "venue" not in labels:
        segments = _cut(segments, "title", _TITLE_AND_STATUS, "title", "note")
    if "year" not in labels:
        segments = _cut(segments, "title", _TITLE_AND_YEAR, "title", "year")
    elif "pages" not in labels:  # They may look like years.
        segments = _cut(segments, "venue", _VENUE_AND_PAGES, "venue", "pages")
        segments = _cut(segments, "year", _PAGES_AND_YEAR, "pages", "year") if "volume" in labels else segments
    if "volume" in labels or "pages" in labels:
        segments = _with_whole_date(segments)
        segments = _with_volume_mended(segments, labels) if "volume" in labels else segments
        segments = _with_pages_mended(segments, labels) if "pages" in labels else segments
    return segments


def _with_whole_title(segments: Segments) -> Segments:
    """A year between two parts of a title is a word of it."""
    for place in range(len(segments) - 4):
        run = segments[place : place + 5]
        if [label for label, _ in run] == ["title", "other", "year", "other", "title"] and run[1][1] == " ":
            return [*segments[:place], ("title", "".join(piece for _, piece in run)), *segments[place + 5 :]]
    return segments


def _cut(segments: Segments, label: str, pattern: re.Pattern[str], first: str, second: str) -> Segments:
    """The pattern's groups are the two fields that one was made of, with the gap between them."""
    for place, (own, piece) in enumerate(segments):
        if own == label and (parts := pattern.fullmatch(piece)):
            return [
                *segments[:place],
                *zip((first, "other", second), parts.groups(), strict=True),
                *segments[place + 1 :],
            ]
    return segments


def _with_whole_date(segments: Segments) -> Segments:
    """The day and month of "24.10.2000" are no volume and page."""
    text = "".join([piece for _, piece in segments])
    date = _DATE_HINT.search(text) and _DATE.search(text)
    if not date or (date[1] and kind_of(fold(date[1])) != "month"):
        return segments
    starts = [0, *accumulate(len(piece) for _, piece in segments)]
    return [
        ("other" if label in _NUMBERS and date.start() <= start and end <= date.end() - 4 else label, piece)
        for (label, piece), start, end in zip(segments, starts, starts[1:], strict=False)
    ]


def _with_volume_mended(segments: Segments, labels: list[str]) -> Segments:
    for place, (label, piece) in enumerate(segments):
        if label == "volume" and (parts := _parts_of_volume(piece, segments[max(place - 2, 0) : place], labels)):
            return [*segments[:place], *parts, *segments[place + 1 :]]
    return segments


def _parts_of_volume(piece: str, before: Segments, labels: list[str]) -> Segments:
    follows_year = [label for label, _ in before] == ["year", "other"] and before[1][1].strip() in (":", ")")
    if follows_year and "venue" not in labels and "pages" not in labels and piece.isdigit():
        return [("pages", piece)]
    if "pages" not in labels and before and _PAGE_CUE.search(before[-1][1]):
        return [("pages", piece)]
    if "issue" not in labels and (parts := _DAY_AND_VOLUME.fullmatch(piece)):
        names = ("other", "other", "volume", "other", "issue", "other")
        return [(name, part) for name, part in zip(names, parts.groups(), strict=True) if part]
    if "issue" not in labels and "pages" in labels and (parts := _VOLUME_AND_ISSUE.fullmatch(piece)):
        return list(zip(("volume", "other", "issue"), parts.groups(), strict=True))
    return []


def _with_pages_mended(segments: Segments, labels: list[str]) -> Segments:
    for place, (label, piece) in enumerate(segments):
        if label != "pages":
            continue
        if _YEAR_AND_MONTH.fullmatch(piece):  # Scopus numbers some volumes so.
            return [*segments[:place], ("volume", piece), *segments[place + 1 :]]
        before, after = segments[max(place - 1, 0)], segments[min(place + 1, len(segments) - 1)]
        is_bare = before[0] == "other" and not before[1].strip(" ,")
        if is_bare and "year" not in labels and "volume" not in labels and _YEARS.fullmatch(piece):
            return [*segments[:place], ("year", piece), *segments[place + 1 :]]
        if after[0] == "other" and (more := _AND_FOLLOWING.match(after[1])):
            rest = [("other", after[1][more.end() :])] if more.end() < len(after[1]) else []
            return [*segments[:place], ("pages", piece + more[0]), *rest, *segments[place + 2 :]]
    return segments
