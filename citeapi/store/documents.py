"""Documents: the derived row that each set of merged sources shows to readers.

Records come in their public form, unless a `viewer` is given who may see more.
"""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from citeapi.matching.venue_forms import VenueForm, venue_form
from citeapi.model.privacy import Viewer, public_record, record_for
from citeapi.model.records import Record, author_names, year_of
from citeapi.model.uris import Encoding, Handle, Id
from citeapi.store import venues
from citeapi.store.database import Connection, column, copy_rows, hot_rows, id_array, scalar
from citeapi.store.origins import IS_ITEM_KEY
from citeapi.store.packing import stated_record
from citeapi.store.sources import ORDINAL

# Whether the source `s` of the document `d` may be had. Of files, only the official one is, if a curator named one.
IS_SERVED = """(NOT d.withdrawn AND s.holding IN ('whole', 'public') AND s.standing IS DISTINCT FROM 'removed'
                AND (s.format = 'record' OR coalesce(d.official_id, s.id) = s.id))"""
EXACT_UP_TO = 50_000
_BATCH = 200
_STANDARD_NUMBER = re.compile("[0-9]{7,12}[0-9X]")


class Derived(NamedTuple):
    handle: Handle
    record: Record
    text_id: int | None
    bibliography_id: int | None
    official_id: int | None
    withdrawn: bool
    added: datetime

    @property
    def venue(self) -> VenueForm | None:
        return None if self.withdrawn else venue_form(self.record)


class DocumentRow(NamedTuple):
    handle: Handle
    record: Record
    added: datetime
    group_id: int | None
    citation_count: int
    original_url: str | None
    withdrawn: bool
    sources: list[tuple[str, bytes, bytes, bool]]  # format, SHA1, SHA-256, and whether it is served


class Content(NamedTuple):
    id: int
    record: Record
    header: str
    text: str
    page_starts: list[int]


def replace(connection: Connection, old_ids: Iterable[int], documents: Sequence[Derived]) -> None:
    query = "DELETE FROM document WHERE id = ANY(%s::bigint[]) RETURNING venue_form"
    ended, forms = column(connection, query, [id_array(old_ids)]), [document.venue for document in documents]
    keys = venues.account(connection, filter(None, ended), filter(None, forms))
    target = """document (venue_form, venue_key, title, authors, year, record, id, sha1, sha256, text_id,
                          bibliography_id, official_id, withdrawn, added)"""
    rows = (
        (form and form.id, form and keys[form.id], *record_columns(record), *handle, *rest)
        for form, (handle, record, *rest) in zip(forms, documents, strict=True)
    )
    copy_rows(connection, target, rows)


def record_columns(record: Record) -> tuple[object, ...]:
    return record.get("title"), author_names(record), year_of(record), json.dumps(record)


def find_source(connection: Connection, identifier: Id) -> tuple[int, int] | None:
    """The source that a doc-id names, and its document."""
    name, value = _column_and_value(identifier)
    return connection.execute(f"SELECT id, document_id FROM source WHERE {name} = %s", [value]).fetchone()


def find_sources(connection: Connection, identifiers: Iterable[Id]) -> dict[Id, tuple[Handle, int]]:
    """As `find_source`, with each source's handle."""
    asked = {_column_and_value(identifier): identifier for identifier in identifiers}
    found = {}
    for name in {name for name, _ in asked}:
        query = f"SELECT {name}, document_id, id, sha1, sha256 FROM source WHERE {name} = ANY(%s)"
        for value, owner, *handle in connection.execute(query, [[one for own, one in asked if own == name]]):
            found[asked[name, value]] = Handle(*handle), owner
    return found


def is_removed(connection: Connection, source_id: int) -> bool:
    return bool(scalar(connection, "SELECT standing = 'removed' FROM source WHERE id = %s", [source_id]))


def get(connection: Connection, document_id: int, viewer: Viewer | None = None) -> DocumentRow:
    return _rows(connection, "%s", document_id, viewer)[0]


def find(connection: Connection, identifier: Id, viewer: Viewer | None = None) -> DocumentRow | None:
    """The document that a doc-id names, by one statement."""
    name, value = _column_and_value(identifier)
    return next(iter(_rows(connection, f"(SELECT document_id FROM source WHERE {name} = %s)", value, viewer)), None)


def _column_and_value(identifier: Id) -> tuple[str, int | bytes]:
    if identifier.encoding is Encoding.NUMBER:
        return "id", int(identifier.value)
    return "sha256" if identifier.encoding is Encoding.SHA256 else "sha1", bytes.fromhex(identifier.value)


def _rows(connection: Connection, document_id: str, value: int | bytes, viewer: Viewer | None) -> list[DocumentRow]:
    query = f"""SELECT d.id, d.sha1, d.sha256, d.record, d.added, d.group_id,
                    coalesce((SELECT size FROM citation_group WHERE id = d.group_id), 0),
                    (SELECT url FROM source s JOIN origin o ON o.source_id = s.id
                     WHERE s.document_id = d.id AND url IS NOT NULL AND s.standing IS DISTINCT FROM 'removed'
                     ORDER BY o.added LIMIT 1), d.withdrawn,
                    ARRAY(SELECT (format, sha1, sha256, {IS_SERVED}) FROM source s WHERE document_id = d.id
                          ORDER BY sha1 <> d.sha1, {ORDINAL})
                FROM document d WHERE d.id = {document_id}"""
    rows = hot_rows(connection, query, [value])
    return [DocumentRow(Handle(*row[:3]), record_for(viewer, row[3]), *row[4:]) for row in rows]


def naming_fields(connection: Connection, identifiers: Iterable[Id]) -> dict[Id, tuple[int, Record]]:
    """The document that each doc-id names, with the fields by which notices about it are found."""
    asked = {_column_and_value(identifier): identifier for identifier in identifiers}
    found = {}
    for name in {name for name, _ in asked}:
        query = f"""SELECT s.{name}, d.id, jsonb_strip_nulls(jsonb_build_object(
                        'title', d.title, 'DOI', d.record -> 'DOI', 'PMID', d.record -> 'PMID',
                        'updated-by', d.record -> 'updated-by',
                        'author', d.record -> 'author', 'container-title', d.record -> 'container-title',
                        'issued', d.record -> 'issued', 'volume', d.record -> 'volume', 'page', d.record -> 'page'))
                    FROM source s JOIN document d ON d.id = s.document_id
                    WHERE s.{name} = ANY(%s) AND NOT d.withdrawn"""
        for value, number, record in connection.execute(query, [[one for own, one in asked if own == name]]):
            found[asked[name, value]] = number, record
    return found


def handles(connection: Connection, document_ids: Iterable[int]) -> dict[int, Handle]:
    query = "SELECT id, sha1, sha256 FROM document WHERE id = ANY(%s::bigint[])"
    return {row[0]: Handle(*row) for row in connection.execute(query, [id_array(document_ids)], binary=True).fetchall()}


def records(
    connection: Connection, document_ids: Iterable[int], viewer: Viewer | None = None
) -> dict[int, tuple[Handle, Record, int | None]]:
    """Each document's handle, metadata and group."""
    query = "SELECT id, sha1, sha256, record, group_id FROM document WHERE id = ANY(%s::bigint[])"
    rows = connection.execute(query, [id_array(document_ids)], binary=True).fetchall()
    return {row[0]: (Handle(*row[:3]), record_for(viewer, row[3]), row[4]) for row in rows}


def contents(connection: Connection, document_ids: Iterable[int]) -> list[Content]:
    query = """SELECT d.id, d.record, coalesce(x.header, ''), coalesce(x.text, ''), coalesce(x.page_starts, '{}')
               FROM document d LEFT JOIN extraction x ON x.source_id = d.text_id
               WHERE d.id = ANY(%s::bigint[]) AND NOT d.withdrawn"""
    rows = connection.execute(query, [id_array(document_ids)]).fetchall()
    return [Content(number, public_record(record), *rest) for number, record, *rest in rows]


def newest(connection: Connection, count: int, since: datetime | None) -> list[tuple[Handle, datetime]]:
    rows = connection.execute(
        """SELECT id, sha1, sha256, added FROM document WHERE added >= coalesce(%s::timestamptz, '-infinity')
           AND NOT withdrawn ORDER BY added DESC, id DESC LIMIT %s""",
        [since, count],
    )
    return [(Handle(*row[:3]), row[3]) for row in rows]


def added_after(
    connection: Connection, document_id: int, count: int, since: datetime | None
) -> list[tuple[Handle, datetime]]:
    """By number, which is the order of commits."""
    rows = connection.execute(
        """SELECT id, sha1, sha256, added FROM document WHERE id > %s::bigint
           AND added >= coalesce(%s::timestamptz, '-infinity') AND NOT withdrawn ORDER BY id LIMIT %s""",
        [document_id, since, count],
        prepare=False,
    )
    return [(Handle(*row[:3]), row[3]) for row in rows]


def withdrawn(connection: Connection, document_ids: Iterable[int]) -> set[int]:
    query = "SELECT id FROM document WHERE id = ANY(%s::bigint[]) AND withdrawn"
    return set(column(connection, query, [id_array(document_ids)]))


def count(connection: Connection) -> int:
    return int(scalar(connection, "SELECT count(*) FROM document WHERE NOT withdrawn"))


def estimated_count(connection: Connection) -> int:
    """Exact in a small library; in a large one, PostgreSQL's estimate, which includes withdrawn documents."""
    estimate = int(scalar(connection, "SELECT reltuples FROM pg_class WHERE oid = 'document'::regclass"))
    return estimate if estimate > EXACT_UP_TO else count(connection)


def identified(connection: Connection, text: str, doi: str | None, arxiv_id: str | None) -> list[int]:
    """`text` is tried as a public URL, and as any one of a record's ISBNs and ISSNs."""
    url = text if public_record({"URL": text}) == {"URL": text} else None
    number = text.upper().replace("-", "").replace(" ", "")
    query = """SELECT id FROM document WHERE NOT withdrawn AND identifiers_of(record) && identifiers_of(%s::jsonb)"""
    asked = {"DOI": doi, "arxiv": arxiv_id, "URL": url, "ISBN": number if _STANDARD_NUMBER.fullmatch(number) else None}
    return column(connection, query, [json.dumps(asked)])


def entries(
    connection: Connection, with_references: bool, viewer: Viewer | None = None
) -> Iterator[tuple[str | None, Record]]:
    """Each document's first citation key and its metadata, oldest first. Needs a read transaction."""
    # A record whose references gave no citation is no document's bibliography, but they are part of its signature.
    query = f"""SELECT d.id, d.record, x.record, listing.content,
                       (SELECT o.key FROM source s JOIN origin o ON o.source_id = s.id
                        WHERE s.document_id = d.id AND o.key IS NOT NULL AND s.standing IS NULL
                        ORDER BY {IS_ITEM_KEY}, {ORDINAL}, o.added, o.key LIMIT 1)
                FROM document d
                LEFT JOIN source listing
                    ON %s AND listing.id = coalesce(d.bibliography_id, d.id) AND listing.standing IS NULL
                LEFT JOIN extraction x ON x.source_id = listing.id
                WHERE d.id > %s AND NOT d.withdrawn ORDER BY d.id LIMIT {_BATCH}"""
    last = 0
    while rows := connection.execute(query, [with_references, last], binary=True).fetchall():
        for _, record, extracted, content, key in rows:
            references = stated_record(extracted, content).get("reference")
            yield key, record_for(viewer, {**record, "reference": references} if references else record)
        last = rows[-1][0]
