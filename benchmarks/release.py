"""Speed and size beside release 0.1.0, which RELEASE_COMMAND names. The two take turns, RELEASE_ROUNDS times (3)."""

import os
import random
import shutil
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple
from urllib.request import urlopen

import psycopg

from benchmarks.common import (
    Row,
    command,
    new_key,
    one_core,
    reference_file,
    release_command,
    rows,
    scratch,
    seconds,
    serving,
    start,
)
from benchmarks.soap_calls import Caller
from citeapi.store.database import scalar
from citeapi.store.embedded import EmbeddedPostgres
from citeapi.store.pool import Connection

_ROUNDS = int(os.environ.get("RELEASE_ROUNDS", 3))
_PARSED = 20_000
_IS_LOCKED = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND granted"
_SIZE = "SELECT pg_database_size(current_database())::float / count(*), count(*) FROM citation"


class Side(NamedTuple):
    program: str | None
    folder: Path


def run(data: Path) -> Iterator[Row]:
    if not (release := release_command()):
        yield "Nothing", "set RELEASE_COMMAND to compare"
        return
    for measures in (_parsing, _starting, _ingesting, _looking_up):
        with scratch() as folder:
            yield from measures(data, [Side(release, folder / "release"), Side(None, folder / "now")])


def _in_turns(sides: list[Side], measure: Callable[[Side], tuple[float, ...]], *labels: str) -> Iterator[Row]:
    """For each label, the medians with their ranges."""
    rounds = [[measure(side) for side in sides] for _ in range(_ROUNDS)]
    for place, label in enumerate(labels):
        then, now = ([one[side][place] for one in rounds] for side in (0, 1))
        shown = (f"{median(values):,.1f} ({min(values):,.1f} to {max(values):,.1f})" for values in (then, now))
        yield label, f"{' then, '.join(shown)} now: {median(now) / median(then):.3f} times"


def _parsing(data: Path, sides: list[Side]) -> Iterator[Row]:
    papers = rows(data / "graph/chi.jsonl.gz")
    texts = sorted({entry["unstructured"] for paper in papers for entry in paper.get("reference", [])})
    file = reference_file(sides[0].folder.parent, random.Random(1).sample(texts, _PARSED))

    def measure(side: Side) -> tuple[float]:
        with one_core():
            return (_PARSED / command(side.folder, "parse", "--json", file, program=side.program).seconds,)

    yield from _in_turns(sides, measure, "`parse` on one core, references a second")


def _starting(data: Path, sides: list[Side]) -> Iterator[Row]:
    def measure(side: Side) -> tuple[float]:
        shutil.rmtree(side.folder, ignore_errors=True)
        arguments, started = ("serve", "--port", 0, data / "graph/vis.jsonl.gz", data / "pdf"), time.perf_counter()
        piped = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
        with start(side.folder, *arguments, program=side.program, **piped) as process:
            address = next(line for line in process.stdout if line.startswith("Serving ")).split(" at ")[-1].split()[0]
            threading.Thread(target=process.stdout.read, daemon=True).start()
            while process.poll() is None and not _is_healthy(address):
                time.sleep(0.1)
            took, ended = time.perf_counter() - started, process.poll()
            process.terminate()
            process.wait()
        if ended is not None:
            raise RuntimeError(f"serve exited with {ended}")
        return (took,)

    yield from _in_turns(sides, measure, "From `serve` until /health is 200, seconds")


def _is_healthy(address: str) -> bool:
    with suppress(OSError), urlopen(f"{address}/health", timeout=300):
        return True
    return False


def _ingesting(data: Path, sides: list[Side]) -> Iterator[Row]:
    def measure(side: Side) -> tuple[float, float, float]:
        shutil.rmtree(side.folder, ignore_errors=True)
        side.folder.mkdir()
        with _database(side.folder) as connection:
            with _watching_lock(connection) as samples:
                took = command(side.folder, "ingest", data / "graph/chi.jsonl.gz", program=side.program).seconds
            ((each, count),) = connection.execute(_SIZE)
        return count / took, each, 1e6 * took * sum(samples) / len(samples) / count

    labels = "Ingest, references a second", "Database bytes a citation", "Writers' lock, microseconds a citation"
    yield from _in_turns(sides, measure, *labels)
    with _database(folder := sides[0].folder) as connection:
        took = seconds(lambda: command(folder, "key", "list"))
        ((each, _),) = connection.execute(_SIZE)
    yield "First opening of the release's library", f"{took:.0f} s; then {each:,.0f} bytes a citation"
    yield "Problems that `check` then finds", str(len(command(folder, "check", "--json").lines))


@contextmanager
def _database(folder: Path) -> Iterator[Connection]:
    postgres = EmbeddedPostgres(folder)
    postgres.acquire()
    try:
        with psycopg.connect(postgres.conninfo(), autocommit=True) as connection:
            yield connection
    finally:
        postgres.release()


@contextmanager
def _watching_lock(connection: Connection) -> Iterator[list[int]]:
    """Whether it was held, at random moments about 20 times a second."""
    samples: list[int] = []
    done, chance = threading.Event(), random.Random(1)

    def sample() -> None:
        while not done.wait(chance.expovariate(20)):
            samples.append(min(scalar(connection, _IS_LOCKED), 1))

    (watcher := threading.Thread(target=sample)).start()
    try:
        yield samples
    finally:
        done.set()
        watcher.join()


def _looking_up(data: Path, sides: list[Side]) -> Iterator[Row]:
    texts = [query["text"] for query in rows(data / "lookup/chi.queries.jsonl.gz")]
    file = reference_file(sides[0].folder.parent, texts)
    for program, folder in sides:
        command(folder, "ingest", data / "lookup/chi.records.jsonl.gz", program=program)

    def by_command(side: Side) -> tuple[float]:
        return (len(texts) / command(side.folder, "lookup", "--json", file, program=side.program).seconds,)

    yield from _in_turns(sides, by_command, "`lookup`, references a second")
    with ExitStack() as servers:
        keys = {side: new_key(side.folder, side.program) for side in sides}
        addresses = {side: servers.enter_context(serving(side.folder, program=side.program)) for side in sides}
        batches = [{"references": texts[first : first + 1000]} for first in range(0, len(texts) - 999, 1000)]

        def by_soap(side: Side) -> tuple[float]:
            call = partial(Caller(addresses[side], keys[side]).call, "lookupBibliographies")
            return (1000 * median(seconds(partial(call, batch)) for batch in batches),)

        yield from _in_turns(sides, by_soap, "`lookupBibliographies` of 1,000, milliseconds")
