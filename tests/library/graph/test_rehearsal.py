"""What another writer does between a rehearsal and its write counts as if there had been no rehearsal."""

import pytest

from citeapi.library.checking import check_library
from citeapi.library.graph.rehearsal import rehearse
from citeapi.matching import seeking
from citeapi.operations.local import LocalOperations
from tests.support.graphs import graph_of
from tests.support.libraries import record

FERNS = record("Ferns of the upper gorge", "Nell Frond", 2003)
MOSSES = record("Mosses of the lower quarry", "Olaf Peat", 1999)
CITES = ["N. Frond. Ferns of the upper gorge. 2003.", "O. Peat. Mosses of the lower quarry. 1999."]
CITING = record("A walk in damp places", cites=CITES)
LOCKS = """SELECT pid FROM pg_locks JOIN pg_database d ON d.oid = database
           WHERE locktype = 'advisory' AND d.datname = current_database()"""
MEANWHILE = {
    "nothing": lambda shelf, ferns: None,
    "a cited work arrives": lambda shelf, ferns: shelf.add(MOSSES),
    "a group is founded": lambda shelf, ferns: shelf.add(record("Another walk", "Tom Ullman", cites=CITES)),
    "a rival arrives": lambda shelf, ferns: shelf.add(FERNS | {"DOI": "10.5555/a"}, FERNS | {"DOI": "10.5555/b"}),
    "a work is corrected": lambda shelf, ferns: LocalOperations(shelf.context).correct_metadata(
        ferns, '{"title": "Sedges by the weir", "author": [{"family": "Reed"}]}'
    ),
}


def state(shelf):
    groups = "SELECT c.id, g.current_id, g.source_id, g.size FROM citation c JOIN citation_group g ON g.id = c.group_id"
    return graph_of(shelf), sorted(shelf.sql(groups)), list(check_library(shelf.library))


@pytest.mark.parametrize("meanwhile", MEANWHILE.values(), ids=MEANWHILE)
def test_the_result_is_that_of_writing_one_after_the_other(libraries, monkeypatch, meanwhile):
    with libraries.open() as plain, libraries.open() as raced:
        monkeypatch.setattr("citeapi.library.ingest.commit.rehearse", lambda *_: None)
        meanwhile(plain, *plain.add(FERNS))
        plain.add(CITING)
        (ferns,) = raced.add(FERNS)

        def overtaken(database, works):
            monkeypatch.undo()
            rehearsal = rehearse(database, works)
            meanwhile(raced, ferns)
            return rehearsal

        monkeypatch.setattr("citeapi.library.ingest.commit.rehearse", overtaken)
        raced.add(CITING)
        assert state(raced) == state(plain)


def test_no_comparison_is_made_while_other_writers_wait(shelf, monkeypatch):
    shelf.add(FERNS, record("Another walk", "Tom Ullman", cites=[CITES[1] + " Bog Press."]))
    locks, compare = [], seeking.compare

    def watched(*arguments):
        locks.append(shelf.sql(LOCKS))
        return compare(*arguments)

    monkeypatch.setattr(seeking, "compare", watched)
    shelf.add(CITING)
    assert locks == [[], []]
