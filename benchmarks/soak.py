"""32 clients call every timed operation for five minutes in the smaller library of `scale`, while an ingest runs."""

import json
import random
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice
from pathlib import Path

from benchmarks.common import Row, scratch, start
from benchmarks.registry_records import Material
from benchmarks.scale import REAL_RECORDS, SMALL, served, worker_megabytes
from benchmarks.scale_calls import TIMED
from benchmarks.scale_library import generate
from benchmarks.scale_papers import papers
from benchmarks.soap_calls import keep_calling

CLIENTS, MINUTES = 32, 5
_ROUNDS = 300


def run(data: Path) -> Iterator[Row]:
    with scratch() as folder:
        library, new = folder / "library", folder / "new.jsonl"
        generate(data / REAL_RECORDS, {SMALL: library})
        with new.open("w") as file:
            later = islice(papers(Material(data / REAL_RECORDS)), SMALL, 2 * SMALL)
            file.writelines(f"{json.dumps(paper.record)}\n" for paper in later)
        with served(library, SMALL) as server, (folder / "outcomes").open("wb") as outcomes:
            calls = [(timed.operation, timed.arguments(server.draw)) for _ in range(_ROUNDS) for timed in TIMED]
            draw, memory = partial(random.Random(3).choice, calls), []
            with (
                start(library, "ingest", "--json", new, stdout=outcomes, stderr=subprocess.DEVNULL) as ingest,
                ThreadPoolExecutor(1) as pool,
            ):
                load = pool.submit(keep_calling, server.base, server.key, draw, CLIENTS, 60 * MINUTES)
                for _ in range(MINUTES):
                    time.sleep(60)
                    memory.append(f"{worker_megabytes(library):.0f}")
                answered, faults = load.result()
                state = "still running" if ingest.poll() is None else f"ended earlier with code {ingest.returncode}"
                if ingest.returncode is None:
                    ingest.terminate()
        added = (folder / "outcomes").read_bytes().count(b"\n")
    yield f"{CLIENTS} clients for {MINUTES} minutes", f"{answered:,} calls, {len(faults)} faults {faults[:1] or ''}"
    yield "The ingest meanwhile", f"{added:,} records, {state}"
    yield "A worker's memory after each minute", ", ".join(memory) + " MB"
