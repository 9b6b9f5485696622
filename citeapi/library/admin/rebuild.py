"""Applies this release's parser and matcher to what a library holds. Corrections and URIs are kept."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future

from citeapi.library.core import Context, LibraryCore
from citeapi.library.graph.additions import join_duplicates
from citeapi.library.graph.derive import derive_documents
from citeapi.library.graph.linker import Linker
from citeapi.library.graph.settle import refresh_graph, store_profiles
from citeapi.library.ingest.prepare import Prepared, prepare_records
from citeapi.library.ingest.revisions import find_split_revisions, record_revisions
from citeapi.runtime.lookahead import started_ahead
from citeapi.store import citations, groups, sources
from citeapi.store.database import Connection, next_id
from citeapi.store.packing import pack_fields, unpack_fields

_SOURCES_PER_TASK = 200
_SOURCES_AT_ONCE = 2000


def regroup_library(library: LibraryCore, report: Callable[[int, int], None] = lambda done, total: None) -> int:
    """Returns how many citations changed group. It is one transaction: readers go on, and writers wait."""
    with library.database.write() as connection:
        linker, count = Linker(connection), next_id(connection, "source") - 1
        linker.source_keys.clear()
        linker.citation_keys.clear()
        for first in range(1, count + 1, _SOURCES_AT_ONCE):
            store_profiles(linker, derive_documents(connection, range(first, first + _SOURCES_AT_ONCE)))
            report(min(first + _SOURCES_AT_ONCE, count), 2 * count)
        moved = 0
        successors: dict[int, int] = {}
        for prepared in _prepared(library, connection, count):
            members = [member for member in citations.of_sources(connection, prepared) if member.position is not None]
            references = {m.id: prepared[m.source_id].references[m.position or 0] for m in members}
            fields = {number: unpack_fields(one.text, one.packed_fields) for number, one in references.items()}
            reparsed = [member for member in members if member.fields != fields[member.id]]
            citations.set_fields(connection, {m.id: pack_fields(m.text, fields[m.id]) for m in reparsed})
            linker.touched.citing_sources.update(member.source_id for member in reparsed)
            for member, group_id in linker.relink(members, references, reuse_groups=True) if members else []:
                successors.setdefault(member.group_id, group_id)
                moved += 1
            report(count + max(prepared), 2 * count)
        linker.touched.cited_sources |= groups.redirect_emptied(connection, successors)
        refresh_graph(connection, set(), linker.touched)
    return moved


def join_revisions(context: Context) -> int:
    """Makes one document of each record and its edits, where release 0.1.0 made several. Returns how many edits."""
    with context.library.database.write() as connection:
        revised = record_revisions(context, connection, find_split_revisions(connection), None)
        join_duplicates(connection, context.library.settings, revised)
    return len(revised)


def _prepared(library: LibraryCore, connection: Connection, count: int) -> Iterator[dict[int, Prepared]]:
    def start(first: int) -> tuple[list[int], Future[list[Prepared]]]:
        records = sources.full_records(connection, range(first, first + _SOURCES_PER_TASK))
        return list(records), library.workers.submit(prepare_records, list(records.values()))

    for numbers, future in started_ahead(map(start, range(1, count + 1, _SOURCES_PER_TASK)), lambda: library.jobs):
        yield dict(zip(numbers, future.result(), strict=True))
