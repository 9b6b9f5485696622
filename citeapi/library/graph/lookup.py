"""Locating a work from a raw reference, a record or a signature."""

import time
from collections.abc import Sequence

from citeapi.formats.dublin_core import resource_rdf
from citeapi.library.core import Context
from citeapi.library.documents import document_row, signatures_of
from citeapi.library.graph.answers import Answer, answer_of
from citeapi.library.graph.consulting import Consultation, consult_outside
from citeapi.library.graph.holdings import LibraryHoldings
from citeapi.library.graph.queries import citation_relations, cited_work
from citeapi.library.graph.sharing import shared
from citeapi.library.replies import Lookup, Page, SignatureLookup
from citeapi.library.resolve import citation_at
from citeapi.matching.grouping import find_groups
from citeapi.model.errors import NotFound, TooLarge
from citeapi.model.limits import MAX_BATCH_REFERENCES, MAX_REFERENCE_CHARS
from citeapi.model.records import Record
from citeapi.model.uris import Kind, Naming
from citeapi.references.canonical import canonical_reference
from citeapi.references.parsing import Parser
from citeapi.store import citations, groups
from citeapi.store.match_keys import CitationKeyIndex
from citeapi.verification.claims import Claim, claims_of
from citeapi.verification.verdicts import verify


def lookup_bibliography(context: Context, reference: str, parser: Parser = "crf") -> Lookup:
    """The document that a reference or identifier names, or found = false, and a verdict on what it states."""
    return lookup_bibliographies(context, [reference], parser).items[0]


def lookup_bibliographies(context: Context, references: list[str], parser: Parser = "crf") -> Page[Lookup]:
    """lookupBibliography for up to 1000 references: one item for each, in order."""
    if len(references) > MAX_BATCH_REFERENCES:
        raise TooLarge(f"a call takes at most {MAX_BATCH_REFERENCES} references")
    if any(len(reference) > MAX_REFERENCE_CHARS for reference in references):
        raise TooLarge(f"a reference has at most {MAX_REFERENCE_CHARS} characters")
    lookups = [lookup for part in shared(context, _described, references, parser) for lookup in part]
    return Page(len(lookups), lookups)


def _described(context: Context, references: Sequence[str], parser: Parser) -> list[Lookup]:
    answers = answer_references(context, references, parser)
    for lookup, record, *_ in answers:
        if lookup.uri and record:
            lookup.rdf = resource_rdf(lookup.uri, record)
    return [answer.lookup for answer in answers]


def lookup_digital_signature(context: Context, signature: str) -> SignatureLookup:
    """The document or citation with this doc-id or cite-id, or found = false."""
    naming, address = context.naming, context.naming.parse(signature, Kind.DOCUMENT)
    try:
        if address.kind is not Kind.CITATION:
            row = document_row(context, signature)
            uri = naming.document(row.handle)
            if row.withdrawn:
                return SignatureLookup(False, uri, withdrawn=True)
            return SignatureLookup(True, uri, resource_rdf(uri, row.record), signatures_of(row))
        with context.library.database.read() as connection:
            citation = citation_at(connection, address)
            work = cited_work(context, connection, citation)
    except NotFound:
        return SignatureLookup(False)
    uri, group = naming.citation(citation.id, citation.citing, citation.group), citation.group
    rdf = resource_rdf(uri, work, citation.text, citation_relations(naming, citation))
    return SignatureLookup(True, uri, rdf, [Naming("").citation(0, citation.citing, group).removeprefix("/citation/")])


def answer_references(context: Context, references: Sequence[str | Record], parser: Parser = "crf") -> list[Answer]:
    return answer_claims(context, claims_of(references, parser))


def answer_claims(context: Context, claims: Sequence[Claim], online: bool = False) -> list[Answer]:
    library, settings = context.library, context.library.settings
    with library.database.read() as connection:
        held = verify(claims, LibraryHoldings(context, connection))
        missed = [place for place, checked in enumerate(held) if not checked.found]
        exemplars = find_groups([claims[place].sought for place in missed], CitationKeyIndex(connection))
        cited = {place: exemplar for place, exemplar in zip(missed, exemplars, strict=True) if exemplar}
        handles = groups.get(connection, {exemplar.owner for exemplar in cited.values()}) if cited else {}
        rows = citations.get(connection, [entry.id for entry in cited.values()]) if cited else []
    # A caller over the network is waiting, and is better served by "not checked" than by no answer.
    deadline = None if context.is_local else time.monotonic() + settings.check_seconds / 2
    so_far = [Consultation(checked, LibraryHoldings.name) for checked in held]
    results = consult_outside(library.folder, settings, claims, online or settings.online, so_far, deadline)
    answers = list(map(answer_of, results, held))
    fields = {row.id: row.fields for row in rows}
    for place, exemplar in cited.items():
        answers[place].lookup.group_uri = context.naming.group(handles[exemplar.owner][0])
        answers[place].lookup.canonical = (
            answers[place].lookup.canonical or canonical_reference(fields[exemplar.id]) or None
        )
    return answers
