"""Containers around mutated content, with true lengths and checksums."""

import json
import zipfile
from io import BytesIO
from typing import Any

from citeapi.model.errors import InvalidArgument
from tools.fuzz.cases import Files

_FONTS = "".join(
    f"/F{number} << /Type /Font /Subtype /Type1 /BaseFont /{name} /Encoding /WinAnsiEncoding >>"
    for number, name in enumerate(("Times-Roman", "Times-Bold", "Times-Italic"), 1)
)


def zipped(files: Files) -> bytes:
    with zipfile.ZipFile(content := BytesIO(), "w") as archive:
        for name, inner in files.items():
            archive.writestr(zipfile.ZipInfo(name), inner)
    return content.getvalue()


def pdf_of(parts: Files) -> bytes:
    """`info` and `xmp` are its metadata, and the other parts the content of its pages."""
    pages = [content for name, content in parts.items() if name not in ("info", "xmp")]
    kids = " ".join(f"{5 + 2 * number} 0 R" for number in range(len(pages)))
    inherited = f"/MediaBox [0 0 595 842] /Resources << /Font << {_FONTS} >> >>"
    objects = [
        b"<< /Type /Catalog /Pages 2 0 R /Metadata 4 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} {inherited} >>".encode(),
        b"<< %b >>" % parts.get("info", b""),
        _stream(parts.get("xmp", b"")),
    ]
    for page in pages:
        objects += [b"<< /Type /Page /Parent 2 0 R /Contents %d 0 R >>" % (len(objects) + 2), _stream(page)]
    content, table = b"%PDF-1.4\n", b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1)
    for number, inside in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(content)
        content += b"%d 0 obj\n%b\nendobj\n" % (number, inside)
    trailer = b"trailer << /Size %d /Root 1 0 R /Info 3 0 R >>\nstartxref\n%d\n" % (len(objects) + 1, len(content))
    return content + table + trailer + b"%%EOF\n"


def _stream(content: bytes) -> bytes:
    return b"<< /Length %d >>\nstream\n%b\nendstream" % (len(content), content)


def ber_of(content: bytes) -> bytes:
    """From JSON. A value is [its tag in hex, text or a number or further values]; text after # is hex."""

    def encoded(tag: str, *inside: Any) -> bytes:
        content = b"".join(encoded(*one) if isinstance(one, list) else octets(one) for one in inside)
        return bytes.fromhex(tag) + b"\x82" + len(content).to_bytes(2) + content

    def octets(value: Any) -> bytes:
        if isinstance(value, int):
            return value.to_bytes(value.bit_length() // 8 + 1, signed=True)
        return bytes.fromhex(value[1:]) if value.startswith("#") else value.encode(errors="surrogatepass")

    try:
        return b"".join(encoded(*message) for message in json.loads(content))
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InvalidArgument("this is no message") from None
