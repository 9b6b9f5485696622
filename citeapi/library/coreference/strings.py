"""Bundles found by strings: search, and the gazetteer."""

from collections import defaultdict
from collections.abc import Sequence

from citeapi.library.core import Context
from citeapi.library.coreference.consistent import BundleResolver
from citeapi.library.coreference.resources import DOCUMENT, Resource, Resources
from citeapi.library.people.agents import search_agents
from citeapi.library.replies import PAGE_SIZE, check_page
from citeapi.library.search.text import find_documents_by_text
from citeapi.matching.bundles import union
from citeapi.model.bundles import IDENTIFIER, NAME, TITLE, Bundle, GazetteerEntry
from citeapi.model.errors import InvalidArgument, TooLarge
from citeapi.model.identifiers import find_doi
from citeapi.model.limits import MAX_PAGE_SIZE, MAX_QUERY_CHARS
from citeapi.model.text import clean_line, words
from citeapi.store import gazetteer


def search(context: Context, text: str, count: int = PAGE_SIZE) -> list[Bundle]:
    """A bundle for each resource related to the string, with the predicates that relate it; `count` of each kind."""
    check_page(0, count)
    if len(text) > MAX_QUERY_CHARS:
        raise TooLarge(f"a query has at most {MAX_QUERY_CHARS} characters")
    if not words(text := clean_line(text)):
        raise InvalidArgument("the search needs at least one word")
    phrase = '"' + text.replace('"', " ")[: MAX_QUERY_CHARS - 2] + '"'
    found = [(hit.uri, TITLE) for hit in find_documents_by_text(context, phrase, "title", count=count).items]
    with context.library.database.read() as connection:
        resources = Resources(context.naming, connection)
        held = [(Resource(*agent), NAME) for agent in search_agents(connection, text, count)]
        if (doi := find_doi(text)) and (document := resources.at(resources.reference(f"doi:{doi}"))):
            held.append((document, IDENTIFIER))
        found += [(_canon_uri(resources, resource), predicate) for resource, predicate in held]
        found += [(resources.uri(e.canon), e.predicate) for e in gazetteer.entries(connection, text, 0, count)]
    predicates: dict[str, set[str]] = defaultdict(set)
    for uri, predicate in found:
        predicates[uri].add(predicate)
    return [Bundle(frozenset([uri]), predicates=frozenset(related)) for uri, related in predicates.items()]


def create_gazetteer(context: Context, bundles: Sequence[Bundle]) -> list[GazetteerEntry]:
    """Entries that give the titles and names of each bundle's duplicates to its canon. Nothing is stored."""
    entries = set()
    with context.library.database.read() as connection:
        resources = Resources(context.naming, connection)
        resolver = BundleResolver(resources)
        for bundle in bundles:
            canon = bundle.required_canon()
            for held in filter(None, {resolver.about(resources.reference(uri)).resource for uri in bundle.duplicates}):
                entries |= {GazetteerEntry(*label, canon) for label in resources.labels(held)}
    return sorted(entries)


def look_up_gazetteer(
    context: Context, string: str | None = None, start: int = 0, count: int = PAGE_SIZE
) -> list[Bundle]:
    """For a page of the entries, or those of one string: a bundle for each canon, of all that bear its strings."""
    check_page(start, count)
    by_canon: dict[str, list[Bundle]] = defaultdict(list)
    with context.library.database.read() as connection:
        resources = Resources(context.naming, connection)
        resolver = BundleResolver(resources)
        for entry in gazetteer.entries(connection, string and clean_line(string), start, count):
            known = resolver.about(entry.canon)
            canon = _canon_uri(resources, known.resource) if known.resource else entry.canon
            bearers = {
                _canon_uri(resources, resource)
                for resource in _bearers(resources, entry)
                if resources.bundle(resource).duplicates.isdisjoint(known.bundle.not_duplicates)
            }
            found = Bundle(frozenset({canon, *bearers}), predicates=frozenset([entry.predicate]), canon=canon)
            by_canon[canon].append(found)
    return [union(found) for found in by_canon.values()]


def _bearers(resources: Resources, entry: GazetteerEntry) -> list[Resource]:
    if entry.predicate == NAME:
        candidates = [Resource(*agent) for agent in search_agents(resources.connection, entry.string, MAX_PAGE_SIZE)]
    else:
        candidates = [Resource(DOCUMENT, number) for number in resources.documents_like({"title": entry.string})]
    wanted = (entry.predicate, gazetteer.folded(entry.string))
    return [
        resource
        for resource in candidates
        if any((predicate, gazetteer.folded(label)) == wanted for predicate, label in resources.labels(resource))
    ]


def _canon_uri(resources: Resources, resource: Resource) -> str:
    return resources.uri(resources.bundle(resource).required_canon())
