"""Citations: the entries of each source's bibliography."""

import json
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from citeapi.model.records import Record
from citeapi.model.uris import GroupHandle, Handle
from citeapi.store.database import Connection, column, copy_rows, hot_rows, id_array, rows_as, scalar
from citeapi.store.documents import IS_SERVED
from citeapi.store.external_links import LINKS_OF_GROUP
from citeapi.store.groups import group_handle
from citeapi.store.packing import unpack_fields

Revised = tuple[int, str, bytes, Sequence[str], Sequence[int]]  # position, text, fields, contexts and their pages


class StoredCitation(NamedTuple):
    id: int
    source_id: int
    group_id: int
    position: int
    text: str
    packed_fields: bytes
    contexts: Sequence[str]
    pages: Sequence[int]


class CitationRow(NamedTuple):
    id: int
    text: str
    fields: Record
    citing: Handle
    group: GroupHandle
    cited_record: Record  # the held work's title, authors, year and venue, which even a withdrawn one shows
    contexts: list[str]
    external_links: list[tuple[str, str]]  # library, URI
    context_pages: list[int]


class Member(NamedTuple):
    """A citation with its current group, and the source that this maps to."""

    id: int
    source_id: int
    position: int | None
    text: str
    fields: Record
    group_id: int
    cited_source_id: int | None
    own_group_id: int
    pinned_by: int | None


class Placement(NamedTuple):
    source_id: int
    group_id: int
    pinned_by: int | None


def add(connection: Connection, citations: Iterable[StoredCitation]) -> None:
    target = "citation (id, source_id, group_id, position, text, fields, contexts, context_pages)"
    rows = ((*one[:6], one.contexts or None, one.pages or None) for one in citations)
    copy_rows(connection, target, rows, "int8 int4 int4 int4 text bytea jsonb jsonb")


def get(connection: Connection, citation_ids: Sequence[int]) -> list[CitationRow]:
    """The citations that exist, in the order asked."""
    rows = hot_rows(
        connection,
        f"""SELECT c.id, c.text, c.fields, d.id, d.sha1, d.sha256,
                  now.id, now.unknown_sha1, cited.id, cited.sha1, cited.sha256,
                  CASE WHEN {IS_SERVED} THEN c.contexts END, {LINKS_OF_GROUP}, c.context_pages,
                  cited.title, cited.authors, cited.year, cited.record ->> 'container-title'
           FROM unnest(%s::bigint[]) WITH ORDINALITY AS asked (id, place)
           JOIN citation c ON c.id = asked.id
           JOIN source s ON s.id = c.source_id
           JOIN document d ON d.id = s.document_id
           JOIN citation_group g ON g.id = c.group_id
           JOIN citation_group now ON now.id = g.current_id
           LEFT JOIN document cited ON cited.group_id = now.id
           ORDER BY place""",
        [id_array(citation_ids)],
    )
    return [_citation_row(row) for row in rows]


def bibliography(connection: Connection, document_id: int) -> list[int]:
    """The document's own list in order, then what its other sources add to the graph."""
    return column(
        connection,
        """SELECT c.id FROM document d JOIN source s ON s.document_id = d.id JOIN citation c ON c.source_id = s.id
           WHERE d.id = %s AND NOT d.withdrawn AND c.position IS NOT NULL
             AND (s.id = d.bibliography_id OR c.id IN (SELECT citation_id FROM edge WHERE document_id = d.id))
           ORDER BY s.id <> d.bibliography_id, s.id, c.position""",
        [document_id],
    )


def of_bibliographies(connection: Connection, document_ids: Iterable[int]) -> list[int]:
    return column(
        connection,
        """SELECT c.id FROM document d JOIN citation c ON c.source_id = d.bibliography_id
           WHERE d.id = ANY(%s::bigint[]) AND NOT d.withdrawn AND c.position IS NOT NULL ORDER BY c.id""",
        [id_array(document_ids)],
    )


def find(connection: Connection, document_ids: Sequence[int], group_ids: Sequence[int]) -> int | None:
    """A citation from one of the documents that is in one of these current groups, or else was in one before."""
    found: int | None = scalar(
        connection,
        """SELECT c.id FROM source s JOIN citation c ON c.source_id = s.id
           CROSS JOIN LATERAL (SELECT c.group_id, 0 AS former
                               UNION ALL SELECT group_id, 1 FROM former_group WHERE citation_id = c.id) AS been
           JOIN citation_group g ON g.id = been.group_id
           LEFT JOIN edge e ON e.document_id = s.document_id AND e.group_id = g.current_id AND e.citation_id = c.id
           WHERE s.document_id = ANY(%s::bigint[]) AND g.current_id = ANY(%s::bigint[])
           ORDER BY e.citation_id, been.former, c.id LIMIT 1""",
        [id_array(document_ids), id_array(group_ids)],
    )
    return found


def in_groups(connection: Connection, group_ids: Iterable[int]) -> list[Member]:
    return _members(connection, "g.current_id", group_ids)


def pinned(connection: Connection, source_ids: Iterable[int]) -> list[Member]:
    return _members(connection, "c.pinned_by IS NOT NULL AND c.source_id", source_ids)


def of_sources(connection: Connection, source_ids: Iterable[int]) -> list[Member]:
    return _members(connection, "c.source_id", source_ids)


def placement(connection: Connection, citation_id: int) -> Placement:
    query = "SELECT source_id, group_id, pinned_by FROM citation WHERE id = %s"
    return rows_as(Placement, connection, query, [citation_id])[0]


def pin(connection: Connection, citation_id: int, act_id: int | None) -> None:
    connection.execute("UPDATE citation SET pinned_by = %s WHERE id = %s", [act_id, citation_id])


def set_fields(connection: Connection, packed: dict[int, bytes]) -> None:
    connection.execute(
        """UPDATE citation c SET fields = given.fields FROM unnest(%s::bigint[], %b::bytea[]) AS given (id, fields)
           WHERE c.id = given.id""",
        [id_array(packed), list(packed.values())],
    )


def revise(connection: Connection, source_id: int, values: dict[int, Revised]) -> bool:
    """Give a source's citations new values, and retire the rest. True if any changed."""
    retired = connection.execute(
        """UPDATE citation SET position = NULL
           WHERE source_id = %s AND position IS NOT NULL AND id <> ALL(%s::bigint[])""",
        [source_id, id_array(values)],
    ).rowcount
    query = "SELECT id, position, text, fields, contexts, context_pages FROM citation WHERE id = ANY(%s::bigint[])"
    stored = connection.execute(query, [id_array(values)]).fetchall()
    revised = {row[0]: values[row[0]] for row in stored if _meaning(*row[1:]) != _meaning(*values[row[0]])}
    connection.cursor().executemany(
        """UPDATE citation SET (position, text, fields, contexts, context_pages)
           = (%s, %s, %s, nullif(%s::jsonb, '[]'), nullif(%s::jsonb, '[]')) WHERE id = %s""",
        [(*new[:3], *map(json.dumps, new[3:]), number) for number, new in revised.items()],
    )
    return bool(retired or revised)


def _meaning(position: int, text: str, packed: bytes, *lists: Sequence[object] | None) -> tuple[object, ...]:
    """Equal fields can be packed into different bytes."""
    return position, text, unpack_fields(text, packed), *(list(values or ()) for values in lists)


def move(connection: Connection, new_groups: dict[int, int]) -> None:
    """Put citations into other groups, and remember the ones they leave."""
    connection.execute(
        """WITH moved AS (
               SELECT c.id, c.group_id AS old, new FROM unnest(%s::bigint[], %s::bigint[]) AS move (id, new)
               JOIN citation c ON c.id = move.id WHERE c.group_id <> new),
           noted AS (INSERT INTO former_group SELECT id, old FROM moved ON CONFLICT DO NOTHING)
           UPDATE citation c SET group_id = moved.new FROM moved WHERE c.id = moved.id""",
        [id_array(new_groups), id_array(new_groups.values())],
    )


def _members(connection: Connection, by: str, ids: Iterable[int]) -> list[Member]:
    query = f"""SELECT c.id, c.source_id, c.position, c.text, c.fields, g.current_id, g.source_id, g.id, c.pinned_by
                FROM citation_group g JOIN citation c ON c.group_id = g.id WHERE {by} = ANY(%s::bigint[]) ORDER BY 1"""
    rows = connection.execute(query, [id_array(ids)], binary=True).fetchall()
    return [Member._make((*row[:4], unpack_fields(*row[3:5]), *row[5:])) for row in rows]


def _citation_row(row: tuple[Any, ...]) -> CitationRow:
    title, authors, year, venue = row[14:]
    named = {
        "title": title,
        "author": [{"literal": name} for name in authors or ()],
        "issued": year is not None and {"date-parts": [[year]]},
        "container-title": venue,
    }
    cited = {name: value for name, value in named.items() if value}
    contexts, pages = (row[11], row[13] or []) if row[11] else ([], [])
    fields, citing, group = unpack_fields(*row[1:3]), Handle(*row[3:6]), group_handle(row[6:11])
    return CitationRow(row[0], row[1], fields, citing, group, cited, contexts, row[12] or [], pages)
