"""Questions about the citation graph."""

from collections.abc import Iterable, Iterator
from typing import Literal

from sqlalchemy import Double, SelectBase, desc, func, literal_column, select

from citeapi.store.database import Connection, Rows, id_array, in_blocks, mapping, scalar
from citeapi.store.packing import YEAR_OF_FIELDS
from citeapi.store.paging import Pager, paged
from citeapi.store.queries import Expression, Given, Query, in_order, parameter
from citeapi.store.tables import citation, citation_group, document

# Bounds the cost around a work that thousands cite, which says little about any two of them.
MAX_CITING = 2000
_CO_CITED = Pager(
    """SELECT min(other.citation_id) AS id, count(*) AS score
       FROM (SELECT * FROM edge WHERE group_id = %(id)s ORDER BY document_id DESC LIMIT %(most)s) own,
            LATERAL (SELECT * FROM edge WHERE document_id = own.document_id OFFSET 0) other
       WHERE other.group_id <> own.group_id GROUP BY other.group_id""",
    "score DESC, id",
)
# Sums of floats depend on their order; rounding keeps ties, and so pages, stable.
_COUPLED = Pager(
    """SELECT other.document_id AS id, round(sum(1::float8 / g.size) * 1e12) / 1e12 AS score, count(*)
       FROM edge own JOIN citation_group g ON g.id = own.group_id,
            LATERAL (SELECT document_id FROM edge WHERE group_id = own.group_id OFFSET 0) other
       WHERE own.document_id = %(id)s AND g.size <= %(most)s AND other.document_id <> own.document_id
       GROUP BY other.document_id""",
    "score DESC, id",
)


def _ranking(_: Given, table: str, rank: str) -> SelectBase:
    hit, own = in_order(parameter("ids", "bigint[]")), citation_group.alias("own")
    if table == "document":
        group_id, joined = document.c.group_id, hit.join(document, document.c.id == hit.c.id)
    else:
        group_id, joined = own.c.current_id, hit.join(citation, citation.c.id == hit.c.id)
        joined = joined.join(own, own.c.id == citation.c.group_id)
    known: list[Expression] = [document.c.year]
    if rank == "citations":
        known, joined = [citation_group.c.size], joined.outerjoin(citation_group, citation_group.c.id == group_id)
    elif table == "citation":
        known.insert(0, literal_column(YEAR_OF_FIELDS))
        joined = joined.outerjoin(document, document.c.group_id == group_id)
    value = func.coalesce(*known, 0).cast(Double).label("value")
    return paged(select(hit.c.id, value).select_from(joined).order_by(desc(value), hit.c.place))


_TOP = Query(_ranking, prepare=False)


def edges_to(connection: Connection, group_id: int, start: int, count: int) -> list[tuple[int, int]]:
    """A page of the citing documents, each with its citation."""
    query = "SELECT document_id, citation_id FROM edge WHERE group_id = %s ORDER BY document_id OFFSET %s LIMIT %s"
    return connection.execute(query, [group_id, start, count]).fetchall()


def co_cited(connection: Connection, group_id: int, start: int, count: int) -> tuple[int, Rows]:
    """The total, and a page of (citation, documents citing both) for the works cited together with one."""
    return _CO_CITED.page(connection, start, count, id=group_id, most=MAX_CITING)


def coupled(connection: Connection, document_id: int, start: int, count: int) -> tuple[int, Rows]:
    """The total, and a page of (document, score, shared works) for the documents that cite what one cites."""
    return _COUPLED.page(connection, start, count, id=document_id, most=MAX_CITING)


def top(
    connection: Connection,
    table: Literal["document", "citation"],
    rank: Literal["citations", "date"],
    ids: Iterable[int],
    start: int,
    count: int,
) -> list[tuple[int, float]]:
    """A page of the given documents or citations, with the value that ranks them. Ties keep the given order."""
    return _TOP.rows(connection, table, rank, ids=id_array(ids), start=start, count=count)


def link_count(connection: Connection) -> int:
    return int(scalar(connection, "SELECT count(*) FROM edge"))


def citing_years(connection: Connection, group_id: int) -> dict[int, int]:
    """How many documents of each year cite the work."""
    query = """SELECT d.year, count(*) FROM edge e JOIN document d ON d.id = e.document_id
               WHERE e.group_id = %s AND d.year IS NOT NULL GROUP BY 1 ORDER BY 1"""
    return mapping(connection, query, [group_id])


def held_edges(connection: Connection) -> Iterator[list[tuple[int, int]]]:
    """All (citing, cited) pairs of held documents, in blocks."""
    query = "SELECT e.document_id, d.id FROM document d JOIN edge e ON e.group_id = d.group_id"
    return in_blocks(connection, query, size=100_000)
