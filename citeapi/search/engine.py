"""What a search engine must do. `TextIndex` adds locking, generations and the change-log position."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from citeapi.search.analysis import stem, unstemmed
from citeapi.search.query import Query, Term

Ids = NDArray[np.int64]
Scores = NDArray[np.float64]
# What each query adds to the score of an item that it matches. A term or phrase adds its weight times BM25's factor
# for frequency and length, an Or as much as its best part, and anything else its weight.
Weights = Mapping[Query, float]

K1, B = 1.2, 0.75


class Collection(StrEnum):
    DOCUMENTS = "documents"
    CITATIONS = "citations"

    @property
    def fields(self) -> tuple[str, ...]:
        return ("body", "header", "title") if self is Collection.DOCUMENTS else ("text", "title", "authors")

    @property
    def all_fields(self) -> tuple[str, ...]:
        """With those that only the search box uses, which `citeapi.search.fields` describes."""
        return (*self.fields, "venue", *UNSTEMMED) if self is Collection.DOCUMENTS else self.fields


UNSTEMMED = ("names", "words", "facts")


def rarity(holders: int, size: int) -> float:
    """BM25's weight for a term that so many of all the items hold."""
    return math.log(1 + (max(size - holders, 0) + 0.5) / (holders + 0.5))


@dataclass(frozen=True)
class Item:
    """One searchable thing. `owner` is the document it comes and goes with; a missing field is empty."""

    id: int
    owner: int
    fields: dict[str, str]

    def words(self, field: str) -> list[str]:
        return unstemmed(self.fields.get(field, ""))


def as_tokens(field: str, words: list[str]) -> list[str]:
    return words if field in UNSTEMMED else list(map(stem, words))


@dataclass(frozen=True, eq=False)
class Matches:
    """The best matches, by falling score and then rising id; `total` counts all of them."""

    total: int
    ids: Ids
    scores: Scores

    @classmethod
    def none(cls) -> "Matches":
        return cls(0, np.empty(0, np.int64), np.empty(0, np.float64))

    @classmethod
    def best(cls, ids: Ids, scores: Scores, limit: int | None) -> "Matches":
        """The first `limit` of all the matches, given in any order."""
        total = len(ids)
        if limit is not None and 0 < limit < total:
            keep = scores >= np.partition(scores, total - limit)[total - limit]
            ids, scores = ids[keep], scores[keep]
        order = np.lexsort((ids, -scores))[:limit]
        return cls(total, ids[order], scores[order])

    def scores_by_id(self) -> dict[int, float]:
        return dict(zip(self.ids.tolist(), self.scores.tolist(), strict=True))


class EngineWriter(Protocol):
    def replace(self, collection: Collection, owners: Iterable[int], items: Iterable[Item]) -> None:
        """Delete every item of these owners, committed or not, then add the items."""

    def commit(self) -> None:
        """Make the changes durable and visible. Changes never committed are dropped."""

    def close(self) -> None:
        """Release what the writer holds."""


class Engine(Protocol):
    """An index in one folder, for many reading threads and processes and one writer. Damage raises any error."""

    def create(self) -> None:
        """Make an empty index in the folder."""

    def check(self) -> None:
        """Raise if a quick look finds damage."""

    def search(
        self, collection: Collection, field: str, query: Query, limit: int | None, weights: Weights | None = None
    ) -> Matches:
        """Match against the latest commit, and rank by the weights or else by BM25."""

    def frequencies(self, terms: Sequence[Term]) -> list[int]:
        """How many documents hold each term in its field. Deleted ones may count until their files are merged."""

    def completions(self, prefix: Term) -> list[str]:
        """The tokens of the documents' field that start so, in order. They too may be of deleted ones."""

    def writer(self) -> EngineWriter:
        """A writer; the caller holds the lock."""
