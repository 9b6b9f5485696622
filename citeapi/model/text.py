"""Text normalisation shared by reading, matching and search."""

import re
import unicodedata

_LINE_CONTROLS = re.compile("[\x0b\x0c\x1c-\x1e\x85]")
# What XML 1.0 or PostgreSQL cannot hold, terminal colour codes, and marks that only steer typesetting.
_UNSTORABLE = re.compile("\x1b\\[[0-9;]{0,20}m|[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\ufeff\ud800-\udfff\ufffe\uffff]")
_LIGATURES = re.compile("[\ufb00-\ufb06]")
_ACCENTS = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+")
# Letters that Unicode does not decompose into a base and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "ȷ": "j", "æ": "ae", "œ": "oe", "þ": "th", "ħ": "h"}
)
_GREEK_OR_CYRILLIC = re.compile("[\u0370-\u03ff\u0400-\u052f]+")
_GREEK_WORD = re.compile("[α-ω]{4}")
_GREEK_NAMES = {
    ord(letter): unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξοπρστυφχψω"
}


def storable(text: str) -> str:
    """The text without characters that a database or an XML reply would refuse; lines are kept."""
    if text.isprintable() or text.replace("\n", "").isprintable():
        return text
    return _UNSTORABLE.sub("", _LINE_CONTROLS.sub("\n", text))


def clean_text(text: str) -> str:
    """Storable text in NFC, with ligatures spelt out and Unix line ends."""
    text = storable(text).replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    text = _LIGATURES.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)
    return unicodedata.normalize("NFC", text)


def clean_line(text: str) -> str:
    """Clean text on one line, with single spaces."""
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    return " ".join(clean_text(text).split())


def fold(text: str) -> str:
    """Lower case without accents, for comparing."""
    if text.isascii():
        return text.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold()
    return bare if bare.isascii() else unicodedata.normalize("NFC", bare.translate(_PLAIN_LETTERS))


def words(text: str) -> list[str]:
    """The folded runs of letters and digits."""
    return _WORD.findall(fold(text))


def excerpt(text: str, length: int = 80) -> str:
    """A user's value, quoted and cut to fit an error message."""
    line = clean_line(text[: length * 4])
    return f'"{line[:length]}…"' if len(line) > length else f'"{line}"'


def romanised(folded: str) -> str:
    """Folded text with Cyrillic and Greek in Latin letters. A Greek letter that is a symbol is spelt out."""
    if folded.isascii() or not _GREEK_OR_CYRILLIC.search(folded):
        return folded
    from anyascii import anyascii

    if not _GREEK_WORD.search(folded):
        folded = folded.translate(_GREEK_NAMES)
    return _GREEK_OR_CYRILLIC.sub(lambda run: anyascii(run[0]).replace("'", "").lower(), folded)


def spreadsheet_text(cell: str | None) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{cell}" if cell and cell.lstrip().startswith(tuple("=+-@＝＋－＠")) else cell or ""
