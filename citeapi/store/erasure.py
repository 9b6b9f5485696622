"""Erases everything that was given as a source, or read from it."""

from citeapi.store.database import Connection, column
from citeapi.store.match_keys import CitationKeyIndex
from citeapi.store.packing import pack_fields

_OWN_CITATIONS = "SELECT {} FROM citation WHERE source_id = %(id)s"
_STATEMENTS = (
    "UPDATE source SET content = NULL, holding = 'purged' WHERE id = %(id)s",
    """UPDATE extraction SET (record, header, text, page_starts, doubts, scanned_pages)
       = ('{}', '', '', NULL, NULL, NULL) WHERE source_id = %(id)s""",
    "DELETE FROM recognised_page WHERE source_id = %(id)s",
    "UPDATE origin SET (raw, url, folders) = (NULL, NULL, NULL) WHERE source_id = %(id)s",
    "DELETE FROM text_key WHERE id = %(id)s",
    """UPDATE act SET detail = detail || '{"text": ""}' WHERE source_id = %(id)s AND kind = 'relink'""",
    f"""UPDATE act SET detail = detail - 'like'
        WHERE kind = 'relink' AND detail ->> 'like' IN ({_OWN_CITATIONS.format("text")})""",
    "UPDATE citation SET (position, text, fields, contexts) = (NULL, '', %(fields)s, NULL) WHERE source_id = %(id)s",
)


def erase_source(connection: Connection, source_id: int) -> None:
    CitationKeyIndex(connection).remove_all_of(column(connection, _OWN_CITATIONS.format("id"), {"id": source_id}))
    for statement in _STATEMENTS:
        connection.execute(statement, {"id": source_id, "fields": pack_fields("", {})})
