"""What every engine must answer."""

import math
import random
import tempfile
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from citeapi.model.positions import Position
from citeapi.search.engine import Collection, Item
from citeapi.search.fields import EVERY
from citeapi.search.index import ENGINES, TextIndex
from citeapi.search.query import Among, And, Not, Or, Phrase, Term, parse_query, wanted
from citeapi.search.whoosh import merging
from citeapi.search.whoosh import writer as whoosh_writer

pytestmark = pytest.mark.parametrize("engine", ENGINES)

DOCUMENTS = Collection.DOCUMENTS
words = st.sampled_from("abcd")
queries = st.recursive(
    words.map(Term) | st.lists(words, min_size=2, max_size=3).map(tuple).map(Phrase),
    lambda inner: st.one_of(inner.map(Not), st.tuples(inner, inner).map(And), st.tuples(inner, inner).map(Or)),
    max_leaves=5,
)
# An owner, the texts of its new items, and whether to commit.
steps = st.tuples(st.integers(1, 6), st.lists(st.lists(words, max_size=7), max_size=3), st.booleans())


def occurrences(leaf, text):
    return sum(tuple(text[start : start + len(leaf.tokens)]) == leaf.tokens for start in range(len(text)))


def holds(query, text):
    if isinstance(query, Not):
        return not holds(query.part, text)
    if isinstance(query, And | Or):
        return (all if isinstance(query, And) else any)(holds(part, text) for part in query.parts)
    return occurrences(query, text) > 0


def bm25(query, text, texts):
    score = 0
    for leaf in wanted(query):
        if count := occurrences(leaf, text):
            holders = sum(holds(leaf, other) for other in texts)
            rarity = math.log(1 + (len(texts) - holders + 0.5) / (holders + 0.5))
            length = len(text) * len(texts) / sum(map(len, texts))
            score += len(leaf.tokens) * rarity * count * 2.2 / (count + 1.2 * (0.25 + 0.75 * length))
    return score


@settings(max_examples=25, deadline=None)
@given(st.lists(steps, min_size=4, max_size=14), st.lists(queries, min_size=5, max_size=8), st.integers(0, 4))
def test_search_agrees_with_brute_force(engine, history, asked, limit):
    small = patch.multiple(whoosh_writer, MERGE_FACTOR=3, BUFFERED_TOKENS=12)
    with tempfile.TemporaryDirectory() as folder, small, patch.object(merging, "OCCURRENCES_AT_ONCE", 5):
        index, held = TextIndex(Path(folder), engine), {}
        with index.writing() as writer:
            for owner, texts, commit in history:
                added = {owner * 10 + number: text for number, text in enumerate(texts)}
                held = {id: text for id, text in held.items() if id // 10 != owner} | added
                writer.replace(DOCUMENTS, [owner], [Item(id, owner, {"title": " ".join(added[id])}) for id in added])
                if commit:
                    writer.commit(Position(1, "mark"))
            writer.commit(Position(2, "mark"))
        for query in asked:
            expected = {id: bm25(query, text, held.values()) for id, text in held.items() if holds(query, text)}
            everything, page = (index.search(DOCUMENTS, "title", query, count) for count in (None, limit))
            found = list(zip(everything.ids.tolist(), everything.scores.tolist(), strict=True))
            assert dict(found).keys() == expected.keys()
            if engine == "whoosh":  # Tantivy's statistics count deleted items until a merge
                assert dict(found) == pytest.approx(expected)
            assert found == sorted(found, key=lambda match: (-match[1], match[0]))
            assert page.total == everything.total == len(expected)
            assert page.ids.tolist() == everything.ids.tolist()[:limit]


def test_postings_longer_than_a_block(tmp_path, engine):
    index = TextIndex(tmp_path, engine)
    items = [Item(id, id, {"body": "river delta" if id % 3 else "delta river river"}) for id in range(3000)]
    with index.writing() as writer:
        writer.replace(DOCUMENTS, [], items)
        writer.commit(Position(1, "mark"))
    assert index.search(DOCUMENTS, "body", parse_query('"river delta"'), 5).total == 2000
    assert index.search(DOCUMENTS, "body", parse_query("river"), 1000).ids.tolist() == list(range(0, 3000, 3))


def test_scores_are_bm25(tmp_path, engine):
    texts = dict(enumerate(map(str.split, ["a b c", "a a d", "b", "c a b b d", "d c", "a"])))
    index = TextIndex(tmp_path, engine)
    with index.writing() as writer:
        writer.replace(DOCUMENTS, [], [Item(id, id, {"title": " ".join(text)}) for id, text in texts.items()])
        writer.commit(Position(1, "mark"))
    for query in map(parse_query, ["a", "a b", "a OR c", "a a", "a -d", "(a b) OR c"]):
        found = index.search(DOCUMENTS, "title", query, None)
        expected = {id: bm25(query, text, texts.values()) for id, text in texts.items() if holds(query, text)}
        assert dict(zip(found.ids.tolist(), found.scores.tolist(), strict=True)) == pytest.approx(expected, abs=1e-4)


def test_ties_go_by_id_whatever_the_order_of_indexing(tmp_path, engine):
    index, ids = TextIndex(tmp_path, engine), random.Random(0).sample(range(3000), 3000)
    with index.writing() as writer:
        for part in range(3):
            items = [Item(id, id, {"title": "C++ 川" if id % 500 == 499 else "C++ 川 weir"}) for id in ids[part::3]]
            writer.replace(DOCUMENTS, [], items)
            writer.commit(Position(part, "mark"))
    expected = sorted(ids, key=lambda id: (id % 500 != 499, id))
    for limit in (0, 1, 6, 20, 2500, 2**40, None):
        found = index.search(DOCUMENTS, "title", parse_query("c++ 川"), limit)
        assert (found.total, found.ids.tolist()) == (3000, expected[:limit])


def test_weights_take_the_place_of_rarity(tmp_path, engine):
    index = TextIndex(tmp_path, engine)
    texts = {1: ("a b", "Roes"), 2: ("b a", "Roe"), 3: ("a a", "Ross"), 4: ("c c", "Roe")}
    with index.writing() as writer:
        items = [
            Item(n, n, {"title": title, "names": name, "facts": EVERY.token}) for n, (title, name) in texts.items()
        ]
        writer.replace(DOCUMENTS, [], items)
        writer.commit(Position(1, "mark"))
    a, b, roe = Term("a", "title"), Term("b", "title"), Term("roe", "names")
    weights = {Or((a, b)): 1.0, Phrase(("a", "b"), "title"): 10.0, And((roe,)): 100.0}
    found = index.search(DOCUMENTS, "body", Among((1, 2, 3)), None, weights)
    assert (found.ids.tolist(), found.scores.tolist()) == ([2, 1, 3], pytest.approx([101, 11, 1.375], abs=1e-2))
    assert index.frequencies([a, roe, Term("roe", "venue")]) == [3, 2, 0]
    assert index.completions(Term("roe", "names")) == ["roe", "roes"]
    assert index.completions(Term("roe", "venue")) == index.completions(Term("zz", "names")) == []
