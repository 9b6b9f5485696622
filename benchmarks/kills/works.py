"""Invented files. Each work cites REFERENCES others, some of them held."""

import hashlib
import json
from random import Random
from typing import Any, NamedTuple

from tests.support.libraries import record
from tests.support.pdfs import make_pdf

REFERENCES = 4


class File(NamedTuple):
    name: str
    content: bytes
    titles: list[str]

    @property
    def signature(self) -> str:
        return f"SHA1:{hashlib.sha1(self.content).hexdigest()}"


class Works:
    def __init__(self, random: Random) -> None:
        self._random = random
        self._cited = [self._reference(*self._work()) for _ in range(20)]

    def files(self) -> list[File]:
        """Two PDFs and two files of ten records."""
        return [make(self._word()) for make in (self._paper, self._records) * 2]

    def record(self) -> dict[str, Any]:
        return record(*self._work(), cites=self._random.sample(self._cited, REFERENCES))

    def _paper(self, stem: str) -> File:
        (title, author), cited = self._work(), self._random.sample(self._cited, REFERENCES)
        return File(f"{stem}.pdf", make_pdf(title, [author], f"{title}. " * 9, cited), [title])

    def _records(self, stem: str) -> File:
        records = [self.record() for _ in range(10)]
        self._cited.append(self._reference(records[0]["title"], "{given} {family}".format(**records[0]["author"][0])))
        return File(f"{stem}.json", json.dumps(records).encode(), [one["title"] for one in records])

    def _word(self) -> str:
        return "".join(self._random.choice("bdfgklmnprstv") + self._random.choice("aiou") for _ in range(5))

    def _work(self) -> tuple[str, str]:
        return f"A study of {' '.join(self._word() for _ in range(5))}", f"{self._word()} {self._word()}".title()

    @staticmethod
    def _reference(title: str, author: str) -> str:
        return f"{author}. {title}. Journal of Trials, 2010."
