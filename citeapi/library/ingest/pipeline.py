"""Runs ingest: workers prepare the next items while the last ones are stored."""

import logging
import math
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from typing import NamedTuple, Protocol

from citeapi.formats.inputs import Input
from citeapi.library.core import Context, LibraryCore
from citeapi.library.ingest.commit import Ready, store
from citeapi.library.ingest.dask import Cluster
from citeapi.library.ingest.items import RECORD_FILE_FACTOR, Item, read_items
from citeapi.library.ingest.prepare import Prepared, prepare_file, prepare_records
from citeapi.library.ingest.runs import Run
from citeapi.library.ingest.scans import recognise_files, recognise_next_page, warning_about
from citeapi.library.ingest.surroundings import Surroundings
from citeapi.library.replies import Outcome, Page
from citeapi.model.errors import CiteapiError, InvalidArgument, Unavailable
from citeapi.model.settings import is_web_url
from citeapi.model.text import clean_line
from citeapi.registry.shelf import registries
from citeapi.runtime.files import announced
from citeapi.runtime.lookahead import started_ahead
from citeapi.store import sources

# Work is weighed in records plus references.
_TASK_WEIGHT = 500
_BATCH_WEIGHT = 3000
_BATCH_SECONDS = 2
_IN_PROCESS_WEIGHT = 100
_SUBMITTED_UNPACK_FACTOR = 5
log = logging.getLogger(__name__)


class _Pending(Protocol):
    def result(self) -> list[Prepared]: ...


class _Task(NamedTuple):
    items: list[Item]
    new: list[int]
    prepared: _Pending


def ingest(
    context: Context,
    inputs: Iterable[Input],
    advance: Callable[[int], None] = lambda size: None,
    cluster: Cluster | None = None,
    around: Surroundings | None = None,
    on_enriched: Callable[[int], None] = lambda count: None,
) -> Iterator[Outcome]:
    """An outcome for every file or record, in order. Each is durable by the time it is yielded."""
    max_bytes = context.library.settings.max_file_mb * 2**20
    items = read_items(inputs, max_bytes, max_bytes * RECORD_FILE_FACTOR, advance, around)
    return _ingest_and_enrich(context, items, cluster, on_enriched)


def submit_document(
    context: Context, content: bytes, filename: str | None = None, original_url: str | None = None
) -> Page[Outcome]:
    """Adds a paper or a file of records, and accounts for each. Needs a curator's key."""
    if original_url and not is_web_url(original_url := original_url.strip()):
        raise InvalidArgument("originalUrl must be an http or https address")
    settings = context.library.settings
    given = Input(clean_line(filename or "") or "submitted", content, original_url or None)
    unpacked = settings.max_request_mb * 2**20 * _SUBMITTED_UNPACK_FACTOR
    items = read_items([given], settings.max_file_mb * 2**20, unpacked, lambda _: None)
    outcomes = list(_ingest_and_enrich(context, items, seconds=settings.online_seconds))
    return Page(len(outcomes), outcomes)


def _ingest_and_enrich(
    context: Context,
    items: Iterable[Item],
    cluster: Cluster | None = None,
    on_enriched: Callable[[int], None] = lambda count: None,
    seconds: float = math.inf,
) -> Iterator[Outcome]:
    """Papers are looked up last, since their records may be among the items."""
    library, papers = context.library, set[bytes]()

    def noted(item: Item) -> Item:
        if item.source and item.file is not None:
            papers.add(item.source.sha1)
        return item

    yield from ingest_items(context, map(noted, items), cluster)
    if papers and context.is_local and not announced(library.address_file):  # A server does it in the background.
        recognise_files(library, papers)
    on_enriched(_enrich(context, papers, seconds))


def recognise_in_background(library: LibraryCore) -> None:
    """One step, for a server to repeat."""
    if finished := recognise_next_page(library):
        _enrich(library.local_context(), {finished}, library.settings.online_seconds)
        library.workers.rest()


def _enrich(context: Context, papers: set[bytes], seconds: float) -> int:
    library = context.library
    if not (papers and (library.settings.online or registries(library.folder, library.settings))):
        return 0
    from citeapi.library.outside.enriching import enrich_papers

    outcomes = list(enrich_papers(context, papers, time.monotonic() + seconds))
    if failed := [outcome for outcome in outcomes if outcome.status == "failed"]:
        log.warning("`citeapi enrich` can try again for %d of the papers (%s)", len(failed), failed[0].reason)
    return sum(outcome.status == "merged" for outcome in outcomes)


def ingest_items(
    context: Context, items: Iterable[Item], cluster: Cluster | None = None, run: Run | None = None
) -> Iterator[Outcome]:
    """Calls that are given the same `run` are undone together."""
    run, batch = run or Run(context), list[Ready]()
    weight, most, started = 0, _BATCH_WEIGHT, time.monotonic()
    for ready in _prepared(context.library, cluster, items):
        batch.append(ready)
        weight += _weight(ready.item)
        if weight >= most or time.monotonic() - started > _BATCH_SECONDS:
            before = time.thread_time()
            outcomes = store(run, batch)
            # Items that join large documents take far more time and memory than their weight says.
            affordable = weight * _BATCH_SECONDS / max(time.thread_time() - before, 0.01)
            most = min(_BATCH_WEIGHT, 2 * most, max(_IN_PROCESS_WEIGHT, int(affordable)))
            yield from outcomes
            context.library.database.reclaim()
            batch, weight, started = [], 0, time.monotonic()
    if batch:
        yield from store(run, batch)


def _prepared(library: LibraryCore, cluster: Cluster | None, items: Iterable[Item]) -> Iterator[Ready]:
    tasks, spare = (_start(library, cluster, chunk) for chunk in _chunks(items)), _BATCH_WEIGHT // _TASK_WEIGHT
    for task in started_ahead(tasks, lambda: (cluster.capacity if cluster else library.jobs) + spare):
        yield from _finish(library, cluster, task)


def _chunks(items: Iterable[Item]) -> Iterator[list[Item]]:
    """Runs of records, and each paper by itself so that it can fail alone."""
    chunk: list[Item] = []
    weight = 0
    for item in items:
        if chunk and (item.file is not None or chunk[0].file is not None or weight >= _TASK_WEIGHT):
            yield chunk
            chunk, weight = [], 0
        chunk.append(item)
        weight += _weight(item)
    if chunk:
        yield chunk


def _weight(item: Item) -> int:
    return 1 + len(item.source.record.get("reference", ())) if item.source else 1


def _start(library: LibraryCore, cluster: Cluster | None, items: list[Item]) -> _Task:
    read = {place: item.source for place, item in enumerate(items) if item.source}
    with library.database.connect() as connection:
        held = sources.held(connection, [source.sha1 for source in read.values()])
    new = [
        place for place, source in read.items() if source.sha1 not in held or held[source.sha1].is_outdone_by(source)
    ]
    for place, source in read.items():
        if source.sha1 in held and held[source.sha1].holding == sources.PURGED:
            items[place].file = None
    records = [read[place].record for place in new]
    workers = cluster or library.workers
    if new and (content := items[0].file) is not None:
        limit, format = library.settings.extract_seconds, read[0].format
        return _Task(items, new, workers.submit(prepare_file, content, format, items[0].extraction, timeout=limit))
    if sum(_weight(items[place]) for place in new) > _IN_PROCESS_WEIGHT:
        return _Task(items, new, workers.submit(prepare_records, records))
    done: Future[list[Prepared]] = Future()
    done.set_result(prepare_records(records))
    return _Task(items, new, done)


def _finish(library: LibraryCore, cluster: Cluster | None, task: _Task) -> Iterator[Ready]:
    try:
        prepared = dict(zip(task.new, task.prepared.result(), strict=True))
    except Unavailable:
        raise
    except CiteapiError as error:
        if len(task.items) > 1:
            for item in task.items:
                yield from _finish(library, cluster, _start(library, cluster, [item]))
        else:
            yield Ready(Item(task.items[0].name, task.items[0].origin, note=str(error)), None)
        return
    for place, item in enumerate(task.items):
        if item.source and place in prepared:
            item.source.pack()
        if item.source and item.file is not None:
            library.files.put(item.source.sha256, item.file)
            item.file = None
            if place in prepared and (found := prepared[place].extraction):
                item.source.record, item.source.reading = found.record, found
                item.note = warning_about(found, library.settings)
        yield Ready(item, prepared.get(place))
