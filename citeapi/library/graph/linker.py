"""Puts citations into groups, and maps groups to documents whichever arrives first."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

from citeapi.library.graph.placer import GraphChanges, Placer
from citeapi.library.graph.rehearsal import Rehearsal
from citeapi.library.ingest.prepare import Reference, prepared_reference
from citeapi.matching.candidates import find_candidates
from citeapi.matching.comparison import compare
from citeapi.matching.keys import stored_keys
from citeapi.matching.profiles import NO_WORK, Profile, reference_profile
from citeapi.matching.resolving import Match, resolve
from citeapi.matching.searchable import SearchableReference
from citeapi.store import citations, groups, sources
from citeapi.store.citations import Member, StoredCitation
from citeapi.store.database import Connection, next_id
from citeapi.store.match_keys import CitationKeyIndex, SourceKeyIndex


class Linker:
    """Works inside one write transaction. References and matches are passed by citation id."""

    def __init__(self, connection: Connection, rehearsal: Rehearsal | None = None) -> None:
        self.connection, self.touched = connection, GraphChanges()
        held, cited = (rehearsal and rehearsal.postings(connection)) or (None, None)
        self.source_keys, self.citation_keys = SourceKeyIndex(connection, held), CitationKeyIndex(connection, cited)
        self.placer = Placer(connection, self.touched, self.citation_keys)

    def link(self, bibliographies: dict[int, list[tuple[int, Reference]]]) -> None:
        """Store references, given by source and with their positions, as new citations."""
        listed = [
            (source_id, position, reference)
            for source_id, references in bibliographies.items()
            for position, reference in references
        ]
        if not listed:
            return
        first = next_id(self.connection, "citation")
        references = {number: reference for number, (_, _, reference) in enumerate(listed, first)}
        matches = self._resolve(references, [source_id for source_id, _, _ in listed])
        group_ids = self.placer.groups_of(references, matches, {})
        new = (
            StoredCitation(number, source_id, group_ids[number], position, r.text, r.packed_fields, r.contexts, r.pages)
            for number, (source_id, position, r) in enumerate(listed, first)
        )
        citations.add(self.connection, new)

    def adopt(self, works: Sequence[tuple[Profile, list[int]]], rivals: Collection[int] = ()) -> None:
        """Give works, each with its stored keys, the groups that cite them.

        `rivals` are held sources with the same titles: some of their citations may have meant the new works.
        """
        group_ids = groups.current(self.connection, rivals) if rivals else set()
        if not self.citation_keys.is_empty():
            found = find_candidates(self.citation_keys, [keys for _, keys in works])
            for (work, _), exemplars in zip(works, found, strict=True):
                group_ids.update(
                    entry.owner for entry in exemplars if compare(SearchableReference(entry.profile), work).found
                )
        if group_ids:
            self._reconsider(citations.in_groups(self.connection, group_ids))

    def relink(
        self, members: Sequence[Member], references: dict[int, Reference], reuse_groups: bool = False
    ) -> list[tuple[Member, int]]:
        """Place stored citations anew. Returns those that moved, with their new groups.

        `reuse_groups` is for placing all citations, when a group may be founded again by any of its old members.
        """
        members = [member for member in members if not member.pinned_by]
        matches = self._resolve({m.id: references[m.id] for m in members}, [member.source_id for member in members])
        staying = {
            member.id
            for member in members
            if member.cited_source_id and member.id in matches and matches[member.id].entry.id == member.cited_source_id
        } | self._uncontradicted(members, references, matches)
        former = {member.id: member.group_id for member in members if reuse_groups and not member.cited_source_id}
        return self._move([member for member in members if member.id not in staying], references, matches, former)

    def group_for(self, member: Member, reference: Reference) -> int:
        """The group that a citation would be put in, if it were this reference."""
        references = {member.id: reference}
        return self.placer.groups_of(references, self._resolve(references, [member.source_id]), {})[member.id]

    def keep_findable(self, group_ids: Collection[int]) -> None:
        """For groups that have lost a member, which may have been the one by whose keys they were found."""
        members = citations.in_groups(self.connection, group_ids)
        staying = [m for m in members if not (m.cited_source_id or m.pinned_by or m.position is None)]
        self._file({member.group_id: member for member in reversed(staying)}.values())

    def _file(self, members: Iterable[Member]) -> None:
        keys = [(member.id, stored_keys(reference_profile(member.text, member.fields))) for member in members]
        self.citation_keys.remove(keys)
        self.citation_keys.add_keys(keys)

    def _reconsider(self, members: list[Member]) -> None:
        """Look up every member of some groups again. An unheld group goes to the source that most of them cite."""
        pinned = {member.own_group_id for member in members if member.pinned_by}
        members = [member for member in members if not member.pinned_by]
        references = _as_references(members)
        matches = self._resolve(references, [member.source_id for member in members])
        votes: dict[int, Counter[int]] = defaultdict(Counter)
        for member in members:
            if member.id in matches and not member.cited_source_id:
                votes[member.group_id][matches[member.id].entry.id] += 1
        winners = {group_id: counted.most_common(1)[0][0] for group_id, counted in votes.items()}
        groups.anchor(self.connection, winners)
        self.touched.adopted_groups.update(winners)
        self.touched.cited_sources.update(winners.values())

        members = [m._replace(cited_source_id=winners.get(m.group_id, m.cited_source_id)) for m in members]
        owners = sources.document_ids(self.connection, {m.cited_source_id for m in members if m.cited_source_id})
        staying = self._uncontradicted(members, references, matches)
        leaving = [
            member
            for member in members
            if member.cited_source_id and member.id not in staying
            if member.id not in matches or matches[member.id].entry.owner != owners[member.cited_source_id]
        ]
        # A group that was adopted and now loses every member to no work is released whole, and keeps its id.
        unlinked = {member.id for member in leaving if member.id not in matches}
        kept = pinned | {member.own_group_id for member in members if member.id not in unlinked}
        released = groups.adopted(self.connection, {member.own_group_id for member in leaving} - kept)
        self._release([member for member in leaving if member.own_group_id in released])
        # The group that one was counted in may be among the released, and is then a group to move to.
        moving = [m._replace(group_id=m.own_group_id) for m in leaving if m.own_group_id not in released]
        self._move(moving, references, matches, {})

    def _release(self, members: list[Member]) -> None:
        cited = {member.own_group_id: member.cited_source_id for member in members if member.cited_source_id}
        if not cited:
            return
        heirs = self.placer.found_groups(list(dict.fromkeys(cited.values())))
        groups.release(self.connection, {group_id: heirs[source_id] for group_id, source_id in cited.items()})
        # The citation that stood for a group may have left it since.
        self._file({member.own_group_id: member for member in members}.values())
        self.touched.adopted_groups.update(cited, (member.group_id for member in members))

    def _uncontradicted(
        self, members: Sequence[Member], references: dict[int, Reference], matches: dict[int, Match]
    ) -> set[int]:
        """Those that say too little to be found alone, and nothing against the work that their group maps to."""
        mapped = {m.id: m.cited_source_id for m in members if m.cited_source_id and m.id not in matches}
        works = self.source_keys.entries(set(mapped.values())) if mapped else {}
        mapped = {number: anchor for number, anchor in mapped.items() if works[anchor].profile != NO_WORK}
        verdicts = {n: references[n].sought.verdict(works[anchor].profile) for n, anchor in mapped.items()}
        return {number for number, verdict in verdicts.items() if not verdict.found and not verdict.differences}

    def _move(
        self, members: list[Member], references: dict[int, Reference], matches: dict[int, Match], former: dict[int, int]
    ) -> list[tuple[Member, int]]:
        if not members:
            return []
        group_ids = self.placer.groups_of({member.id: references[member.id] for member in members}, matches, former)
        moved = [(member, group_ids[member.id]) for member in members if group_ids[member.id] != member.group_id]
        citations.move(self.connection, {member.id: group_id for member, group_id in moved})
        self.touched.citing_sources.update(member.source_id for member, _ in moved)
        if left := {member.group_id for member, _ in moved if not member.cited_source_id and not former}:
            self.keep_findable(left)
        return moved

    def _resolve(self, references: dict[int, Reference], citing_sources: list[int]) -> dict[int, Match]:
        owners = sources.document_ids(self.connection, set(citing_sources))
        citing = [owners[source_id] for source_id in citing_sources]
        matches = resolve([reference.sought for reference in references.values()], self.source_keys, citing)
        return {number: match for number, match in zip(references, matches, strict=True) if match}


def _as_references(members: Iterable[Member]) -> dict[int, Reference]:
    """Those of a group often say the very same, such as a bare DOI, and are then prepared and compared only once."""
    prepared: dict[tuple[str, str], Reference] = {}
    references = {}
    for member in members:
        if (said := (member.text, repr(member.fields))) not in prepared:
            prepared[said] = prepared_reference(member.text, member.fields)
        references[member.id] = prepared[said]
    return references
