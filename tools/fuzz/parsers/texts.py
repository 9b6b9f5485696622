"""What people type: identifiers, names, references and queries."""

from citeapi.formats.dc_sources import read_sources
from citeapi.formats.file_links import paper_paths
from citeapi.matching.people.affiliations import separate_affiliations
from citeapi.matching.people.names import person_name
from citeapi.matching.people.organisations import organisation_name
from citeapi.matching.venue_forms import venue_form
from citeapi.model import identifiers
from citeapi.model.names import display_name, split_name
from citeapi.model.ranges import Range
from citeapi.model.uris import Kind, Naming
from citeapi.online.inquiry import Inquiry
from citeapi.online.service import Hit
from citeapi.protocols.sru.cql_query import parse_cql
from citeapi.references.canonical import canonical_reference
from citeapi.search.box import read_box
from citeapi.search.query import parse_query, wanted
from citeapi.search.tree import criteria_of
from citeapi.verification.claims import claim_of_text
from tools.fuzz.cases import of_file, of_text

WORK = {
    "type": "article-journal",
    "title": "Kelp routing in cold water, part II",
    "author": [{"family": "van Orm", "given": "Kay"}, {"family": "Ibe", "given": "Tam-Lin"}],
    "issued": {"date-parts": [[2003, 4]]},
    "container-title": "Journal of Reef Systems",
    "volume": "7",
    "issue": "2",
    "page": "31-44",
    "DOI": "10.5555/k.7",
}


def _identifiers(text: str) -> None:
    if doi := identifiers.identifiers_in(text).get("DOI"):
        identifiers.doi_readings(doi)
        identifiers.doi_url(doi)
    for find in (identifiers.identifiers_alone, identifiers.find_isbns, identifiers.plain_url):
        find(text)


def _name(text: str) -> None:
    display_name(name := split_name(text))
    person_name(name)


def _venue(name: str) -> object:
    form = venue_form({"type": "paper-conference", "container-title": name, "ISSN": "1234-5679"})
    return form and form.labels


def _reference(parser: str, content: bytes) -> None:
    claim = claim_of_text(content.decode(errors="replace"), parser)
    canonical_reference(claim.fields)
    Inquiry(claim).consider("reef", [Hit("k", WORK)])


PARSERS = {
    "uri": of_text(lambda text: Naming("http://localhost:8000").parse(text, Kind.DOCUMENT)),
    "range": of_text(Range.parse),
    "identifiers": of_text(_identifiers),
    "name": of_text(_name),
    "affiliation": of_text(lambda text: [organisation_name(one) for one in separate_affiliations(text)]),
    "venue": of_text(_venue),
    "source": of_text(lambda text: read_sources(text.split("\n"))),
    "links": of_text(paper_paths),
    "reference": of_file(_reference),
    "box": of_text(read_box),
    "query": of_text(lambda text: wanted(parse_query(text))),
    "cql": of_text(parse_cql),
    "broker-cql": of_text(lambda text: criteria_of(parse_cql(text))),
}
