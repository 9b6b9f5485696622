"""Labelled segments to CSL-JSON fields."""

import re

from citeapi.model.identifiers import find_arxiv_id, find_doi
from citeapi.model.records import Record, clean_record
from citeapi.references.authors import split_authors
from citeapi.references.cues import without_cue
from citeapi.references.editions import cut_edition, find_edition
from citeapi.references.years import stated_year

_TEXT_FIELDS = {
    "title": "title",
    "venue": "container-title",
    "volume": "volume",
    "issue": "issue",
    "pages": "page",
    "publisher": "publisher",
    "location": "publisher-place",
}
_NOT_OF_THE_SOURCE = frozenset(["author", "editor", "title", "url", "doi"])
_URL = re.compile(r"(?:https?://|ftp://|www\.)[^\s<>\"”，。]*[\w/=]")
_VOLUME_AND_ISSUE = re.compile(r"(\d{1,4}) ?[,(./] ?([A-Za-z]?\d{1,4}(?:[-–/]\d{1,4})?)\)?")
_NUMBER_AND_PAGES = re.compile(r"(\d{1,4})\) ?: ?(\d{1,7}(?:[-–]\d{1,7})?)")
# A last clause that the segmenter left in the title of a book.
_PUBLISHER = re.compile(r", ((?!The )(?:[A-Z][\w-]{1,20}+ ){1,3}(?:Press|Verlag|Publishers|Publishing|Associates))$")
_PLAIN_PAGES = re.compile(r"(\d+)(?:[-–]{1,2}(\d+))?")
_ARTICLE_NUMBER = re.compile(
    r"(?:Article|article|Art\. (?=[Nn]o)|Paper(?<=[,.] Paper))(?: ?(?i:no\.?|number|id|#):?)? ?(e?\d{1,10})\b(?![-–]\d)"
)
_NUMBERED_PAGES = re.compile(r"(\d{1,4}):1-\1:\d{1,3}|e[a-z]{0,3}\d{3,10}")
_LENGTH = re.compile(r" ?(?:pages|pp\b(?!\.? ?\d))")


def fields_of(segments: list[tuple[str, str]]) -> Record:
    """The clean fields, from the first segment of each label. There is no "type": a string does not state one."""
    whole = "".join([piece for _, piece in segments])
    source = "".join([piece for label, piece in segments if label not in _NOT_OF_THE_SOURCE])
    if article := _ARTICLE_NUMBER.search(source):
        segments = _without_article_number(segments, article[0])
    first = dict(reversed(segments))
    fields: Record = {name: without_cue(label, first[label]) for label, name in _TEXT_FIELDS.items() if label in first}
    for name in () if "page" in fields else ("issue", "volume"):
        if both := _NUMBER_AND_PAGES.fullmatch(fields.get(name, "")):
            fields[name], fields["page"] = both.groups()
    if "issue" not in fields and (both := _VOLUME_AND_ISSUE.fullmatch(fields.get("volume", ""))):
        fields["volume"], fields["issue"] = both.groups()
    if fields.get("page"):  # The rest is cut from a clean line, and needs no second cleaning.
        fields["page"] = "" if "pages" in first and _is_length(segments) else _clean_pages(fields["page"])
    fields["number"] = article[1] if article else _number_in_pages(fields.get("page", ""))
    if "publisher" not in first and "venue" not in first and (last := _PUBLISHER.search(fields.get("title", ""))):
        fields["title"], fields["publisher"] = fields["title"][: last.start()].rstrip(" .,;:"), last[1]
    fields["title"], edition = cut_edition(fields.get("title", ""))
    fields["edition"] = edition or find_edition(source)
    fields |= {role: split_authors(first[role]) for role in ("author", "editor") if role in first}
    if year := stated_year(segments):
        fields["issued"] = {"date-parts": [[year]]}
    if ("://" in whole or "www." in whole) and (url := _URL.search(whole)) and "doi.org/" not in url[0]:
        fields["URL"] = url[0]
    if "10." in whole or "%" in whole:
        fields["DOI"] = find_doi(whole)
    fields["arxiv"] = find_arxiv_id(whole)
    return {name: value for name, value in fields.items() if value}


def _clean_pages(pages: str) -> str:
    if plain := _PLAIN_PAGES.fullmatch(pages):
        return f"{plain[1]}-{plain[2]}" if plain[2] else pages
    return str(clean_record({"page": re.sub("(?<=-) (?=-)", "", pages)})["page"])


def _is_length(segments: list[tuple[str, str]]) -> bool:
    """Whether what was taken for pages is a count, as in "24 pages"."""
    place = next(place for place, (label, _) in enumerate(segments) if label == "pages")
    text = "".join([piece for _, piece in segments[place : place + 3]])
    return _LENGTH.match(text.lstrip("0123456789")) is not None and text[0].isdigit()


def _without_article_number(segments: list[tuple[str, str]], stated: str) -> list[tuple[str, str]]:
    """The segments, without the number of "Article 12" where it was taken for pages, an issue or a volume."""
    kept, before = [], ""
    for label, piece in segments:
        before = (before + piece)[-len(stated) :]
        if before == stated and label in ("pages", "issue", "volume"):
            piece = piece[: -len(stated)]
        if piece:
            kept.append((label, piece))
    return kept


def _number_in_pages(pages: str) -> str:
    """Such pages as "e1002345" and "12:1-12:24" stay pages too, because many records give them so."""
    numbered = _NUMBERED_PAGES.fullmatch(pages)
    return (numbered[1] or pages) if numbered else ""
