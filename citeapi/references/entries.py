"""Turns an item of a record's `reference` list into text and fields, whichever of the two it gives."""

from collections.abc import Sequence
from itertools import starmap
from typing import Any

from citeapi.model.identifiers import find_doi
from citeapi.model.names import family_name, split_name
from citeapi.model.records import Record, clean_record
from citeapi.references.authors import split_authors
from citeapi.references.canonical import canonical_reference
from citeapi.references.parsing import parse_reference

_FIELDS = {
    "title": ("article-title", "volume-title", "title"),
    "container-title": ("journal-title", "series-title", "container-title"),
    "issued": ("year",),
    "volume": ("volume",),
    "issue": ("issue",),
    "page": ("first-page", "page"),
    **{name: (name,) for name in ("PMID", "PMCID", "arxiv", "URL")},
}


def read_reference(item: dict[str, Any]) -> tuple[str, Record]:
    """The reference as text, and its CSL-JSON fields. What the item states outranks what is parsed."""
    stated = _stated_fields(item)
    if text := str(item.get("unstructured", "")):
        fields = parse_reference(text).fields
        if "author" in fields and (start := text.find(stated.get("title", "\n"))) > 0:  # No name follows the title.
            fields["author"] = [name for name in fields["author"] if family_name(name) in text[:start]] or fields[
                "author"
            ]
        return text, fields | stated
    return canonical_reference(stated) or " ".join(starmap(_as_written, item.items())), stated


def read_references(items: Sequence[dict[str, Any]]) -> list[tuple[str, Record]]:
    """What `read_reference` gives for each."""
    return [read_reference(item) for item in items]


def _as_written(name: str, value: object) -> str:
    return f"PMID: {value}" if name == "PMID" else str(value)


def _stated_fields(item: dict[str, Any]) -> Record:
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
