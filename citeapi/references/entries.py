"""Turns an item of a record's `reference` list into text and fields, whichever of the two it gives."""

from collections.abc import Sequence
from itertools import starmap
from typing import Any

from citeapi.model.identifiers import find_doi
from citeapi.model.names import family_name, split_name
from citeapi.model.records import Record, clean_record
from citeapi.references.authors import split_authors
from citeapi.references.canonical import canonical_reference
from citeapi.references.parsing import parse_references

_FIELDS = {
    "title": ("article-title", "volume-title", "title"),
    "container-title": ("journal-title", "series-title", "container-title"),
    "issued": ("year",),
    "volume": ("volume",),
    "issue": ("issue",),
    "page": ("first-page", "page"),
    **{name: (name,) for name in ("PMID", "PMCID", "arxiv", "URL")},
}
_STATING_NOTHING = frozenset(["unstructured", "key"])


def read_reference(item: dict[str, Any]) -> tuple[str, Record]:
    """The reference as text, and its CSL-JSON fields. What the item states outranks what is parsed."""
    return read_references([item])[0]


def read_references(items: Sequence[dict[str, Any]]) -> list[tuple[str, Record]]:
    """What `read_reference` gives for each. Hundreds at once take far less time than one by one."""
    texts = [str(item.get("unstructured", "")) for item in items]
    parsed = iter(parse_references(filter(None, texts)))
    return [
        (text, _with_stated(text, next(parsed).fields, _stated_fields(item))) if text else _structured(item)
        for item, text in zip(items, texts, strict=True)
    ]


def _with_stated(text: str, fields: Record, stated: Record) -> Record:
    if "author" in fields and (start := text.find(stated.get("title", "\n"))) > 0:  # No name follows the title.
        fields["author"] = [name for name in fields["author"] if family_name(name) in text[:start]] or fields["author"]
    return fields | stated


def _structured(item: dict[str, Any]) -> tuple[str, Record]:
    stated = _stated_fields(item)
    return canonical_reference(stated) or " ".join(starmap(_as_written, item.items())), stated


def _as_written(name: str, value: object) -> str:
    return f"PMID: {value}" if name == "PMID" else str(value)


def _stated_fields(item: dict[str, Any]) -> Record:
    if item.keys() <= _STATING_NOTHING:
        return {}
    plain = {name: str(value) for name, value in item.items() if isinstance(value, str | int)}
    fields: Record = {}
    for field, names in _FIELDS.items():
        if given := [plain[name] for name in names if name in plain]:
            fields[field] = given[0]
    if "article-title" in plain and "volume-title" in plain:
        fields.setdefault("container-title", plain["volume-title"])
    if "author" in plain and "unstructured" not in plain:
        fields["author"] = split_authors(plain["author"]) or [split_name(plain["author"])]
    if doi := find_doi(plain.get("DOI", "")):
        fields["DOI"] = doi
    return {name: value for name, value in clean_record(fields).items() if name != "type"} if fields else {}
