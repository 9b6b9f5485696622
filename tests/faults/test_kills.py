from contextlib import ExitStack
from random import Random

import pytest
import requests
import zeep

from benchmarks.kills.__main__ import plan
from benchmarks.kills.series import VICTIMS, kill_after
from benchmarks.kills.serving import Postgres, Worker
from benchmarks.kills.writers import kill
from citeapi.store.embedded.control import ControlFolder
from tests.support.processes import all_end
from tests.support.servers import eventually, fault_of


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with ExitStack() as stack:
        yield Postgres(tmp_path_factory.mktemp("kills"), Random(3), stack)


def test_the_server_restarts_its_database_and_is_unavailable_meanwhile(running):
    soap = zeep.Client(f"{running.base}/soap?wsdl").service
    with ControlFolder(running.library.folder / "postgres-run").turn():  # holds the restart back
        processes = running.database_processes()
        for process in processes:
            kill(process)
        assert all_end(*(process.pid for process in processes))
        assert fault_of(soap.getUserProperty, running.key, "role")[0] == "Server.Unavailable"
        assert requests.get(f"{running.base}/health").status_code == 503
    eventually(lambda: requests.get(f"{running.base}/health").ok)
    assert soap.getUserProperty(running.key, "role") == "curator"
    running.library.database.close()


@pytest.mark.parametrize("victim", [Worker, Postgres])
def test_a_kill_under_a_server_loses_nothing(running, monkeypatch, victim):
    monkeypatch.setattr(running, "victims", lambda: victim.victims(running))
    assert kill_after(running, 0.05)[1] == []


def test_the_trial_notices_loss(running):
    running.given += 1
    running.acknowledged.append(f"SHA1:{'0' * 40}")
    assert [problem.split()[0] for problem in running.final_problems()] == ["search", "acknowledged"]


@pytest.mark.parametrize("victim", ["ingest", "purge", "migration"])
def test_a_killed_command_loses_nothing(tmp_path, libraries, monkeypatch, victim):
    if victim != "migration":
        monkeypatch.setenv("CITEAPI_DATABASE_URL", libraries.new_database())
    with ExitStack() as stack:
        assert kill_after(VICTIMS[victim](tmp_path, Random(3), stack), 0.01)[1] == []


def test_the_kills_are_shared_out():
    planned = plan(list(VICTIMS), 1000, seed=1)
    assert sum(series.kills for series in planned) == 1000
    assert len({series.seed for series in planned}) == len(planned)
