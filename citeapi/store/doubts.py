"""The documents that rest on a doubtful reading of a file."""

from citeapi.formats.entries import Doubt
from citeapi.store.database import Connection
from citeapi.store.packing import stated_record
from citeapi.store.paging import Pager

_IN_FORCE = """SELECT FROM source own JOIN act ON act.source_id = own.id
               WHERE own.document_id = d.id AND act.undone_by IS NULL"""
_DOUBTS = """extraction x JOIN source s ON s.id = x.source_id,
             LATERAL (SELECT * FROM document WHERE id = s.document_id OFFSET 0) d,
             jsonb_array_elements(x.doubts) AS doubt, rtrim(doubt ->> 0, 's') AS field"""
# A doubt ends when the document takes that part from elsewhere, or a curator sets or accepts it.
_STANDING = f"""
    SELECT d.id, jsonb_agg(DISTINCT doubt) AS doubts FROM {_DOUBTS}
    WHERE x.doubts IS NOT NULL AND s.standing IS NULL AND NOT d.withdrawn
      AND NOT EXISTS ({_IN_FORCE} AND act.kind = 'accept' AND act.made > s.added)
      AND CASE field
          WHEN 'text' THEN coalesce(d.text_id, s.id) = s.id
          WHEN 'reference' THEN coalesce(d.bibliography_id, s.id) = s.id
          ELSE d.record -> field IS NOT DISTINCT FROM x.record -> field
               AND NOT EXISTS ({_IN_FORCE} AND act.kind = 'correct' AND act.detail -> 'fields' ? field)
               AND d.id || field <> ALL(%(confirmed)s::text[])
          END
    GROUP BY d.id"""
_DOUBTFUL = Pager(_STANDING, "id DESC")


def doubtful(connection: Connection, start: int, count: int) -> tuple[int, dict[int, list[Doubt]]]:
    """The total, and a page of the documents with their doubts, newest first."""
    total, rows = _DOUBTFUL.page(connection, start, count, confirmed=_confirmed(connection))
    return total, {number: [Doubt(*doubt) for doubt in doubts] for number, doubts in rows}


def _confirmed(connection: Connection) -> list[str]:
    """The number of each document, with the doubted field, where a record gives the very value that was read."""
    query = f"""SELECT d.id, field, r.content FROM {_DOUBTS}, source r
                WHERE x.doubts IS NOT NULL AND d.record -> field = x.record -> field
                  AND r.document_id = d.id AND r.format = 'record' AND r.standing IS NULL"""
    rows = connection.execute(query, binary=True)
    return [f"{number}{field}" for number, field, content in rows if field in stated_record(None, content)]
