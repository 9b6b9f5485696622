import random
import re

import pytest

from citeapi.matching.clauses import squashed, text_clauses, title_clauses


@pytest.mark.parametrize(
    ("written", "as_title", "as_text"),
    [
        ("O’Neil’s lamps, oil—and wicks", "oneils lamps oil | and wicks", "oneils lamps | oil | and wicks"),
        ("“C++ <i>in</i> 3.5 days”. Part_2", "c plusplus in 3 5 days | part 2", "c plusplus in 3 | 5 days | part 2"),
        ("Öl &amp; Licht -- (neu) - ", "ol and licht | neu", "ol and licht | neu"),
        ("灯·油。芯", "灯 油 芯", "灯 油 | 芯"),
        (" :: ", "", ""),
    ],
)
def test_titles_and_references_break_at_their_own_signs(written, as_title, as_text):
    assert (title_clauses(written), text_clauses(written)) == (as_title, as_text)


def test_a_letter_outside_ascii_changes_nothing_around_it():
    chance = random.Random(1)
    for _ in range(500):
        text = "".join(chance.choices([*"aB9 _-+|.:,'`’“”–\ud800", " - ", "<i>"], k=12))
        for clauses in (title_clauses, text_clauses):
            assert clauses(f"灯 a{text}") == f"灯 {clauses(f'a{text}')}"
            assert re.fullmatch("[a-z0-9]*", squashed(clauses(text)))
