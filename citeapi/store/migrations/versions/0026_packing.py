"""Citations' fields, their keys and long records are packed, and the numbers of sources and groups are narrower."""

import json
import zlib
from collections.abc import Callable
from typing import Any

from alembic import context, op

revision = "0026"
down_revision = "0025"

BEFORE = """
CREATE TEMPORARY TABLE packed (kind text, id bigint, value bytea, PRIMARY KEY (kind, id));
CREATE FUNCTION pg_temp.packed(text, bigint) RETURNS bytea LANGUAGE sql STABLE
RETURN (SELECT value FROM pg_temp.packed WHERE kind = $1 AND id = $2)
"""
SCHEMA = """
-- fields is the year in two bytes, then JSON deflated with text as its dictionary: see store/packing.py.
-- Sources and groups are never deleted, so `citeapi check` looks after those two references, and not every insert.
DROP INDEX citation_by_source;
ALTER INDEX citation_pkey SET (fillfactor = 100);
ALTER INDEX edge_pkey SET (fillfactor = 100);
ALTER TABLE citation DROP CONSTRAINT citation_source_id_fkey, DROP CONSTRAINT citation_group_id_fkey,
    ALTER source_id TYPE integer, ALTER group_id TYPE integer, ADD CHECK (id < 4294967296),
    ALTER fields TYPE bytea USING pg_temp.packed('citation', id);
CREATE INDEX citation_by_source ON citation (source_id) WITH (fillfactor = 100);

-- content is JSON, or a zlib stream of it.
ALTER TABLE source ALTER content TYPE bytea USING coalesce(pg_temp.packed('source', id), content);
ALTER TABLE source ALTER content SET STORAGE EXTERNAL;
DROP FUNCTION pg_temp.packed;
DROP TABLE pg_temp.packed;

-- Writers take turns, and give no digest twice.
ALTER TABLE citation_group DROP CONSTRAINT citation_group_unknown_sha1_key, RESET (fillfactor),
    ALTER id TYPE integer, ALTER current_id TYPE integer, ALTER source_id TYPE integer;
CREATE INDEX citation_group_digest ON citation_group USING hash (unknown_sha1);
ALTER TABLE edge ALTER document_id TYPE integer, ALTER group_id TYPE integer;

-- Derived: each entry is a key in 8 bytes and a citation's id in 4. store/key_buckets.py says which row has a key.
CREATE TABLE citation_key_bucket (slot bigint PRIMARY KEY, entries bytea NOT NULL CHECK (length(entries) % 12 = 0));
INSERT INTO citation_key_bucket
SELECT (key >> (64 - bits)) + (3::bigint << (bits - 1)), string_agg(int8send(key) || substr(int8send(id), 5), '')
FROM (SELECT key, unnest(CASE WHEN count(*) > 50 THEN '{0}' ELSE array_agg(id) END) AS id
      FROM citation_key GROUP BY key) entry,
     (SELECT 8 + 3 * ceil(log(8, greatest(count(*) / 25600.0, 1)))::integer AS bits FROM citation_key) level
GROUP BY 1;
DROP TABLE citation_key;
-- The id 0 marks a key that too many citations have shared.
CREATE VIEW citation_key AS
SELECT ('x' || encode(substr(entries, place, 8), 'hex'))::bit(64)::bigint AS key,
       ('x' || encode(substr(entries, place + 8, 4), 'hex'))::bit(32)::bigint AS id
FROM citation_key_bucket, generate_series(1, length(entries), 12) AS place;
ANALYZE citation, source, citation_group, edge, citation_key_bucket
"""
USUAL_PIECES = (
    b'{"DOI":"10.', b'{"URL":"http', b'{"author":[{"family":"', b'","author":[{"family":"', b'"},{"family":"',
    b'","given":"', b'"}],"container-title":"', b'"}],"issued":{"date-parts":[[', b'","issued":{"date-parts":[[',
    b'","issue":"', b']]},"page":"', b']]},"publisher":"', b']]},"title":"', b'","publisher":"',
    b'","publisher-place":"', b'","title":"', b'","volume":"',
)  # fmt: skip


def upgrade() -> None:
    op.execute(BEFORE)
    if not context.is_offline_mode():
        year = "substring(fields #>> '{issued,date-parts,0,0}' FROM '^[0-9]{1,4}$')::integer"
        _pack("citation", f"SELECT id, text, fields::text, {year} FROM citation", _fields)
        _pack("source", "SELECT id, content FROM source WHERE length(content) >= 1000", zlib.compress)
    op.execute(SCHEMA)


def _pack(kind: str, query: str, pack: Callable[..., bytes]) -> None:
    connection: Any = op.get_bind().connection.driver_connection
    with connection.cursor("unpacked", binary=True) as cursor:
        cursor.execute(query)
        while rows := cursor.fetchmany(500):
            with connection.cursor().copy("COPY pg_temp.packed FROM STDIN") as copy:
                for number, *values in rows:
                    copy.write_row((kind, number, pack(*values)))


def _fields(text: str, fields: str, year: int | None) -> bytes:
    coded = json.dumps(json.loads(fields), ensure_ascii=False, sort_keys=True, separators=(",", ":")).encode()
    for place, piece in enumerate(USUAL_PIECES):
        coded = coded.replace(piece, bytes([place]))
    deflater = zlib.compressobj(wbits=-11, memLevel=4, zdict=text.encode())
    return (year or 0).to_bytes(2) + deflater.compress(coded) + deflater.flush()
