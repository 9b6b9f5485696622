"""A series of kills of one writer, and the choice of their moments."""

import sys
import time
import traceback
from collections import Counter
from contextlib import ExitStack
from random import Random
from typing import NamedTuple

from benchmarks.common import scratch
from benchmarks.kills.curating import Purge, Undo
from benchmarks.kills.feeding import Ingest, Watch
from benchmarks.kills.migrating import Migration
from benchmarks.kills.registries import RegistryAdd, RegistryUpdate
from benchmarks.kills.serving import Postgres, Worker
from benchmarks.kills.writers import Writer, wait

VICTIMS: dict[str, type[Writer]] = {
    "ingest": Ingest,
    "worker": Worker,
    "postgres": Postgres,
    "watch": Watch,
    "undo": Undo,
    "purge": Purge,
    "migration": Migration,
    "registry-add": RegistryAdd,
    "registry-update": RegistryUpdate,
}
# The window of the kills follows the work: it widens until one comes too late, and then ends there.
_WIDENING = 1.03


class Series(NamedTuple):
    victim: str
    kills: int
    seed: str


def work_seconds(writer: Writer) -> float:
    """From its first write to its end, if it is left alone."""
    writer.start()
    wait(lambda: writer.is_writing() or writer.has_ended())
    started = time.monotonic()
    wait(writer.has_ended)
    return time.monotonic() - started


def kill_after(writer: Writer, seconds: float) -> tuple[bool, list[str]]:
    """So long after its first write. Returns whether it was at work, and what is wrong afterwards."""
    writer.start()
    wait(lambda: writer.is_writing() or writer.has_ended())
    time.sleep(seconds)
    writer.kill()
    return writer.left_work(), [*writer.problems(), *writer.again()]


def run_series(series: Series) -> tuple[Counter[str], list[str]]:
    counts, problems, moments = Counter[str](), list[str](), Random(series.seed)
    with scratch() as folder, ExitStack() as stack:
        try:
            writer = VICTIMS[series.victim](folder, Random(series.seed), stack)
            window = work_seconds(writer)
            writer.kill()
            problems += writer.again()
            for number in range(1, series.kills + 1):
                at_work, found = kill_after(writer, moment := window * moments.random())
                window = window * _WIDENING if at_work else max(moment, window / 2)
                counts.update({"kills": 1, "at work": int(at_work)})
                problems += (f"kill {number}: {problem}" for problem in found)
                print(series.seed, number, f"{moment:.3f} s", "at work" * at_work or "late", *found, file=sys.stderr)
            problems += writer.final_problems()
        except Exception:
            problems.append(traceback.format_exc())
    return counts + Counter(problems=len(problems)), problems
