import json

from citeapi.formats.entries import Doubt, Extraction
from citeapi.formats.inputs import Input
from citeapi.library.curation.documents import correct_metadata, withdraw
from citeapi.library.curation.doubts import accept_reading, list_doubtful_papers
from citeapi.library.curation.merges import merge
from citeapi.library.curation.undo import undo
from citeapi.library.ingest.items import read_items
from citeapi.library.ingest.pipeline import ingest_items
from tests.support.libraries import record
from tests.support.pdfs import make_pdf

DOUBTS = [Doubt("title", "it may be a banner"), Doubt("authors", "none were found"), Doubt("references", "no list")]


def test_a_doubt_is_listed_until_a_record_a_correction_or_a_curator_settles_it(shelf):
    context = shelf.context
    (item,) = read_items([Input("tides.pdf", make_pdf("Tides", []))], 2**20, 2**20, lambda size: None)
    item.extraction = Extraction({"type": "document", "title": "Tides"}, "Tides", "Tides", doubts=DOUBTS)
    (outcome,) = ingest_items(context, [item])
    assert outcome.doubts == ["title", "authors", "references"]
    assert outcome.reason.startswith("check the title: it may be a banner; check the authors: none were found")

    def listed():
        return {part for paper in list_doubtful_papers(context).items for part in paper.parts}

    assert listed() == {"title", "authors", "references"}
    for settle, left in (
        (lambda: correct_metadata(context, outcome.uri, json.dumps({"title": "Tides"})), {"authors", "references"}),
        (lambda: accept_reading(context, outcome.uri), set()),
        (lambda: withdraw(context, outcome.uri), set()),
        (lambda: merge(context, outcome.uri, *shelf.add(record("The Sound"))), {"references"}),
        (lambda: merge(context, outcome.uri, *shelf.add(record("Tides", abstract="Long. " * 200))), {"references"}),
        (lambda: merge(context, outcome.uri, *shelf.add(record("Ebb", cites=["N. Frond. Moons. 1998."]))), set()),
    ):
        act = settle()
        assert listed() == left
        undo(context, act.id)
        assert listed() == {"title", "authors", "references"}
