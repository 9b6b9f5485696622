"""RDF, vocabularies and concordances."""

from io import BytesIO

from citeapi.formats.bundle_rdf import read_bundles, read_gazetteer
from citeapi.formats.rdf_input import parse_rdf
from citeapi.library.subjects.translation import _read_concordance
from citeapi.vocabulary.concordances import backwards, forwards
from citeapi.vocabulary.term_files import read_terms
from tests.support.vocabularies import CLASSES
from tools.fuzz.cases import Case, of_bytes, of_file
from tools.fuzz.parsers.records import read


def _concordance(content: bytes) -> None:
    matches = _read_concordance(BytesIO(content), "gnd", "ddc")
    list(forwards(matches))
    list(backwards(matches))


PARSERS = {
    "records": of_file(read),
    "bundles": of_bytes(lambda content: read_bundles(parse_rdf(content))),
    "gazetteer": of_bytes(lambda content: read_gazetteer(parse_rdf(content))),
    "terms": of_bytes(read_terms),
    "concordance": of_bytes(_concordance),
}
MADE_SEEDS = {"rdf": lambda: [Case("terms", {"a.xml": CLASSES})]}
