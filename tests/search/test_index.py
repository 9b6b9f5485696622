import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from citeapi.model.errors import InvalidArgument, Unavailable
from citeapi.model.positions import Position
from citeapi.search.engine import Collection, Item
from citeapi.search.index import ENGINES, TextIndex
from citeapi.search.query import parse_query

DOCUMENTS, CITATIONS = Collection


@pytest.fixture(params=ENGINES)
def engine(request):
    return request.param


@pytest.fixture
def index(tmp_path, engine):
    index = TextIndex(tmp_path, engine)
    with index.writing() as writer:
        add(writer, 1)
    return index


def add(writer, id):
    writer.replace(DOCUMENTS, [id], [Item(id, id, {"title": "Weirs"})])
    writer.commit(Position(id, "mark"))


def found(index, collection=DOCUMENTS, field="title"):
    return index.search(collection, field, parse_query("weir"), None).ids.tolist()


def test_an_absent_or_deleted_index_is_empty(index, tmp_path):
    assert found(index) == [1]
    shutil.rmtree(tmp_path)
    assert (index.state(), found(index)) == (None, [])
    with index.writing() as writer:
        assert writer.state is None
        add(writer, 2)
        assert found(index) == [2]


def test_collections_and_fields_are_apart(index):
    with index.writing() as writer:
        assert writer.state == Position(1, "mark")
        writer.replace(CITATIONS, [1], [Item(7, 1, {"text": "weir"}), Item(8, 1, {"title": "weir"})])
        writer.commit(Position(2, "mark"))
    assert (found(index), found(index, CITATIONS), found(index, CITATIONS, "text")) == ([1], [8], [7])
    with pytest.raises(InvalidArgument, match="text, title, authors"):
        found(index, CITATIONS, "body")


def test_uncommitted_changes_are_dropped(index):
    with index.writing() as writer:
        writer.replace(DOCUMENTS, [1], [])
    assert found(index) == [1]


def test_one_writer_at_a_time(index):
    with index.writing(), index.writing(wait=False) as second:
        assert second is None


def test_a_rebuild_appears_only_on_clean_exit(index, tmp_path):
    with pytest.raises(KeyError), index.writing(rebuild=True) as writer:
        add(writer, 2)
        raise KeyError
    with index.writing(rebuild=True) as writer:
        add(writer, 3)
        assert (found(index), index.state().number) == ([1], 1)
    assert (found(index), index.state().number) == ([3], 3)
    assert len(list(tmp_path.glob("generation-*"))) == 1


@pytest.mark.parametrize(
    ("engine", "pattern"),
    [("whoosh", pattern) for pattern in ("current.json", "*.toc", "*.pst", "*.pos", "*.trm", "*.rows")]
    + [("tantivy", pattern) for pattern in ("current.json", "meta.json", ".managed.json", "*.idx", "*.term", "*.fast")],
)
def test_a_cut_file_is_reported_and_replaced(index, tmp_path, engine, pattern):
    for file in tmp_path.rglob(pattern):
        file.write_bytes(file.read_bytes()[:-1][:10])
    reader = TextIndex(tmp_path, engine)
    assert reader.state() is None
    with pytest.raises(Unavailable, match="reindex"):
        found(reader)
    with reader.writing() as writer:
        add(writer, 2)
    assert found(reader) == found(index) == [2]


def test_damage_met_by_a_search_asks_for_a_rebuild(index, tmp_path):
    for file in [*tmp_path.rglob("*.pst"), *tmp_path.rglob("*.term")]:
        kept = file.read_bytes()[-4:] if file.suffix == ".term" else b""  # Tantivy's quick look reads the end
        file.write_bytes(kept.rjust(file.stat().st_size, b"\0"))
    with pytest.raises(Unavailable):
        found(index)
    assert index.state() is None


def test_another_analyser_has_no_state(index, monkeypatch):
    monkeypatch.setattr("citeapi.search.index.ANALYSER_VERSION", "next")
    assert index.state() is None


def test_readers_during_commits_merges_and_rebuilds(index, tmp_path, engine):
    reader, done = TextIndex(tmp_path, engine), threading.Event()

    def read():
        seen = 1
        while not done.wait(0.002):
            position, ids = reader.state().number, found(reader)
            assert ids == list(range(1, len(ids) + 1))
            assert len(ids) >= max(seen, position)
            seen = len(ids)

    with ThreadPoolExecutor(3) as pool:
        readers = [pool.submit(read) for _ in range(3)]
        try:
            for last in range(2, 26):
                with index.writing(rebuild=last % 12 == 0) as writer:
                    for id in [last] if writer.state else range(1, last + 1):
                        add(writer, id)
        finally:
            done.set()
    for future in readers:
        future.result()
    assert len(found(reader)) == 25


ENDLESS_WRITER = """
import itertools, pathlib, sys
from citeapi.model.positions import Position
from citeapi.search.engine import Collection, Item
from citeapi.search.index import TextIndex
with TextIndex(pathlib.Path(sys.argv[1]), sys.argv[2]).writing(rebuild=sys.argv[3] == "True") as writer:
    for id in itertools.count(2):
        writer.replace(Collection.DOCUMENTS, [id], [Item(id, id, {"title": "weir"})])
        writer.commit(Position(id, "mark"))
        print(id, flush=True)
"""


@pytest.mark.parametrize("rebuild", [False, True])
def test_a_killed_writer_leaves_no_lock_or_damage(index, tmp_path, engine, rebuild):
    command = [sys.executable, "-c", ENDLESS_WRITER, tmp_path, engine, str(rebuild)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            acknowledged = [int(process.stdout.readline()) for _ in range(8)]
        finally:
            process.kill()
    with index.writing(wait=False) as writer:
        position = writer.state.number
        add(writer, position + 1)
    assert position == 1 if rebuild else position >= acknowledged[-1]
    assert found(index) == list(range(1, position + 2))
    assert len(list(tmp_path.glob("generation-*"))) == 1
