"""Cutting a reference into the units that the CRF labels, and joining labelled units into segments."""

import re
from itertools import pairwise
from typing import NamedTuple, TypeAlias

# The label that starts at each of some tokens, by their numbers.
Starts: TypeAlias = dict[int, str]

# Vowel signs and points are not letters to `re`, but belong to their word.
_SIGN = r"[\u0300-\u036f\u05b0-\u05bd\u064b-\u065f\u0900-\u0963\u0981-\u0e4e]"
_UNSPACED = r"\u3041-\u3096\u30a1-\u30fa\u30fc\u3005\u3400-\u4dbf\u4e00-\u9fff"
_LETTER = rf"[^\W\d_{_UNSPACED}]"
_LETTERS = rf"{_LETTER}++(?>{_SIGN}++{_LETTER}*+)*+"
# Chinese and Japanese have no spaces, so the words for "in", "volume", "edited" and the like are cut off their runs.
_OPENING_CUE = r"参见|[载載第]|(?<=\d)[年月日卷巻期号页頁版]"
_CLOSING_CUE = rf"(?:主编|编著|編著|監修|[编編著译訳第])(?![{_UNSPACED}])"
_RUN = rf"{_OPENING_CUE}|{_CLOSING_CUE}|(?>(?!{_CLOSING_CUE})[{_UNSPACED}])++"
_TOKEN = re.compile(
    r"([A-Za-z]++(?=[ ,)]|\. )|[0-9]++(?=[ ,)–-]|\. )"  # Most tokens, which the rules below would find more slowly.
    r"|(?:https?://|ftp://|www\.|10\.\d{4,9}/)\S*[^\W_]/?"
    rf"|{_LETTERS}(?>[-'’]{_LETTERS})*+"
    r"|\d++(?:(?:st|nd|rd|th|[a-z])\b)?"
    rf"|{_RUN})([\W_]*+)"
)
_CLOSERS = {")": "(", "]": "[", "”": "“", "“": "„", "’": "‘", "»": "«", "）": "（", "〉": "〈", "》": "《"}
_PLAIN_GAPS = frozenset(["", " ", ".", ". ", ", ", ": ", " ("])
_MEANINGFUL_ENDINGS = "?!？！+#%*"
_NAMES = ("author", "editor")


class Tokens(NamedTuple):
    """A token is a word, number or address, and its gap: the punctuation and space that follow it."""

    opening: str
    words: list[str]
    gaps: list[str]
    pieces: list[str]  # Three for each token: its word, its gap and "".


def tokenize(text: str) -> Tokens:
    """The punctuation that opens the text, and the tokens that make up the rest."""
    pieces = _TOKEN.split(text)
    return Tokens(pieces.pop(0), pieces[::3], pieces[1::3], pieces)


def join_tokens(tokens: Tokens, starts: Starts) -> list[tuple[str, str]]:
    """The segments. Punctuation between fields becomes "other"."""
    segments = []
    between, words, gaps, pieces = tokens
    for start, end in pairwise((*starts, len(words))):
        label, gap = starts[start], gaps[end - 1]
        piece = "".join(pieces[3 * start : 3 * end - 2]) if end - start > 1 else words[start]
        if label == "other":
            between += piece + gap
            continue
        if between:
            segments.append(("other", between))
        if gap not in _PLAIN_GAPS or label in _NAMES:
            kept = _kept_length(label, piece, words[end - 1], gap)
            piece, gap = piece + gap[:kept], gap[kept:]
        segments.append((label, piece))
        between = gap
    if between:
        segments.append(("other", between))
    return segments


def _kept_length(label: str, piece: str, last_word: str, gap: str) -> int:
    """Of its last gap, a field keeps the stop of an initial, a question mark, and the brackets that it opened."""
    if label in _NAMES and gap[:1] == "." and len(last_word.rpartition("-")[2]) == 1:
        return 1
    if gap in _PLAIN_GAPS:
        return 0
    kept = len(gap) - len(gap.lstrip(_MEANINGFUL_ENDINGS)) if label == "title" else 0
    for place, closer in enumerate(gap[kept : kept + 3], kept):
        if opener := _CLOSERS.get(closer):
            field = piece + gap[:kept]
            if field.count(opener) > field.count(closer):
                kept = place + 1
    return kept
