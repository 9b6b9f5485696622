import pytest

from citeapi.library.search.index import INDEX
from citeapi.server import head_start
from tests.support.libraries import record


@pytest.mark.parametrize(("own", "least", "is_indexed"), [(0.1, 1, True), (0.9, 1, False), (0.1, 500, False)])
def test_only_a_waiting_process_indexes_and_only_a_backlog(shelf, monkeypatch, own, least, is_indexed):
    shelf.add(record("Herons of the lower weir"))
    monkeypatch.setattr(head_start, "WINDOW_SECONDS", 0)
    monkeypatch.setattr(head_start, "LEAST_CHANGES", least)
    monkeypatch.setattr(head_start, "processor_seconds", lambda: (5, 5))
    chore = head_start.HeadStart(shelf.library)
    monkeypatch.setattr(head_start, "processor_seconds", lambda: (5 + own, 7))
    chore()
    assert INDEX.standing(shelf.library).is_current == is_indexed
