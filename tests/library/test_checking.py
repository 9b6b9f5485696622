import pytest

from citeapi.library.checking import check_library, replace_bytes
from citeapi.library.ingest.inputs import inputs_at
from citeapi.library.ingest.pipeline import ingest
from citeapi.model.errors import InvalidArgument
from tests.support.libraries import EXAMPLES, record

MOORING = record("Mooring schedules for crowded harbours", DOI="10.5555/moor")
CITING = record("Tides and timetables of river ferries", "Tom Ullman", cites=[{"DOI": "10.5555/moor"}])


@pytest.mark.parametrize(
    ("statement", "kind"),
    [
        ("DELETE FROM edge", "edge"),
        ("INSERT INTO edge VALUES (99, 1, 1)", "edge"),
        ("UPDATE citation_group SET size = 7", "group"),
        ("UPDATE citation_group SET current_id = 99", "group"),
        ("UPDATE document SET group_id = NULL", "group"),
        ("UPDATE merge SET undone = now()", "merge"),
        ("INSERT INTO merge (source_id, other_id, evidence) VALUES (1, 2, '{}')", "merge"),
        ("DELETE FROM document WHERE id = 2", "document"),
        ("DELETE FROM source_profile", "profile"),
        ("DELETE FROM change WHERE position = 1", "log"),
        ("UPDATE citation SET position = 4", "citations"),
        ("UPDATE citation SET group_id = 99", "citations"),
        ("UPDATE source SET content = '\\xff'", "record"),
        ("UPDATE source SET content = '\\x789c00'", "record"),
    ],
)
def test_each_kind_of_damage_is_found(shelf, statement, kind):
    shelf.add(MOORING, CITING, {**MOORING, "volume": "3"})
    assert list(check_library(shelf.library)) == []
    shelf.sql(statement)
    assert kind in {problem.kind for problem in check_library(shelf.library)}


def test_damaged_bytes_are_replaced_only_by_good_ones_and_kept(shelf):
    library = shelf.library
    list(ingest(shelf.context, list(inputs_at([EXAMPLES]))))
    path = next(library.files.folder.glob("*/*"))
    library.files.put(bytes(32), b"left by a crash")
    assert list(check_library(library)) == []
    ((number, content),) = shelf.sql("SELECT id, content FROM source WHERE format = 'record' LIMIT 1")
    good = {"file": path.read_bytes(), "record": content}
    path.write_bytes(good["file"][::-1])
    shelf.sql("UPDATE source SET content = 'rot' WHERE id = %s", number)
    for problem in list(check_library(library)):
        with pytest.raises(InvalidArgument, match="damaged too"):
            replace_bytes(library, problem.source, good[problem.kind][::-1])
        replace_bytes(library, problem.source, good[problem.kind])
    assert list(check_library(library)) == []
    assert {kept.read_bytes() for kept in library.folder.glob("damaged/*/*/*")} == {b"rot", good["file"][::-1]}
