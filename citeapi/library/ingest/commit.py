"""Commits a batch of items in one transaction, and says what became of each."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, cast

from citeapi.library.core import Context
from citeapi.library.graph.additions import add_to_graph, join_duplicates, replace_reading
from citeapi.library.graph.merges import Evidence
from citeapi.library.graph.rehearsal import Rehearsal, rehearse
from citeapi.library.graph.settle import settle
from citeapi.library.ingest import rereading, revisions
from citeapi.library.ingest.items import Item
from citeapi.library.ingest.own_exports import exported_documents
from citeapi.library.ingest.prepare import Prepared
from citeapi.library.ingest.runs import Run, reinstate
from citeapi.library.replies import Outcome, Status
from citeapi.store import acts, changes, documents, sources
from citeapi.store.database import Connection
from citeapi.store.merges import REASONS
from citeapi.store.origins import Arrivals
from citeapi.store.sources import LISTED, PURGED, WHOLE, Held

_COLLISION = "REFUSED: a different file with the same SHA1 is already held; one of the two was made to collide"
_SKIPPED = "skipped: "
_PURGED = "these bytes were purged from this library, and are not taken again"
_WITHDRAWN = "its document was withdrawn; `citeapi curate undo` brings it back"
_RETIRED = "this file was once taken for one paper, which is now withdrawn"
_REMOVED = "a curator removed it; `citeapi curate undo` brings it back"


class Ready(NamedTuple):
    """`prepared` is None for an item that failed or is already held."""

    item: Item
    prepared: Prepared | None


class Skipped(Outcome):
    """Of a file that merely lay in a folder or an archive. Its status is that of any file with nothing to add."""

    def as_listed(self) -> Outcome:
        """For a user who asked to see such files. The status is not one that the services promise."""
        return Outcome(cast(Status, "skipped"), None, (self.reason or "").removeprefix(_SKIPPED), self.source, self.key)


@dataclass
class _Report:
    """What happened to each source. The first item that gave it is told so, and any other is a duplicate."""

    results: dict[int, tuple[Status, str | None]] = field(default_factory=dict)
    warnings: dict[int, str] = field(default_factory=dict)


def store(run: Run, batch: Sequence[Ready]) -> list[Outcome]:
    context, database = run.context, run.context.library.database
    rehearsal = rehearse(database, [prepared for _, prepared in batch if prepared])
    with database.write() as connection:
        held = sources.held(connection, [item.source.sha1 for item, _ in batch if item.source])
        new: dict[bytes, sources.NewSource] = {}
        for item, prepared in batch:
            if item.source and prepared and item.source.sha1 not in held:
                new.setdefault(item.source.sha1, item.source)
        numbers = sources.add(connection, list(new.values()))
        held |= {
            s.sha1: Held(number, s.sha256, s.holding, s.format) for number, s in zip(numbers, new.values(), strict=True)
        }
        ids = [held[item.source.sha1].id if item.source and not _refusal(item, held) else None for item, _ in batch]
        stored = [(number, ready) for number, ready in zip(ids, batch, strict=True) if number]
        report = _enter(run, connection, stored, numbers, held, rehearsal)
        owners = sources.document_ids(connection, filter(None, ids))
        handles = documents.handles(connection, owners.values())
        withdrawn = documents.withdrawn(connection, handles)
    outcomes: list[Outcome] = []
    for number, (item, _) in zip(ids, batch, strict=True):
        if item.unrelated:
            outcomes.append(Skipped("duplicate", None, f"{_SKIPPED}{item.note}", item.name, item.origin.key))
            continue
        if not number:
            refusal = _refusal(item, held)
            status: Status = "duplicate" if item.skipped else "failed"
            outcomes.append(Outcome(status, None, refusal or item.note, item.name, item.origin.key))
            if refusal == _PURGED and item.source:  # The purge came while the file was being read.
                context.library.files.remove(item.source.sha256)
            continue
        status, reason = report.results.pop(number, ("duplicate", None))
        doubts = item.source.reading.doubtful_parts if item.source and item.source.reading else []
        if reason and not {"references", "text"}.isdisjoint(doubts):  # A record may have given title and authors.
            reason = f"{reason}; {item.note}"
        reason = report.warnings.get(number) or (_WITHDRAWN if owners[number] in withdrawn else reason or item.note)
        uri = context.naming.document(handles[owners[number]])
        outcomes.append(Outcome(status, uri, reason, item.name, item.origin.key, doubts))
    return outcomes


def _refusal(item: Item, held: dict[bytes, Held]) -> str | None:
    """A signature that a peer only listed is no proof of a collision."""
    if not item.source:
        return None
    known = held[item.source.sha1]
    if known.holding == PURGED:
        return _PURGED
    return _COLLISION if known.holding == WHOLE and known.sha256 != item.source.sha256 else None


def _enter(
    run: Run,
    connection: Connection,
    stored: list[tuple[int, Ready]],
    new: range,
    held: dict[bytes, Held],
    rehearsal: Rehearsal | None,
) -> _Report:
    context, settings, report = run.context, run.context.library.settings, _Report()
    items = [(number, item) for number, (item, _) in stored]
    peer = next((item.origin.peer for _, item in items), None)
    removals = acts.in_force(connection, {number for number, _ in items if number not in new})
    report.warnings = {act.source_ids[0]: _REMOVED for act in removals if act.kind == "remove"}
    retractions = [] if peer else [act for act in removals if act.kind == "retract"]
    edits, misread = rereading.find_rereadings(connection, items), rereading.find_misread_files(connection, items)
    edits += revisions.find_revisions(context, connection, items, settled=edits)

    arrivals = Arrivals(connection, [(n, one) for n, item in items for one in (item.origin, *item.more_origins)], new)
    changed = {number for number, _ in arrivals.fresh} | {edit.source_id for edit in edits}
    changed |= {act.source_ids[0] for act in retractions} | misread.keys()
    names = (item.origin.name for number, item in items if number in changed)
    act_id = run.note(connection, names, len(changed)) if changed and not peer else None
    arrivals.store(act_id)
    rereading.retire(context, connection, misread, act_id)
    report.results |= dict.fromkeys(_met_anew(connection, arrivals, new), ("updated", None))

    if act_id:
        report.results |= dict.fromkeys(reinstate(context, connection, retractions, act_id), ("added", None))
    report.results |= _complete(context, connection, stored, new, held, peer)
    first = {number: ready for number, ready in reversed(stored) if number in new and ready.prepared}
    works = {number: prepared for number in new if (prepared := first[number].prepared)}
    records = {number: source.record for number in new if (source := first[number].item.source)}
    attachments = _attachments(connection, items)
    unedited = works.keys() - {edit.source_id for edit in edits}
    attachments += exported_documents(context, connection, {number: first[number].item for number in sorted(unedited)})
    reasons = {}
    if works or attachments:
        reasons = add_to_graph(connection, settings, works, records, attachments, peer, rehearsal)
    report.results |= dict.fromkeys(new, ("added", None))
    attached = {evidence.source_id for evidence in attachments}
    report.results |= {n: ("merged", reason) for n, reason in reasons.items() if n in new or n in attached}
    report.results |= {n: ("updated", reasons[n]) for n in sources.under_known_keys(connection, reasons) if n in new}

    report.warnings |= {number: _RETIRED for number, item in items if item.file_sha1 in misread.values()}
    if revised := revisions.record_revisions(context, connection, edits, act_id):
        join_duplicates(connection, settings, revised)
        report.results |= dict.fromkeys(revised, ("updated", REASONS["revise"]))
    return report


def _met_anew(connection: Connection, arrivals: Arrivals, new: range) -> set[int]:
    """Logs the held sources that gained a web address, and returns them. A new key can change whose values win."""
    fresh = [(number, origin) for (number, _), origin in arrivals.fresh.items() if number not in new]
    with_url = {number for number, origin in fresh if origin.url}
    if merged := sources.merged(connection, {number for number, origin in fresh if origin.key}):
        settle(connection, merged)
    changes.record(connection, changes.ChangeKind.DOCUMENT, sources.owners(connection, {number for number, _ in fresh}))
    return with_url


def _complete(
    context: Context,
    connection: Connection,
    stored: list[tuple[int, Ready]],
    new: range,
    held: dict[bytes, Held],
    peer: str | None,
) -> dict[int, tuple[Status, str | None]]:
    """Fills in the sources of which a mirror had only the listing or the public fields, or that were misread."""
    results: dict[int, tuple[Status, str | None]] = {}
    for number, (item, prepared) in stored:
        if not (item.source and prepared) or number in new or number in results:
            continue
        if (known := held[item.source.sha1]).is_outdone_by(item.source):
            sources.complete(connection, number, item.source)
            replace_reading(connection, context.library.settings, number, prepared, peer, force=True)
            results[number] = "added" if known.holding == LISTED else "updated", None
    return results


def _attachments(connection: Connection, items: Sequence[tuple[int, Item]]) -> list[Evidence]:
    tied = [(number, item.attached_to, item.tie) for number, item in items if item.attached_to]
    others = sources.held(connection, [sha1 for _, sha1, _ in tied]) if tied else {}
    return [Evidence(number, others[sha1].id, tie, True) for number, sha1, tie in tied if sha1 in others]
