"""Spellings that differ only by transliteration, or by the way text leaves a PDF."""

import re
from functools import lru_cache

from citeapi.model.text import fold, romanised, words

# In this order, each to the letters that stand for all its spellings.
_SOUNDS = [
    (re.compile(spellings), letters)
    for spellings, letters in (
        ("shch|shh|sch|sh", "s"),
        ("tch|ch|cz|ts|tz", "c"),
        ("kh", "h"),
        ("zh", "z"),
        ("ph", "f"),
        ("x", "ks"),
        ("w|ff$", "v"),
        ("(?<=[aou])e", ""),
        ("[yj]", "i"),
        ("i[eo]", "e"),
        ("ou", "u"),
        (r"(.)\1+", r"\1"),
    )
]
_LIGATURE = re.compile("ff?[il]|ff")
_SMALL_LETTERS = bytes(byte if bytes([byte]).isalnum() else ord(" ") for byte in range(256)).lower()
_UNSPACED = re.compile("[\u0590-\u1dff\u2e80-\ud7ff\uf900-\ufaff]")


@lru_cache(maxsize=50_000)
def skeleton(word: str) -> str:
    """The same for Müller and Mueller, and for Yurij and Iurii. `word` is folded."""
    for spellings, letters in _SOUNDS:
        word = spellings.sub(letters, word)
    return word


def lacks_ligatures(damaged: str, whole: str) -> bool:
    """Text that is copied from a PDF often has "efect" or "eect" for "effect"."""
    if "f" not in whole or len(damaged) >= len(whole):
        return False
    return _LIGATURE.sub("f", damaged) == _LIGATURE.sub("f", whole) or _LIGATURE.sub("", damaged) == _LIGATURE.sub(
        "", whole
    )


def latin_words(text: str) -> list[str]:
    if text.isascii():
        return text.encode().translate(_SMALL_LETTERS).decode().split()
    return words(romanised(fold(text)))


def is_other_script(text: str) -> bool:
    """Whether it has letters that are not Latin, Greek or Cyrillic."""
    return not text.isascii() and _UNSPACED.search(text) is not None
