"""The costly part of ingest: reading papers and parsing references. It needs no database, so it runs in any worker."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from io import BytesIO
from itertools import chain, islice, starmap
from pathlib import Path
from typing import NamedTuple

from citeapi.formats.definition import FileFormat
from citeapi.formats.detection import detect_format
from citeapi.formats.entries import Doubt, Extraction
from citeapi.formats.pdf.recognition import Recognised
from citeapi.formats.reading import extract
from citeapi.formats.table import FORMATS, TEXT
from citeapi.matching.keys import stored_keys
from citeapi.matching.profiles import Profile, reference_profile, work_profile
from citeapi.matching.seeking import Sought
from citeapi.matching.versions import LEAST_LETTERS, sketch
from citeapi.model.errors import InvalidArgument, TooLarge
from citeapi.model.privacy import public_record
from citeapi.model.records import Record, author_names, year_of
from citeapi.references.entries import read_reference, read_references
from citeapi.store.packing import pack_fields

RecognisedPages = Mapping[int, Recognised]

UNRECOGNISED = Doubt("text", "the PDF is a scan")
_CROSSREF_NAMES = {
    "title": "article-title",
    "container-title": "journal-title",
    "volume": "volume",
    "issue": "issue",
    "DOI": "DOI",
}


class Reference(NamedTuple):
    text: str
    packed_fields: bytes
    sought: Sought
    contexts: Sequence[str] = ()
    pages: Sequence[int] = ()


class Prepared(NamedTuple):
    profile: Profile
    keys: list[int]
    references: list[Reference]
    extraction: Extraction | None = None
    sketch: Sequence[int] = ()


def prepare_records(records: list[Record]) -> list[Prepared]:
    lists = list(map(references_of, records))
    references = starmap(prepared_reference, read_references(list(chain.from_iterable(lists))))
    profiles = (work_profile(public_record(_without_references(record))) for record in records)
    return [
        Prepared(profile, stored_keys(profile), list(islice(references, len(listed))))
        for profile, listed in zip(profiles, lists, strict=True)
    ]


def prepare_file(
    content: bytes, format: str, extraction: Extraction | None = None, recognised: RecognisedPages | None = None
) -> list[Prepared]:
    extraction = extraction or _extract(content, FORMATS[format], recognised)
    (work,) = prepare_records([extraction.record])
    contexts, pages = dict(enumerate(extraction.contexts)), dict(enumerate(extraction.context_pages))
    profile = work.profile._replace(extracted=not FORMATS[format].marked_up)
    references = [
        one._replace(contexts=contexts.get(place, ()), pages=pages.get(place, ()))
        for place, one in enumerate(work.references)
    ]
    return [Prepared(profile, work.keys, references, extraction, text_sketch(format, extraction.text))]


def text_sketch(format: str, text: str) -> Sequence[int]:
    return sketch(text) if format == TEXT.name or len(text) >= LEAST_LETTERS else ()


def references_of(record: Record) -> list[Record]:
    """As citations show them to anyone."""
    listed: list[Record] = public_record({"reference": record.get("reference", [])}).get("reference", [])
    return listed


def prepared_reference(text: str, fields: Record) -> Reference:
    return Reference(text, pack_fields(text, fields), Sought(reference_profile(text, fields)))


def describe_file(source: Path | bytes, max_mb: int, recognised: RecognisedPages | None = None) -> Extraction:
    """Without its text, and with each `reference` parsed as Crossref writes it."""
    content = source if isinstance(source, bytes) else _read(source, (max_mb << 20) + 1)
    if len(content) > max_mb << 20:
        raise TooLarge(f"the file is larger than {max_mb} MB (setting max_file_mb)")
    format = detect_format(BytesIO(content), "" if isinstance(source, bytes) else source.name)
    found = _extract(content, format, recognised)
    references = [_parsed(item) for item in found.record.get("reference", [])]
    return replace(found, record=found.record | {"reference": references}, text="", contexts=[])


def _extract(content: bytes, format: FileFormat, recognised: RecognisedPages | None) -> Extraction:
    if not recognised:
        found = extract(content, format)
        return replace(found, doubts=[UNRECOGNISED]) if found.is_scan else found
    from citeapi.formats.pdf.reading import extract_pdf

    found = extract_pdf(content, {number: page.lines for number, page in recognised.items()})
    failed = [(number + 1, page.failure) for number, page in recognised.items() if page.failure]
    others = f" and {len(failed) - 1} more" if len(failed) > 1 else ""
    reasons = [f"OCR failed on page {number}{others}: {cause}" for number, cause in failed[:1]]
    reasons = reasons or ([] if found.text else ["OCR found no text"])
    return replace(found, doubts=[*found.doubts, *(Doubt("text", reason) for reason in reasons)], warning=None)


def _without_references(record: Record) -> Record:
    return {name: value for name, value in record.items() if name != "reference"}


def _read(path: Path, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(min(most, path.stat().st_size or most))
    except OSError as error:
        raise InvalidArgument(f"the file cannot be read: {error.strerror}") from error


def _parsed(item: Record) -> Record:
    text, fields = read_reference(item)
    parsed = {theirs: fields.get(ours) for ours, theirs in _CROSSREF_NAMES.items()} | {
        "author": ", ".join(author_names(fields)),
        "year": str(year_of(fields) or ""),
        "first-page": fields.get("page", "").partition("-")[0],
    }
    return {"unstructured": text} | {name: value for name, value in parsed.items() if value} | item
