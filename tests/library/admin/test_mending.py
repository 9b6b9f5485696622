import json
from dataclasses import replace

import pytest

from citeapi.library.admin.mending import rebuild_damaged
from citeapi.library.admin.rebuild import regroup_library
from citeapi.library.admin.reextracting import reextract_library
from citeapi.library.checking import check_all
from citeapi.library.followers.runner import catch_up
from citeapi.library.graph.additions import replace_reading
from citeapi.library.ingest.inputs import inputs_at
from citeapi.library.ingest.pipeline import ingest
from citeapi.library.ingest.prepare import prepare_file
from citeapi.matching.profiles import work_profile
from citeapi.operations.followers import FOLLOWERS as ALL_FOLLOWERS
from citeapi.operations.local import LocalOperations
from citeapi.references import entries, parsing
from citeapi.search.engine import Collection, Item
from citeapi.store.packing import pack_fields
from tests.support.libraries import EXAMPLES, record
from tests.support.servers import run, run_json

FOLLOWERS = [follower for follower in ALL_FOLLOWERS if follower.name != "sparql"]
FERNS = "N. Frond. Ferns of the upper gorge. Journal of Damp Places 12(3), 41-59, 2003."
MOORING = record("Mooring schedules for harbours", DOI="10.5555/moor", container_title="Harbour Review", keyword="tide")
CITING = record("Tides and timetables of river ferries", "Tom Ullman", cites=[{"DOI": "10.5555/moor"}, FERNS])
TABLES = {
    "document": "*",
    "source": "*",
    "extraction": "*",
    "citation": "*",
    "citation_group": "*",
    "edge": "*",
    "source_profile": "*",
    "source_key": "*",
    "text_key": "*",
    "citation_key JOIN citation USING (id) JOIN citation_group g ON g.id = group_id AND g.source_id ISNULL": "key",
    "act": "*",
    "mention": "*",
    "document_term": "*",
    "signature": "*",
    "signature_bucket": "*",
    "oai_item": "id, type",
}
OTHER_KEYS = """UPDATE citation_key_bucket SET entries = (
                    SELECT coalesce(string_agg(overlay(substr(entries, place, 12) PLACING 'rot' FROM 6), ''), '')
                    FROM generate_series(1, length(entries), 12) place)"""
PAPER = "source_id = (SELECT min(id) FROM source WHERE format = 'pdf')"


def rows(shelf):
    catch_up(shelf.library, *FOLLOWERS)
    query = "SELECT t::text FROM (SELECT {} FROM {}) t ORDER BY 1"
    return {table: shelf.sql(query.format(columns, table)) for table, columns in TABLES.items()}


def problems(shelf):
    return [(one.kind, one.subject, one.detail) for one in check_all(shelf.library, FOLLOWERS)]


def fill(shelf):
    """The examples, with a merge, a correction, a withdrawal and a relinked citation."""
    list(ingest(shelf.context, inputs_at([EXAMPLES])))
    mooring, citing, _, gone = shelf.add(MOORING, CITING, {**MOORING, "volume": "3"}, record("Notes on lichens"))
    curator = LocalOperations(shelf.context)
    curator.correct_metadata(mooring, json.dumps({"title": "Mooring schedules for crowded harbours"}))
    curator.withdraw(gone)
    curator.relink_citation(curator.get_citations(citing).items[0].uri)
    catch_up(shelf.library, *FOLLOWERS)


@pytest.fixture(scope="module")
def filled(libraries):
    with libraries.open() as shelf:
        fill(shelf)
        yield shelf, rows(shelf)


@pytest.mark.parametrize(
    ("statement", "kinds"),
    [
        ("UPDATE document SET title = 'x'", "document"),
        ("UPDATE document SET authors = '{}', year = 1900, venue_key = 'x'", "document"),
        ("UPDATE document SET record = 'null', withdrawn = NOT withdrawn", "document edge"),
        ("UPDATE document SET text_id = NULL, bibliography_id = NULL", "document edge"),
        ("DELETE FROM document", "document edge"),
        ("UPDATE source SET standing = 'removed' WHERE id = 1", "document edge"),
        ("UPDATE citation SET text = 'x'", "citations"),
        ("UPDATE citation SET fields = 'rot'", "citations"),
        (f"UPDATE citation SET fields = '\\x{pack_fields('', {}).hex()}'", "citations"),
        (f"UPDATE citation SET fields = '\\x{pack_fields('', {'title': 'x'}).hex()}'", "citations"),
        ("UPDATE citation SET position = position + 1", "citations"),
        ("UPDATE extraction SET text = ''", "document extraction"),
        (f"UPDATE extraction SET text = left(text, length(text) / 2) WHERE {PAPER}", "extraction"),
        ("UPDATE extraction SET header = ''", "extraction"),
        ("UPDATE extraction SET header = 'overwritten'", "extraction"),
        (f"""UPDATE extraction SET record = record || '{{"title": "x"}}' WHERE {PAPER}""", "extraction profile"),
        (f"UPDATE extraction SET record = record - 'reference' WHERE {PAPER}", "extraction"),
        (f"UPDATE extraction SET record = '[]' WHERE {PAPER}", "extraction"),
        (f"DELETE FROM extraction WHERE {PAPER}", "extraction"),
        ("UPDATE source_profile SET profile = 'rot'", "profile"),
        ("DELETE FROM source_key WHERE key % 7 = 0", "keys"),
        ("INSERT INTO source_key VALUES (1, 1), (1, 9999)", "keys"),
        ("DELETE FROM text_key", "keys"),
        ("DELETE FROM citation_key_bucket", "keys"),
        (OTHER_KEYS, "keys"),
        ("DELETE FROM edge", "edge group"),
        ("INSERT INTO edge VALUES (9999, 1, 1)", "edge group"),
        ("UPDATE citation_group SET size = 77", "group"),
        ("UPDATE source SET document_id = 9999 WHERE id = 2", "document merge"),
        ("UPDATE merge SET undone = now()", "merge"),
        ("UPDATE mention SET name = 'x'", "follower"),
        ("UPDATE mention SET person_id = NULL", "follower"),
        ("DELETE FROM mention; DELETE FROM document_term; DELETE FROM oai_item", "follower"),
        ("DELETE FROM signature; INSERT INTO document_term VALUES (9999, 1, 'record')", "follower"),
        ("UPDATE signature_bucket SET low = 0", "follower"),
    ],
)
def test_damage_is_found_and_every_row_comes_back(filled, statement, kinds):
    shelf, sound = filled
    assert rows(shelf) == sound
    shelf.sql(statement)
    repairs = list(rebuild_damaged(shelf.library, FOLLOWERS))
    assert {repair.problem.kind for repair in repairs} >= set(kinds.split())
    assert [repair for repair in repairs if not repair.repaired] == []
    assert rows(shelf) == sound


def test_the_command_reports_and_mends_everything_at_once(filled):
    shelf, sound = filled
    shelf.sql(
        """UPDATE document SET title = 'x', record = record || '{"title": "x"}'; UPDATE citation SET text = 'x';
           UPDATE extraction SET text = ''; DELETE FROM source_key; DELETE FROM text_key;
           DELETE FROM citation_key_bucket"""
    )
    folder = shelf.library.folder
    found = run_json(folder, "check", code=1)
    assert {line["kind"] for line in found} == {"document", "citations", "extraction", "keys"}
    assert run_json(folder, "check", "--rebuild") == [line | {"repaired": True} for line in found]
    assert run(folder, "check").stderr == "no damage found\n"
    assert rows(shelf) == sound


@pytest.mark.parametrize("damage", ["lost", "stale", "extra", "citations"])
def test_an_index_that_claims_to_be_current_is_searched(filled, damage):
    shelf, _ = filled
    catch_up(shelf.library, *FOLLOWERS)
    ((number, title),) = shelf.sql("SELECT id, title FROM document WHERE bibliography_id NOTNULL ORDER BY id LIMIT 1")
    with shelf.library.index.writing() as writer:
        writer.replace(
            *{
                "lost": (Collection.DOCUMENTS, [number], []),
                "stale": (Collection.DOCUMENTS, [number], [Item(number, number, {"title": title})]),
                "extra": (Collection.DOCUMENTS, [], [Item(9999, 9999, {"title": title})]),
                "citations": (Collection.CITATIONS, [number], []),
            }[damage]
        )
        writer.commit(writer.state)
    ((problem, repaired, _),) = rebuild_damaged(shelf.library, FOLLOWERS)
    assert (problem.subject, repaired) == ("index", True)
    assert problem.detail.endswith(f"wrong for document {9999 if damage == 'extra' else number}")


def test_a_sound_library_raises_no_alarm(shelf):
    fill(shelf)
    assert problems(shelf) == []
    shelf.add({**MOORING, "issue": "2"}, record("A later note", cites=[FERNS]))
    assert problems(shelf) == []  # followers that are merely behind
    regroup_library(shelf.library)
    list(reextract_library(shelf.context))
    catch_up(shelf.library, *FOLLOWERS)
    assert problems(shelf) == []


def test_what_an_earlier_extractor_and_parser_made_is_no_damage(shelf, monkeypatch):
    fill(shelf)
    monkeypatch.setattr(entries, "parse_references", lambda texts: parsing.parse_references(texts, "rules"))
    for number, format, sha256 in shelf.sql("SELECT id, format, sha256 FROM source WHERE format <> 'record'"):
        content = shelf.library.files.path(sha256).read_bytes()
        older = prepare_file(content, format)[0].extraction
        older = replace(older, text=older.text.replace(". ", ", ", 3) + " Page 9.", header=older.header[:-9])
        older.record["title"] = " ".join(older.record["title"].split()[:-1])
        older.record["reference"] = older.record.get("reference", [])[:-1]
        with shelf.library.database.write() as connection:
            replace_reading(connection, shelf.library.settings, number, prepare_file(content, format, older)[0])
    monkeypatch.undo()
    assert problems(shelf) == []


def test_a_read_only_library_can_be_checked(shelf):
    shelf.add(MOORING, CITING)
    catch_up(shelf.library, *FOLLOWERS)
    ((name,),) = shelf.sql("SELECT current_database()")
    shelf.sql(f"ALTER DATABASE {name} SET default_transaction_read_only = on")
    assert run(shelf.library.folder, "check").stderr == "no damage found\n"


def test_a_mirror_that_accepts_metadata_raises_no_alarm(libraries, example_server):
    folder = libraries.new_folder()
    run(folder, "mirror", example_server.base, "--key", example_server.key, "--metadata", "accept")
    with libraries.open(folder) as shelf:
        catch_up(shelf.library, *FOLLOWERS)
        assert problems(shelf) == []


def test_a_source_that_the_first_release_left_uncorrected_raises_no_alarm(shelf):
    (uri,) = shelf.add(MOORING)
    LocalOperations(shelf.context).correct_metadata(uri, '{"issue": "7"}')
    shelf.add(later := {**MOORING, "volume": "3"})
    assert shelf.sql("SELECT document_id FROM source") == [(1,), (1,)]
    shelf.sql("UPDATE source_profile SET profile = %s", work_profile(later).dump())
    ((first,),) = shelf.sql("SELECT 'SHA1:' || encode(sha1, 'hex') FROM source WHERE id = 1")
    assert [problem[:2] for problem in problems(shelf)] == [("profile", first)]


def test_a_lost_citation_is_made_again(shelf):
    shelf.add(MOORING, CITING)
    shelf.sql("DELETE FROM citation WHERE position = 0")
    assert all(repair.repaired for repair in rebuild_damaged(shelf.library, FOLLOWERS))
    assert shelf.sql("SELECT size FROM citation_group WHERE source_id = 1") == [(1,)]
    assert shelf.sql("SELECT id, position FROM citation ORDER BY id") == [(2, 1), (3, 0)]


def test_what_is_left_of_a_purged_file_is_erased(shelf):
    shelf.ingest("Notes on buoys\nAda Quill\n\nBuoys drift when their chains wear through.", "buoys.txt")
    shelf.sql("UPDATE source SET holding = 'purged'")
    repairs = list(rebuild_damaged(shelf.library, FOLLOWERS))
    assert [repair.repaired for repair in repairs if repair.problem.kind == "purged"] == [True, True]
    assert list(shelf.library.files.folder.glob("*/*")) == []
    assert shelf.sql("SELECT text, header, (SELECT count(*) FROM text_key) FROM extraction") == [("", "", 0)]
    assert problems(shelf) == []


def test_a_text_whose_file_is_lost_too_is_reported_and_left(shelf):
    shelf.ingest("Notes on buoys\nAda Quill\n\nBuoys drift when their chains wear through.", "buoys.txt")
    shelf.sql("UPDATE extraction SET text = ''")
    next(shelf.library.files.folder.glob("*/*")).unlink()
    left = [repair.problem.kind for repair in rebuild_damaged(shelf.library, FOLLOWERS) if not repair.repaired]
    assert left == ["file", "extraction"]
