"""The limits of operations and requests, with the figures that the docs state."""

import json

import pytest
from werkzeug.test import EnvironBuilder

from citeapi.library.access.accounts import create_key
from citeapi.library.coreference import strings, workbench
from citeapi.model.errors import InvalidArgument, TooLarge
from citeapi.operations.services import OPERATIONS
from citeapi.protocols.json.endpoint import answer_api
from citeapi.protocols.oai.endpoint import answer_oai
from citeapi.protocols.sru.endpoint import answer_sru
from citeapi.web.check_form import page_values
from tests.support.libraries import record

URI = "no-encoding:1"
PEERS = {"keywords": "kelp"}
# (operation, limit, arguments of a given size)
EDGES = [
    ("getCitedBy", 1000, lambda n: {"uri": URI, "count": n}),
    ("getNewDocumentAdditions", 1000, lambda n: {"count": n}),
    ("lookupBibliography", 10_000, lambda n: {"reference": ("Orm, K., " * n)[:n]}),
    ("lookupBibliographies", 1000, lambda n: {"references": ["x"] * n}),
    ("setUserProperty", 4000, lambda n: {"name": "note", "value": "v" * n}),
    ("findPeople", 200, lambda n: {"name": "n" * n}),
    ("searchDocuments", 2000, lambda n: {"author": "n" * n}),
    ("searchDocuments", 2000, lambda n: {"venue": "v" * n}),
    ("setDocumentTopics", 100, lambda n: {"uri": URI, "topics": [f"own:{number}" for number in range(n)]}),
    ("getDocumentStates", 1000, lambda n: {"signatures": [f"SHA1:{number:040x}" for number in range(n)]}),
    ("searchPeers", 2000, lambda n: {"keywords": "k" * n}),
    ("searchPeers", 1000, lambda n: PEERS | {"count": n}),
    ("searchPeers", 64, lambda n: PEERS | {"queryId": "q" * n}),
    ("searchPeers", 999, lambda n: PEERS | {"visited": [f"id{number}" for number in range(n)]}),
    ("searchFederation", 100, lambda n: PEERS | {"count": n}),
    ("searchFederation", 2000, lambda n: {"title": "t" * n}),
    ("findDocuments", 10_000, lambda n: {"query": "k" * n}),
    ("findPassages", 10_000, lambda n: {"query": "k" * n}),
    ("findDocuments", 200, lambda n: {"query": " OR ".join(f"k{number}" for number in range(n))}),
    ("findDocuments", 2000, lambda n: {"author": "n" * n}),
    ("findDocuments", 600, lambda n: {"topic": "t" * n}),
    ("recommendDocuments", 200, lambda n: {"uris": [URI] * n}),
    ("getNeighbourhood", 1000, lambda n: {"uri": URI, "count": n}),
    ("correctMetadata", 4000, lambda n: {"uri": URI, "fields": '{"volume": "7"}', "reason": "r" * n}),
    ("getRecords", 1000, lambda n: {"signatures": [f"SHA1:{number:040x}" for number in range(n)]}),
    ("getRangeDigests", 1000, lambda n: {"ranges": [f"{number:03x}" for number in range(n)]}),
]


@pytest.fixture(scope="module")
def stocked(libraries):
    with libraries.open() as shelf:
        shelf.add(record("Kelp routing"))
        yield shelf


@pytest.fixture(scope="module")
def call(stocked):
    key = create_key(stocked.library, "curator@example.org", "curator")
    return lambda operation, given, key=key: OPERATIONS[operation].call(stocked.context, key, given)


def post(path, body):
    return EnvironBuilder(path, method="POST", data=body).get_request()


@pytest.mark.parametrize(("operation", "limit", "arguments"), EDGES)
def test_the_edge_is_where_the_docs_put_it(call, operation, limit, arguments):
    call(operation, arguments(limit))
    with pytest.raises((TooLarge, InvalidArgument), match=f"{limit}|under {limit + 1}"):
        call(operation, arguments(limit + 1))


def test_the_search_box_counts_as_one_level_of_brackets(call):
    call("findDocuments", {"query": "(" * 31 + "kelp OR silt" + ")" * 31})
    with pytest.raises(TooLarge, match="32 levels"):
        call("findDocuments", {"query": "(" * 32 + "kelp OR silt" + ")" * 32})


def test_the_parts_of_a_form_to_check(stocked):
    part = b'--b\r\nContent-Disposition: form-data; name="x"\r\n\r\n\r\n'
    page_values(stocked.context, "multipart/form-data; boundary=b", part * 1000 + b"--b--")
    with pytest.raises(TooLarge, match="1000"):
        page_values(stocked.context, "multipart/form-data; boundary=b", part * 1001 + b"--b--")


def test_the_uris_on_the_workbench(stocked):
    uris = [f"urn:x:{number}" for number in range(31)]
    workbench.lay_out(stocked.context, uris[:30])
    with pytest.raises(TooLarge, match="30"):
        workbench.lay_out(stocked.context, uris)


def test_a_search_for_bundles(stocked):
    assert strings.search(stocked.context, "k" * 2000) == []
    with pytest.raises(TooLarge, match="2000"):
        strings.search(stocked.context, "k" * 2001)


def test_records_saved_at_once(call):
    with pytest.raises(TooLarge, match="5000"):
        call("saveFederatedRecords", {"records": [json.dumps({"title": "Silt"})] * 5001})


def test_properties_of_an_account(stocked, call):
    key = create_key(stocked.library, "reader@example.org")
    for number in range(99):  # `name` is the first
        call("setUserProperty", {"name": f"p{number}", "value": "v"}, key)
    with pytest.raises(TooLarge, match="100"):
        call("setUserProperty", {"name": "more", "value": "v"}, key)
    call("setUserProperty", {"name": "p0", "value": "changed"}, key)


@pytest.mark.parametrize(
    ("answer", "path", "limit", "body", "refusal"),
    [
        (answer_api, "/api/getDocument", 100_000, lambda n: "[" * n, "100000 commas"),
        (answer_oai, "/oai", 2**14, lambda n: "verb=Identify".ljust(n, "&"), "16384 bytes"),
        (answer_oai, "/oai", 1000, lambda n: "verb=ListMetadataFormats&identifier=" + "a:".ljust(n, "a"), "malformed"),
        (answer_sru, "/sru", 2**15, lambda n: "operation=explain".ljust(n, "&"), "32768 bytes"),
    ],
)
def test_the_size_of_a_request(stocked, answer, path, limit, body, refusal):
    assert refusal not in answer(stocked.context, post(path, body(limit))).get_data(as_text=True)
    assert refusal in answer(stocked.context, post(path, body(limit + 1))).get_data(as_text=True)
