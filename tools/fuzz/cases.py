"""One input to one parser. As bytes, `==== parser name` heads its first file, and `---- name` each further one."""

import re
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

Files: TypeAlias = dict[str, bytes]
Parser: TypeAlias = Callable[[Files], object]  # It returns if it accepts them, and raises the product's refusal if not.

_HEAD = re.compile(rb"\n(?:====|----) ([ -~]++)\n")


class Case(NamedTuple):
    parser: str
    files: Files

    @classmethod
    def of(cls, data: bytes) -> "Case":
        _, head, *rest = _HEAD.split(b"\n" + data)
        parser, name = head.decode().split(" ", 1)
        return cls(parser, dict(zip([name, *map(bytes.decode, rest[1::2])], rest[::2], strict=True)))

    def __bytes__(self) -> bytes:
        files = (name.encode() + b"\n" + content for name, content in self.files.items())
        return f"==== {self.parser} ".encode() + b"\n---- ".join(files)


def cases_in(data: bytes) -> list[Case]:
    return [Case.of(b"==== " + one) for one in (b"\n" + data.rstrip(b"\n")).split(b"\n==== ")[1:]]


def of_file(read: Callable[[str, bytes], object]) -> Parser:
    return lambda files: read(*next(iter(files.items())))


def of_bytes(read: Callable[[bytes], object]) -> Parser:
    return of_file(lambda _, content: read(content))


def of_text(read: Callable[[str], object]) -> Parser:
    return of_bytes(lambda content: read(content.decode(errors="replace")))
