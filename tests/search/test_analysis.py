import pytest
from hypothesis import given
from hypothesis import strategies as st

from citeapi.search import analysis
from citeapi.search.analysis import token_spans, tokens, written_prefix


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The Running Dogs", ["the", "run", "dog"]),
        ("Gödel Go\u0308del Łódź", ["godel", "godel", "lodz"]),
        ("ﬂows of wa\xadter", ["flow", "of", "water"]),
        ("C, C++11 and C#; k-means++", ["c", "c++", "11", "and", "c#", "k", "mean"]),
        ("XML検索 도서", ["xml", "検", "索", "도", "서"]),
        ("हिन्दी Поиск", ["हिन्दी", "поиск"]),
        ("7" * 500, ["7" * 64]),
    ],
)
def test_tokens(text, expected):
    assert tokens(text) == expected


@given(st.text("aCs +#-_\n\x00\x0c\xadéß\u0301ﬁ½検がｶﾞ한Σ"))
def test_spans_give_the_tokens_of_the_index(text):
    assert [token for token, _, _ in token_spans(text)] == tokens(text)


@given(st.lists(st.sampled_from([*"aZ7 +#-_\n\t\x1f\xa0é\u0301川’\ud800", "C++", "\x1b[0;1m", "x" * 40])).map("".join))
def test_plain_stretches_give_the_words_that_the_whole_would(text):
    assert analysis.unstemmed(text) == analysis._any_words(text)


@pytest.mark.parametrize("word", ["dying", "happy", "hoping", "possibility", "skies", "realization", "early", "i"])
def test_a_word_starts_with_its_written_prefix(word):
    assert word.startswith(written_prefix(tokens(word)[0]))
