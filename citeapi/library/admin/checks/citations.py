"""Checks a source's citations against its list of references.

A later parser may find other fields in a text, which is no damage. Fields that are not in the text are.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from citeapi.library.admin.checks.problems import Problem, of_source
from citeapi.matching.keys import stored_keys
from citeapi.matching.profiles import reference_profile
from citeapi.model.names import family_name
from citeapi.model.records import Record, year_of
from citeapi.model.text import words
from citeapi.references.entries import read_reference
from citeapi.store.derived import Citation
from citeapi.store.invariants import CheckedSource, Remedy
from citeapi.store.sources import RECORD

MALFORMED = (AttributeError, LookupError, TypeError, ValueError)
_QUOTED = ("container-title", "volume", "issue", "publisher", "DOI")
_TELLING = frozenset(("title", "author", "issued", "DOI"))
_FEW_KEYS = 3


class Filed(NamedTuple):
    """A citation's keys, and those that are too common to be kept for any."""

    own: set[int]
    common: set[int]

    def covers(self, text: str, fields: Record) -> bool:
        return _keys(text, fields) - self.own <= self.common


def check_citations(
    source: CheckedSource, items: Sequence[Record], stored: Sequence[Citation], keys: dict[int, Filed]
) -> Iterator[Problem]:
    """`keys` are those of the citations that stand for their groups."""
    listed = [citation for citation in stored if citation.position is not None]
    if [citation.position for citation in listed] != list(range(len(items))):
        detail = f"its {len(listed)} citations do not match its list of {len(items)} references"
        yield of_source("citations", source, detail, Remedy.CITATIONS)
        return
    pairs = list(zip(listed, items, strict=True))
    if wrong := sum(not _is_sound(citation, item, keys.get(citation.id)) for citation, item in pairs):
        detail = f"{wrong} of its {len(items)} citations do not have the text or fields of their references"
        yield of_source("citations", source, detail, Remedy.CITATIONS)
    elif misfiled := [one.id for one in listed if one.id in keys and not _is_filed(source, one, keys[one.id])]:
        detail = f"{len(misfiled)} of its citations have wrong keys, so others of the same works miss them"
        yield Problem("keys", source.signature, detail, remedy=Remedy.CITATION_KEYS, numbers=misfiled)


def _is_sound(citation: Citation, item: Record, keys: Filed | None) -> bool:
    """It is parsed again only if in doubt."""
    written, fields = str(item.get("unstructured", "")), citation.fields
    if not isinstance(fields, dict) or written not in ("", citation.text):
        return False
    said = " ".join(map(str, item.values()))
    is_filled = _TELLING & fields.keys() and ("DOI" in fields or "DOI" not in item)
    if written and is_filled and _are_in(fields, said) and (keys is None or keys.covers(written, fields)):
        return True
    text, fresh = read_reference(item)
    if set(words(text)) ^ set(words(citation.text)) not in (set(), {"pmid"}):  # Release 0.1.0 gave the bare number.
        return False
    if fields == fresh:
        return True
    is_emptied = len(_TELLING & fresh.keys()) > 1 and not fields and keys is None
    if is_emptied or ("DOI" in item and "DOI" in fresh.keys() - fields.keys()):
        return False
    if not _are_in(fields, f"{said} {fresh}"):
        return False
    # Its keys tell which of the two it was stored with.
    return keys is None or keys.covers(citation.text, fields) or not keys.covers(text, fresh)


def _is_filed(source: CheckedSource, citation: Citation, keys: Filed) -> bool:
    """A citation keeps its keys when its file is read again, so those of a file need only be near."""
    wanted = _keys(citation.text, citation.fields) - keys.common
    return wanted <= keys.own or (source.format != RECORD and (len(wanted) <= _FEW_KEYS or bool(wanted & keys.own)))


def _keys(text: str, fields: Record) -> set[int]:
    return set(stored_keys(reference_profile(text, fields)))


def _are_in(fields: Record, text: str) -> bool:
    said = words(text)
    try:
        parts = [fields.get(name, "") for name in _QUOTED]
        parts += [*map(family_name, fields.get("author", ())), fields.get("page", "").partition("-")[0]]
        parts.append(str(year_of(fields) or "")[-2:])  # as in "CHI '96"
        letters, title = "".join(said), words(fields.get("title", ""))
        # A parser may cut a title inside its first or last word.
        has_title = set(title[1:-1]) <= set(said) and ("".join(title) in letters or set(title) <= set(said))
        is_scrap = len(title) == 1 and len(title[0]) < 2 and title[0] not in said
        return has_title and not is_scrap and all(word in letters for word in words(" ".join(parts)))
    except MALFORMED:
        return False
