"""Sources: the files and records as they were given, and where they came from."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from citeapi.formats.entries import Extraction
from citeapi.model.records import Record
from citeapi.model.uris import Handle
from citeapi.store import extractions
from citeapi.store.database import Connection, column, copy_rows, id_array, mapping, next_id, rows_as, scalar
from citeapi.store.origins import COMPLETION, IS_ITEM_KEY, IS_LIVE
from citeapi.store.packing import pack_content, stated_record, unpack_content

RECORD = "record"
# What the library has of a source: its bytes, the public fields of a record, only its listing, or no more than that.
WHOLE, PUBLIC, LISTED, PURGED = "whole", "public", "listed", "purged"
# Orders the source `s` among those of its document, alike in every library that has them.
ORDINAL = "coalesce(s.ordinal, (date_part('epoch', s.added) * 1e6)::bigint + s.id)"


@dataclass
class NewSource:
    format: str
    sha1: bytes
    sha256: bytes
    size: int
    record: Record
    content: bytes | None = None
    reading: Extraction | None = None
    holding: str = WHOLE
    ordinal: int | None = None
    _packed: bytes | None = None

    def pack(self) -> bytes | None:
        """Its content as it is stored. The first call takes time, and is best made before the writers' turn."""
        self._packed = self._packed or pack_content(self.content)
        return self._packed


class Held(NamedTuple):
    id: int
    sha256: bytes
    holding: str
    format: str

    @property
    def is_partial(self) -> bool:
        return self.holding in (PUBLIC, LISTED)

    def is_outdone_by(self, given: NewSource) -> bool:
        """Whether it is held in part, or is a paper that was read as plain text before its format was known."""
        return self.is_partial or (
            self.holding == WHOLE and self.format == "text" and given.format not in ("text", RECORD)
        )


class SourceRow(NamedTuple):
    id: int
    document_id: int
    format: str
    sha1: bytes
    sha256: bytes
    added: datetime
    record: Record  # without its references
    places: list[str]  # file name and key
    citation_count: int
    has_text: bool
    holding: str
    standing: str | None


class StoredFile(NamedTuple):
    id: int
    format: str
    sha256: bytes
    name: str


class StoredBytes(NamedTuple):
    format: str
    sha1: bytes
    sha256: bytes
    content: bytes | None  # a record's
    holding: str  # only the content of a WHOLE one has the signature


def held(connection: Connection, sha1s: Sequence[bytes]) -> dict[bytes, Held]:
    rows = connection.execute(
        "SELECT sha1, id, sha256, holding, format FROM source WHERE sha1 = ANY(%b)", [list(sha1s)]
    )
    return {row[0]: Held(*row[1:]) for row in rows}


def taken_sha256s(connection: Connection, sha256s: Sequence[bytes]) -> set[bytes]:
    return set(column(connection, "SELECT sha256 FROM source WHERE sha256 = ANY(%b)", [list(sha256s)]))


def add(connection: Connection, sources: Sequence[NewSource]) -> range:
    """Store each source as a document of its own, and return their numbers."""
    first, now = next_id(connection, "source"), scalar(connection, "SELECT clock_timestamp()::text")
    numbered = list(enumerate(sources, first))
    copy_rows(
        connection,
        "source (id, document_id, format, sha1, sha256, size, content, added, holding, ordinal)",
        ((n, n, s.format, s.sha1, s.sha256, s.size, s.pack(), now, s.holding, s.ordinal) for n, s in numbered),
    )
    files = ((n, s.reading or Extraction(s.record, "", "")) for n, s in numbered if s.format != RECORD)
    extractions.add(connection, files)
    return range(first, first + len(sources))


def of_documents(connection: Connection, document_ids: Iterable[int]) -> list[SourceRow]:
    """The documents' sources, earliest first."""
    query = f"""SELECT s.id, s.document_id, s.format, s.sha1, s.sha256, s.added, x.record - 'reference', s.content,
                      ARRAY(SELECT concat_ws(' ', name, key) FROM origin o
                            WHERE source_id = s.id AND (key IS NOT NULL OR name = '{COMPLETION}') AND {IS_LIVE}),
                      (SELECT count(*) FROM citation WHERE source_id = s.id AND position IS NOT NULL),
                      coalesce(octet_length(x.text) > 0, false), s.holding, s.standing
               FROM source s LEFT JOIN extraction x ON x.source_id = s.id
               WHERE s.document_id = ANY(%s::bigint[]) ORDER BY {ORDINAL}, s.sha1"""
    return rows_as(_source_row, connection, query, [id_array(document_ids)], binary=True)


def _source_row(*row: Any) -> SourceRow:
    (record := stated_record(*row[6:8])).pop("reference", None)
    return SourceRow._make((*row[:6], record, *row[8:]))


def full_records(connection: Connection, source_ids: Iterable[int]) -> dict[int, Record]:
    """What each source says, its references included."""
    query = """SELECT s.id, x.record, s.content FROM source s LEFT JOIN extraction x ON x.source_id = s.id
               WHERE s.id = ANY(%s::bigint[]) ORDER BY s.id"""
    return {row[0]: stated_record(*row[1:]) for row in connection.execute(query, [id_array(source_ids)], binary=True)}


def document_ids(connection: Connection, source_ids: Iterable[int]) -> dict[int, int]:
    query = "SELECT id, document_id FROM source WHERE id = ANY(%s::bigint[])"
    return mapping(connection, query, [id_array(source_ids)])


def owners(connection: Connection, source_ids: Iterable[int]) -> set[int]:
    """The documents that these sources are in."""
    return set(document_ids(connection, source_ids).values())


def citation_keys(connection: Connection, document_ids: Iterable[int]) -> dict[int, list[str]]:
    """The keys that each document's records had in their files."""
    query = f"""SELECT document_id, array_agg(key ORDER BY is_item_key, key)
                FROM (SELECT s.document_id, o.key, bool_and({IS_ITEM_KEY}) AS is_item_key
                      FROM source s JOIN origin o ON o.source_id = s.id
                      WHERE s.document_id = ANY(%s::bigint[]) AND o.key IS NOT NULL
                        AND s.standing IS DISTINCT FROM 'removed' GROUP BY 1, 2) AS keys GROUP BY 1"""
    return mapping(connection, query, [id_array(document_ids)])


def assign(connection: Connection, new_owners: dict[int, int]) -> None:
    """Put each source into a document."""
    connection.execute(
        """UPDATE source s SET document_id = given.owner FROM unnest(%s::bigint[], %s::bigint[]) AS given (id, owner)
           WHERE s.id = given.id AND s.document_id <> given.owner""",
        [id_array(new_owners), id_array(new_owners.values())],
    )


def set_standings(connection: Connection, standings: dict[int, str | None]) -> None:
    query = """UPDATE source SET standing = given.value FROM json_each_text(%s::json) AS given
               WHERE id = given.key::bigint"""
    connection.execute(query, [json.dumps(standings)])


def with_standing(connection: Connection, source_ids: Iterable[int], standing: str) -> set[int]:
    query = "SELECT id FROM source WHERE id = ANY(%s::bigint[]) AND standing = %s"
    return set(column(connection, query, [id_array(source_ids), standing]))


def merged(connection: Connection, source_ids: Iterable[int]) -> list[int]:
    """Those that are not alone in their documents."""
    query = """SELECT id FROM source s WHERE id = ANY(%s::bigint[])
               AND EXISTS (SELECT FROM source WHERE document_id = s.document_id AND id <> s.id)"""
    return column(connection, query, [id_array(source_ids)])


def complete(connection: Connection, source_id: int, given: NewSource) -> None:
    """Replaces what was known of a source by more. What is read from a whole file is stored apart."""
    query = "UPDATE source SET (format, sha256, size, content, holding) = (%s, %s, %s, %s, %s) WHERE id = %s"
    connection.execute(query, [given.format, given.sha256, given.size, given.pack(), given.holding, source_id])
    if given.format != RECORD:
        query = """INSERT INTO extraction VALUES (%s, %s, '', '')
                   ON CONFLICT (source_id) DO UPDATE SET record = excluded.record"""
        connection.execute(query, [source_id, json.dumps(given.record)])


def stored_bytes(connection: Connection, source_id: int) -> StoredBytes:
    query = "SELECT format, sha1, sha256, content, holding FROM source WHERE id = %s"
    (stored,) = rows_as(StoredBytes, connection, query, [source_id])
    return stored._replace(content=unpack_content(stored.content))


def handles(connection: Connection, source_ids: Iterable[int]) -> dict[int, Handle]:
    query = "SELECT id, sha1, sha256 FROM source WHERE id = ANY(%s::bigint[])"
    return {row[0]: Handle(*row) for row in connection.execute(query, [id_array(source_ids)]).fetchall()}


def files(connection: Connection) -> list[StoredFile]:
    query = """SELECT s.id, s.format, s.sha256, (SELECT min(name) FROM origin WHERE source_id = s.id)
               FROM extraction x JOIN source s ON s.id = x.source_id WHERE s.holding = 'whole' ORDER BY s.id"""
    return rows_as(StoredFile, connection, query)


def texts(connection: Connection, source_ids: Iterable[int]) -> dict[int, tuple[str, str]]:
    """The format and text of those that are files."""
    query = """SELECT s.id, s.format, x.text FROM source s JOIN extraction x ON x.source_id = s.id
               WHERE s.id = ANY(%s::bigint[])"""
    return {row[0]: row[1:] for row in connection.execute(query, [id_array(source_ids)]).fetchall()}


def under_known_keys(connection: Connection, source_ids: Iterable[int]) -> set[int]:
    """Those of the records that came under the file name and key of an earlier record of their document."""
    query = """SELECT new.id FROM source new JOIN source old ON old.document_id = new.document_id AND old.id < new.id
               JOIN origin a ON a.source_id = new.id JOIN origin b ON b.source_id = old.id
               WHERE new.id = ANY(%s::bigint[]) AND a.key = b.key AND a.name = b.name"""
    return set(column(connection, query, [id_array(source_ids)]))
