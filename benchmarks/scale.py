"""Read operations over SOAP in a generated library of a million documents, against one a tenth of that size.

SCALE_DOCUMENTS sets another size. SCALE_DIR keeps the libraries between runs: generating them takes most of the time.
"""

import os
import random
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

from benchmarks.common import Row, folder_bytes, new_key, scratch, seconds, serving
from benchmarks.scale_calls import TIMED, Draw, Timed
from benchmarks.scale_library import generate
from benchmarks.soap_calls import Call, Caller, keep_calling
from citeapi.library.core import LibraryCore
from citeapi.model.settings import load_settings
from citeapi.server.http import THREADS_PER_WORKER
from citeapi.store import browse, graph

REAL_RECORDS = "lookup/chi.records.jsonl.gz"
LARGE = int(os.environ.get("SCALE_DOCUMENTS", 1_000_000))
SMALL = LARGE // 10
CALLS, TARGET = 100, 2
# A few searches and lookups rightly find nothing, such as that for a work called Editorial.
_LEAST_ANSWERED = 0.9


class Served(NamedTuple):
    library: LibraryCore
    base: str
    key: str
    draw: Draw


def run(data: Path) -> Iterator[Row]:
    with ExitStack() as stack:
        root = Path(os.environ.get("SCALE_DIR") or stack.enter_context(scratch()))
        folders = {size: root / str(size) for size in (SMALL, LARGE)}
        if not all(folder.exists() for folder in folders.values()):
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:  # whose memory is free again afterwards
                taken = seconds(pool.submit(generate, data / REAL_RECORDS, folders).result)
            yield "Generating and indexing", f"{taken:,.0f} s"
        small, large = (stack.enter_context(served(folder, size)) for size, folder in folders.items())
        for size, one in ((SMALL, small), (LARGE, large)):
            yield f"The library of {size:,}", _described(one.library)
        usual = dict(zip(TIMED, medians([small, large], CALLS), strict=True))
        for timed, (before, after) in usual.items():
            yield f"{timed.label}, median", f"{before:.1f} ms, then {after:.1f} ms: {after / before:.1f} times"
        missed = [timed.label for timed, (before, after) in usual.items() if after > TARGET * before]
        yield f"Medians that grow more than {TARGET} times", ", ".join(missed) or "none"
        yield from _most_cited(large)
        yield from _rates(large)
        keep_calling(small.base, small.key, _drawing("getDocument", small), 8, 10)
        before, after = map(worker_megabytes, folders.values())
        yield "A worker's memory", f"{before:.0f} MB, then {after:.0f} MB: {after / before:.2f} times"


@contextmanager
def served(folder: Path, size: int) -> Iterator[Served]:
    key = new_key(folder, role="curator")
    with serving(folder) as base, LibraryCore(folder, load_settings(folder)) as library:
        yield Served(library, base, key, Draw(library, size, seed=1))


def medians(servers: Sequence[Served], calls: int) -> list[list[float]]:
    """Milliseconds for each of TIMED on each server. They take turns, so that all meet the same noise."""
    callers = [Caller(one.base, one.key) for one in servers]
    times: list[list[list[float]]] = [[[] for _ in servers] for _ in TIMED]
    for _ in range(calls):
        for timed, own in zip(TIMED, times, strict=True):
            for one, caller, measured in zip(servers, callers, own, strict=True):
                measured += _if_answered(caller, timed, timed.arguments(one.draw))
    least = _LEAST_ANSWERED * calls
    rare = [timed.label for timed, own in zip(TIMED, times, strict=True) if min(map(len, own)) < least]
    assert not rare, f"too many empty replies: {', '.join(rare)}"
    return [list(map(median, own)) for own in times]


def _if_answered(caller: Caller, timed: Timed, arguments: dict[str, object]) -> list[float]:
    """An empty reply may be quick, so its time does not count."""
    started = time.perf_counter()
    reply = caller.call(timed.operation, arguments)
    return [1000 * (time.perf_counter() - started)] if timed.proof in reply else []


def _described(library: LibraryCore) -> str:
    with library.database.read() as connection:
        links = graph.link_count(connection)
    sizes = (f"{folder_bytes(library.folder / name) / 1e9:.2f} GB" for name in ("postgres/base", "index", "files"))
    return "{:,} citations; {} in PostgreSQL, {} of index, {} of files".format(links, *sizes)


def _most_cited(served: Served) -> Iterator[Row]:
    with served.library.database.read() as connection:
        (work,) = browse.held(connection, "citations", 0, 1)
    caller, uri = Caller(served.base, served.key), f"no-encoding:{work.handle.number}"
    for operation in ("getCitedBy", "getCoCitation", "getNeighbourhood", "recommendDocuments"):
        arguments = {"uris" if operation == "recommendDocuments" else "uri": uri}
        cost = 1000 * median(seconds(partial(caller.call, operation, arguments)) for _ in range(20))
        yield f"`{operation}` of the most cited work ({work.citation_count:,} citations)", f"{cost:.1f} ms"


def worker_megabytes(folder: Path) -> float:
    """The most anonymous memory that a worker holds, which leaves out mapped files."""
    running = (child for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE)
    (server,) = (child for child in running if {str(folder), "serve"} <= set(child.cmdline()))
    (master,) = (child for child in server.children() if "citeapi.server.http" in child.cmdline())
    return max(worker.memory_info().rss - worker.memory_info().shared for worker in master.children()) / 2**20


def _drawing(operation: str, served: Served) -> Callable[[], Call]:
    timed = next(timed for timed in TIMED if timed.operation == operation)
    drawn = [(operation, timed.arguments(served.draw)) for _ in range(SMALL // 5)]
    return partial(random.Random(2).choice, drawn)


def _rates(served: Served) -> Iterator[Row]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        options = f"--bind fd://{listener.fileno()} --workers 2 --threads {THREADS_PER_WORKER} --log-level error"
        call = [sys.executable, "-m", "gunicorn", *options.split(), "--no-control-socket", "benchmarks.empty_spyne"]
        with subprocess.Popen(call, pass_fds=[listener.fileno()]) as empty:
            try:
                floor = f"http://127.0.0.1:{listener.getsockname()[1]}"
                draws = {name: _drawing(name, served) for name in ("getDocument", "lookupDigitalSignature")}
                draws["nothing"] = lambda: ("nothing", {"uri": "x"})
                rates: dict[str, list[float]] = {name: [] for name in draws}
                for _ in range(5):
                    for name, draw in draws.items():
                        base = floor if name == "nothing" else served.base
                        answered, faults = keep_calling(base, served.key, draw, 8, 2)
                        assert not faults, faults[0]
                        rates[name].append(answered / 2)
            finally:
                empty.terminate()
    nothing = median(rates.pop("nothing"))
    for name, measured in rates.items():
        rate = median(measured)
        yield (
            f"`{name}`, 8 clients",
            f"{rate:,.0f} a second: {rate / nothing:.0%} of an empty operation's {nothing:,.0f}",
        )
