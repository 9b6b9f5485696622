"""Changes to an input that mostly keep its syntax, so that it gets past sniffing and into the reader."""

import copy
import json
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from random import Random
from typing import Any

from lxml import etree

from tools.fuzz.cases import Case

ODD_TEXTS = [
    *("", " ", "\n", "\n\n", "\r", "\t", "\f", "\0", "\x1b", "\ufeff", "\u2028", "\u0301", "\ud800", "\ufffe"),
    *("²", "١٢", "İ", "ß", "ﬁ", "Ⅷ", "①", "苔", "😀", "–", "“", "0", "-1", "13", "0000", "2003-13-45", "1e999", "nan"),
    *("2147483648", "9" * 20, "9" * 4400, "%", "%00", "&#0;", "&#xD800;", "http://[", *"{}[]()<>\"'\\/,;:.-=@#$*"),
]  # fmt: skip
_ODD_VALUES = [None, True, 0, -1, 13, 2**31, 10**30, 1.5, 1e999, [], [[]], [None], {}, [{}]]
_TOKEN = re.compile(r"\w+|.", re.DOTALL)
_ASSIGNED = re.compile(r"^\w+ ?=(.*)", re.MULTILINE)
_BINARY = re.compile(rb"[\0\x1e].*[\0\x1e]", re.DOTALL)


class Mutator:
    """`of_bytes` is libFuzzer's own mutation, which knows the values that the code has compared."""

    def __init__(self, seeds: Sequence[Case], phrases: Sequence[str], of_bytes: Callable[[bytes], bytes]) -> None:
        self.random, self._of_bytes = Random(0), of_bytes
        texts = [content.decode(errors="replace") for seed in seeds for content in seed.files.values()]
        self._lines = [line for text in (*texts, *phrases) for line in text.split("\n") if 0 < len(line) < 400]
        self._words = sorted({word for line in self._lines for word in re.findall(r"[\w-]+", line)})

    def mutated(self, case: Case) -> Case:
        (name,) = self.random.choices(list(case.files), [len(content) + 50 for content in case.files.values()])
        content = case.files[name]
        for _ in range(self.random.choice((1, 1, 1, 2, 3))):
            content = self._changed(content)
        return Case(case.parser, case.files | {name: content})

    def _changed(self, content: bytes) -> bytes:
        if self.random.random() < 0.06:
            return self._of_bytes(content)
        if _BINARY.search(content):  # Lengths and offsets must mostly stay true.
            start = self.random.choice([place for place, byte in enumerate(content) if byte] or [0])
            piece = content[start : start + self.random.choice((1, 2, 8))]
            return content[:start] + (self._of_bytes(piece) + piece)[: len(piece)] + content[start + len(piece) :]
        if self.random.random() < 0.88:
            with suppress(ValueError, RecursionError, etree.Error):
                if content.startswith((b"{", b"[")):
                    return self._json(content)
                if content.startswith(b"<"):
                    return self._xml(content)
        text = content.decode(errors="replace")
        values = [found.span(1) for found in _ASSIGNED.finditer(text)]
        start, end = self.random.choice(values) if values and self.random.random() < 0.6 else (0, len(text))
        return (text[:start] + self._text(text[start:end]) + text[end:]).encode(errors="surrogatepass")

    def _piece(self) -> str:
        return self.random.choice(self.random.choice((ODD_TEXTS, ODD_TEXTS, self._words, self._words, self._lines)))

    def _text(self, text: str) -> str:
        by_line = "\n" in text and self.random.random() < 0.35
        parts = text.splitlines(keepends=True) if by_line else _TOKEN.findall(text)
        start, other = (self.random.randrange(len(parts) + 1) for _ in range(2))
        end = start + self.random.choice((0, 1, 1, 1, 2, 5))
        new = self.random.choice(self._lines) + "\n" if by_line else self._piece()
        parts[start:end] = self.random.choice(([new], [new], [], parts[start:end] * 2, parts[other : other + 2]))
        return "".join(parts)

    def _value(self, text: str) -> str:
        return self._piece() if self.random.random() < 0.4 else self._text(text)

    def _json(self, content: bytes) -> bytes:
        places = list(_places(root := json.loads(content))) or [([root], 0)]
        # A change to a container, or to the tag that opens a list, mostly gets the whole refused.
        weights = [0.2 if isinstance(one[at], list | dict) or (at == 0 and one[1:]) else 1 for one, at in places]
        (holder, key), (other, other_key) = self.random.choices(places, weights, k=2)
        value = self.random.choice((self._piece(), self.random.choice(_ODD_VALUES), [holder[key]], other[other_key]))
        match self.random.randrange(5):
            case 0:
                del holder[key]
            case 1 if isinstance(holder, dict):
                holder[self.random.choice(self._words)] = copy.deepcopy(value)
            case 2 | 3 if isinstance(holder[key], str):
                holder[key] = self._value(holder[key])
            case 2 | 3 if isinstance(holder[key], int):
                holder[key] = self.random.choice((0, 1, 2, -1, 2**31, 2**63, self.random.randrange(1100)))
            case _:
                holder[key] = copy.deepcopy(value)
        return json.dumps(root).encode()

    def _xml(self, content: bytes) -> bytes:
        if (root := etree.fromstring(content, etree.XMLParser(resolve_entities=False, recover=True))) is None:
            return content
        element, other = self.random.choices(list(root.iter("*")), k=2)
        word, parent = self.random.choice(self._words), element.getparent()
        name = etree.QName(etree.QName(element).namespace, word) if word.isidentifier() else other.tag
        match self.random.randrange(9):
            case 0 if parent is not None:
                parent.remove(element)
            case 1 if parent is not None:
                element.tag = name
            case 2:
                element.insert(self.random.randint(0, len(element)), copy.deepcopy(other))
            case 3:
                etree.SubElement(element, name).text = self._value(other.text or "")
            case 4 | 5 if element.attrib:
                key = self.random.choice(element.keys())
                element.set(key, self._value(element.attrib.pop(key))) if len(word) % 4 else element.attrib.pop(key)
            case 6:
                element.set(self.random.choice([name, word, *other.keys()]), self._piece())
            case 7 if parent is not None:
                element.addnext(copy.deepcopy(element) if len(word) % 4 else etree.Comment("c"))
            case _:
                element.text = self._value(element.text or "")
        return etree.tostring(root, encoding="utf-8")


def _places(holder: Any) -> Iterator[tuple[Any, Any]]:
    for key in holder if isinstance(holder, dict) else range(len(holder)) if isinstance(holder, list) else ():
        yield holder, key
        yield from _places(holder[key])


def stretched(case: Case, size: int, random: Random) -> Case:
    """With a few characters, tokens or lines repeated to `size` bytes, to show time that outgrows the input."""
    name = random.choice(list(case.files))
    parts = re.findall(random.choice((rb"(?s).", rb"(?s)\w+|.", rb"<[^<]*|[^<]+", rb".*\n?")), case.files[name])
    start = random.randrange(len(parts) or 1)
    piece = b"".join(parts[start : start + random.randint(1, 3)]) or b" "
    content = b"".join([*parts[:start], piece * (size // len(piece)), *parts[start:]])
    return Case(case.parser, case.files | {name: content})
