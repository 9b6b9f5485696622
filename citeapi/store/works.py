"""Works as the nodes of the citation graph: documents that are not withdrawn, and works that are only cited.

A work's number is its document's, or else the negative of its group's.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from citeapi.model.names import Name
from citeapi.model.records import Record, author_names, year_of
from citeapi.model.uris import GroupHandle, Handle
from citeapi.store.database import Connection, id_array, in_blocks, scalar
from citeapi.store.packing import unpack_fields


class WorkRow(NamedTuple):
    """A work that is only cited has the `text` and `fields` of a reference to it."""

    handle: Handle | GroupHandle
    citation_count: int
    title: str | None
    authors: list[str]
    year: int | None
    venue: str | None
    doi: str | None
    first_author: Name | None
    text: str | None = None
    fields: Record | None = None


_HELD = """SELECT d.id, d.sha1, d.sha256, coalesce((SELECT size FROM citation_group WHERE id = d.group_id), 0),
                  d.title, d.authors, d.year, d.record ->> 'container-title', d.record ->> 'DOI',
                  d.record -> 'author' -> 0
           FROM document d WHERE NOT d.withdrawn"""
_IS_ONLY_CITED = "g.size > 0 AND NOT EXISTS (SELECT FROM document WHERE group_id = g.id)"
_ONLY_CITED = f"""SELECT g.id, g.unknown_sha1, g.size, c.texts, c.fields FROM citation_group g, LATERAL (
                      SELECT array_agg(text ORDER BY id) AS texts, array_agg(fields ORDER BY id) AS fields FROM citation
                      WHERE id = ANY(ARRAY(SELECT citation_id FROM edge WHERE group_id = g.id
                                           ORDER BY document_id LIMIT 5))) c
                  WHERE {_IS_ONLY_CITED} AND c.texts IS NOT NULL"""


def get(connection: Connection, numbers: Iterable[int]) -> dict[int, WorkRow]:
    """In the order asked. A work that only withdrawn documents cite is left out, as they are."""
    asked = list(numbers)
    held = connection.execute(f"{_HELD} AND d.id = ANY(%s::bigint[])", [id_array(n for n in asked if n > 0)])
    found = {row[0]: _held(row) for row in held.fetchall()}
    if groups := [-number for number in asked if number < 0]:
        cited = connection.execute(f"{_ONLY_CITED} AND g.id = ANY(%s::bigint[])", [id_array(groups)])
        found |= {-row[0]: _only_cited(row) for row in cited.fetchall()}
    return {number: found[number] for number in asked if number in found}


def every(connection: Connection, held_only: bool) -> Iterator[WorkRow]:
    """Needs a transaction."""
    for block in in_blocks(connection, f"{_HELD} ORDER BY d.id"):
        yield from map(_held, block)
    for block in () if held_only else in_blocks(connection, f"{_ONLY_CITED} ORDER BY g.id"):
        yield from map(_only_cited, block)


def are_more_than(connection: Connection, most: int, held_only: bool) -> bool:
    cited = "" if held_only else f"UNION ALL SELECT FROM citation_group g WHERE {_IS_ONLY_CITED}"
    query = f"SELECT EXISTS (SELECT FROM document WHERE NOT withdrawn {cited} OFFSET %s)"
    return bool(scalar(connection, query, [most]))


def _held(row: tuple[Any, ...]) -> WorkRow:
    return WorkRow(Handle(*row[:3]), *row[3:])


def _only_cited(row: tuple[Any, ...]) -> WorkRow:
    """Of the first few references to it, one that names it best: some are a bare DOI."""
    number, digest, size, texts, packed = row
    readings = zip(texts, map(unpack_fields, texts, packed), strict=True)
    text, fields = max(readings, key=lambda reading: [name in reading[1] for name in ("title", "issued", "DOI")])
    named = fields.get("title"), author_names(fields), year_of(fields), fields.get("container-title"), fields.get("DOI")
    return WorkRow(
        GroupHandle(number, digest, None), size, *named, next(iter(fields.get("author", ())), None), text, fields
    )
