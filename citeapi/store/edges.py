"""Keeps the edge table and the group sizes equal to what the citations say."""

from collections.abc import Iterable

from citeapi.store.database import Connection, column, id_array

# A document's bibliography is the list of one source. Its other sources add only citations of held
# works, so a garbled second copy cannot double the list. No document counts as citing itself.
DIFFERENCE = """
    WITH wanted AS MATERIALIZED (
        SELECT DISTINCT ON (d.id, g.current_id) d.id AS document_id, g.current_id AS group_id, c.id AS citation_id
        FROM citation c
        JOIN source s ON s.id = c.source_id
        JOIN document d ON d.id = s.document_id
        JOIN citation_group g ON g.id = c.group_id
        WHERE {citations} = ANY(%(ids)s::bigint[]) AND g.current_id IS DISTINCT FROM d.group_id
          AND NOT d.withdrawn AND s.standing IS NULL AND c.position IS NOT NULL
          AND (s.id = d.bibliography_id OR g.source_id IS NOT NULL)
        ORDER BY d.id, g.current_id, s.id <> d.bibliography_id, c.id),
    difference AS MATERIALIZED (
        SELECT document_id, group_id, w.citation_id AS new, e.citation_id AS old
        FROM wanted w FULL JOIN (SELECT * FROM edge WHERE {edges} = ANY(%(ids)s::bigint[])) e
            USING (document_id, group_id)
        WHERE w.citation_id IS DISTINCT FROM e.citation_id)"""
_RELINK = f"""{DIFFERENCE},
    removed AS (
        DELETE FROM edge e USING difference x
        WHERE x.new IS NULL AND e.document_id = x.document_id AND e.group_id = x.group_id),
    added AS (INSERT INTO edge SELECT document_id, group_id, new FROM difference WHERE old IS NULL ORDER BY 1, 2),
    changed AS (
        UPDATE edge e SET citation_id = x.new FROM difference x
        WHERE x.new <> x.old AND e.document_id = x.document_id AND e.group_id = x.group_id),
    counted AS (
        UPDATE citation_group g SET size = g.size + delta.size
        FROM (SELECT group_id, count(new) - count(old) AS size
              FROM (SELECT group_id, new, old FROM difference
                    UNION ALL SELECT unnest(%(presumed)s::bigint[]), NULL, 0) edges GROUP BY 1
              HAVING count(new) <> count(old)) delta
        WHERE g.id = delta.group_id)
    SELECT DISTINCT document_id FROM difference"""


def relink_documents(connection: Connection, document_ids: Iterable[int], presumed: Iterable[int] = ()) -> set[int]:
    """Rebuild the edges from these documents; returns those whose edges changed.

    The sizes of the `presumed` groups already count one edge that is not stored.
    """
    return _relink(connection, "s.document_id", "document_id", document_ids, presumed)


def relink_groups(connection: Connection, group_ids: Iterable[int]) -> set[int]:
    """Rebuild the edges to these groups; returns the documents whose edges changed."""
    return _relink(connection, "g.current_id", "group_id", group_ids)


def citing_documents(connection: Connection, group_ids: Iterable[int]) -> set[int]:
    query = "SELECT DISTINCT document_id FROM edge WHERE group_id = ANY(%s::bigint[])"
    return set(column(connection, query, [id_array(group_ids)]))


def _relink(
    connection: Connection, citations: str, edges: str, ids: Iterable[int], presumed: Iterable[int] = ()
) -> set[int]:
    query, given = _RELINK.format(citations=citations, edges=edges), {"ids": ids, "presumed": presumed}
    rows = connection.execute(query, {name: id_array(numbers) for name, numbers in given.items()}, prepare=False)
    return {row[0] for row in rows.fetchall()}
