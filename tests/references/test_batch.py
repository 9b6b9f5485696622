"""Many references at once give what each gives alone."""

import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from citeapi.references import crf
from citeapi.references.batch import vocabulary
from citeapi.references.batch.columns import Column
from citeapi.references.batch.features import features_at, labelled_places
from citeapi.references.batch.tokens import TokenTable
from citeapi.references.batch.vocabulary import Vocabulary
from citeapi.references.entries import read_reference, read_references
from citeapi.references.features import token_features
from citeapi.references.parsing import parse_reference, parse_references
from citeapi.references.tokens import tokenize

WORDS = (
    "Holt Imre Ann A B A B J-P WHO and and in In of the moths counting Night Studies Journal Proceedings Press "
    "University Report eds edition Oslo Oslo London May 1999 1999 2004a 6 11 19 2nd pp vol no van doi 10.5555/moth "
    "https://example.org/moths Орлов 蛾类 学报 Müller"
).split()
GAPS = [*[" "] * 16, *[", ", ". "] * 5, "., ", ": ", "-", "–", " (", "). ", " [", "] ", ' "', '," ', "《", "》", " & "]


def jumbles(count):
    chance = random.Random(0)
    return [
        chance.choice(["", "", "", '"', "(", "《"])
        + "".join(chance.choice(WORDS) + chance.choice(GAPS) for _ in range(chance.randint(1, 30)))
        for _ in range(count)
    ]


@pytest.fixture(autouse=True)
def always_on_arrays(monkeypatch):
    monkeypatch.setattr(crf, "_WORTH_LOADING", 0)


def batch_features(references, names):
    table = TokenTable(references, Vocabulary({name: number for number, name in enumerate(names)}))
    places = labelled_places(table)
    rows = [[] for _ in places]
    for numbers, columns in features_at(table, places):
        for column in columns:
            column = column if isinstance(column, Column) else Column([*names, b""], column)
            for number, code in zip(np.arange(len(rows))[numbers], column.codes, strict=True):
                value = column.values[code]
                rows[number] += [value] if isinstance(value, bytes) else value
    found = [{} for _ in references]
    for owner, place, row in zip(table.reference[places], places, rows, strict=True):
        found[owner][place - table.first[owner]] = sorted(filter(None, row))
    return found


def test_the_features_are_those_that_the_model_learned():
    references = list(map(tokenize, [*jumbles(800), "Long" * 20 + "." * 20 + "x"]))
    alone = list(map(token_features, references))
    names = list({name for rows in alone for row in rows.values() for name in row})
    for tokens, rows, found in zip(references, alone, batch_features(references, names), strict=True):
        assert found == {place: sorted(row) for place, row in rows.items()}, tokens


def test_only_so_many_words_are_kept(monkeypatch):
    monkeypatch.setattr(vocabulary, "_MOST_WORDS", 5)
    known = Vocabulary({b"wholt": 7})
    found = known.spellings([*WORDS, "Holt", "Long" * 20])
    assert found.own[0][[0, 1, -2]].tolist() == [7, -1, 7]
    assert len(known) <= 5 and "Long" * 20 not in known


@pytest.mark.parametrize("parser", ["crf", "rules"])
def test_each_is_parsed_as_it_is_alone(parser, monkeypatch):
    monkeypatch.setattr(crf, "_BATCH_TOKENS", 2000)
    texts = ["", "...", *jumbles(200), "moth " * 3000, "—", "Holt"]
    assert parse_references(texts, parser) == [parse_reference(text, parser) for text in texts]


@pytest.mark.parametrize("text", ["", "?!", "Holt", "1999", "counting moths"])
def test_a_batch_in_which_most_features_never_occur(text):
    assert parse_references([text] * 20) == [parse_reference(text)] * 20


def test_items_with_and_without_text_keep_their_order():
    items = [
        item
        for text in jumbles(20)
        for item in ({"unstructured": text}, {"DOI": "10.5555/lamp"}, {"unstructured": text, "volume": "77"})
    ]
    assert read_references(items) == list(map(read_reference, items))


def test_threads_do_not_disturb_each_other():
    texts = jumbles(240)
    batches = [texts[start::6] for start in range(6)]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(parse_references, batches)) == list(map(parse_references, batches))


def test_a_short_list_does_not_load_numpy():
    script = (
        "import sys; from citeapi.references.parsing import parse_references;"
        "parse_references(['A. Holt. Moths. 2004.'] * 50); print('numpy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
