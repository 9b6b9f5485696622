"""Goes through the sources, and checks all that is derived from each: document, profile, keys, reading, citations."""

import json
from collections.abc import Iterator

from citeapi.library.admin.checks.citations import MALFORMED, Filed, check_citations
from citeapi.library.admin.checks.problems import Problem, of_source
from citeapi.library.admin.checks.readings import Witnesses, check_reading
from citeapi.library.core import LibraryCore
from citeapi.library.graph.derive import Derivation, DerivedSource, derive_documents
from citeapi.library.ingest.prepare import references_of
from citeapi.matching.keys import stored_keys
from citeapi.matching.profiles import Profile, work_profile
from citeapi.store import derived, extractions, invariants, sources
from citeapi.store.database import Connection
from citeapi.store.invariants import CheckedSource, Remedy
from citeapi.store.match_keys import CitationKeyIndex


def check_derived(library: LibraryCore, connection: Connection, unreadable: set[int]) -> Iterator[Problem]:
    """Nothing can be derived for the `unreadable` documents."""
    source_keys, text_keys, citation_keys = (derived.KeyReader(connection, table) for table in derived.KEY_TABLES)
    common = CitationKeyIndex(connection).common_keys()
    for everything in invariants.source_batches(connection):
        last, batch = everything[-1].id, [source for source in everything if source.document_id not in unreadable]
        own, of_texts = source_keys.up_to(last), text_keys.up_to(last)
        of_citations = {number: Filed(keys, common) for number, keys in citation_keys.up_to(last).items()}
        ids = [source.id for source in batch]
        derivations = derive_documents(connection, {source.document_id for source in batch})
        rows = derived.document_rows(connection, (one.document.handle.number for one in derivations))
        wanted = {source.stored.id: (one, source) for one in derivations for source in one.sources()}
        profiles, cited = derived.profiles(connection, ids), derived.citations(connection, ids)
        for source in batch:
            (derivation, member), row = wanted[source.id], rows.get(source.document_id)
            profile, columns = _loaded(profiles.get(source.id)), derived.differences(row, derivation.document)
            if columns and source.id == source.document_id:
                detail = f"it differs from what its sources and acts give in: {', '.join(columns)}"
                yield Problem("document", f"document {source.id}", detail, None, Remedy.DOCUMENT, [source.id])
            is_profiled = profile is not None and _is_profile_of(profile, member, derivation)
            if member.standing != member.stored.standing:
                yield of_source("document", source, "its acts give it another standing", Remedy.PROFILE)
            elif not (profile and is_profiled):
                detail = "its profile is missing or wrong, so references miss it"
                yield of_source("profile", source, detail, Remedy.PROFILE)
            elif own.get(source.id, set()) != set(member.keys and stored_keys(profile)):
                yield of_source("keys", source, "its keys are missing or wrong, so references miss it", Remedy.PROFILE)
            seen = Witnesses(
                text_keys=of_texts.get(source.id, set()),
                citations=cited[source.id],
                profile=profile._replace(extracted=False) if profile and derivation.is_plain else None,
                gives_text=bool(row and row["text_id"] == source.id != row["official_id"]),
                is_borne_out=is_profiled and "record" not in columns,
            )
            yield from _check_content(library, connection, source, seen, of_citations)


def _check_content(
    library: LibraryCore, connection: Connection, source: CheckedSource, seen: Witnesses, keys: dict[int, Filed]
) -> Iterator[Problem]:
    reading = None if source.format == sources.RECORD else extractions.get(connection, source.id)
    if source.holding == sources.PURGED:
        has_text = (reading and (reading.text or reading.header)) or any(one.contexts for one in seen.citations)
        if has_text or seen.text_keys:
            yield of_source("purged", source, "it was purged, but its text is still stored", Remedy.PURGE)
    elif source.holding == sources.WHOLE and reading:
        problems = list(check_reading(library, source, reading, seen))
        yield from problems
        if not any(problem.remedy is Remedy.READING for problem in problems):
            yield from check_citations(source, references_of(reading.record), seen.citations, keys)
    elif source.holding == sources.WHOLE and source.content:
        yield from check_citations(source, references_of(json.loads(source.content)), seen.citations, keys)


def _loaded(profile: str | None) -> Profile | None:
    try:
        return Profile.load(profile or "")
    except MALFORMED:
        return None


def _is_profile_of(profile: Profile, source: DerivedSource, derivation: Derivation) -> bool:
    """Release 0.1.0 did not apply a document's corrections to a source that joined it afterwards."""
    return profile == source.profile or (
        not source.standing
        and all(act.made < source.stored.added for act in derivation.decided if act.kind == "correct")
        and profile == work_profile(source.stored.record)._replace(extracted=source.profile.extracted)
    )
