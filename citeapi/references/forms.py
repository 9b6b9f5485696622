"""A token's spelling, shape and punctuation as features. A change here needs a newly trained model."""

import re
from dataclasses import dataclass
from functools import lru_cache
from sys import intern

from citeapi.model.text import fold
from citeapi.references.lexicon import kind_of

_PLAIN_MARKS = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-") | dict(zip("，．。：；（）［］？「」『』", ",..:;()[]?〈〉《》", strict=True))
)
_QUOTE = re.compile("[\"“”„«»]|''|``|’’|‘‘")
_YEAR = re.compile(r"(?:1[6-9]|20)\d\d[a-z]?")
# The landmarks of a reference, by the kind or shape of a word.
_ROLES = {
    "in": "i", "editor": "e", "place": "p", "house": "h", "year": "y", "month": "y", "page": "n", "volume": "n",
    "number": "n", "link": "u", "url": "u", "doi": "u", "edition": "d",
}  # fmt: skip


@dataclass(slots=True)
class Form:
    """A token without its spelling. Features are bytes, which CRFsuite takes without converting."""

    kind: str
    shape: str
    marks: str
    is_word: bool
    is_filler: bool
    role: str
    own: tuple[bytes, ...]
    for_next: bytes
    marks_for_next: bytes
    for_previous: bytes
    for_second_next: bytes
    for_second_previous: bytes
    outline: bytes


@dataclass(slots=True)
class Spelling:
    for_first: bytes
    own: tuple[bytes, ...]
    for_next: bytes
    for_previous: bytes
    word_class: str  # The shape and the kind, with a space between them.


def read_spelling(word: str) -> Spelling:
    shape = _shape(word)
    is_letters = shape[0] in "aAx"
    folded = fold(word) if is_letters or len(word) < 2 else shape
    plain = folded.encode()
    own: tuple[bytes, ...] = (b"w" + plain,)
    if shape[0] == "x":  # Without capitals or spaces, the first and last signs say most.
        own += (b"p" + folded[:1].encode(), b"x" + folded[-1:].encode())
    elif is_letters and len(folded) > 3:
        own += (b"p" + folded[:4].encode(), b"x" + folded[-3:].encode())
    return Spelling(b"l" + plain, own, b"-w" + plain, b"+w" + plain, intern(f"{shape} {kind_of(folded)}"))


spelling_of = lru_cache(maxsize=50_000)(read_spelling)


@lru_cache(maxsize=10_000)
def form_of(word_class: str, gap: str) -> Form:
    shape, kind = word_class.split(" ")
    # Spaces are dropped, so that "Vey , T ." looks like "Vey, T.".
    marks = _QUOTE.sub('"', gap).translate(_PLAIN_MARKS).replace(" ", "").replace("--", "-")[:3]
    ending = marks if gap else "~"
    outline = f"{kind or shape}{ending}"
    return Form(
        kind,
        shape,
        marks,
        role=_ROLES.get(kind) or _ROLES.get(shape) or ("n" if shape[0] == "9" else ""),
        is_word=shape[0] in "aA",
        is_filler=shape == "a" and not kind,
        own=(f"o{outline}".encode(), f"h{shape}".encode(), f"g{ending}".encode()),
        for_next=f"-o{outline}".encode(),
        marks_for_next=f"-g{ending}".encode(),
        for_previous=f"+o{outline}".encode(),
        for_second_next=f"<{outline}".encode(),
        for_second_previous=f">{outline}".encode(),
        outline=f"|{shape[:2]}{ending}".encode(),
    )


def _shape(word: str) -> str:
    if not word:
        return "edge"
    if "/" in word or "." in word:
        return "doi" if word.startswith("10.") or "doi." in word else "url"
    if word[0].isdigit():
        return "year" if _YEAR.fullmatch(word) else f"9{min(len(word), 6)}" if word.isdigit() else "9th"
    if word.isupper():
        return "A-" if "-" in word and len(word) < 5 else f"A{min(len(word), 4)}"
    if word[0].isupper():
        return "Aa" if len(word) > 4 else "Aas"
    return "a" if word[0].islower() else f"x{min(len(word), 5)}"
