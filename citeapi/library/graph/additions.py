"""Enters sources into the graph: their keys, their duplicates, the groups that cite them, and their own citations."""

from collections.abc import Callable, Iterable, Sequence

from rapidfuzz import fuzz, process

from citeapi.library.coreference.evidence import gazetteer_evidence
from citeapi.library.graph import merges
from citeapi.library.graph.linker import Linker
from citeapi.library.graph.merges import Evidence
from citeapi.library.graph.rehearsal import Rehearsal
from citeapi.library.graph.settle import refresh_graph, settle, store_documents
from citeapi.library.ingest.prepare import Prepared, Reference, text_sketch
from citeapi.matching.candidates import Candidate
from citeapi.model.records import Record
from citeapi.model.settings import Settings
from citeapi.store import citations, extractions, mirrors, sources
from citeapi.store.citations import Member
from citeapi.store.database import Connection
from citeapi.store.match_keys import SourceKeyIndex, TextKeyIndex

_SAME_REFERENCE = 85


def add_to_graph(
    connection: Connection,
    settings: Settings,
    works: dict[int, Prepared],
    records: dict[int, Record],
    attachments: Sequence[Evidence] = (),
    peer: str | None = None,
    rehearsal: Rehearsal | None = None,
) -> dict[int, str]:
    """Returns why each source that joined another document did so. `peer` is where the works were copied from."""
    linker = Linker(connection, rehearsal)
    linker.source_keys.add_profiles((number, work.profile) for number, work in works.items())
    linker.source_keys.add_keys((number, work.keys) for number, work in works.items())
    TextKeyIndex(connection).add_keys((number, work.sketch) for number, work in works.items())
    namesakes = merges.find_namesakes(connection, works, are_newest=True)
    evidence = [*attachments, *_duplicates(connection, settings, works, records, namesakes, peer)]
    reasons, absorbed = merges.join(connection, evidence)
    rivals = {entry.id for number, entries in namesakes.items() if number not in reasons for entry in entries}
    if bridged := {absorbed[number] for number in absorbed if number not in works}:
        rivals.update(entry.id for entry in linker.source_keys.of_documents(bridged))
    linker.adopt([(work.profile, work.keys) for work in works.values()], rivals)
    linker.link({number: list(enumerate(work.references)) for number, work in works.items()})
    document_ids = {*works, *absorbed, *absorbed.values()}
    derivations = store_documents(connection, document_ids)
    refresh_graph(connection, document_ids, linker.touched)
    if curated := [derivation.members[0].id for derivation in derivations if not derivation.is_plain]:
        settle(connection, curated)
    return reasons


def join_duplicates(
    connection: Connection,
    settings: Settings,
    source_ids: Iterable[int],
    may_join: Callable[[Evidence], bool] = lambda evidence: True,
    peer: str | None = None,
) -> None:
    """Looks for the duplicates of sources that are already in the graph."""
    entries = SourceKeyIndex(connection).entries(list(source_ids))
    texts = sources.texts(connection, entries)
    works = {
        number: Prepared(entry.profile, [], [], sketch=text_sketch(*texts[number]) if number in texts else ())
        for number, entry in entries.items()
    }
    namesakes = merges.find_namesakes(connection, works, are_newest=False)
    evidence = _duplicates(connection, settings, works, sources.full_records(connection, works), namesakes, peer)
    reasons, absorbed = merges.join(connection, list(filter(may_join, evidence)))
    if absorbed:
        settle(connection, reasons, ended=absorbed)


def replace_reading(
    connection: Connection,
    settings: Settings,
    source_id: int,
    prepared: Prepared,
    peer: str | None = None,
    force: bool = False,
) -> bool:
    """Stores what was read from a held source this time. Citations keep their URIs. True if anything changed."""
    changed, linker = force, Linker(connection)
    if found := prepared.extraction:
        old = sources.texts(connection, [source_id])[source_id]
        changed |= extractions.replace(connection, source_id, found)
        TextKeyIndex(connection).remove([(source_id, text_sketch(*old))])
        TextKeyIndex(connection).add_keys([(source_id, prepared.sketch)])
    members = citations.of_sources(connection, [source_id])
    positions = _aligned(members, prepared.references)
    references = {number: prepared.references[position] for number, position in positions.items()}
    values = {n: (positions[n], r.text, r.packed_fields, r.contexts, r.pages) for n, r in references.items()}
    if not citations.revise(connection, source_id, values) and not changed:
        return False
    linker.relink([member for member in members if member.id in references], references)
    kept = set(positions.values())
    linker.link({source_id: [pair for pair in enumerate(prepared.references) if pair[0] not in kept]})
    settle(connection, [source_id], linker)
    join_duplicates(connection, settings, [source_id], peer=peer)
    return True


def _duplicates(
    connection: Connection,
    settings: Settings,
    works: dict[int, Prepared],
    records: dict[int, Record],
    namesakes: dict[int, list[Candidate]],
    peer: str | None,
) -> list[Evidence]:
    """Whether two sources that a peer has are one work is for that peer to say."""
    found = [
        *merges.same_text(connection, works, settings.version_percent),
        *gazetteer_evidence(connection, records),
        *merges.same_metadata(connection, works, namesakes),
    ]
    if not (peer and found):
        return found
    theirs = mirrors.held_by(connection, peer, {number for evidence in found for number in evidence[:2]})
    return [evidence for evidence in found if not theirs.issuperset(evidence[:2])]


def _aligned(old: Sequence[Member], new: Sequence[Reference]) -> dict[int, int]:
    """The new position of each old citation that is found again, the most alike first."""
    if not old or not new:
        return {}
    scores = process.cdist(
        [c.text for c in old], [r.text for r in new], scorer=fuzz.ratio, score_cutoff=_SAME_REFERENCE
    )
    pairs = sorted(zip(*scores.nonzero(), strict=True), key=lambda pair: -scores[pair])
    positions: dict[int, int] = {}
    taken: set[int] = set()
    for place, position in pairs:
        if old[place].id not in positions and position not in taken:
            positions[old[place].id] = int(position)
            taken.add(position)
    return positions
