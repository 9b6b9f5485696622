"""How the two largest kinds of value are deflated. These are stored formats: a change needs a migration."""

import json
import zlib

import orjson

from citeapi.model.records import Record, year_of

# A citation's fields are mostly pieces of its text, so this and the text are the dictionary that they are deflated by.
_USUAL_JSON = (
    b'"publisher-place":"","publisher":"","editor":[{"literal":"","URL":"https://","DOI":"10.","volume":"","issue":"'
    b'","page":"","container-title":"","title":"{"author":[{"family":"'
    b'"}],"issued":{"date-parts":[[20]]},"title":"","given":""},{"family":"'
)
_RAW, _SMALL_WINDOW, _SMALL_TABLES = -15, -11, 4  # Setting up zlib's usual sizes takes longer than the work.
_YEAR_BYTES = 2
_ZLIB_HEADER = b"x"
_LEAST_DEFLATED = 1000
YEAR_OF_FIELDS = "nullif(get_byte(citation.fields, 0) * 256 + get_byte(citation.fields, 1), 0)"


def pack_fields(text: str, fields: Record) -> bytes:
    """The year comes first, so that SQL can rank by it."""
    deflater = zlib.compressobj(wbits=_SMALL_WINDOW, memLevel=_SMALL_TABLES, zdict=_USUAL_JSON + text.encode())
    year = max(year_of(fields) or 0, 0).to_bytes(_YEAR_BYTES)
    return year + deflater.compress(orjson.dumps(fields)) + deflater.flush()


def unpack_fields(text: str, packed: bytes) -> Record:
    """Damaged fields are none. `citeapi check` finds them, and they can be parsed again."""
    try:
        inflater = zlib.decompressobj(_RAW, _USUAL_JSON + text.encode())
        fields = orjson.loads(inflater.decompress(packed[_YEAR_BYTES:]))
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
