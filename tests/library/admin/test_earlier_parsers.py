"""What an earlier parser made of a reference is no damage."""

import pytest

from citeapi.library.checking import check_library
from citeapi.references.parsing import ParsedReference
from citeapi.store.packing import unpack_fields
from tests.support.libraries import record


@pytest.mark.parametrize(
    "text, fields",
    [
        ("Orm, A. 2017. Accurate 6DoF tracking of buoys. Shore Medicine.", {"title": "Accurate 6"}),
        ("Quay Inc. 2013. Tide tables. https://example.org/tides", {"URL": "https://example.org/tides"}),
    ],
)
def test_it_passes_the_check(libraries, monkeypatch, text, fields):
    with libraries.open() as shelf:
        with monkeypatch.context() as earlier:
            earlier.setattr(
                "citeapi.references.entries.parse_references", lambda _: [ParsedReference(text, [], fields)]
            )
            shelf.add(record("Raft design in swell", "Lio Ferrabee", 2021, reference=[{"unstructured": text}]))
        assert [unpack_fields(*row) for row in shelf.sql("SELECT text, fields FROM citation")] == [fields]
        assert not list(check_library(shelf.library))
