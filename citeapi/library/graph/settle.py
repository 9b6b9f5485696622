"""Stores what follows from sources and acts: documents, profiles, links, edges and the change log."""

from collections.abc import Iterable, Sequence

from citeapi.library.graph.derive import Derivation, derive_documents
from citeapi.library.graph.gather import regather
from citeapi.library.graph.linker import Linker
from citeapi.library.graph.pins import repin
from citeapi.library.graph.placer import GraphChanges
from citeapi.matching.candidates import find_candidates
from citeapi.matching.keys import identity_keys, stored_keys
from citeapi.matching.profiles import Profile
from citeapi.store import changes, documents, edges, groups, sources
from citeapi.store.database import Connection


def settle(
    connection: Connection, source_ids: Iterable[int], linker: Linker | None = None, ended: Iterable[int] = ()
) -> set[int]:
    """After anything about these sources has changed. Returns the documents concerned, those that ended included.

    `ended` are documents whose sources were already put into others.
    """
    linker, document_ids = linker or Linker(connection), regather(connection, source_ids).union(ended)
    derivations = store_documents(connection, document_ids)
    # Groups part with their sources first, or a citation could not move from one part to the other.
    linker.touched.adopted_groups |= groups.unite_by_document(connection, document_ids)
    before, profiles = store_profiles(linker, derivations)
    # Works with the old or the new title may have gained or lost a rival.
    key_lists = [identity_keys(profile) for profile in (*before, *profiles.values())]
    for namesakes in find_candidates(linker.source_keys, key_lists):
        profiles |= {entry.id: entry.profile for entry in namesakes}
    repin(linker, derivations)
    linker.adopt([(profile, stored_keys(profile)) for profile in profiles.values()], rivals=profiles)
    refresh_graph(connection, document_ids, linker.touched)
    return document_ids


def store_documents(connection: Connection, document_ids: set[int]) -> list[Derivation]:
    """`refresh_graph` must follow, to give the rows their groups."""
    derivations = derive_documents(connection, document_ids)
    documents.replace(connection, document_ids, [derivation.document for derivation in derivations])
    return derivations


def store_profiles(linker: Linker, derivations: Sequence[Derivation]) -> tuple[list[Profile], dict[int, Profile]]:
    """Stores each source's standing, profile and keys. Returns the profiles that ended, and all the present ones."""
    derived = {source.stored.id: source for derivation in derivations for source in derivation.sources()}
    stored = {number: entry.profile for number, entry in linker.source_keys.entries(derived).items()}
    moved = {number: source.standing for number, source in derived.items() if source.standing != source.stored.standing}
    changed = [number for number in derived if number in moved or derived[number].profile != stored.get(number)]
    ended = {number: stored[number] for number in changed if number in stored}
    sources.set_standings(linker.connection, moved)
    linker.source_keys.remove((number, stored_keys(profile)) for number, profile in ended.items())
    linker.source_keys.add_profiles((number, derived[number].profile) for number in changed)
    linker.source_keys.add_keys((number, derived[number].keys) for number in changed)
    return list(ended.values()), {number: source.profile for number, source in derived.items()}


def refresh_graph(connection: Connection, document_ids: set[int], touched: GraphChanges) -> None:
    cited = sources.owners(connection, touched.cited_sources)
    regrouped = groups.unite_by_document(connection, document_ids | cited) | touched.adopted_groups
    citing = sources.owners(connection, touched.citing_sources)
    relinked = edges.relink_documents(connection, document_ids | citing, touched.presumed_edges)
    touched.presumed_edges.clear()
    relinked |= edges.relink_groups(connection, regrouped)
    relinked |= edges.citing_documents(connection, touched.adopted_groups) | citing
    changes.record(connection, changes.ChangeKind.DOCUMENT, document_ids)
    changes.record(connection, changes.ChangeKind.LINKS, relinked - document_ids)
