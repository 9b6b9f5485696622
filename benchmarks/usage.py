"""Imports generated usage events. For other sizes: python -m benchmarks.usage 1000000 10000000"""

import json
import random
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.common import Row, command, scratch, start
from citeapi.library.core import LibraryCore
from citeapi.metrics.usage_reports import get_usage
from citeapi.model.settings import load_settings

DOCUMENTS = 2000
USERS = 100_000
START, YEAR_SECONDS = 1_704_067_200, 366 * 86_400


def run(_data: Path, sizes: Sequence[int] = (1_000_000,)) -> Iterator[Row]:
    for size in sizes:
        with scratch() as folder:
            works = [{"type": "book", "title": f"Work {n}", "DOI": f"10.5555/{n}"} for n in range(DOCUMENTS)]
            (folder / "works.json").write_text(json.dumps(works))
            command(folder / "library", "ingest", folder / "works.json")
            _generate(folder / "events.csv", size)
            seconds, peak_mb, totals = _import(folder)
            counted, counting_seconds = _count_busiest(folder / "library")
        if totals["added"] + totals["known"] != size:
            raise RuntimeError(f"not every event was stored: {totals}")
        yield f"import of {size:,} events", f"{size / seconds:,.0f} a second, {peak_mb:.0f} MB"
        yield f"getUsage of the busiest document ({counted:,} events)", f"{counting_seconds:.2f} s"


def _generate(path: Path, size: int) -> None:
    """A year of events in order of time, a few documents drawing most of them."""
    chance = random.Random(1)
    with path.open("w") as file:
        file.write("time,doi,kind,address,agent\n")
        for number in range(size):
            at = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(START + number * YEAR_SECONDS // size))
            work, kind = int(DOCUMENTS * chance.random() ** 3), "view" if chance.random() < 0.7 else "download"
            high, low = divmod(chance.randrange(USERS), 2**16)
            file.write(f"{at},10.5555/{work},{kind},2001:db8::{high:x}:{low:x},Mozilla/5.0 (X11; Linux x86_64)\n")


def _import(folder: Path) -> tuple[float, float, dict[str, int]]:
    """The command prints only at its end, so its memory is sampled here."""
    arguments = "usage", "import", folder / "events.csv", "--provider", "generated", "--json"
    started, peak = time.perf_counter(), 0
    with (folder / "report").open("w") as report, start(folder / "library", *arguments, stdout=report) as process:
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.1)
    seconds = time.perf_counter() - started
    return seconds, peak / 2**20, json.loads((folder / "report").read_text().splitlines()[-1])


def _count_busiest(folder: Path) -> tuple[int, float]:
    with LibraryCore(folder, load_settings(folder)) as library:
        started = time.perf_counter()
        usage = get_usage(library.local_context(), "no-encoding:1")
        return usage.views + usage.downloads, time.perf_counter() - started


if __name__ == "__main__":
    for row in run(Path(), [int(size) for size in sys.argv[1:]] or [1_000_000]):
        print(*row, sep=": ", flush=True)
