import json
import os
import signal
import threading
import time
from dataclasses import replace

import pytest
from click.testing import CliRunner

from citeapi.cli.main import main
from citeapi.library.core import LibraryCore
from citeapi.library.graph import sharing
from citeapi.library.graph.lookup import lookup_bibliographies
from citeapi.library.manuscripts.verifying import verify_references
from citeapi.model.errors import Unavailable
from citeapi.model.settings import Settings, load_settings
from citeapi.runtime.workers import WorkerPool
from tests.support.libraries import Shelf, record

TITLES = [f"Trimming the wicks of {kind} lamps in winter" for kind in ("harbour", "railway", "miners")]
REFERENCES = [
    *(f"Quill, A. ({year}). {title}." for title in TITLES for year in (2010, 2012)),
    "Renn, B. (2001). Owls of the fens.",
]


@pytest.fixture(scope="module")
def context(libraries):
    folder = libraries.new_folder()
    with LibraryCore(folder, load_settings(folder), jobs=2) as library:
        Shelf(library).add(*map(record, TITLES))
        yield library.local_context()


def share_in_twos(monkeypatch):
    monkeypatch.setattr(sharing, "_PART", 2)
    monkeypatch.setattr(sharing, "_LEAST_FOR_A_COMMAND", 4)
    monkeypatch.setattr(sharing, "_PATIENCE_SECONDS", 60)


def meet(context, part, folder, parent, is_fatal=False):
    """Whether this is the parent, whose part lasts until a worker has begun the other."""
    if os.getpid() != parent:
        (folder / "begun").touch()
        if is_fatal:
            os.kill(os.getpid(), signal.SIGKILL)
    while not (folder / "begun").exists():
        time.sleep(0.01)
    return [os.getpid() == parent]


def test_workers_give_the_same_answers_in_the_same_order(context, monkeypatch):
    def answers():
        return lookup_bibliographies(context, REFERENCES), verify_references(context, "\n".join(REFERENCES))

    alone = answers()
    assert [item.verdict for item in alone[0].items] == ["verified", "differs"] * 3 + ["unknown"]
    share_in_twos(monkeypatch)
    assert answers() == alone


def test_the_command_prints_the_same_with_workers(context, monkeypatch):
    arguments = ["--data", str(context.library.folder), "lookup", "--json", "--jobs"]
    share_in_twos(monkeypatch)
    alone, together = (CliRunner().invoke(main, [*arguments, jobs], "\n".join(REFERENCES)).stdout for jobs in "12")
    assert [json.loads(line)["reference"] for line in alone.splitlines()] == REFERENCES
    assert together == alone


def test_this_process_and_a_worker_answer_at_once(context, monkeypatch, tmp_path):
    share_in_twos(monkeypatch)
    assert sorted(sharing.shared(context, meet, "abcd", tmp_path, os.getpid())) == [[False], [True]]


def test_a_worker_that_dies_is_named_with_its_references(context, monkeypatch, tmp_path):
    share_in_twos(monkeypatch)
    with pytest.raises(Unavailable, match=r"references (1 to 2|3 to 4) failed.*Killed"):
        list(sharing.shared(context, meet, "abcd", tmp_path, os.getpid(), True))


def test_busy_workers_are_not_waited_for(context, monkeypatch):
    share_in_twos(monkeypatch)
    monkeypatch.setattr(sharing, "_PATIENCE_SECONDS", 0)
    both = threading.Barrier(2, timeout=60)
    with WorkerPool(1, 512) as busy:
        busy.submit(time.sleep, 600)
        monkeypatch.setattr(context.library, "workers", busy)
        assert sorted(sharing.shared(context, lambda *_: [both.wait()], "abcd")) == [[0], [1]]


def test_parts_hold_every_reference_once():
    for count in range(1000, 9000, 37):
        for jobs in (2, 3, 64):
            parts = sharing._parts(count, sharing.processes_for(count, jobs, Settings(), is_local=False))
            assert [at for part in parts for at in range(count)[part]] == list(range(count))
            assert all(part.stop - part.start <= 1000 for part in parts)


def test_only_long_lists_start_workers():
    processes, settings = sharing.processes_for, Settings()
    assert [processes(count, 64, settings) for count in (0, 1999, 2000, 10**6)] == [1, 1, 4, 16]
    assert [processes(count, 2, settings, is_local=False) for count in (0, 999, 1000)] == [1, 1, 2]
    assert processes(10**6, 1, settings) == processes(10**6, 2, replace(settings, online=True)) == 1
