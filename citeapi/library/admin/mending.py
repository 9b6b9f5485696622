"""Builds again whatever a check finds damaged, from the stored bytes and the acts. URIs and acts stay."""

import pickle
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from citeapi.library.admin.checks.problems import Repair
from citeapi.library.admin.checks.readings import read_again
from citeapi.library.checking import check_all
from citeapi.library.core import LibraryCore
from citeapi.library.followers.runner import Follower, catch_up
from citeapi.library.followers.tables import TableFollower
from citeapi.library.followers.upkeep import discard_foreign
from citeapi.library.graph.derive import derive_documents
from citeapi.library.graph.linker import Linker
from citeapi.library.graph.settle import settle, store_documents, store_profiles
from citeapi.library.ingest.prepare import prepared_reference, references_of, text_sketch
from citeapi.library.search.index import INDEX
from citeapi.matching.candidates import MemoryKeyIndex
from citeapi.matching.grouping import place
from citeapi.matching.keys import stored_keys
from citeapi.matching.profiles import reference_profile
from citeapi.matching.seeking import Sought
from citeapi.model.errors import InvalidArgument, NotFound, TooLarge
from citeapi.model.records import Record
from citeapi.references.entries import read_reference
from citeapi.store import changes, citations, derived, edges, extractions, followed, groups, invariants, sources
from citeapi.store.database import Connection
from citeapi.store.derived import Citation
from citeapi.store.invariants import Remedy
from citeapi.store.match_keys import TextKeyIndex

_Work = defaultdict[Remedy, set[int]]
_MOST_ROUNDS = 5
_AT_ONCE = 2000


def rebuild_damaged(library: LibraryCore, followers: Sequence[Follower]) -> Iterator[Repair]:
    """Every problem that was found. It counts as repaired only if a later check no longer finds it."""
    seen: set[int] = set()
    present: set[int] = set()
    with tempfile.TemporaryFile() as spool:
        for remaining in reversed(range(_MOST_ROUNDS)):
            before, present, work = present, set(), _Work(set)
            for problem in check_all(library, followers):
                present.add(mark := hash((problem.kind, problem.subject, problem.detail)))
                if mark not in seen:
                    seen.add(mark)
                    pickle.dump((mark, problem), spool)
                if problem.remedy:
                    work[problem.remedy].update(problem.numbers)
            if not work or present == before or not remaining:
                break
            _mend(library, followers, work)
        spool.seek(0)
        for _ in seen:
            mark, problem = pickle.load(spool)
            yield Repair(problem, mark not in present)


def _mend(library: LibraryCore, followers: Sequence[Follower], work: _Work) -> None:
    """In the order in which things are derived."""
    needs_index, needs_tables = Remedy.INDEX in work, Remedy.FOLLOWER in work
    for source_id in sorted(work[Remedy.TEXT] | work[Remedy.HEADER] | work[Remedy.READING]):
        with suppress(InvalidArgument, NotFound, TooLarge):  # The next check reports it again.
            _mend_reading(library, source_id, work)
    with library.database.write() as connection:
        for source in invariants.checked_sources(connection, work[Remedy.PURGE]):
            library.files.remove(source.sha256)
        derived.erase_texts(connection, work[Remedy.PURGE])
        unlisted = {
            n: _mend_citations(connection, n, n in work[Remedy.READING]) for n in sorted(work[Remedy.CITATIONS])
        }
        _mend_keys(connection, work)
        _mend_graph(connection, work, unlisted)
    discard_foreign(library, followers)
    tables = [one for one in followers if isinstance(one, TableFollower) and one.standing(library).reached]
    if needs_tables:
        _mend_tables(library, tables, work[Remedy.FOLLOWER])
    catch_up(library, *tables)
    if needs_index:
        catch_up(library, INDEX, anew=True)


def _mend_reading(library: LibraryCore, source_id: int, work: _Work) -> None:
    """Only the damaged parts are replaced, so that the others stay as their release or their mirror read them."""
    with library.database.read() as connection:
        (source,) = invariants.checked_sources(connection, [source_id])
    fresh = read_again(library, source).extraction
    assert fresh
    with library.database.write() as connection:
        if sources.stored_bytes(connection, source_id).holding != sources.WHOLE:
            return
        stored = extractions.get(connection, source_id)
        record, header, text = (
            fresh if source_id in work[remedy] or not stored else stored
            for remedy in (Remedy.READING, Remedy.HEADER, Remedy.TEXT)
        )
        extractions.replace(connection, source_id, replace(text, record=record.record, header=header.header))
    work[Remedy.TEXT_KEYS].add(source_id)
    work[Remedy.PROFILE].add(source_id)
    if record is fresh:
        work[Remedy.CITATIONS].add(source_id)


def _mend_citations(connection: Connection, source_id: int, is_reread: bool) -> list[tuple[int, Record]]:
    """Gives each reference the citation with its text, or else the one in its place. Returns those left without.

    Places say nothing in a list that was read again, perhaps by another extractor.
    """
    items = references_of(sources.full_records(connection, [source_id])[source_id])
    stored = derived.citations(connection, [source_id])[source_id]
    free, readings = {citation.id: citation for citation in stored}, list(map(read_reference, items))
    by_text, by_position = defaultdict(list), {citation.position: citation for citation in stored}
    for citation in stored:
        by_text[citation.text].append(citation)
    found: dict[int, Citation] = {}
    for position, (text, _) in enumerate(readings):
        if same := [citation for citation in by_text[text] if citation.id in free]:
            found[position] = free.pop(min(same, key=lambda citation: citation.position != position).id)
    for position in range(0 if is_reread else len(items)):
        if position not in found and position in by_position and by_position[position].id in free:
            found[position] = free.pop(by_position[position].id)
    mended = [citation._replace(position=None) for citation in free.values()]
    mended += [Citation(citation.id, at, *readings[at], citation.contexts) for at, citation in found.items()]
    derived.set_citations(connection, [citation for citation in mended if citation not in by_text[citation.text]])
    return [pair for pair in enumerate(items) if pair[0] not in found]


def _mend_keys(connection: Connection, work: _Work) -> None:
    """All of them before any citation is matched again, which would otherwise lose its work."""
    texts, cited = work[Remedy.TEXT_KEYS], work[Remedy.CITATION_KEYS]
    linker, has_strays = Linker(connection), Remedy.STRAY_KEYS in work
    linker.source_keys.remove_all_of(work[Remedy.PROFILE], has_strays)
    TextKeyIndex(connection).remove_all_of(texts | work[Remedy.PURGE], has_strays)
    linker.citation_keys.remove_all_of(cited, has_strays)
    derived.remove_profiles(connection, work[Remedy.PROFILE])
    for batch in _batches(sources.owners(connection, work[Remedy.PROFILE])):
        store_profiles(linker, derive_documents(connection, batch))
    for number in texts:
        TextKeyIndex(connection).add_keys([(number, text_sketch(*sources.texts(connection, [number])[number]))])
    for batch in _batches(cited):
        rows = derived.citation_texts(connection, batch)
        linker.citation_keys.add_keys((n, stored_keys(reference_profile(text, fields))) for n, text, fields in rows)
    for batch in _batches(work[Remedy.GROUP_KEYS]):
        members: dict[int, list[citations.Member]] = defaultdict(list)
        for member in citations.in_groups(connection, batch):
            if member.position is not None and not member.pinned_by:
                members[member.group_id].append(member)
        linker.citation_keys.add_keys(pair for group in members.values() for pair in _exemplars(group))


def _exemplars(members: list[citations.Member]) -> Iterator[tuple[int, list[int]]]:
    """The keys of the members that would stand for their group if they arrived now."""
    references = [Sought(reference_profile(member.text, member.fields)) for member in members]
    for member, placement in zip(members, place(references, MemoryKeyIndex(), 0), strict=True):
        yield member.id, placement.keys


def _mend_graph(connection: Connection, work: _Work, unlisted: dict[int, list[tuple[int, Record]]]) -> None:
    cited = derived.mend_groups(connection, work[Remedy.GROUP])
    changed = work[Remedy.DOCUMENT] | work[Remedy.PROFILE] | work[Remedy.PURGE] | unlisted.keys() | cited
    held = sources.document_ids(connection, changed)
    # Matching reads other documents' rows, so all are stored before any is settled.
    for batch in _batches({*held.values(), *work[Remedy.DOCUMENT]}):
        store_documents(connection, set(batch))
        groups.unite_by_document(connection, batch)
    for batch in _batches(held):
        linker = Linker(connection)
        new = {number: unlisted[number] for number in batch if unlisted.get(number)}
        linker.link({n: [(at, prepared_reference(*read_reference(item))) for at, item in new[n]] for n in new})
        settle(connection, batch, linker)
    for batch in _batches(work[Remedy.EDGES]):
        changes.record(connection, changes.ChangeKind.LINKS, sources.owners(connection, batch))
        edges.relink_documents(connection, batch)


def _mend_tables(library: LibraryCore, tables: Sequence[TableFollower], document_ids: set[int]) -> None:
    for follower in tables:
        if follower.name in followed.ROWS:
            with library.database.transaction() as connection:
                follower.lock(connection)
                followed.clear_strays(connection, follower.name, document_ids)
    with library.database.write() as connection:
        changes.record(connection, changes.ChangeKind.DOCUMENT, document_ids)


def _batches(numbers: Iterable[int]) -> Iterator[list[int]]:
    ordered = sorted(numbers)
    return (ordered[first : first + _AT_ONCE] for first in range(0, len(ordered), _AT_ONCE))
