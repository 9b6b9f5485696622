"""What the search box reads of its hits."""

from collections.abc import Iterable
from typing import NamedTuple

from citeapi.model.records import Record
from citeapi.store.database import Connection, hot_rows, id_array
from citeapi.store.documents import IS_SERVED
from citeapi.store.packing import unpack_fields


class CitedWork(NamedTuple):
    group_id: int
    text: str
    fields: Record


def citation_counts(connection: Connection, document_ids: Iterable[int]) -> dict[int, int]:
    """Of those that are not withdrawn."""
    query = """SELECT d.id, coalesce((SELECT size FROM citation_group WHERE id = d.group_id), 0)
               FROM document d WHERE d.id = ANY(%s::bigint[]) AND NOT d.withdrawn"""
    return dict(hot_rows(connection, query, [id_array(document_ids)]))


def openings(connection: Connection, document_ids: Iterable[int]) -> dict[int, str]:
    """Each one's title, keywords and abstract."""
    query = """SELECT id, concat_ws(' ', title, record ->> 'keyword', record ->> 'abstract') FROM document
               WHERE id = ANY(%s::bigint[]) AND NOT withdrawn"""
    return dict(hot_rows(connection, query, [id_array(document_ids)]))


def served_pdfs(connection: Connection, document_ids: Iterable[int]) -> list[tuple[int, bytes, bytes]]:
    """Each with its document, SHA1 and SHA-256. The one whose text was read comes first, since pages are its."""
    query = f"""SELECT d.id, s.sha1, s.sha256 FROM document d JOIN source s ON s.document_id = d.id
                WHERE d.id = ANY(%s::bigint[]) AND s.format = 'pdf' AND {IS_SERVED} ORDER BY s.id <> d.text_id, s.id"""
    return hot_rows(connection, query, [id_array(document_ids)])


def only_cited(connection: Connection, citation_ids: Iterable[int], count: int) -> list[CitedWork]:
    """The most cited of the works of these citations that are not held, each as the first of them gives it."""
    query = """SELECT id, text, fields FROM (
                   SELECT DISTINCT ON (g.id) g.id, g.size, c.text, c.fields, asked.place
                   FROM unnest(%s::bigint[]) WITH ORDINALITY AS asked (id, place) JOIN citation c USING (id)
                   JOIN source s ON s.id = c.source_id JOIN document d ON d.id = s.document_id AND NOT d.withdrawn
                   JOIN citation_group own ON own.id = c.group_id JOIN citation_group g ON g.id = own.current_id
                   WHERE g.source_id IS NULL AND g.size > 0 ORDER BY g.id, asked.place) works
               ORDER BY size DESC, place LIMIT %s"""
    rows = hot_rows(connection, query, [id_array(citation_ids), count])
    return [CitedWork(group_id, text, unpack_fields(text, packed)) for group_id, text, packed in rows]


def written_by(connection: Connection, person_ids: Iterable[int]) -> list[int]:
    query = "SELECT DISTINCT document_id FROM mention WHERE person_id = ANY(%s::bigint[])"
    return [number for (number,) in hot_rows(connection, query, [id_array(person_ids)])]
