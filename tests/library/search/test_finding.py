import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from citeapi.library.core import LibraryCore
from citeapi.library.curation.documents import withdraw
from citeapi.library.documents import get_document
from citeapi.library.followers.runner import catch_up
from citeapi.library.pages import get_document_page
from citeapi.library.people.mentions import PEOPLE
from citeapi.library.search.finding import find_documents, find_with_facets, found_ids
from citeapi.library.search.index import INDEX
from citeapi.library.search.passages import find_passages
from citeapi.model.criteria import Criteria
from citeapi.model.errors import InvalidArgument, NotFound, TooLarge
from citeapi.model.settings import load_settings
from citeapi.search.analysis import ANALYSER_VERSION
from citeapi.search.index import ENGINES
from citeapi.search.lexicon import Word
from citeapi.search.quoting import Scorer
from tests.support.libraries import record
from tests.support.pdfs import draw_pdf

NESTED, MAPS, CUSHION = "A nested model of harbour design", "Tide-maps for sailors", "Cushion tidemaps"
COLOUR, PAPER, SEA = "The colour of kelp forests", "Counting puffins from the air", "海洋生物的分布"
UNHELD = "P. Okoro. Ballast and the stability of ferries. Marine Notes 4(2), 11-19, 1987."
PLOTS = [f"Lichen plot {year}" for year in range(1960, 1985)]
CITES = [{"DOI": "10.5555/maps"}, {"DOI": "10.5555/absent"}, UNHELD]
RECORDS = [
    record(NESTED, "Tamsin Munro", 2009, container_title="Port Letters", DOI="10.5555/nested", abstract="Quays hold."),
    record("A nested model of dunes", "Bo Tarn", 2009, abstract="As Munro showed, sand drifts. We use C++."),
    record("Harbour design revisited", "Tamsin Munro; Jan van Wyk", 2014, container_title="Dune Notes", type="book"),
    record(MAPS, "Bo Tarn", 1991, DOI="10.5555/maps", abstract="Charts of the flood show heterogeneous currents."),
    record(CUSHION, "Jan van Wyk", 1999),
    record(COLOUR, "Inès Möhl", 2001, abstract="Visualisation of behaviour under water."),
    record(SEA, "Li Wei", 2020),
    *(record(title, "Ada Quill", int(title[-4:]), CITES, abstract="Moss grows on stones.") for title in PLOTS),
]
FILLER = [f"Sentence {n} of the survey says that the weather was fair and the sea was calm." for n in range(12)]


def page(*lines):
    return [(72, 700 - 14 * place, 10, line) for place, line in enumerate(lines)]


@pytest.fixture(scope="module")
def folder(libraries):
    with libraries.open(folder := libraries.new_folder()) as shelf:
        *_, gone = shelf.add(*RECORDS, record("Zeppelin sightings", "Bo Tarn", 1970, DOI="10.5555/gone"))
        front = [(72, 780, 18, PAPER), (72, 750, 12, "Nia Roe"), (72, 720, 13, "1 Introduction"), *page(*FILLER)]
        shelf.ingest(draw_pdf(front, page(*FILLER[:6], "Puffins nest in burrows on the cliff.", *FILLER[6:])), "a.pdf")
        yield folder, gone


@pytest.fixture(scope="module", params=ENGINES)
def context(request, folder):
    with LibraryCore(folder[0], load_settings(folder[0], search_engine=request.param)) as library:
        catch_up(library, INDEX)  # first, so that the withdrawn words stay in its dictionary
        if not get_document(library.local_context(), folder[1]).withdrawn:
            withdraw(library.local_context(), folder[1])
        catch_up(library, INDEX, PEOPLE)
        yield library.local_context()


def titles(context, query, **options):
    return [item.title for item in find_documents(context, query, **options).items]


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("Munro nested model 2009", NESTED),
        ("nested model port letters", NESTED),
        ("What is known about the design of a nested harbour?", NESTED),
        ("tidemap", MAPS),
        ("tide map", MAPS),
        ("color", COLOUR),
        ("visualization behavior", COLOUR),
        ("mohl", COLOUR),
        ("C++", "A nested model of dunes"),
        ("生物", SEA),
        ('"cushion (tidemaps AND', CUSHION),
        ('Tarn, B. (1992). "Tide charts to sail by", a talk.', MAPS),
    ],
)
def test_the_best_match_is_first(context, query, first):
    found = find_documents(context, query)
    assert (found.items[0].title, found.corrected, found.named) == (first, None, False)


@pytest.mark.parametrize(
    ("query", "wanted"),
    [
        ("author:Munro nested", {NESTED}),
        ('author:"Wyk, Jan van" -cushion', {"Harbour design revisited"}),
        ("author:(Möhl OR Wei)", {COLOUR, SEA}),
        ("author:Möhl on", {COLOUR}),
        ("title:munro", set()),
        ("venue:port", {NESTED}),
        ("year:1991-2001", {MAPS, CUSHION, COLOUR}),
        ("harbour year:>2009", {"Harbour design revisited"}),
        ('"harbour design" kelp', {NESTED, "Harbour design revisited"}),
        ("nested AND harbor", {NESTED}),
        ("(kelp OR tidemap) NOT sailors", {COLOUR, CUSHION}),
        ('"color"', set()),
        ("zeppelin", set()),
        ("10.5555/gone", set()),
        ("10.5555/unheard", set()),
    ],
)
def test_fields_and_operators_narrow(context, query, wanted):
    found = find_documents(context, query)
    assert ({item.title for item in found.items}, found.total, found.named) == (wanted, len(wanted), False)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("nestde Harbuor", "nested Harbour"),
        ("author:Nunro", "author:Munro"),
        ("hetergeneous", "heterogeneous"),
        ('"nestde"', None),
        ("zepelin", None),
    ],
)
def test_typos_are_corrected_by_what_readers_may_see(context, typed, meant):
    found = find_documents(context, typed)
    assert (found.corrected, found.items) == (meant, find_documents(context, meant).items if meant else [])


@pytest.mark.parametrize(
    ("query", "held", "count"),
    [
        ("https://doi.org/10.5555/MAPS", True, 25),
        (f"B. Tarn. {MAPS}. 1991.", True, 25),
        ("doi:10.5555/absent", False, 25),
        ("Okoro, P. (1987). Ballast and the stability of ferries. Marine Notes, 4, 11-19.", False, 25),
    ],
)
def test_an_identifier_or_reference_names_its_work(context, query, held, count):
    found = find_documents(context, query)
    (work,) = found.items
    assert (found.named, work.held, "/group/" in work.uri, work.citation_count) == (True, held, not held, count)
    assert find_documents(context, work.uri).items[0].uri == work.uri


def test_a_reference_with_the_doi_of_another_work_is_only_ranked(context):
    found = find_documents(context, f"T. Munro. {NESTED}. Port Letters, 2009. doi:10.5555/maps")
    assert (found.named, found.items[0].title) == (False, NESTED)


def test_a_name_shows_its_person_and_words_a_work_that_is_only_cited(context):
    for name in ("Munro", "Tamsin Munro", "Munro, T.", "author:Munroe"):
        assert [(one.name, one.document_count) for one in find_documents(context, name).people] == [("Tamsin Munro", 2)]
    assert find_documents(context, "Munro harbour").people == []
    (work,) = find_documents(context, "okoro ballast").cited_works
    assert (work.title, work.held) == ("Ballast and the stability of ferries", False)


def test_pages_sorts_and_filters(context):
    whole = titles(context, "moss lichen harbour", count=50)
    assert [t for at in range(0, 28, 7) for t in titles(context, "moss lichen harbour", start=at, count=7)] == whole
    assert titles(context, "lichen moss", sort="oldest", start=1, count=2) == PLOTS[1:3]
    assert titles(context, "nested harbour", sort="newest") == [NESTED]
    assert titles(context, None, sort="citations", count=1) == [MAPS]
    assert titles(context, "lichen", sort="newest", year_from=1961, year_to=1962) == PLOTS[2:0:-1]
    for narrowed in ({"type": "Book"}, {"venue": "Dune Notes"}, {"author": "J. van Wyk", "year_from": 2000}):
        assert titles(context, "harbour", **narrowed) == titles(context, None, **narrowed) == [RECORDS[2]["title"]]
    found, facets = find_with_facets(context, "harbour", Criteria(), "relevance", 0, 1)
    assert (found.total, facets["author"][0][1:]) == (2, ("Tamsin Munro", 2))
    assert len(found_ids(context, "lichen", Criteria(), "relevance", 100)) == len(PLOTS)


def test_snippets_come_from_beneath_the_title_with_their_page(context):
    assert find_documents(context, "munro nested").items[0].context == "Quays hold."
    (hit,) = find_documents(context, "puffins").items
    assert (hit.page, "Puffins nest in burrows" in hit.context, bool(hit.pdf_url)) == (2, True, True)
    assert "Roe" not in find_documents(context, "Nia Roe").items[0].context


def test_a_half_remembered_sentence_outranks_its_words_said_twice():
    words = [Word([form], 1, 1.0) for form in ("moths", "lamps")]
    scorer = Scorer(words, [], "moths are drawn to lamps")
    assert scorer.score("Most moths are drawn to lamps.") > scorer.score("Lamps kill moths, and moths foul lamps.")


def test_passages_are_word_for_word_on_their_pages(context):
    best, *_ = found = find_passages(context, "where do puffins nest in fair weather?").items
    assert (best.title, best.page, "Puffins nest in burrows on the cliff." in best.text) == (PAPER, 2, True)
    for passage in [one for one in found if one.section == "text"]:
        assert passage.text in " ".join(get_document_page(context, passage.uri, passage.page).text.split())
    assert [one.text for one in find_passages(context, '"in burrows" weather', best.uri).items] == [best.text]
    (within,) = find_passages(context, "flood moss", "10.5555/maps").items
    assert (within.text, within.section, within.page) == (RECORDS[3]["abstract"], "abstract", None)
    with pytest.raises(NotFound):
        find_passages(context, "zeppelin", "10.5555/gone")


@pytest.mark.parametrize("query", ["?", "NOT kelp", "-kelp", "year:soon", '""'])
def test_a_query_with_nothing_to_find_says_so(context, query):
    with pytest.raises(InvalidArgument):
        find_documents(context, query)


PARTS = ['"', "(", ")", " ", " ", "AND", "OR", "NOT", "-", "author:", "year:", "title:", "venue:", "2009", "the", "海"]


@settings(max_examples=60)
@given(st.lists(st.sampled_from([*PARTS, " kelp ", "nestde", "10.5555/", "http://", "ß", "’s", "."]), max_size=12))
def test_anything_typed_is_answered_or_refused(context, parts):
    try:
        found = find_documents(context, "".join(parts), count=3)
    except InvalidArgument as error:
        assert "query" in str(error).lower() or "year" in str(error)
    else:
        assert len(found.items) == min(found.total, 3)


def test_a_pasted_abstract_is_searched_up_to_the_limit(context):
    assert titles(context, json.dumps(RECORDS[3]["abstract"] + " so") + " flood" * 1600)[0] == MAPS
    with pytest.raises(TooLarge):
        find_documents(context, "kelp " * 2001)


def test_an_index_of_the_first_release_is_rebuilt(context):
    current = context.library.folder / "index" / "current.json"
    current.write_text(current.read_text().replace(ANALYSER_VERSION, "1/snowball-3.1.0"))
    assert context.library.index.state() is None
    catch_up(context.library, INDEX)
    assert titles(context, "author:Möhl") == [COLOUR]
