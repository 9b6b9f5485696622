import hashlib
import json
import zipfile

import psycopg
from hypothesis import given
from hypothesis import strategies as st

from citeapi.store.match_keys import CitationKeyIndex
from citeapi.store.migrations import migrate
from citeapi.store.packing import pack_content, pack_fields, unpack_content, unpack_fields
from tests.support.libraries import ROOT, record


@given(st.text(), st.integers(1, 200), st.text(), st.integers(-9999, 9999))
def test_fields_come_back_whatever_the_text(words, times, title, year):
    fields = {"title": title, "container-title": words, "issued": {"date-parts": [[year]]}}
    assert unpack_fields(words * times, pack_fields(words * times, fields)) == fields


def test_what_was_stored_still_unpacks():
    text = "Frond, N. Ferns. 2003."
    fields = {"author": [{"family": "Frond", "given": "N."}], "title": "Ferns", "issued": {"date-parts": [[2003]]}}
    assert unpack_fields(text, bytes.fromhex("07d363720309b3fae9b183b83c6029a55a00")) == fields


def test_a_long_record_is_deflated_and_keeps_its_signature(shelf):
    (uri,) = shelf.add(record("Ferns", abstract="The fronds unroll. " * 100))
    ((stored, size),) = shelf.sql("SELECT content, size FROM source")
    assert len(stored) < size / 2 and uri.endswith(hashlib.sha1(unpack_content(stored)).hexdigest())
    assert unpack_content(pack_content(b"{}")) == b"{}"


def test_the_migration_keeps_every_record_field_and_key_of_the_first_release(libraries):
    url = libraries.new_database("template0")
    migrate(url, "0014")
    with zipfile.ZipFile(ROOT / "tests/release/0.1.0/library.zip") as archive, psycopg.connect(url) as connection:
        for table in ("source", "act", "citation_group", "citation", "citation_key"):
            with connection.cursor().copy(f"COPY {table} FROM STDIN") as copy:
                copy.write(archive.read(f"tables/{table}"))
        long = json.dumps(record("Ferns", abstract="Wedel über Wedel. " * 100)).encode()
        connection.execute("UPDATE source SET content = %s WHERE id = (SELECT max(id) FROM source)", [long])
        # Enough keys for a lower level, and one that is common.
        connection.execute(
            """INSERT INTO citation_key SELECT hashint8extended(n, 0), n FROM generate_series(1, 30000) n
               UNION ALL SELECT 7, n FROM generate_series(1, 51) n"""
        )
        contents = dict(connection.execute("SELECT id, content FROM source").fetchall())
        citations = connection.execute("SELECT id, text, fields FROM citation ORDER BY id").fetchall()
        keys = dict(connection.execute("SELECT key, array_agg(id ORDER BY id) FROM citation_key GROUP BY 1").fetchall())
    migrate(url)
    with psycopg.connect(url) as connection:
        stored = dict(connection.execute("SELECT id, content FROM source").fetchall())
        assert {number: unpack_content(value) for number, value in stored.items()} == contents != stored
        rows = connection.execute("SELECT id, text, fields FROM citation ORDER BY id").fetchall()
        assert [(number, text, unpack_fields(text, packed)) for number, text, packed in rows] == citations != []
        assert [row[2][:2] for row in rows] == [pack_fields(text, fields)[:2] for _, text, fields in citations]
        found = {key: sorted(ids) for key, ids in CitationKeyIndex(connection).postings(keys).items()}
        assert found == {key: ids for key, ids in keys.items() if key != 7}
