"""Finds or founds the group for a citation, and notes what that changes."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass, field

from citeapi.library.ingest.prepare import Reference
from citeapi.matching.grouping import place
from citeapi.matching.profiles import BREAK
from citeapi.matching.resolving import Match
from citeapi.store import groups
from citeapi.store.database import Connection, next_id
from citeapi.store.match_keys import CitationKeyIndex


@dataclass
class GraphChanges:
    """What linking changed, and so what derived data must follow."""

    cited_sources: set[int] = field(default_factory=set)
    adopted_groups: set[int] = field(default_factory=set)
    citing_sources: set[int] = field(default_factory=set)
    # New groups are stored with their founder's edge counted, which saves writing nearly every one of them twice.
    presumed_edges: list[int] = field(default_factory=list)


class Placer:
    def __init__(self, connection: Connection, touched: GraphChanges, citation_keys: CitationKeyIndex) -> None:
        self.connection, self.touched, self.citation_keys = connection, touched, citation_keys
        self._reused_groups: set[int] = set()

    def groups_of_sources(self, source_ids: Collection[int]) -> dict[int, int]:
        """A group for each source, founded if need be."""
        existing = groups.of_sources(self.connection, source_ids)
        return existing | self.found_groups([source_id for source_id in source_ids if source_id not in existing])

    def new_group(self, founder: str) -> int:
        group_id = next_id(self.connection, "citation_group")
        groups.add(self.connection, self._named({group_id: founder}))
        return group_id

    def found_groups(self, source_ids: list[int]) -> dict[int, int]:
        founded = {source_id: n for n, source_id in enumerate(source_ids, next_id(self.connection, "citation_group"))}
        groups.add(self.connection, (groups.NewGroup(n, source_id, None) for source_id, n in founded.items()))
        self.touched.cited_sources.update(founded)
        return founded

    def groups_of(
        self, references: dict[int, Reference], matches: dict[int, Match], former: dict[int, int]
    ) -> dict[int, int]:
        """A group for each: that of the source that it matches, or else that of a work that is not held."""
        cited = {number: matches[number].entry.id for number in references if number in matches}
        held = self.groups_of_sources(dict.fromkeys(cited.values()))
        unmatched = {number: reference for number, reference in references.items() if number not in matches}
        return {number: held[source_id] for number, source_id in cited.items()} | self._to_unheld(unmatched, former)

    def _to_unheld(self, references: dict[int, Reference], former: dict[int, int]) -> dict[int, int]:
        """A citation that would found a group keeps its `former` one instead, so that ids change only if they must."""
        first = next_id(self.connection, "citation_group")
        placed = place([reference.sought for reference in references.values()], self.citation_keys, first)
        placements = dict(zip(references, placed, strict=True))
        group_ids: dict[int, int] = {}
        founders: dict[int, str] = {}
        for number, placement in placements.items():
            if placement.group >= first and placement.group not in group_ids:
                if number in former and former[number] not in self._reused_groups:
                    group_ids[placement.group] = former[number]
                    self._reused_groups.add(former[number])
                else:
                    group_ids[placement.group] = first + len(founders)
                    founders[first + len(founders)] = references[number].sought.profile.text.replace(f" {BREAK}", "")
        groups.add(self.connection, self._named(founders), size=1)
        self.touched.presumed_edges += founders
        self.citation_keys.add_keys((number, placement.keys) for number, placement in placements.items())
        return {number: group_ids.get(placement.group, placement.group) for number, placement in placements.items()}

    def _named(self, founders: dict[int, str]) -> list[groups.NewGroup]:
        """A group's UnknownDocument id is the hash of its founder's words, numbered if that is taken."""
        digests = {group_id: hashlib.sha1(text.encode()).digest() for group_id, text in founders.items()}
        taken, named = groups.taken_digests(self.connection, list(digests.values())), []
        for group_id, digest in digests.items():
            if digest in taken:
                digest = hashlib.sha1(f"{founders[group_id]}#{group_id}".encode()).digest()
            taken.add(digest)
            named.append(groups.NewGroup(group_id, None, digest))
        return named
