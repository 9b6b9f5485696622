"""Derived rows as they are stored, for a check to compare; and the writes that only mending needs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

from psycopg.rows import dict_row

from citeapi.model.records import Record
from citeapi.store.database import Connection, column, id_array, in_blocks, mapping
from citeapi.store.documents import Derived, record_columns
from citeapi.store.packing import pack_fields, unpack_fields

KEY_TABLES = {"source_key": "source", "text_key": "source", "citation_key": "citation"}  # and what their ids number
_IDS = "ANY(%s::bigint[])"
_DOCUMENTS_AT_ONCE = 200


class Citation(NamedTuple):
    id: int
    position: int | None
    text: str
    fields: Record
    contexts: list[str] | None


class KeyReader:
    """Goes through a table of keys by source, in one sorted pass: it has no index by id."""

    def __init__(self, connection: Connection, table: str) -> None:
        source = "(SELECT source_id FROM citation WHERE id = k.id)" if KEY_TABLES[table] == "citation" else "id"
        query = f"SELECT coalesce({source}, 0), id, array_agg(key) FROM {table} k WHERE id <> 0 GROUP BY id ORDER BY 1"
        self._blocks = in_blocks(connection, query)
        self._rows = chain.from_iterable(self._blocks)
        self._next = next(self._rows, None)

    def up_to(self, source_id: int) -> dict[int, set[int]]:
        """The keys by id, for the sources after those of the last call."""
        found = {}
        while self._next and self._next[0] <= source_id:
            found[self._next[1]] = set(self._next[2])
            self._next = next(self._rows, None)
        return found


def document_rows(connection: Connection, document_ids: Iterable[int]) -> dict[int, dict[str, Any]]:
    with connection.cursor(binary=True, row_factory=dict_row) as cursor:
        query = f"SELECT *, (SELECT key FROM venue_form WHERE id = d.venue_form) FROM document d WHERE id = {_IDS}"
        rows = cursor.execute(query, [id_array(document_ids)]).fetchall()
    return {row["id"]: row for row in rows}


def differences(row: dict[str, Any] | None, document: Derived) -> list[str]:
    """The columns in which a stored row is not the derived one."""
    wanted = dict(zip(("title", "authors", "year"), record_columns(document.record), strict=False))
    wanted |= {"venue_form": (form := document.venue) and form.id, "venue_key": row and row["key"]}
    wanted |= {"sha1": document.handle.sha1, "sha256": document.handle.sha256} | document._asdict()
    return [name for name, value in wanted.items() if row and name in row and row[name] != value]


def profiles(connection: Connection, source_ids: Iterable[int]) -> dict[int, str]:
    query = f"SELECT source_id, profile FROM source_profile WHERE source_id = {_IDS}"
    return mapping(connection, query, [id_array(source_ids)])


def citations(connection: Connection, source_ids: Iterable[int]) -> defaultdict[int, list[Citation]]:
    """By source and in order, with the retired ones last."""
    query = f"""SELECT source_id, {", ".join(Citation._fields)} FROM citation WHERE source_id = {_IDS}
                ORDER BY source_id, position, id"""
    found = defaultdict(list)
    rows = connection.execute(query, [id_array(source_ids)], binary=True).fetchall()
    for source_id, number, position, text, packed, contexts in rows:
        found[source_id].append(Citation(number, position, text, unpack_fields(text, packed), contexts))
    return found


def live_documents(connection: Connection) -> Iterator[list[int]]:
    blocks = in_blocks(connection, "SELECT id FROM document WHERE NOT withdrawn ORDER BY id", size=_DOCUMENTS_AT_ONCE)
    return ([row[0] for row in block] for block in blocks)


def listed_citations(connection: Connection, document_ids: Iterable[int]) -> list[tuple[int, int, str]]:
    """The document, id and text of the citations in these documents' bibliographies."""
    query = f"""SELECT d.id, c.id, c.text FROM document d JOIN citation c ON c.source_id = d.bibliography_id
                WHERE d.id = {_IDS} AND c.position IS NOT NULL"""
    return connection.execute(query, [id_array(document_ids)]).fetchall()


def citing_documents(connection: Connection, citation_ids: Iterable[int]) -> set[int]:
    query = f"SELECT s.document_id FROM citation c JOIN source s ON s.id = c.source_id WHERE c.id = {_IDS}"
    return set(column(connection, query, [id_array(citation_ids)]))


def citation_texts(connection: Connection, citation_ids: Iterable[int]) -> list[tuple[int, str, Record]]:
    query = f"SELECT id, text, fields FROM citation WHERE id = {_IDS}"
    rows = connection.execute(query, [id_array(citation_ids)])
    return [(number, text, unpack_fields(text, packed)) for number, text, packed in rows]


def set_citations(connection: Connection, changed: Sequence[Citation]) -> None:
    """Their groups, pins and contexts stay."""
    with connection.cursor() as cursor:
        cursor.executemany(
            "UPDATE citation SET (position, text, fields) = (%s, %s, %s) WHERE id = %s",
            [(one.position, one.text, pack_fields(one.text, one.fields), one.id) for one in changed],
        )


def erase_texts(connection: Connection, source_ids: Iterable[int]) -> None:
    ids = [id_array(source_ids)]
    connection.execute(f"UPDATE extraction SET text = '', header = '' WHERE source_id = {_IDS}", ids)
    connection.execute(f"DELETE FROM recognised_page WHERE source_id = {_IDS}", ids)
    connection.execute(f"UPDATE citation SET contexts = NULL WHERE source_id = {_IDS}", ids)


def remove_profiles(connection: Connection, source_ids: Iterable[int]) -> None:
    connection.execute(f"DELETE FROM source_profile WHERE source_id = {_IDS}", [id_array(source_ids)], prepare=False)


def mend_groups(connection: Connection, group_ids: Iterable[int]) -> set[int]:
    """Has each lead to a current group, and count its edges. Returns the sources that they map to."""
    ids = [id_array(group_ids)]
    connection.execute(
        f"""UPDATE citation_group g SET current_id = coalesce((
                SELECT last.id FROM citation_group next JOIN citation_group last ON last.id = next.current_id
                WHERE next.id = g.current_id AND last.current_id = last.id), g.id) WHERE id = {_IDS}""",
        ids,
    )
    query = f"""UPDATE citation_group g SET size = (SELECT count(*) FROM edge WHERE group_id = g.id)
                WHERE id = {_IDS} RETURNING source_id"""
    return set(filter(None, column(connection, query, ids)))
