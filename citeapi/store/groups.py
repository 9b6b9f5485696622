"""Groups: the citations of one work, and the document that they map to."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from citeapi.model.uris import Encoding, GroupHandle, Handle, Id
from citeapi.store.database import Connection, column, copy_rows, id_array, mapping, scalar


class NewGroup(NamedTuple):
    id: int
    source_id: int | None
    unknown_sha1: bytes | None


def group_handle(row: Sequence[Any]) -> GroupHandle:
    """From a group's id and digest, followed by its document's handle or three nulls."""
    return GroupHandle(row[0], row[1], Handle(*row[2:5]) if row[2] else None)


def add(connection: Connection, groups: Iterable[NewGroup], size: int = 0) -> None:
    rows = ((group.id, *group, size) for group in groups)
    target = "citation_group (current_id, id, source_id, unknown_sha1, size)"
    copy_rows(connection, target, rows, "int4 int4 int4 bytea int4")


def find(connection: Connection, identifier: Id) -> int | None:
    """The current group for a group number or an UnknownDocument id."""
    if identifier.encoding is Encoding.NUMBER:
        found = scalar(connection, "SELECT current_id FROM citation_group WHERE id = %s", [int(identifier.value)])
    else:
        query = "SELECT current_id FROM citation_group WHERE unknown_sha1 = %s"
        found = scalar(connection, query, [bytes.fromhex(identifier.value)])
    return int(found) if found else None


def get(connection: Connection, group_ids: Iterable[int]) -> dict[int, tuple[GroupHandle, int]]:
    """The handle and size of current groups."""
    rows = connection.execute(
        """SELECT g.id, g.unknown_sha1, d.id, d.sha1, d.sha256, g.size
           FROM citation_group g LEFT JOIN document d ON d.group_id = g.id WHERE g.id = ANY(%s::bigint[])""",
        [id_array(group_ids)],
    )
    return {row[0]: (group_handle(row), row[5]) for row in rows.fetchall()}


def of_sources(connection: Connection, source_ids: Iterable[int]) -> dict[int, int]:
    query = "SELECT source_id, min(id) FROM citation_group WHERE source_id = ANY(%s::bigint[]) GROUP BY 1"
    return mapping(connection, query, [id_array(source_ids)])


def taken_digests(connection: Connection, digests: Sequence[bytes]) -> set[bytes]:
    query = "SELECT unknown_sha1 FROM citation_group WHERE unknown_sha1 = ANY(%b)"
    return set(column(connection, query, [list(digests)]))


def anchor(connection: Connection, sources_by_group: dict[int, int]) -> None:
    """Map current groups to the sources that they cite."""
    connection.execute(
        """UPDATE citation_group SET source_id = held.source_id
           FROM unnest(%s::bigint[], %s::bigint[]) AS held (group_id, source_id) WHERE current_id = held.group_id""",
        [id_array(sources_by_group), id_array(sources_by_group.values())],
    )


def redirect_emptied(connection: Connection, successors: dict[int, int]) -> set[int]:
    """Send each of these unheld groups that has no member left to its successor. Returns the sources so cited."""
    rows = connection.execute(
        """UPDATE citation_group g SET current_id = next.current_id, source_id = next.source_id
           FROM unnest(%s::bigint[], %s::bigint[]) AS move (old, new) JOIN citation_group next ON next.id = move.new
           WHERE g.current_id = move.old AND g.source_id IS NULL AND NOT EXISTS (
               SELECT FROM citation_group own JOIN citation c ON c.group_id = own.id WHERE own.current_id = move.old)
           RETURNING g.source_id""",
        [id_array(successors), id_array(successors.values())],
    )
    return {source_id for (source_id,) in rows.fetchall() if source_id}


def current(connection: Connection, source_ids: Iterable[int]) -> set[int]:
    """The groups that cite the documents of these sources, even by a source that no key finds any more."""
    query = """SELECT g.current_id FROM source given JOIN source s ON s.document_id = given.document_id
               JOIN citation_group g ON g.source_id = s.id WHERE given.id = ANY(%s::bigint[])"""
    return set(column(connection, query, [id_array(source_ids)]))


def release(connection: Connection, heirs: dict[int, int]) -> None:
    """Make groups unheld again. Each comes with the group that stands for its source from now on."""
    connection.execute(
        """WITH parting AS (SELECT * FROM unnest(%s::bigint[], %s::bigint[]) AS given (id, heir)),
           noted AS (INSERT INTO former_group SELECT c.id, heir FROM citation c JOIN parting p ON p.id = c.group_id
                     ON CONFLICT DO NOTHING)
           UPDATE citation_group g SET source_id = NULL, current_id = g.id FROM parting p WHERE g.id = p.id""",
        [id_array(heirs), id_array(heirs.values())],
    )


def adopted(connection: Connection, group_ids: Iterable[int]) -> set[int]:
    """Those of the groups that were founded before their work was held."""
    query = "SELECT id FROM citation_group WHERE id = ANY(%s::bigint[]) AND unknown_sha1 IS NOT NULL"
    return set(column(connection, query, [id_array(group_ids)]))


def unite_by_document(connection: Connection, document_ids: Iterable[int]) -> set[int]:
    """Make each document's earliest group its current one. Returns the groups that stop or start being current."""
    rows = connection.execute(
        """WITH member AS (
               SELECT g.id, g.current_id AS old, s.document_id, min(g.id) OVER (PARTITION BY s.document_id) AS new
               FROM source s JOIN citation_group g ON g.source_id = s.id WHERE s.document_id = ANY(%s::bigint[])),
           mapped AS (
               UPDATE document d SET group_id = m.new FROM member m
               WHERE d.id = m.document_id AND m.id = m.new AND d.group_id IS DISTINCT FROM m.new)
           UPDATE citation_group g SET current_id = m.new FROM member m WHERE g.id = m.id AND m.old <> m.new
           RETURNING m.old, m.new""",
        [id_array(document_ids)],
    )
    return {group_id for row in rows.fetchall() for group_id in row}
