"""Citations' fields, their keys and long records are packed, and three tables are written anew without slack."""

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
-- fields is the year in two bytes, then JSON deflated by a dictionary that ends with text: see store/packing.py.
-- Sources and groups are never deleted, so `citeapi check` looks after those two references, and not every insert.
DROP INDEX citation_by_source;
ALTER TABLE citation DROP CONSTRAINT citation_source_id_fkey, DROP CONSTRAINT citation_group_id_fkey,
    ALTER fields TYPE bytea USING pg_temp.packed('citation', id);
CREATE INDEX citation_by_source ON citation (source_id);

-- content is JSON, or a zlib stream of it.
ALTER TABLE source ALTER content TYPE bytea USING coalesce(pg_temp.packed('source', id), content);
ALTER TABLE source ALTER content SET STORAGE EXTERNAL;
DROP FUNCTION pg_temp.packed;
DROP TABLE pg_temp.packed;

CLUSTER citation_group USING citation_group_pkey;
REINDEX TABLE edge;

-- Derived: each entry is a key in 8 bytes and a citation's id in 5. store/key_buckets.py says which row has a key.
CREATE TABLE citation_key_bucket (slot bigint PRIMARY KEY, entries bytea NOT NULL CHECK (length(entries) % 13 = 0));
INSERT INTO citation_key_bucket
SELECT (key >> (64 - bits)) + (3::bigint << (bits - 1)), string_agg(int8send(key) || substr(int8send(id), 4), '')
FROM (SELECT key, unnest(CASE WHEN count(*) > 50 THEN '{0}' ELSE array_agg(id) END) AS id
      FROM citation_key GROUP BY key) entry,
     (SELECT 8 + 3 * ceil(log(8, greatest(count(*) / 25600.0, 1)))::integer AS bits FROM citation_key) level
GROUP BY 1;
DROP TABLE citation_key;
-- The id 0 marks a key that too many citations have shared.
CREATE VIEW citation_key AS
SELECT ('x' || encode(substr(entries, place, 8), 'hex'))::bit(64)::bigint AS key,
       ('x' || encode(substr(entries, place + 8, 5), 'hex'))::bit(40)::bigint AS id
FROM citation_key_bucket, generate_series(1, length(entries), 13) AS place;
ANALYZE citation, source, citation_key_bucket
"""
USUAL_JSON = (
    b'"publisher-place":"","publisher":"","editor":[{"literal":"","URL":"https://","DOI":"10.","volume":"","issue":"'
    b'","page":"","container-title":"","title":"{"author":[{"family":"'
    b'"}],"issued":{"date-parts":[[20]]},"title":"","given":""},{"family":"'
)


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
    deflater = zlib.compressobj(wbits=-11, memLevel=4, zdict=USUAL_JSON + text.encode())
    compact = json.dumps(json.loads(fields), ensure_ascii=False, separators=(",", ":")).encode()
    return (year or 0).to_bytes(2) + deflater.compress(compact) + deflater.flush()
