"""How the two largest kinds of value are deflated. These are stored formats: a change needs a migration."""

import json
import zlib

import orjson

from citeapi.model.records import Record, year_of

# Each becomes the control character of its place, which JSON never holds unescaped.
_USUAL_PIECES = (
    b'{"DOI":"10.', b'{"URL":"http', b'{"author":[{"family":"', b'","author":[{"family":"', b'"},{"family":"',
    b'","given":"', b'"}],"container-title":"', b'"}],"issued":{"date-parts":[[', b'","issued":{"date-parts":[[',
    b'","issue":"', b']]},"page":"', b']]},"publisher":"', b']]},"title":"', b'","publisher":"',
    b'","publisher-place":"', b'","title":"', b'","volume":"',
)  # fmt: skip
_CODES = [(piece, bytes([place])) for place, piece in enumerate(_USUAL_PIECES)]
_RAW, _SMALL_WINDOW, _SMALL_TABLES = -15, -11, 4  # Setting up zlib's usual sizes takes longer than the work.
_YEAR_BYTES = 2
_ZLIB_HEADER = b"x"
_LEAST_DEFLATED = 1000
YEAR_OF_FIELDS = "nullif(get_byte(citation.fields, 0) * 256 + get_byte(citation.fields, 1), 0)"


def pack_fields(text: str, fields: Record) -> bytes:
    """Fields are mostly pieces of the text, so that is their dictionary. The year comes first, for SQL to rank by."""
    coded = orjson.dumps(fields, option=orjson.OPT_SORT_KEYS)
    for piece, code in _CODES:
        coded = coded.replace(piece, code)
    deflater = zlib.compressobj(wbits=_SMALL_WINDOW, memLevel=_SMALL_TABLES, zdict=text.encode())
    return max(year_of(fields) or 0, 0).to_bytes(_YEAR_BYTES) + deflater.compress(coded) + deflater.flush()


def unpack_fields(text: str, packed: bytes) -> Record:
    """Damaged fields are none. `citeapi check` finds them, and they can be parsed again."""
    try:
        coded = zlib.decompressobj(_RAW, text.encode()).decompress(packed[_YEAR_BYTES:])
        for piece, code in _CODES:
            coded = coded.replace(code, piece)
        fields = orjson.loads(coded)
    except (zlib.error, ValueError):
        return {}
    return fields if isinstance(fields, dict) else {}


def pack_content(content: bytes | None) -> bytes | None:
    """A record's bytes. Short ones gain little, and stay JSON."""
    return zlib.compress(content) if content and len(content) >= _LEAST_DEFLATED else content


def unpack_content(stored: bytes | None) -> bytes | None:
    """Damaged bytes come back as they are, and then do not have their signature."""
    try:
        return zlib.decompress(stored) if stored and stored.startswith(_ZLIB_HEADER) else stored
    except zlib.error:
        return stored


def stated_record(extracted: Record | None, stored: bytes | None) -> Record:
    """What a source says, from a file's extraction or a record's content."""
    record: Record = extracted if extracted is not None else json.loads(unpack_content(stored) or b"{}")
    return record
