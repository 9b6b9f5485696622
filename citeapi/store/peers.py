"""What peers are experts on, and the queries already answered."""

from typing import NamedTuple

from citeapi.store.database import Connection, mapping, scalar

_counted: dict[str, dict[str, int]] = {}  # by the library and the transaction that last moved its topics


class Advertised(NamedTuple):
    """`documents` goes with `topics`, but release 0.1.0 stored none. Only a learned peer has a `guest_key`."""

    library_id: str
    topics: list[str]
    documents: list[int]
    similarity: float
    takes_guests: bool
    guest_key: str | None


_COLUMNS = ", ".join(Advertised._fields)


def advertised(connection: Connection) -> dict[str, Advertised]:
    """By the peer's address."""
    rows = connection.execute(f"SELECT url, {_COLUMNS} FROM peer_expertise ORDER BY url")
    return {row[0]: Advertised(*row[1:]) for row in rows.fetchall()}


def remember(connection: Connection, url: str, expertise: Advertised) -> None:
    renewed = ", ".join(f"{name} = excluded.{name}" for name in Advertised._fields)
    connection.execute(
        f"""INSERT INTO peer_expertise (url, {_COLUMNS}) VALUES (%s, %s, %s, %s::bigint[], %s, %s, %s)
            ON CONFLICT (url) DO UPDATE SET {renewed}, fetched = now()""",
        [url, *expertise],
    )


def forget(connection: Connection, url: str) -> None:
    connection.execute("DELETE FROM peer_expertise WHERE url = %s", [url])


def held_topics(connection: Connection) -> dict[str, int]:
    """The number of documents on each computing topic that has any. They are counted again when topics have changed."""
    state = scalar(connection, "SELECT l.id || ' ' || f.xmin FROM library l, follower f WHERE f.name = 'topics'")
    if (counts := _counted.get(state)) is None:
        query = """SELECT code, count(*) FROM term t JOIN document_term d ON d.term_id = t.id
                   WHERE vocabulary = 'computing' GROUP BY code ORDER BY code"""
        counts = mapping(connection, query, [])
        _counted.clear()
        _counted[state] = counts
    return dict(counts)


def claim_query(connection: Connection, query_id: str) -> bool:
    """True for the first caller only. An id is forgotten long after any deadline has passed."""
    connection.execute(
        """DELETE FROM peer_query WHERE id IN (
               SELECT id FROM peer_query WHERE seen < now() - interval '10 minutes' FOR UPDATE SKIP LOCKED)"""
    )
    return connection.execute("INSERT INTO peer_query VALUES (%s) ON CONFLICT DO NOTHING", [query_id]).rowcount == 1
