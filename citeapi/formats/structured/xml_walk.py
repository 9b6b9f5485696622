"""Streams the records of an XML file. Each is cut out as text and parsed alone, so a malformed one stops no other."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from lxml import etree

from citeapi.formats.entries import FileEntry
from citeapi.formats.sniffing import xml_start
from citeapi.formats.structured.elements import Element
from citeapi.formats.structured.window import Window
from citeapi.formats.xml import MAX_XML_DEPTH, drop_namespaces, strict_parser, without_entities
from citeapi.model.errors import CiteapiError, InvalidArgument, TooLarge
from citeapi.model.limits import MAX_RECORD_BYTES
from citeapi.model.records import Record

MAX_RECORD_TAGS = 500_000
_MAX_PREFIXES = 200
_LOOK_AHEAD = 4096
_PREFIX = r"(?:[\w.-]{1,40}+:)?"
_TAG = re.compile(rf"""<(/?){_PREFIX}([\w.-]++)((?>[^<>"']++|"[^"<]*+"|'[^'<]*+')*+>)?""")
_ASIDE = re.compile(
    r"""<(?:!--.*?-->|!\[CDATA\[.*?\]\]>|\?.*?\?>|!DOCTYPE(?>[^\[>"']++|"[^"]*+"|'[^']*+')*+(?:\[.*?\]\s*+)?>)""", re.S
)
# OAI-PMH and SRU wrap each record in an element of their own that is also called `record`.
_ENVELOPE = re.compile(rf"\s*+<{_PREFIX}(?:header|metadata|record(?:Schema|Packing|Data|XMLEscaping|Position))\b")
_USED_PREFIX = re.compile(r"[<\s](?!xml)([A-Za-z_][A-Za-z0-9_.-]{0,39}+):(?=[A-Za-z_])")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#(?:x0*+[1-8bBcCeEfF]|x0*+1[0-9a-fA-F]|0*+1[12]);")
_POSITION = re.compile(r",? line \d+(?:, column \d+)?")


class Fragment(NamedTuple):
    """A record's element as written. With an `error`, the text may be missing."""

    name: str
    line: int
    text: str
    error: str | None = None


class RecordTags:
    """The local names of a format's records. Those that are `inner` count only outside another record."""

    def __init__(self, names: str, inner: str = "") -> None:
        self.outer, self.inner = frozenset(names.split()), frozenset(inner.split())
        self._bounds: dict[tuple[str, bool], re.Pattern[str]] = {}

    def bounds(self, name: str, prefixed: bool) -> re.Pattern[str]:
        """Finds what may end the record `name`, and the comments and CDATA in which that would not count."""
        if (name, prefixed) not in self._bounds:
            tag = rf"(/?){_PREFIX * prefixed}({'|'.join(self.outer | {name})})(?:\s*+>|(?=[\s/]\s*+[^\s>]|/>))"
            self._bounds[name, prefixed] = re.compile(rf"<(?:!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|{tag})", re.S)
        return self._bounds[name, prefixed]


class FragmentParser:
    """Gives elements without namespaces. It learns the prefixes, whose declarations lie outside the fragments."""

    def __init__(self) -> None:
        self._parser = strict_parser("utf-8")
        self._prefixes: list[str] = []

    def parse(self, fragment: Fragment) -> Element:
        if fragment.error:
            raise InvalidArgument(fragment.error)
        if len(fragment.text) > MAX_RECORD_TAGS and max(map(fragment.text.count, "<=")) > MAX_RECORD_TAGS:
            raise TooLarge(f"the record has more than {MAX_RECORD_TAGS:,} tags or attributes")
        text = without_entities(fragment.text)
        try:
            return self._parsed(text)
        except etree.XMLSyntaxError:
            self._prefixes = list(dict.fromkeys([*_USED_PREFIX.findall(text), *self._prefixes]))[:_MAX_PREFIXES]
        try:
            return self._parsed(_CONTROL.sub(" ", text))  # Reference managers pass on those of pasted text.
        except etree.XMLSyntaxError as error:
            if "XML_PARSE_HUGE" in str(error.msg):
                raise TooLarge(f"the record has a text of over 10 MB, or is nested over {MAX_XML_DEPTH} deep") from None
            cause, line = _POSITION.sub("", str(error.msg))[:200], fragment.line + (error.lineno or 1) - 1
            raise InvalidArgument(f"the record is not well-formed XML at line {line}: {cause}") from None

    def _parsed(self, text: str) -> Element:
        declared = "".join(f' xmlns:{name}="urn:{name}"' for name in self._prefixes if f"{name}:" in text)
        element = etree.fromstring(f"<fragment{declared}>{text}</fragment>".encode(errors="replace"), self._parser)[0]
        return drop_namespaces(element) if declared or "xmlns" in text else element


def xml_entries(
    fragments: Iterable[Fragment],
    record_of: Callable[[Element], Record | None],
    key_of: Callable[[Element], str | None],
    files_of: Callable[[Element], tuple[str, ...]] = lambda _: (),
) -> Iterator[FileEntry]:
    """An entry for each fragment, except those of which `record_of` makes None."""
    parser = FragmentParser()
    for fragment in fragments:
        key = None
        try:
            element = parser.parse(fragment)
            key = key_of(element) or None
            if record := record_of(element):
                yield FileEntry(key, fragment.line, record, raw=fragment.text, files=files_of(element))
        except CiteapiError as error:
            yield FileEntry.failed(key, fragment.line, error, fragment.text or None)


def walk_xml(chunks: Iterable[str], tags: RecordTags) -> Iterator[Fragment]:
    """The records at any depth, in constant memory. A file that is cut short raises after its last whole record."""
    window, enclosing = Window(chunks), list[str]()
    window.fill(_LOOK_AHEAD)
    window.move_to(window.position + xml_start(window.text[window.position :]))
    while tag := _next_tag(window):
        closes, name, is_empty = tag[1], tag[2], tag[0].endswith("/>")
        is_record = name in tags.outer or (name in tags.inner and tags.outer.isdisjoint(enclosing))
        if closes:
            if name in enclosing:
                del enclosing[len(enclosing) - 1 - enclosing[::-1].index(name) :]
            elif name in tags.outer:
                yield Fragment(name, window.line, "", f"</{name}> closes a record that has no start tag")
        elif is_record and is_empty:
            yield Fragment(name, window.line, tag[0])
        elif is_record and not (name == "record" and _ENVELOPE.match(window.text, tag.end())):
            if fragment := _cut_out(window, name, tags.bounds(name, tag.start(2) > tag.start() + 1)):
                yield fragment
                continue
            yield Fragment(name, window.line, "", f"the record is larger than the limit of {MAX_RECORD_BYTES:,} bytes")
            enclosing.append(name)
        elif not is_empty:
            enclosing.append(name)
        if len(enclosing) > MAX_XML_DEPTH:
            raise TooLarge(f"the XML is nested more than {MAX_XML_DEPTH} deep")
        window.move_to(window.position + len(tag[0]))
    if enclosing:
        raise InvalidArgument(f"line {window.line}: the file ends before </{enclosing[0][:80]}>, so it is cut short")


def _next_tag(window: Window) -> re.Match[str] | None:
    """Moves to the next start or end tag, even a damaged one."""
    while True:
        start = window.text.find("<", window.position)
        window.move_to(len(window.text) if start < 0 else start)
        if window.unread < _LOOK_AHEAD and window.extend():
            continue
        if start < 0:
            return None
        if tag := _TAG.match(window.text, start):
            return tag
        if not window.text.startswith(("<!--", "<![CDATA[", "<!DOCTYPE", "<?"), start):
            window.move_to(start + 1)
        elif aside := _ASIDE.match(window.text, start):
            window.move_to(aside.end())
        elif window.unread > MAX_RECORD_BYTES or not window.extend():
            raise InvalidArgument(f"line {window.line}: a comment or declaration is never closed")


def _cut_out(window: Window, name: str, bounds: re.Pattern[str]) -> Fragment | None:
    """Passes the record that starts here. None, without moving, if it is too large."""
    while not (bound := next((found for found in bounds.finditer(window.text, window.position + 1) if found[2]), None)):
        if window.unread > MAX_RECORD_BYTES:
            return None
        if not window.extend():
            raise InvalidArgument(f"line {window.line}: the file ends inside a record, so it is cut short")
    end = bound.end() if bound[1] else bound.start()
    text = window.text[window.position : end]
    if len(text) > MAX_RECORD_BYTES // 4 and len(text.encode(errors="replace")) > MAX_RECORD_BYTES:
        return None
    fragment = Fragment(name, window.line, text, None if bound[1] else f"the record has no </{name}>")
    window.move_to(end)
    return fragment
