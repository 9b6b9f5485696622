"""Mirroring records over loopback, beside ingesting them from a file."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks.common import Row, command, new_key, rows, scratch, serving

RECORDS = 20_000


def run(data: Path) -> Iterator[Row]:
    with scratch() as folder:
        records = rows(data / "lookup/chi.records.jsonl.gz")[:RECORDS]
        (folder / "records.json").write_text(json.dumps(records))
        key = new_key(folder / "source")
        new_key(folder / "copy")  # so that neither time includes making a database
        ingest = command(folder / "source", "ingest", folder / "records.json").seconds
        with serving(folder / "source") as base:
            mirror = command(folder / "copy", "mirror", base, "--key", key)
    rates = f"{RECORDS / mirror.seconds:,.0f} against {RECORDS / ingest:,.0f} a second"
    yield f"Mirroring {RECORDS:,} records, against ingesting them", f"{rates}: {ingest / mirror.seconds:.0%}"
