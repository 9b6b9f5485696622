"""What a library tells its mirrors about its sources."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from citeapi.model.records import Record
from citeapi.store.database import Connection, column, id_array, rows_as, scalar
from citeapi.store.documents import IS_SERVED
from citeapi.store.origins import IS_LIVE
from citeapi.store.packing import stated_record, unpack_content
from citeapi.store.sources import ORDINAL

# A file that an official version hides still gives its document metadata and citations.
_IS_DESCRIBED = f"(NOT d.withdrawn AND s.format <> 'record' AND s.standing IS NULL AND NOT {IS_SERVED})"


class Listing(NamedTuple):
    id: int
    document_id: int
    sha1: bytes
    sha256: bytes
    format: str
    size: int
    ordinal: int
    served: bool
    described: bool
    own: bool
    origins: list[tuple[str, str | None, str | None]]  # name, key, URL


class Description(NamedTuple):
    sha1: bytes
    format: str
    record: Record
    shown_abstract: str | None  # its document's


def listings(connection: Connection, document_ids: Iterable[int]) -> list[Listing]:
    query = f"""SELECT s.id, d.id, s.sha1, s.sha256, s.format, s.size, {ORDINAL}, {IS_SERVED}, {_IS_DESCRIBED},
                       coalesce(own, false), CASE WHEN NOT d.withdrawn AND s.standing IS DISTINCT FROM 'removed'
                                             THEN coalesce(places, '[]') ELSE '[]' END
                FROM document d JOIN source s ON s.document_id = d.id, LATERAL (
                    SELECT bool_or(peer IS NULL) AS own, jsonb_agg(DISTINCT jsonb_build_array(name, key, url)) AS places
                    FROM origin o WHERE source_id = s.id AND {IS_LIVE}) met
                WHERE d.id = ANY(%s::bigint[]) ORDER BY d.id, {ORDINAL}, s.sha1"""
    return rows_as(Listing, connection, query, [id_array(document_ids)], binary=True)


def served_records(connection: Connection, sha1s: Sequence[bytes]) -> list[bytes]:
    query = f"""SELECT s.content FROM source s JOIN document d ON d.id = s.document_id
               WHERE s.sha1 = ANY(%b) AND s.format = 'record' AND s.holding = 'whole' AND {IS_SERVED}"""
    return [unpack_content(stored) or b"" for stored in column(connection, query, [list(sha1s)])]


def descriptions(connection: Connection, sha1s: Sequence[bytes]) -> list[Description]:
    query = f"""SELECT s.sha1, s.format, x.record, s.content, d.record ->> 'abstract'
                FROM source s JOIN document d ON d.id = s.document_id LEFT JOIN extraction x ON x.source_id = s.id
                WHERE s.sha1 = ANY(%b) AND ({_IS_DESCRIBED} OR s.format = 'record' AND {IS_SERVED})"""
    rows = connection.execute(query, [list(sha1s)], binary=True)
    return [Description(row[0], row[1], stated_record(*row[2:4]), row[4]) for row in rows]


def extraction(connection: Connection, source_id: int) -> dict[str, Any] | None:
    found: dict[str, Any] | None = scalar(
        connection,
        """SELECT json_build_object('record', record, 'header', header, 'text', text, 'contexts', contexts,
                      'contextPages', pages, 'pageStarts', page_starts, 'doubts', doubts, 'scannedPages', scanned_pages)
           FROM extraction x,
                LATERAL (SELECT coalesce(json_agg(coalesce(contexts, '[]') ORDER BY position), '[]') AS contexts,
                                json_agg(coalesce(context_pages, '[]') ORDER BY position) AS pages
                         FROM citation WHERE source_id = x.source_id AND position IS NOT NULL) AS cited
           WHERE source_id = %s""",
        [source_id],
    )
    return found
