"""What peers answered about cited works that are not held."""

from collections.abc import Mapping, Sequence

from citeapi.model.records import Record
from citeapi.store.database import Connection, column, id_array
from citeapi.store.packing import unpack_fields

# The (library, URI) pairs of the current group `now`, one for each peer. Those of groups that joined it count.
LINKS_OF_GROUP = """CASE WHEN now.source_id IS NULL THEN ARRAY(
    SELECT DISTINCT ON (x.library) (x.library, x.uri) FROM citation_group joined
    JOIN external_link x ON x.group_id = joined.id
    WHERE joined.current_id = now.id AND x.uri IS NOT NULL ORDER BY x.library, joined.id) END"""


def of_group(connection: Connection, group_id: int) -> list[tuple[str, str]]:
    query = f"SELECT {LINKS_OF_GROUP} FROM citation_group now WHERE now.id = %s"
    row = connection.execute(query, [group_id], binary=True).fetchone()
    return (row[0] if row else None) or []


def to_ask(connection: Connection, library: str, retry_days: int) -> list[int]:
    """The unheld groups that this peer has neither found nor lately missed, most cited first."""
    return column(
        connection,
        """SELECT g.id FROM citation_group g
           WHERE g.source_id IS NULL AND g.current_id = g.id AND g.size > 0 AND NOT EXISTS (
               SELECT FROM citation_group joined JOIN external_link x ON x.group_id = joined.id
               WHERE joined.current_id = g.id AND x.library = %s
                 AND (x.uri IS NOT NULL OR x.asked > now() - make_interval(days => %s::integer)))
           ORDER BY g.size DESC, g.id""",
        [library, retry_days],
    )


def references(connection: Connection, group_ids: Sequence[int]) -> dict[int, tuple[str, Record]]:
    """The text and fields of each group's earliest citation."""
    rows = connection.execute(
        """SELECT asked.id, c.text, c.fields FROM unnest(%s::bigint[]) WITH ORDINALITY AS asked (id, place)
           JOIN citation c ON c.id = (SELECT min(citation_id) FROM edge WHERE group_id = asked.id) ORDER BY place""",
        [id_array(group_ids)],
    )
    return {row[0]: (row[1], unpack_fields(*row[1:])) for row in rows.fetchall()}


def record(connection: Connection, library: str, uris: Mapping[int, str | None]) -> None:
    """None is a miss, which never replaces a link."""
    connection.execute(
        """INSERT INTO external_link AS x (group_id, uri, library)
           SELECT *, %s FROM unnest(%s::bigint[], %s::text[]) ORDER BY 1
           ON CONFLICT (group_id, library) DO UPDATE SET uri = coalesce(excluded.uri, x.uri), asked = excluded.asked""",
        [library, id_array(uris), list(uris.values())],
    )
