"""The one analyser: every engine indexes and searches the tokens made here."""

import re
import threading
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

import Stemmer

from citeapi.model.text import fold, storable

# An index made by another version is rebuilt. Raise the number when its files or fields change, or the tokens.
ANALYSER_VERSION = f"3/snowball-{Stemmer.version()}"
MAX_TOKEN_CHARS = 64

# Thai, Lao, Burmese, Khmer, kana, Han and Hangul: a token for each character, so any run is found as a phrase.
_UNSPACED = (
    "\u0e01-\u0eff\u1000-\u109f\u1780-\u17d3\u3005\u3041-\u3096\u30a1-\u30fa\u30fc"
    "\u3400-\u9fff\uac00-\ud7a3\uf900-\ufaff\U00020000-\U000323af"
)
_TOKEN = re.compile(rf"[a-z](?:\+\+|#)|[{_UNSPACED}]|(?:[^\W_{_UNSPACED}]|[\u0900-\u0963\u0981-\u0df3])+")
_ASCII_TOKEN = re.compile(r"[a-z](?:\+\+|#)|[a-z0-9]+")
# From a character that is not printable ASCII, or is that of C++ or C#, to the space after the next plain letter.
_ODD_WORDS = re.compile(r'[^\t\n -"$-*,-~][^a-zA-Z]*+[^ ]*+')
_SPACING = bytes(code if chr(code).isalnum() else ord(" ") for code in range(256)).lower()
_SHAPE, _TOO_LONG = b" " * 33 + b"x" * 223, b"x" * (MAX_TOKEN_CHARS + 1)
_NOT_ASCII = re.compile(r"[^ -~\n\t][^a-zA-Z]*")  # runs on over spaces, to take a foreign passage in one piece
# A character with the marks that folding drops or composes into it.
_CLUSTER = re.compile(".[\u0300-\u036f\u1160-\u11ff\u3099\u309a\uff9e\uff9f]*", re.DOTALL)
_FOREIGN, _UNFOLDED = re.compile(r"[^ -~\n\t]"), "\0"
_REWRITTEN_ENDING = re.compile(r"(?<=.)(?:ie|le|[eily])$")
_per_thread = threading.local()


def tokens(text: str) -> list[str]:
    """The folded, stemmed words in order. No word is dropped, so a token's index is its position."""
    return list(map(stem, unstemmed(text)))


def unstemmed(text: str) -> list[str]:
    """The folded words in order."""
    found, done = [], 0
    for odd in _ODD_WORDS.finditer(text):
        start = text.rfind(" ", done, odd.start()) + 1 or done
        found += _plain_words(text[done:start])
        found += _any_words(text[start : odd.end()])
        done = odd.end()
    return found + _plain_words(text[done:])


def _plain_words(text: str) -> list[str]:
    """Of text without odd characters. Splitting is several times as quick as a pattern."""
    spaced = text.encode().translate(_SPACING)
    return _any_words(text) if _TOO_LONG in spaced.translate(_SHAPE) else spaced.decode().split()


def _any_words(text: str) -> list[str]:
    return [word[:MAX_TOKEN_CHARS] for word in _TOKEN.findall(normalise(text))]


def token_spans(text: str) -> Iterator[tuple[str, int, int]]:
    """Each token with its start and end in the text as given."""
    if text.isascii() and len(folded := normalise(text)) == len(text):
        for match in _ASCII_TOKEN.finditer(folded):
            yield stem(match[0][:MAX_TOKEN_CHARS]), match.start(), match.end()
        return
    pieces: list[str] = []
    origins: list[tuple[int, int]] = []
    for cluster in _CLUSTER.finditer(text):
        pieces.append(_normalise_cluster(cluster[0]))
        origins += [cluster.span()] * len(pieces[-1])
    for match in _TOKEN.finditer("".join(pieces)):
        yield stem(match[0][:MAX_TOKEN_CHARS]), origins[match.start()][0], origins[match.end() - 1][1]


def spans_from(text: str, starts: Iterable[str], count: int) -> Iterator[list[tuple[str, int, int]]]:
    """As `token_spans`, but only the `count` tokens from each that begins with one of these letters."""
    folded = _FOREIGN.sub(lambda match: _same_length(match[0]), text).lower()
    if _UNFOLDED in folded:
        spans = list(token_spans(text))
        yield from (spans[place : place + count] for place in range(len(spans)))
        return
    for place in sorted({place for start in starts for place in _places(folded, start)}):
        found = islice(_ASCII_TOKEN.finditer(folded, place), count)
        yield [(stem(match[0][:MAX_TOKEN_CHARS]), *match.span()) for match in found]


def _places(folded: str, start: str) -> Iterator[int]:
    place = -1
    while (place := folded.find(start, place + 1)) >= 0:
        if not folded[place - 1 : place].isalnum():
            yield place


@lru_cache(maxsize=8192)
def _same_length(character: str) -> str:
    """One ASCII character that tokenises as this does, if there is one."""
    folded = normalise(character)
    if len(folded) != 1:
        return _UNFOLDED
    return folded if folded.isascii() else _UNFOLDED if _TOKEN.match(folded) else " "


def normalise(text: str) -> str:
    """The text as the tokeniser sees it."""
    return fold(storable(text))


def rough_normalise(text: str) -> str:
    """Like `normalise`, and much quicker on long text that is mostly ASCII."""
    return _NOT_ASCII.sub(lambda match: normalise(match[0]), text).lower()


def written_prefix(token: str) -> str:
    """What every word with this token starts with: stemming turns "dying" into "die" and "happy" into "happi"."""
    return _REWRITTEN_ENDING.sub("", token)


_normalise_cluster = lru_cache(maxsize=8192)(normalise)


@lru_cache(maxsize=65536)
def stem(word: str) -> str:
    if not hasattr(_per_thread, "stemmer"):  # a Stemmer must not be shared between threads
        _per_thread.stemmer = Stemmer.Stemmer("english", 0)
    token: str = _per_thread.stemmer.stemWord(word)
    return token
