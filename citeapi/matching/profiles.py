"""The normalised fields by which works and references are compared."""

import html
import json
import re
from functools import lru_cache
from typing import NamedTuple

import orjson

from citeapi.matching.clauses import APOSTROPHE, text_clauses
from citeapi.matching.clauses import BREAK as BREAK
from citeapi.matching.clauses import squashed as squashed
from citeapi.matching.clauses import title_clauses as title_clauses
from citeapi.matching.identities import ABOUT, identities
from citeapi.model.identifiers import find_doi, identifiers_alone, identifiers_in
from citeapi.model.names import Name, family_name
from citeapi.model.notices import noticed_title, stated_notices, unmarked_title
from citeapi.model.records import Record, arxiv_id_of, year_of
from citeapi.model.text import fold, romanised, words

_MOST_AUTHORS = 40
_NUMBER = re.compile(r"\d+")
_ADDRESS = re.compile(r"https?://\S+|10\.(?<!\w...)\d{4,9}/\S+")
_NO_NAME = frozenset(["anon", "anonymous", "others", "al", "na", "unknown"])
_SUFFIXES = ("jr", "sr", "iii")
_IDENTIFIERS = ("DOI", "PMID", "PMCID", "ISBN", "arxiv")
_ARTICLE_NUMBERS = ("articleno", "article-number", "eid", "C7")
_ARTICLE_NUMBER = re.compile(r"[A-Za-z. ]{0,10}\d{1,12}")  # not a publisher's code for the item
_OTHER_ALPHABET = re.compile(r"\W{0,3}[\u0370-\u052f]+\W{0,3}[\u0370-\u052f]")
_ARXIV_DOI = "10.48550/"
_FORM_CUES = re.compile(
    r"\b(?:(?P<report>report|tech(?: \|)? rep|techreport|memo|working paper|draft)"
    r"|(?P<thesis>thesis|dissertation)|(?P<meeting>procs?|proceedings|conf|conference|workshop|symposium)"
    r"|(?P<series>lecture notes|lncs|lnai|advances in|editors?|eds?|arxiv|corr)"
    r"|(?P<journal>journal|transactions|trans|magazine))\b"
)
# Exporters call many things an article, so only these types are believed.
_FORMS_OF_TYPES = {"report": "report", "thesis": "thesis", "paper-conference": "meeting"}


class Profile(NamedTuple):
    """Text is folded words joined by spaces, with BREAK between clauses. What is absent is empty.

    Only a reference has `text`, its whole string. `initials` has a letter, or a space, for each surname.
    """

    title: str
    surnames: list[str]
    initials: str
    year: int
    venue: str
    volume: str
    issue: str
    first_page: str
    last_page: str
    doi: str
    arxiv: str
    form: str
    text: str = ""
    extracted: bool = False  # read from a paper's layout, not stated by anyone
    number: str = ""  # an article's, in place of pages
    identities: str = ""  # further identifiers, joined by spaces
    is_romanised: bool = False  # the title begins in Cyrillic or Greek

    def dump(self) -> str:
        fields = self if any(self[-3:]) else self[:-3]
        return json.dumps(fields, ensure_ascii=False, separators=(",", ":"))

    @classmethod
    def load(cls, dumped: str) -> "Profile":
        return cls(*orjson.loads(dumped))


NO_WORK = Profile("", [], "", 0, "", "", "", "", "", "", "", "")


def work_profile(record: Record) -> Profile:
    return _profile(record, None)


def reference_profile(text: str, fields: Record) -> Profile:
    # Digits in addresses would pass for years and pages. A bare address keeps them: it has nothing else.
    clauses = text_clauses(_ADDRESS.sub(",", text) if "/" in text else text) or text_clauses(text)
    return _profile(with_identifiers(text, fields), clauses)


def with_identifiers(text: str, fields: Record) -> Record:
    """A reference's fields and identifiers. A parser makes a title or a name of one that stands alone."""
    if alone := identifiers_alone(text):
        return alone | {name: fields[name] for name in _IDENTIFIERS if name in fields}
    return identifiers_in(text) | fields


def article_number(record: Record) -> str:
    custom = record.get("custom")
    named = [record.get("article-number"), *(map(custom.get, _ARTICLE_NUMBERS) if isinstance(custom, dict) else ())]
    if "container-title" in record and record.get("type", "article").startswith("article"):
        named.append(record.get("number"))
    return next(filter(_ARTICLE_NUMBER.fullmatch, map(str, filter(None, named))), "") if any(named) else ""


def _profile(record: Record, text: str | None) -> Profile:
    """`text` is the clauses of a reference."""
    surnames, initials = _names(record.get("author") or record.get("editor", []))
    first_page, last_page = _pages(record["page"]) if "page" in record else ("", "")
    doi = (find_doi(record["DOI"]) or "") if "DOI" in record else ""
    venue, year = _venue(record.get("container-title", "")), year_of(record) or 0
    volume, issue = _first_number(record.get("volume", "")), _first_number(record.get("issue", ""))
    written = record.get("title", "")
    title = title_clauses(unmarked_title(written))
    stated_form = _FORMS_OF_TYPES.get(record.get("type", "")) if text is None else None
    after_title = text.partition(title[-12:])[2] if text and title else ""
    return Profile(
        title,
        surnames,
        initials,
        year,
        venue,
        volume,
        issue,
        first_page,
        last_page,
        "" if doi.startswith(_ARXIV_DOI) else doi,
        arxiv_id_of(record) or "",
        stated_form or _form(after_title or venue, volume, issue, year),
        text or "",
        number=_first_number(article_number(record)),
        identities=" ".join(identities(record) + _noticed(record, doi, title)),
        is_romanised=not written.isascii() and _OTHER_ALPHABET.match(written) is not None,
    )


@lru_cache(maxsize=10_000)
def _venue(name: str) -> str:
    return text_clauses(name).replace(f" {BREAK}", "")


def _form(venue: str, volume: str, issue: str, year: int) -> str:
    """The form of publication that the first telling word shows, or else the numbering."""
    cue = _FORM_CUES.search(venue)
    form = cue and cue.lastgroup
    if form == "series" or (form == "meeting" and issue):  # many journals are called Proceedings
        return ""
    return form or ("journal" if venue and volume and not str(year).endswith(volume.zfill(2)) else "")


def _names(people: list[Name]) -> tuple[list[str], str]:
    surnames, initials = [], ""
    for person in people[:_MOST_AUTHORS]:
        family, initial = family_name(person), person.get("given", "")[:1]
        if not (initial and family.isascii() and family.isalpha() and initial.isascii()):
            surname, initial = _folded_name(family, initial)
        else:
            surname, initial = family.lower(), initial.lower()
        if surname and surname not in _SUFFIXES:
            surnames.append(surname)
            initials += initial
    return surnames, initials


def _folded_name(family: str, initial: str) -> tuple[str, str]:
    parts = words(romanised(fold(APOSTROPHE.sub("", html.unescape(family)))))
    parts = [part for part in parts if not part.isdigit() and part not in _SUFFIXES]
    if not parts or (parts[-1] in _NO_NAME and not initial):
        return "", ""
    return parts[-1], romanised(fold(initial))[:1] or " "


def _noticed(record: Record, doi: str, title: str) -> list[str]:
    """A work that carries notices is filed with them, since another copy of it may lack them."""
    if noticed := noticed_title(record):
        return [ABOUT + squashed(title_clauses(noticed[1]))]
    return [ABOUT + name for name in (doi, squashed(title)) if name] if stated_notices(record) else []


def _first_number(text: str) -> str:
    return match[0].lstrip("0") if text and (match := _NUMBER.search(text, 0, 40)) else ""


def _pages(text: str) -> tuple[str, str]:
    pages = _NUMBER.findall(text, 0, 40)
    pages = _parted(pages[0]) if len(pages) == 1 else pages
    return pages[0].lstrip("0") if pages else "", _last_page(pages[0], pages[1]) if len(pages) > 1 else ""


def _parted(pages: str) -> list[str]:
    """351379 is 351-379 with its dash lost."""
    first, last = pages[: len(pages) // 2], pages[len(pages) // 2 :]
    return [first, last] if len(pages) in (5, 6, 8) and 0 < int(last) - int(first) < 100 else [pages]


def _last_page(first: str, last: str) -> str:
    """2220-1 ends on 2221."""
    return (first[: max(len(first) - len(last), 0)] + last).lstrip("0")
