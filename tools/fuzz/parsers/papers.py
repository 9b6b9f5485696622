"""Papers as ingest reads them, and manuscripts as `verify` does."""

from io import BytesIO

from citeapi.formats.detection import detect_format
from citeapi.formats.entries import Extraction
from citeapi.formats.inputs import Input
from citeapi.formats.manuscripts.reading import read_manuscripts
from citeapi.formats.papers.extraction import extract_lines
from citeapi.formats.pdf import hocr
from citeapi.formats.reading import extract
from citeapi.model.errors import InvalidArgument
from tests.support.structured import TEI
from tools.fuzz.cases import Case, Files, of_bytes, of_file
from tools.fuzz.parsers.packing import pdf_of, zipped
from tools.fuzz.parsers.records import use


def _use(found: Extraction) -> None:
    if not found.text and len(found.record) < 2:
        raise InvalidArgument("nothing was found")
    use(found.record)
    found.text.encode()


def _paper(name: str, content: bytes) -> None:
    _use(extract(content, detect_format(BytesIO(content), name)))


def _manuscript(files: Files) -> None:
    first = read_manuscripts([Input(name, content) for name, content in files.items()], 2**30)[0]
    if first.error or all(reference.error for reference in first.references):
        raise InvalidArgument("no reference was read")


def _both(name: str, content: bytes) -> None:
    _paper(name, content)
    _manuscript({name: content})


def _hocr(content: bytes) -> None:
    hocr.turn_of(content)
    lines = hocr.lines_of(content, 0, 2)
    _use(extract_lines(lines, lines, "", 1))


PARSERS = {
    "paper": of_file(_paper),
    "manuscript": _manuscript,
    "both": of_file(_both),
    "docx": lambda parts: _both("a.docx", zipped(parts)),
    "pdf": lambda parts: _paper("a.pdf", pdf_of(parts)),
    "hocr": of_bytes(_hocr),
}
MADE_SEEDS = {"articles": lambda: [Case("both", {"a.xml": TEI.encode()})]}
