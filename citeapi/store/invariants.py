"""Queries for the rows that contradict each other. All are meant for one snapshot."""

import hashlib
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import chain
from typing import Any, NamedTuple

from citeapi.store import edges
from citeapi.store.database import Connection, id_array, in_blocks, rows_as
from citeapi.store.packing import pack_content, unpack_content, unpack_fields

_BATCH = 500
_WHOLE_TABLES = "SET LOCAL enable_seqscan = on; SET LOCAL cursor_tuple_fraction = 1"


class Remedy(Enum):
    """What to derive again. Unless another is named, it is applied to sources."""

    PURGE = auto()
    TEXT = auto()
    HEADER = auto()
    READING = auto()  # the record that was extracted
    CITATIONS = auto()
    PROFILE = auto()  # with its standing and keys
    TEXT_KEYS = auto()
    CITATION_KEYS = auto()  # citations
    GROUP_KEYS = auto()  # groups
    STRAY_KEYS = auto()
    DOCUMENT = auto()  # sources or documents
    GROUP = auto()  # groups
    EDGES = auto()  # documents
    FOLLOWER = auto()  # documents
    INDEX = auto()


# The kind of problem, what is numbered, the remedy, and a query for the number and the fault.
# A third column gives what to apply the remedy to, if that is another thing.
_RULES = (
    ("document", "source", Remedy.DOCUMENT, """SELECT id, 'its document ' || document_id || ' is missing' FROM source s
        WHERE NOT EXISTS (SELECT FROM document WHERE id = s.document_id)"""),
    ("document", "document", Remedy.DOCUMENT, """SELECT id, 'it does not have the number of its earliest source'
        FROM document d
        LEFT JOIN (SELECT document_id, min(id) AS first FROM source GROUP BY 1) s ON s.document_id = d.id
        WHERE s.first IS DISTINCT FROM d.id"""),
    ("merge", "merge", Remedy.DOCUMENT, """SELECT m.id, 'it is in force, but its sources are in two documents', a.id
        FROM merge m JOIN source a ON a.id = m.source_id JOIN source b ON b.id = m.other_id
        WHERE m.undone IS NULL AND a.document_id <> b.document_id"""),
    ("merge", "source", Remedy.DOCUMENT, """WITH RECURSIVE reached (id) AS (
            SELECT id FROM source WHERE id = document_id
            UNION SELECT m.source_id + m.other_id - r.id FROM reached r
                  JOIN merge m ON r.id = m.source_id OR r.id = m.other_id WHERE m.undone IS NULL)
        SELECT id, 'no merge in force joins it to its document' FROM source s
        WHERE NOT EXISTS (SELECT FROM reached WHERE id = s.id)"""),
    ("keys", "source", Remedy.STRAY_KEYS, """SELECT DISTINCT id, 'it has keys, but does not exist'
        FROM (SELECT id FROM source_key UNION ALL SELECT id FROM text_key) k
        WHERE NOT EXISTS (SELECT FROM source WHERE id = k.id)"""),
    ("keys", "citation", Remedy.STRAY_KEYS, """SELECT DISTINCT id, 'it has keys, but does not exist'
        FROM citation_key k WHERE id <> 0 AND NOT EXISTS (SELECT FROM citation WHERE id = k.id)"""),
    ("citations", "citation", None, """SELECT id, 'its source or its group is missing' FROM citation c
        WHERE NOT EXISTS (SELECT FROM source WHERE id = c.source_id)
           OR NOT EXISTS (SELECT FROM citation_group WHERE id = c.group_id)"""),
    ("group", "group", Remedy.GROUP, """SELECT id,
            'its size is ' || size || ', but it has ' || coalesce(n, 0) || ' edges'
        FROM citation_group LEFT JOIN (SELECT group_id, count(*) AS n FROM edge GROUP BY 1) e ON group_id = id
        WHERE size <> coalesce(n, 0)"""),
    ("group", "group", Remedy.GROUP, """SELECT id, 'it leads to group ' || current_id || ', which is not current'
        FROM citation_group g
        WHERE NOT EXISTS (SELECT FROM citation_group WHERE id = g.current_id AND current_id = id)"""),
    ("group", "group", Remedy.GROUP, """SELECT id, 'it does not lead to the earliest group of its document' FROM (
            SELECT g.id, g.current_id, min(g.id) OVER (PARTITION BY s.document_id) AS first
            FROM citation_group g JOIN source s ON s.id = g.source_id) held
        WHERE current_id <> first"""),
    ("group", "document", Remedy.DOCUMENT, """SELECT d.id, 'it does not name the earliest group that cites it'
        FROM document d
        LEFT JOIN (SELECT s.document_id, min(g.id) AS first FROM citation_group g
                   JOIN source s ON s.id = g.source_id GROUP BY 1) held ON held.document_id = d.id
        WHERE d.group_id IS DISTINCT FROM held.first"""),
    ("log", "change", None, """SELECT position, 'the log has a gap between it and position ' || previous FROM (
            SELECT position, lag(position, 1, 0::bigint) OVER (ORDER BY position) AS previous FROM change) log
        WHERE position <> previous + 1"""),
    ("log", "document", Remedy.DOCUMENT, """SELECT id, 'it is not in the change log' FROM document d
        WHERE NOT EXISTS (SELECT FROM change WHERE document_id = d.id)"""),
)  # fmt: skip
_SOURCES = """SELECT id, document_id, format, sha1, sha256, size, content, holding,
                     (SELECT record FROM extraction WHERE source_id = s.id) FROM source s"""


class Violation(NamedTuple):
    kind: str
    subject: str
    detail: str
    remedy: Remedy | None
    number: int


class CheckedSource(NamedTuple):
    id: int
    document_id: int
    format: str
    sha1: bytes
    sha256: bytes
    size: int
    content: bytes | None
    holding: str
    extracted: Any  # a file's record, unless that is damaged

    @property
    def signature(self) -> str:
        return f"SHA1:{self.sha1.hex()}"

    def fault(self, blocks: Iterable[bytes]) -> str | None:
        """Why these are not its bytes."""
        sha1, sha256, size = hashlib.sha1(), hashlib.sha256(), 0
        for block in blocks:
            sha1.update(block)
            sha256.update(block)
            size += len(block)
        if size != self.size:
            return f"it has {size} bytes instead of {self.size}"
        digests = (("SHA1", sha1, self.sha1), ("SHA-256", sha256, self.sha256))
        wrong = [name for name, found, expected in digests if found.digest() != expected]
        return f"its bytes do not match its {' and '.join(wrong)}" if wrong else None


def violations(connection: Connection) -> Iterator[Violation]:
    yield from _wrong_edges(connection)
    connection.execute(_WHOLE_TABLES)
    for kind, numbered, remedy, query in _RULES:
        for block in in_blocks(connection, f"{query} ORDER BY 1"):
            for number, detail, *other in block:
                yield Violation(kind, f"{numbered} {number}", detail, remedy, other[0] if other else number)


def keyless_groups(connection: Connection) -> Iterator[tuple[int, str, Any]]:
    """The group, text and fields of the citations in groups of unheld works for which no citation has keys.

    A citation that has left a group counts, since it takes its keys along. It must be a snapshot's last query.
    """
    # After keys were lost or rebuilt, the statistics would have it loop over `filed` for each citation.
    connection.execute(f"{_WHOLE_TABLES}; SET LOCAL enable_nestloop = off")
    query = """WITH filed AS MATERIALIZED (
                   SELECT DISTINCT g.current_id
                   FROM (SELECT id, group_id FROM citation UNION ALL SELECT citation_id, group_id FROM former_group) c
                   JOIN citation_group g ON g.id = c.group_id WHERE c.id IN (SELECT id FROM citation_key))
               SELECT g.current_id, c.text, c.fields FROM citation c JOIN citation_group g ON g.id = c.group_id
               WHERE g.source_id IS NULL AND c.position IS NOT NULL AND c.pinned_by IS NULL
                 AND NOT EXISTS (SELECT FROM filed WHERE current_id = g.current_id) ORDER BY 1, c.id"""
    rows = chain.from_iterable(in_blocks(connection, query))
    return ((group_id, text, unpack_fields(text, packed)) for group_id, text, packed in rows)


def source_batches(connection: Connection) -> Iterator[list[CheckedSource]]:
    query, last = f"{_SOURCES} WHERE id > %s ORDER BY id LIMIT %s", 0
    while rows := rows_as(_checked_source, connection, query, [last, _BATCH], binary=True):
        yield rows
        last = rows[-1].id


def checked_sources(connection: Connection, source_ids: Iterable[int]) -> list[CheckedSource]:
    return rows_as(_checked_source, connection, f"{_SOURCES} WHERE id = ANY(%s::bigint[])", [id_array(source_ids)])


def replace_content(connection: Connection, source_id: int, content: bytes) -> None:
    connection.execute("UPDATE source SET content = %s WHERE id = %s", [pack_content(content), source_id])


def _checked_source(*row: Any) -> CheckedSource:
    source = CheckedSource(*row)
    return source._replace(content=unpack_content(source.content))


def _wrong_edges(connection: Connection) -> Iterator[Violation]:
    query = edges.DIFFERENCE.format(citations="s.document_id", edges="document_id")
    query += " SELECT document_id, group_id, new, old FROM difference ORDER BY 1, 2"
    for citing in in_blocks(connection, "SELECT id FROM document UNION SELECT document_id FROM edge ORDER BY 1"):
        rows = connection.execute(query, {"ids": id_array(row[0] for row in citing)}, prepare=False)
        for document_id, group_id, new, old in rows.fetchall():
            fault = "is missing" if old is None else "has no citation" if new is None else "has the wrong citation"
            detail = f"its edge to group {group_id} {fault}"
            yield Violation("edge", f"document {document_id}", detail, Remedy.EDGES, document_id)
