import json
import os
import signal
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
    monkeypatch.setattr(sharing, "_SHARE", 2)
    monkeypatch.setattr(sharing, "_LEAST_FOR_A_COMMAND", 4)
    monkeypatch.setattr(sharing, "_PATIENCE_SECONDS", 60)


def process_ids(context, references):
    if "fatal" in references:
        os.kill(os.getpid(), signal.SIGKILL)
    return [os.getpid()] * len(references)


def test_workers_give_the_same_answers_in_the_same_order(context, monkeypatch):
    def answers():
        return lookup_bibliographies(context, REFERENCES), verify_references(context, "\n".join(REFERENCES))

    alone = answers()
    assert [item.verdict for item in alone[0].items] == ["verified", "differs"] * 3 + ["unknown"]
    share_in_twos(monkeypatch)
    assert answers() == alone
    assert [os.getpid()] not in sharing.shared(context, process_ids, REFERENCES)


def test_the_command_prints_the_same_with_workers(context, monkeypatch):
    arguments = ["--data", str(context.library.folder), "lookup", "--json", "--jobs"]
    share_in_twos(monkeypatch)
    alone, together = (CliRunner().invoke(main, [*arguments, jobs], "\n".join(REFERENCES)).stdout for jobs in "12")
    assert [json.loads(line)["reference"] for line in alone.splitlines()] == REFERENCES
    assert together == alone


def test_a_worker_that_dies_is_named_with_its_references(context, monkeypatch):
    share_in_twos(monkeypatch)
    with pytest.raises(Unavailable, match=r"references 3 to 4 failed.*Killed"):
        list(sharing.shared(context, process_ids, ["a", "b", "fatal", "d"]))


def test_busy_workers_are_not_waited_for(context, monkeypatch):
    share_in_twos(monkeypatch)
    monkeypatch.setattr(sharing, "_PATIENCE_SECONDS", 0)
    with WorkerPool(1, 512) as busy:
        busy.submit(time.sleep, 600)
        monkeypatch.setattr(context.library, "workers", busy)
        assert list(sharing.shared(context, process_ids, "abcd")) == [[os.getpid()] * 2] * 2


def test_only_long_lists_start_workers():
    settings = Settings()
    assert [sharing.workers_for(count, 64, settings) for count in (1, 1999, 2000, 10**6)] == [0, 0, 8, 16]
    assert [sharing.workers_for(count, 2, settings, is_local=False) for count in (499, 500)] == [0, 2]
    assert sharing.workers_for(10**6, 1, settings) == sharing.workers_for(10**6, 2, replace(settings, online=True)) == 0
