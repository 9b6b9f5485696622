"""The parts of a .docx file, which is a zip archive of XML."""

import posixpath
import zipfile
import zlib
from io import BytesIO
from itertools import islice
from typing import TypeAlias

from lxml import etree

from citeapi.formats.xml import parse_xml
from citeapi.model.errors import InvalidArgument, TooLarge

Element: TypeAlias = etree._Element

MAX_PART_BYTES = 2**26
MAX_PART_TAGS = 2_000_000
MAX_PART_PARAGRAPHS = 200_000
MAX_PARTS = 20_000
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OSError)
_DAMAGED = "the Word document is damaged or incomplete, and cannot be read"


class Package:
    """Only the parts that are asked for are unpacked, so pictures cost nothing."""

    def __init__(self, content: bytes) -> None:
        if content.count(b"PK\x01\x02") > MAX_PARTS:
            raise TooLarge(f"the Word document has more than {MAX_PARTS:,} parts")
        try:
            self._zip = zipfile.ZipFile(BytesIO(content))
        except _DAMAGE:
            raise InvalidArgument(_DAMAGED) from None
        self._members = {member.filename.replace("\\", "/").lower(): member for member in self._zip.infolist()}
        self.main = self.related("", "officeDocument") or "word/document.xml"

    def part(self, name: str) -> Element | None:
        if not (member := self._members.get(name.lower())):
            return None
        if member.file_size > MAX_PART_BYTES:
            raise TooLarge(f"a part of the Word document unpacks to more than {MAX_PART_BYTES:,} bytes")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # Only these unpack within a bound.
            raise InvalidArgument(_DAMAGED)
        try:
            with self._zip.open(member) as stream:
                content = stream.read(member.file_size + 1)
        except _DAMAGE:
            raise InvalidArgument(_DAMAGED) from None
        root = parse_xml(content, MAX_PART_TAGS)
        if next(islice(root.iter("{*}p"), MAX_PART_PARAGRAPHS, None), None) is not None:
            raise TooLarge(f"the Word document has more than {MAX_PART_PARAGRAPHS:,} paragraphs")
        return root

    def related(self, name: str, kind: str) -> str:
        """The name of the part of that kind to which a part points, if any."""
        targets = (link.get("Target", "") for link in self._links(name) if link.get("Type", "").endswith(f"/{kind}"))
        target = next(targets, "")
        return target and posixpath.normpath(posixpath.join("/", posixpath.dirname(name), target)).lstrip("/")

    def addresses(self, name: str) -> dict[str, str]:
        return {link.get("Id", ""): link.get("Target", "") for link in self._links(name)}

    def _links(self, name: str) -> list[Element]:
        folder, file = posixpath.split(name)
        root = self.part(posixpath.join(folder, "_rels", f"{file}.rels"))
        return [] if root is None else list(root)


def tag_of(element: Element) -> str:
    """Without its namespace, which differs between the strict and the usual form of the format."""
    return str(element.tag).rpartition("}")[2]


def attribute(element: Element | None, name: str = "val") -> str:
    items = () if element is None else element.items()
    return next((str(value) for key, value in items if str(key).rpartition("}")[2] == name), "")


def setting(element: Element | None, path: str) -> str:
    """The value of the element at a path such as "pPr/pStyle"."""
    return "" if element is None else attribute(element.find("{*}" + path.replace("/", "/{*}")))
