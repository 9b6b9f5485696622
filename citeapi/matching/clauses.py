"""Text as it is compared: folded words joined by spaces, with BREAK between clauses."""

import html
import re
from functools import lru_cache
from typing import NamedTuple

from citeapi.model.text import fold, romanised

BREAK = "|"
APOSTROPHE = re.compile(r"['’ʼ`´](?<=[^\W\d].)(?=[^\W\d])")
_MOST_CHARS = 1500
_MARKUP = re.compile(
    r"</?(?:[a-z]+:)?(?:i|b|u|em|strong|su[bp]|scp?|span|italic|bold|tt|m[a-z]{1,5})(?: [^<>]{0,200})?>"
)
_OTHER_SIGN = re.compile(r"[^\x00-\x7f\w]")
# Signs that count alike. Most references are in ASCII without the first of each pair, and fold much faster.
_TYPESET = (("’", "'"), ("–", "!"), ("—", "!"), ("“", '"'), ("”", '"'))


class _Breaks(NamedTuple):
    """What ends a clause. `table` maps each ASCII sign to BREAK or a space, and leaves the other bytes of UTF-8."""

    signs: str
    runs: tuple[str, ...]
    table: bytes


def _breaks(signs: str, *runs: str) -> _Breaks:
    plain = (one if one.isalnum() else BREAK if one in signs + BREAK else " " for one in map(chr, range(128)))
    return _Breaks(signs, runs, "".join(plain).encode() + bytes(range(128, 256)))


_IN_TITLE = _breaks(":?!;()[]–—", ". ", "--", " - ")
_IN_TEXT = _breaks(":?!;()[]–—.,\"“”‘’'«»。、《》「」『』", "--", " - ")


@lru_cache(maxsize=2000)  # A verdict needs a work's title several times.
def title_clauses(title: str) -> str:
    return _clauses(title, _IN_TITLE)


def text_clauses(text: str) -> str:
    """Of a whole reference, in which commas and quotation marks part fields."""
    return _clauses(text, _IN_TEXT)


def squashed(text: str) -> str:
    """Letters and digits alone, so that spacing and hyphenation do not count."""
    return text.encode().translate(None, b" |").decode()


def _clauses(text: str, breaks: _Breaks) -> str:
    text = text[:_MOST_CHARS]
    if "&" in text:
        text = html.unescape(html.unescape(text)).replace("&", " and ")
    if not text.isascii():
        for sign, plain in _TYPESET:
            text = text.replace(sign, plain)
    text = romanised(fold(text))
    if "<" in text:
        text = _MARKUP.sub("", text)
    for run in breaks.runs:
        text = text.replace(run, BREAK)
    if not text.isascii():
        text = _OTHER_SIGN.sub(lambda sign: BREAK if sign[0] in breaks.signs else " ", APOSTROPHE.sub("", text))
    elif "'" in text or "`" in text:
        text = APOSTROPHE.sub("", text)
    spaced = text.replace("++", " plusplus").encode().translate(breaks.table)
    return b" | ".join(filter(None, map(bytes.strip, b" ".join(spaced.split()).split(b"|")))).decode()
