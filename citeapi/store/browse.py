"""Lists that readers browse: documents, venues, wanted works and co-authors."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, Literal, NamedTuple

from sqlalchemy import GenerativeSelect, SelectBase, func, select

from citeapi.model.records import Record
from citeapi.model.uris import GroupHandle, Handle
from citeapi.store.agents import AgentKind
from citeapi.store.database import Connection, column, hot_rows, id_array, mapping, rows_as
from citeapi.store.external_links import LINKS_OF_GROUP
from citeapi.store.packing import stated_record, unpack_fields
from citeapi.store.paging import Pager, paged
from citeapi.store.queries import Expression, Given, Query, in_order, parameter
from citeapi.store.tables import citation_group, document, edge


class Listed(NamedTuple):
    """What a list shows of a document. A summary ends at the year: the rest would double the time to read it."""

    handle: Handle
    title: str | None
    authors: list[str]
    year: int | None
    venue: str | None = None
    citation_count: int = 0
    added: datetime | None = None


class VenueRow(NamedTuple):
    key: str
    name: str
    document_count: int
    first_year: int | None
    last_year: int | None


class Edition(NamedTuple):
    year: int | None
    name: str
    document_count: int


class WantedRow(NamedTuple):
    group: GroupHandle
    size: int
    text: str
    fields: Record
    links: list[tuple[str, str]] | None  # library, URI


_USUAL_NAME = "mode() WITHIN GROUP (ORDER BY record ->> 'container-title')"
_VENUES = Pager(
    """SELECT venue_key, count(*) AS size, min(year), max(year) FROM document
       WHERE venue_key IS NOT NULL AND NOT withdrawn GROUP BY 1""",
    "size DESC, venue_key",
)
_WANTED = Pager(
    "SELECT id, size FROM citation_group WHERE source_id IS NULL AND current_id = id AND size > 0",
    "size DESC, id",
    indexed=True,
)


def _listing(ids: Expression, is_summary: bool) -> SelectBase:
    asked, d, group = in_order(ids), document.alias("d"), citation_group.alias("g")
    summary = select(*d.c["id", "sha1", "sha256", "title", "authors", "year"]).join_from(asked, d, d.c.id == asked.c.id)
    more = d.c.record.op("->>")("container-title"), func.coalesce(group.c.size, 0), d.c.added
    full = summary.add_columns(*more).outerjoin(group, group.c.id == d.c.group_id).where(~d.c.withdrawn)
    return (summary if is_summary else full).order_by(asked.c.place)


def _page_of(ids: GenerativeSelect) -> Expression:
    """Only ids are sorted and skipped, so that no record outside the page is read."""
    return func.array(paged(ids).scalar_subquery())


def _held(_: Given, order: str) -> SelectBase:
    d, size = document.c, citation_group.c.size
    ids = select(d.id).where(~d.withdrawn)
    orders = {
        "added": ids.order_by(d.added.desc(), d.id.desc()),
        "citations": ids.where(citation_group.c.id == d.group_id, size > 0).order_by(size.desc(), d.id),
    }
    return _listing(_page_of(orders[order]), is_summary=False)


def _citing(_: Given) -> SelectBase:
    ids = select(edge.c.document_id).where(edge.c.group_id == parameter("group")).order_by(edge.c.document_id)
    return _listing(_page_of(ids), is_summary=True)


_ASKED = Query(lambda _, is_summary: _listing(parameter("ids", "bigint[]"), is_summary))
_HELD, _CITING = Query(_held), Query(_citing)


def summaries(connection: Connection, document_ids: Iterable[int]) -> dict[int, Listed]:
    """In the order asked, withdrawn or not."""
    return {row[0]: _listed(row) for row in _ASKED.rows(connection, True, ids=id_array(document_ids))}


def listed(connection: Connection, document_ids: Iterable[int]) -> dict[int, Listed]:
    """Those that are not withdrawn, in the order asked."""
    return {row[0]: _listed(row) for row in _ASKED.rows(connection, False, ids=id_array(document_ids))}


def held(connection: Connection, order: Literal["added", "citations"], start: int, count: int) -> list[Listed]:
    """A page of the documents that are not withdrawn, latest or most cited first. By citations, only cited ones."""
    return [_listed(row) for row in _HELD.rows(connection, order, start=start, count=count)]


def citing(connection: Connection, group_id: int, start: int, count: int) -> list[Listed]:
    """Summaries of a page of the documents that cite a work, in the order they were added."""
    return [_listed(row) for row in _CITING.rows(connection, group=group_id, start=start, count=count)]


def _listed(row: tuple[Any, ...]) -> Listed:
    return Listed(Handle(*row[:3]), *row[3:])


def venues(connection: Connection, start: int, count: int) -> tuple[int, list[VenueRow]]:
    """How many there are, and a page of them, largest first."""
    total, rows = _VENUES.page(connection, start, count)
    names = venue_names(connection, [row[0] for row in rows])
    return total, [VenueRow(key, names[key], *rest) for key, *rest in rows]


def venue_names(connection: Connection, keys: Iterable[str]) -> dict[str, str]:
    """The usual name of each that is held."""
    query = f"SELECT venue_key, {_USUAL_NAME} FROM document WHERE venue_key = ANY(%s) AND NOT withdrawn GROUP BY 1"
    return mapping(connection, query, [list(keys)])


def editions(connection: Connection, key: str) -> list[Edition]:
    query = f"""SELECT year, {_USUAL_NAME}, count(*) FROM document WHERE venue_key = %s AND NOT withdrawn
                GROUP BY year ORDER BY year DESC NULLS LAST"""
    return rows_as(Edition, connection, query, [key])


def wanted(connection: Connection, start: int, count: int) -> tuple[int, list[WantedRow]]:
    """How many cited works are not held, and a page of them with their earliest citations, most cited first."""
    total, page = _WANTED.page(connection, start, count)
    query = f"""SELECT now.id, now.unknown_sha1, now.size, c.text, c.fields, {LINKS_OF_GROUP} FROM citation_group now
                JOIN citation c ON c.id = (SELECT min(citation_id) FROM edge WHERE group_id = now.id)
                WHERE now.id = ANY(%s::bigint[]) ORDER BY now.size DESC, now.id"""
    rows = hot_rows(connection, query, [id_array(number for number, _ in page)])
    return total, [
        WantedRow(GroupHandle(number, digest, None), size, text, unpack_fields(text, packed), links)
        for number, digest, size, text, packed, links in rows
    ]


def co_authors(connection: Connection, person_id: int, count: int) -> list[tuple[int, str, int]]:
    """Each one's id, usual name and number of shared documents, closest first."""
    return connection.execute(
        """SELECT person_id, mode() WITHIN GROUP (ORDER BY name), count(DISTINCT document_id) FROM mention
           WHERE document_id = ANY(ARRAY(SELECT document_id FROM mention WHERE person_id = %s)) AND person_id <> %s
           GROUP BY 1 ORDER BY 3 DESC, 2, 1 LIMIT %s""",
        [person_id, person_id, count],
    ).fetchall()


def bearers(connection: Connection, person_ids: list[int]) -> list[tuple[int, str, int, str | None]]:
    """Each person's id, usual name, number of documents and usual affiliation, in the order asked."""
    return connection.execute(
        """SELECT person_id, mode() WITHIN GROUP (ORDER BY name), count(DISTINCT document_id),
                  mode() WITHIN GROUP (ORDER BY affiliations[1])
           FROM unnest(%s::bigint[]) WITH ORDINALITY AS asked (person_id, place) JOIN mention USING (person_id)
           GROUP BY person_id, place ORDER BY place""",
        [person_ids],
    ).fetchall()


def ranges_held(connection: Connection, size: int) -> list[int]:
    """Which ranges of `size` ids have a document, counted from 0. It costs a look into the index for each range."""
    query = """SELECT n FROM generate_series(0, (SELECT max(id) FROM document) / %(size)s) n
               WHERE (SELECT id FROM document WHERE id >= n * %(size)s AND NOT withdrawn ORDER BY id LIMIT 1)
                     < (n + 1) * %(size)s"""
    return column(connection, query, {"size": size})


def handles_between(connection: Connection, first: int, end: int) -> list[Handle]:
    query = "SELECT id, sha1, sha256 FROM document WHERE id >= %s AND id < %s AND NOT withdrawn ORDER BY id"
    return rows_as(Handle, connection, query, [first, end], binary=True)


def act_titles(connection: Connection, act_ids: Iterable[int]) -> dict[int, list[str | None]]:
    """For each act, the titles of its two documents. Where both are now one, the titles of its two sources."""
    query = """SELECT act.id, d.title, x.record, s.content FROM act
               JOIN source one ON one.id = act.source_id LEFT JOIN source other ON other.id = act.other_id
               JOIN source named ON named.id IN (one.id, other.id) JOIN document d ON d.id = named.document_id
               LEFT JOIN source s
                   ON s.id = named.id AND one.document_id = other.document_id AND s.standing IS DISTINCT FROM 'removed'
               LEFT JOIN extraction x ON x.source_id = s.id
               WHERE act.id = ANY(%s::bigint[]) ORDER BY named.id <> one.id"""
    titles: dict[int, list[str | None]] = {number: [] for number in act_ids}
    for number, title, *stated in connection.execute(query, [id_array(titles)], binary=True):
        titles[number].append(stated_record(*stated).get("title", title))
    return titles


def agent_names(connection: Connection, kind: AgentKind, ids: Iterable[int]) -> dict[int, str]:
    """The names under which these very numbers were founded, whatever has been merged since."""
    return mapping(connection, f"SELECT id, name FROM {kind} WHERE id = ANY(%s::bigint[])", [id_array(ids)])
