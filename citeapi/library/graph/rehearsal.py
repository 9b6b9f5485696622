"""Does the costly part of linking before the writers' turn is taken, and leaves the decisions for that turn.

Linking then finds the postings fetched, the candidates profiled and the comparisons made. It still reads the
candidates and decides anew, so its result is the same with or without a rehearsal, whatever was written in between.
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from citeapi.library.ingest.prepare import Prepared
from citeapi.matching.grouping import place
from citeapi.matching.resolving import resolve
from citeapi.model.positions import Position
from citeapi.store import changes
from citeapi.store.database import Connection, Database
from citeapi.store.match_keys import CitationKeyIndex, KnownPostings, SourceKeyIndex


class Rehearsal(NamedTuple):
    position: Position
    source_keys: KnownPostings
    citation_keys: KnownPostings

    def postings(self, connection: Connection) -> tuple[KnownPostings, KnownPostings] | tuple[()]:
        """None are left if the collection has changed since."""
        return (self.source_keys, self.citation_keys) if changes.end(connection) == self.position else ()


def rehearse(database: Database, works: Sequence[Prepared]) -> Rehearsal | None:
    if not (references := [reference.sought for work in works for reference in work.references]):
        return None
    with database.read() as connection:
        rehearsal = Rehearsal(changes.end(connection), KnownPostings(), KnownPostings())
        matches = resolve(references, SourceKeyIndex(connection, rehearsal.source_keys))
        unheld = [reference for reference, match in zip(references, matches, strict=True) if not match]
        citation_keys = CitationKeyIndex(connection, rehearsal.citation_keys)
        key_lists = [work.keys for work in works] + [reference.keys for reference in unheld]
        citation_keys.postings(set(chain.from_iterable(key_lists)))
        place(unheld, citation_keys, 0)
    return rehearsal
