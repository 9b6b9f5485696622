"""What the CRF sees of each token. A change here needs a newly trained model, and the same change in batch/."""

from collections.abc import Sequence
from functools import lru_cache
from operator import attrgetter

from citeapi.references.forms import Form, form_of, spelling_of
from citeapi.references.phrases import Features, phrase_features, phrases_of
from citeapi.references.tokens import Tokens

LONGEST_WORD = 40
LONGEST_GAP = 6
_WORD_CLASS = attrgetter("word_class")


def token_features(tokens: Tokens) -> dict[int, list[bytes]]:
    """By token number: the token, its neighbours, its phrase, and what comes before and after that phrase.

    Words in the midst of running text, where no field begins or ends, are left out to save time.
    """
    words, gaps = padded(tokens)
    spellings = list(map(spelling_of, _cut(words, LONGEST_WORD)))
    forms = list(map(form_of, map(_WORD_CLASS, spellings), _cut(gaps, LONGEST_GAP)))
    rows = {}
    this = forms[1]
    for start, end, context, outlook in phrases_of(forms):
        for place in range(start, end + 1):
            before, this, after = this, forms[place], forms[place + 1]
            if place > start and before.is_word and this.is_word and not this.kind:
                if place == end or not (after.is_word and (place > start + 1 or this.is_filler or before.is_filler)):
                    word_before = spellings[place - 1].for_next
                    rows[place - 2] = [
                        word_before,
                        before.for_next,
                        after.for_previous,
                        *spellings[place].own,
                        *this.own,
                        *context,
                    ]
                continue
            if before.marks == "-" and before.role == this.role == "n" and not this.kind:  # The end of a range.
                continue
            row = rows[place - 2] = [
                spellings[place - 1].for_next,
                spellings[place + 1].for_previous,
                before.for_next,
                before.marks_for_next,
                after.for_previous,
                forms[place - 2].for_second_next,
                forms[place + 2].for_second_previous,
                before.outline + this.outline,
                *spellings[place].own,
                *this.own,
                *context,
            ]
            if not start < place < end:
                row += outlook
            if place == start < end:
                row.append(spellings[end].for_first)
                row += phrase_features(forms, start, end)
            if before.shape == "A1" and this.shape != "A1":  # A surname or the title, as the first name's order says.
                order = forms[2].outline, forms[3].shape[:2]
                row += name_features(*order, this.shape[:2], this.outline, *_before_initials(forms, place))
    return rows


def padded(tokens: Tokens) -> tuple[list[str], list[str]]:
    """The words and the gaps, with two more at each end."""
    return ["", "", *tokens.words, "", ""], ["", tokens.opening[-3:], *tokens.gaps, "", ""]


def _cut(texts: Sequence[str], length: int) -> Sequence[str]:
    return texts if max(map(len, texts)) <= length else [text[:length] for text in texts]


@lru_cache(maxsize=10_000)
def name_features(first: bytes, second: str, shape: str, outline: bytes, is_surname: bool, is_last: bool) -> Features:
    order = b"y" + first + second.encode()
    return order + shape.encode(), order + b"%d%d" % (is_surname, is_last) + outline


def _before_initials(forms: list[Form], place: int) -> tuple[bool, bool]:
    """Whether a surname and its comma lead up to the initials before the place: "and Holt, A. B. Lamps: …"."""
    place -= 1
    while forms[place].shape == "A1":
        place -= 1
    is_surname = forms[place].shape[:2] == "Aa" and forms[place - 1].shape != "A1"
    return is_surname, forms[place - 1].kind == "and" or "&" in forms[place - 1].marks
