import pytest
from werkzeug.test import Client

from citeapi.model.errors import TooLarge
from citeapi.operations.local import LocalOperations
from citeapi.server.gate import Gate


def test_a_query_of_sparql_past_its_edge(shelf):
    reply = Client(Gate(shelf.library)).post("/sparql", data={"query": "ASK {}".ljust(200_001)})
    assert (reply.status_code, "200000 characters" in reply.text) == (413, True)


def test_corrected_fields_past_their_edge(shelf):
    with pytest.raises(TooLarge, match="16777216"):
        LocalOperations(shelf.context).correct_metadata("no-encoding:1", "{}".ljust(2**24 + 1))
