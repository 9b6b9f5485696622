"""How fast a registry is built, what it takes, and how well references are found in a large one.

REGISTRY_RECORDS is the number of generated records (5,000,000), and REGISTRY_CACHE a folder that keeps them for the
next run. RELEASE_COMMAND is the `citeapi` of release 0.1.0, whose ingest is the yardstick.
"""

import gzip
import json
import os
import re
import sqlite3
import subprocess
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from benchmarks.common import Row, command, release_command, rows, scratch, start
from benchmarks.registry_records import generate
from citeapi.registry.reader import Registry
from citeapi.verification.claims import claim_of_text
from citeapi.verification.verdicts import verify

_BATCH = 500
_UPDATED = 10_000
# The sample, what stands before a record's id, the root element, and how many files of how many records to make.
_SAMPLES = {
    "dblp": ("example_dblp.xml", 'key="', "dblp", 1, 80_000),
    "pubmed": ("pubmedsample_2019.xml.gz", "<PMID[^>]*>", "PubmedArticleSet", 8, 3000),
    "crossref": ("crossref_api_works.json", r'"DOI": "10\.\d+/', "", 8, 5000),
}


class Built(NamedTuple):
    """`memory` has the megabytes of the command and its workers together, five times a second."""

    registry: Registry
    read: int
    seconds: float
    memory: list[float]

    @property
    def rate(self) -> str:
        return f"{self.seconds:.1f} s, {self.read / self.seconds:,.0f} records a second"

    @property
    def figures(self) -> str:
        each = self.registry.bytes / self.registry.records
        return f"{self.rate}, {each:.0f} bytes a record ({_content(self.registry):.0f} of content)"


def run(data: Path) -> Iterator[Row]:
    real, queries = data / "lookup/chi.records.jsonl.gz", rows(data / "lookup/chi.queries.jsonl.gz")
    count = int(os.environ.get("REGISTRY_RECORDS", 5_000_000))
    with scratch() as folder:
        small = _build(folder, "add", "small", real)
        yield f"build from {small.read:,} records in CSL-JSON", f"{small.figures}, {max(small.memory):.0f} MB"
        if release := release_command():
            taken = command(folder / "release", "ingest", real, program=release).seconds
            yield (
                "the release's ingest of them",
                f"{taken:.1f} s; the build is {taken / small.seconds:.1f} times as fast",
            )
        yield from _dumps(data / "dumps", folder)
        generated = generate(real, Path(os.environ.get("REGISTRY_CACHE", folder)), count)
        large = _build(folder, "add", "large", *generated, real)
        yield f"build from {large.read:,} records, {count:,} of them generated", large.figures
        quarters = (large.memory[len(large.memory) * n // 4 : len(large.memory) * (n + 1) // 4] for n in range(4))
        yield (
            "peak memory in each quarter of that time",
            ", ".join(f"{max(one, default=0):.0f}" for one in quarters) + " MB",
        )
        for registry in (small.registry, large.registry):
            yield f"chi: {len(queries):,} references in {registry.records:,} records", _lookups(registry, queries)
        (newer := folder / "newer.jsonl").write_text("".join(json.dumps(one) + "\n" for one in rows(real)[:_UPDATED]))
        yield (
            f"update of {_UPDATED:,} records in the large one",
            f"{_build(folder, 'update', 'large', newer).seconds:.1f} s",
        )


def _build(folder: Path, verb: str, name: str, *files: Path) -> Built:
    started, memory = time.perf_counter(), []
    arguments = "registry", verb, name, *files, "--json"
    with start(folder, *arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                memory.append(sum(one.memory_info().rss for one in (process, *process.children())) / 2**20)
            with suppress(psutil.TimeoutExpired):
                process.wait(0.2)
        taken, told = time.perf_counter() - started, json.loads(process.stdout.read())
    return Built(Registry(folder / "registries" / f"{name}.registry"), told["read"], taken, memory)


def _lookups(registry: Registry, queries: list[dict[str, Any]]) -> str:
    """On one core, from the text to the verdict."""
    claim_of_text("Loads the parser.")
    started, hits = time.perf_counter(), []
    for first in range(0, len(queries), _BATCH):
        batch = queries[first : first + _BATCH]
        answers = verify([claim_of_text(query["text"]) for query in batch], registry)
        hits += [query["target"] in one.work.keys for query, one in zip(batch, answers, strict=True) if one.found]
    rate, wanted = len(queries) / (time.perf_counter() - started), sum(bool(query["target"]) for query in queries)
    return f"precision {sum(hits) / len(hits):.4f}, recall {sum(hits) / wanted:.4f}, {rate:,.0f} a second"


def _dumps(samples: Path, folder: Path) -> Iterator[Row]:
    """The rate is of many copies of a sample's records under new ids. Copies compress too well to show the size."""
    for name, (sample, marker, root, files, each) in _SAMPLES.items():
        records = _sample_records(samples / sample, root)
        paths = [folder / f"{name}26n{number}.{'xml' if root else 'jsonl'}.gz" for number in range(files)]
        for number, path in enumerate(paths):
            owns = range(number * each, (number + 1) * each)
            text = "\n".join(re.sub(marker, rf"\g<0>{own + 10**6}", records[own % len(records)]) for own in owns)
            path.write_bytes(gzip.compress((f"<{root}>{text}</{root}>" if root else f"{text}\n").encode(), 1))
        built, size = (
            _build(folder, "add", name, *paths),
            _content(_build(folder, "add", name, samples / sample).registry),
        )
        yield f"build from {built.read:,} records like {name}'s", f"{built.rate}, {size:.0f} bytes of content a record"


def _sample_records(path: Path, root: str) -> list[str]:
    text = (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode()
    if root:
        return [found[0] for found in re.finditer(r"<(PubmedArticle|article|inproceedings)[ >].*?</\1>", text, re.S)]
    return [json.dumps(work) for work in json.loads(text)["message"]["items"]]


def _content(registry: Registry) -> float:
    """Bytes a record without the room that SQLite adds, which in a tiny file is most of it."""
    query = "SELECT (SELECT sum(length(ids) + length(lines)) FROM blocks) + (SELECT sum(length(postings)) FROM pages)"
    with closing(sqlite3.connect(registry.path)) as database:
        return database.execute(query).fetchone()[0] / registry.records
