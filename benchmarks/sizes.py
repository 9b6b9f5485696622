"""The bytes that each kind of thing adds to a library, when real papers are ingested and indexed with Tantivy.

Each figure is the difference between two libraries, so it has its share of every table and index, and of dead rows.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.common import Row, command, folder_bytes, rows, scratch
from citeapi.library.core import LibraryCore
from citeapi.library.followers.runner import catch_up
from citeapi.library.people.mentions import PEOPLE
from citeapi.library.search.index import INDEX
from citeapi.library.subjects.topics import TOPICS
from citeapi.model.settings import Settings
from citeapi.store.database import scalar

EVENTS = 200_000
_TABLES = """SELECT sum(pg_total_relation_size(oid))::bigint FROM pg_class
             WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace"""


class Size(NamedTuple):
    database: int
    text_index: int
    files: int
    citations: int


def run(data: Path) -> Iterator[Row]:
    papers = rows(data / "graph/chi.jsonl.gz")
    pdfs = [data / name / one["file"] for name in ("pdf", "pdf-wide") for one in rows(data / name / "truth.jsonl")]
    with scratch() as folder:
        bare, events = folder / "bare.json", folder / "events.csv"
        bare.write_text(json.dumps([paper | {"reference": []} for paper in papers]))
        lines = (
            f"view,2024-03-{1 + n % 28:02}T{n % 24:02}:{n % 59:02}:00Z,{papers[n % len(papers)]['DOI']},u{n}\n"
            for n in range(EVENTS)
        )
        events.write_text("kind,time,doi,user\n" + "".join(lines))
        empty = _size_after(folder / "growing")
        records = _size_after(folder / "growing", "ingest", bare)
        texts = _size_after(folder / "growing", "ingest", *pdfs)
        used = _size_after(folder / "growing", "usage", "import", events, "--provider", "bench")
        citing = _size_after(folder / "citing", "ingest", data / "graph/chi.jsonl.gz")
    abstracts = sum("abstract" in paper for paper in papers) / len(papers)
    yield f"A record, of {len(papers):,}, {abstracts:.0%} with an abstract", _each(empty, records, len(papers))
    yield f"A citation, of {citing.citations:,}", _each(records, citing, citing.citations)
    listed = texts.citations / len(pdfs)
    yield f"A PDF with its text and {listed:.0f} citations, of {len(pdfs)}", _each(records, texts, len(pdfs))
    yield f"A usage event, of {EVENTS:,}", _each(texts, used, EVENTS)


def _size_after(folder: Path, *arguments: object) -> Size:
    with LibraryCore(folder, Settings(search_engine="tantivy")) as library:
        if arguments:
            command(folder, *arguments)
        catch_up(library, PEOPLE, TOPICS, INDEX)
        with library.database.connect() as connection:
            tables, citations = scalar(connection, _TABLES), scalar(connection, "SELECT count(*) FROM citation")
    return Size(tables, folder_bytes(folder / "index"), folder_bytes(folder / "files"), citations)


def _each(before: Size, after: Size, count: int) -> str:
    places = zip(("in PostgreSQL", "in the index", "of files"), before, after, strict=False)
    return ", ".join(f"{(new - old) / count:,.0f} bytes {place}" for place, old, new in places if new > old)
