"""Retractions wherever a work appears, and outside identifiers wherever an operation takes a document."""

import pytest

from citeapi.library.checking import check_library
from citeapi.library.core import LibraryCore
from citeapi.model.errors import InvalidArgument, NotFound
from citeapi.model.notices import Notice
from citeapi.operations.local import LocalOperations
from tests.support.libraries import record

TITLE = "Cold plunges cure colour blindness"
PLACE = {"container_title": "Coastal Medicine", "volume": "4", "page": "17-22"}
WORK = record(TITLE, "Ula Fennimor", 1998, DOI="10.5555/plunge", **PLACE)
CITED = f"Fennimor U. {TITLE}. Coastal Medicine 1998;4:17-22."
RETRACTION = Notice("retraction", "10.5555/notice")


@pytest.mark.parametrize(
    "records, notice",
    [
        (
            [WORK | {"updated-by": [{"type": "retraction", "DOI": "10.5555/notice"}, {"type": "new_version"}]}],
            RETRACTION,
        ),
        ([WORK | {"title": f"RETRACTED: {TITLE}"}], Notice("retraction")),
        ([WORK, WORK | {"title": f"RETRACTED ARTICLE: {TITLE}"}], Notice("retraction")),
        (
            [
                WORK,
                record(
                    "Retraction",
                    "",
                    2004,
                    DOI="10.5555/notice",
                    update_to=[{"type": "retraction", "DOI": "10.5555/plunge"}],
                ),
            ],
            RETRACTION,
        ),
        ([WORK, record(f"Erratum to: {TITLE}", "Ula Fennimor", 1999, DOI="10.5555/e")], Notice("erratum", "10.5555/e")),
    ],
)
def test_a_notice_goes_wherever_its_work_does(shelf, records, notice):
    uri = shelf.add(*records)[0]
    (citing,) = shelf.add(record("Bathing and the senses", cites=[CITED]))
    library = LocalOperations(shelf.context)
    answer = library.lookup_bibliography(CITED)
    assert answer.verdict == "verified"
    hit = next(hit for hit in library.find_documents_by_text("plunges").items if hit.uri == answer.uri)
    for reply in (
        answer,
        hit,
        library.get_document(uri),
        library.get_group(uri),
        library.get_citations(citing).items[0],
    ):
        assert reply.notices == [notice]
    assert library.get_document(citing).notices == []


def test_a_notice_about_a_namesake_is_not_ours(shelf):
    uri, _ = shelf.add(WORK, record(f"Retraction: {TITLE}", "Bo Marsh", 2004, container_title="Eye Letters"))
    assert LocalOperations(shelf.context).get_document(uri).notices == []


def test_an_operation_takes_an_identifier_or_an_exact_title(shelf):
    book = record("Tar", type="book", ISBN="0-306-40615-2", arxiv="2301.99234")
    twins = [record("Notes on mooring in heavy swell", name, 2000) for name in ("Ada Quill", "Bo Marsh")]
    uri, book_uri, *_ = shelf.add(
        WORK | {"PMID": "39990001", "PMCID": "PMC9990001", "URL": "https://example.org/p/1"}, book, *twins
    )
    library = LocalOperations(shelf.context)
    for name in (
        "10.5555/PLUNGE",
        "https://example.com/doi/10.5555/plunge/pdf",
        "pmid:39990001",
        "PMC9990001",
        "http://example.org/p/1",
        TITLE.upper(),
    ):
        assert library.get_document(name).uri == uri
    assert {library.get_document(name).uri for name in ("9780306406157", "arXiv:2301.99234v3")} == {book_uri}
    assert library.get_cited_by("10.5555/plunge").total == 0
    with pytest.raises(NotFound, match=r"10\.5555/none"):
        library.get_document("10.5555/none")
    with pytest.raises(InvalidArgument, match="names 2 documents"):
        library.get_document(twins[0]["title"])
    for refused in (lambda: library.get_document("Tar"), lambda: library.remove("10.5555/plunge")):
        with pytest.raises(InvalidArgument, match="not an identifier"):
            refused()
    library.withdraw("10.5555/plunge")
    assert library.get_document(uri).withdrawn


@pytest.mark.parametrize("cited", [{"PMID": "39990001"}, {"URL": "https://openalex.org/W1"}, "PMID: 39990001"])
def test_a_reference_that_is_an_identifier_links_when_its_work_arrives(shelf, cited):
    (citing,) = shelf.add(record("Bathing and the senses", cites=[cited, {"URL": "https://openalex.org/W2"}]))
    (uri,) = shelf.add(WORK | {"PMID": "39990001", "identifiers": ["https://openalex.org/W1"]})
    assert [one.document_uri for one in LocalOperations(shelf.context).get_citations(citing).items] == [uri, None]


def test_the_keys_of_an_earlier_matcher_are_renewed_on_opening(shelf):
    uri, _ = shelf.add(WORK | {"PMID": "39990001"}, WORK | {"abstract": "It did not."})
    shelf.sql("UPDATE document SET record = record - 'abstract'")
    shelf.add(record("Bathing and the senses", cites=["Sorvane M. TNF-α in eel gills. Fish Cell Biol. 2006;4:11-19."]))
    shelf.sql("UPDATE source_profile SET profile = replace(profile, ',\"\",\"pmid:39990001\"', '')")
    shelf.sql("DELETE FROM source_key WHERE id = 1; DELETE FROM follower WHERE name = 'keys'")
    shelf.sql("DELETE FROM citation_key_bucket WHERE slot <> (SELECT min(slot) FROM citation_key_bucket)")
    with LibraryCore(shelf.library.folder, shelf.library.settings) as library:
        assert LocalOperations(library.local_context()).get_document("PMID 39990001").uri == uri
        assert list(check_library(library)) == []
