"""Files of records, from detection to the keys that ingest stores."""

import gzip
import json
from collections.abc import Iterable
from io import BytesIO

from citeapi.formats.bibtex.fixing import fix_bibtex
from citeapi.formats.detection import detect_format
from citeapi.formats.dublin_core import dc_elements
from citeapi.formats.entries import FileEntry
from citeapi.formats.export import write_records
from citeapi.formats.export.styles import STYLES, styled
from citeapi.formats.marc import marc_to_xml, record_to_marc
from citeapi.formats.reading import read_entries
from citeapi.formats.table import WRITTEN_FORMATS
from citeapi.matching.keys import stored_keys
from citeapi.matching.profiles import work_profile
from citeapi.model.errors import InvalidArgument
from citeapi.model.records import Record, canonical_bytes
from citeapi.references.entries import read_reference
from tests.support import structured
from tools.fuzz.cases import Case, Files, of_file
from tools.fuzz.parsers.packing import zipped
from tools.fuzz.parsers.texts import WORK


def use(record: Record) -> None:
    canonical_bytes(record)
    stored_keys(work_profile(record))


def used(entries: Iterable[FileEntry]) -> list[FileEntry]:
    """A file that gives no record was refused, entry by entry."""
    if not (good := [entry for entry in entries if entry.record]):
        raise InvalidArgument("no record")
    for entry in good:
        use(entry.record)
    return good


def read(name: str, content: bytes) -> list[FileEntry]:
    return used(read_entries(stream := BytesIO(content), detect_format(stream, name)))


def _exported(name: str, content: bytes) -> None:
    entry = read(name, content)[0]
    for format in WRITTEN_FORMATS:
        "".join(write_records(format, [(entry.key, entry.record)])).encode()
    for style in STYLES:
        styled(entry.record, style)
    dc_elements(entry.record)
    marc_to_xml(record_to_marc(entry.record, None))
    for item in entry.record.get("reference", [])[:2]:
        read_reference(item)


def _fixed(name: str, content: bytes) -> None:
    fix_bibtex(content, {(entry.key, entry.line): WORK for entry in read(name, content)[:1] if entry.key})


def _encoded(name: str, content: bytes) -> None:
    """The name ends with the encoding, or with gz."""
    name, _, encoding = name.rpartition(".")
    text = content.decode(errors="replace")
    read(name, gzip.compress(content, 1) if encoding == "gz" else text.encode(encoding, "replace"))


def _workbook(parts: Files) -> None:
    read("a.xlsx", zipped(parts))


def _xml_seeds() -> list[Case]:
    fields = ["001 b1", "008 030401s2003    xx            000 0 eng d", "020 $a9780306406157", "245 10$aTides /$bsea"]
    marc = structured.marc(*fields, "100 1$aMärsh, Zoe,$eauthor", "773 0$tReefs$gVol. 7, no. 2 (2003), p. 31-44")
    files = {f"{name}.xml": structured.xml_file(name).encode() for name in structured.XML_FILES}
    return [Case("records", {name: content}) for name, content in (files | {"a.mrc": marc.as_marc()}).items()]


def _json_seeds() -> list[Case]:
    items = [structured.OPENALEX, structured.DATACITE, structured.SEMANTIC_SCHOLAR, structured.ARXIV_LINE]
    return [Case("records", {"a.json": json.dumps(item).encode()}) for item in items]


PARSERS = {
    "records": of_file(read),
    "exported": of_file(_exported),
    "fixed": of_file(_fixed),
    "encoded": of_file(_encoded),
    "workbook": _workbook,
}
MADE_SEEDS = {"xml": _xml_seeds, "json": _json_seeds}
