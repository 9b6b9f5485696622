"""A CRFsuite model as arrays, and the best labelling of many sequences by it."""

import struct
from collections.abc import Iterable
from itertools import pairwise, repeat, zip_longest
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from citeapi.references.batch.columns import Column, Numbers
from citeapi.references.batch.vocabulary import UNKNOWN, Vocabulary

Scores = NDArray[np.float64]

_HEADER = struct.Struct("<28x3I")  # Where the weights, the labels' names and the features' names begin.
_WEIGHT = np.dtype([("is_transition", "<u4"), ("source", "<u4"), ("label", "<u4"), ("value", "<f8")])
_BLOCK = 128  # Sequences in one step, whose sums then fit the processor's cache.


class Weights:
    def __init__(self, model_file: Path) -> None:
        model = model_file.read_bytes()
        weights_start, labels_start, features_start = _HEADER.unpack_from(model)
        self.tags = [name.decode() for name in _names(model, labels_start)]
        self._numbers = {name: number for number, name in enumerate(_names(model, features_start))}
        self.vocabulary = Vocabulary(self._numbers)
        (count,) = struct.unpack_from("<I", model, weights_start + 8)
        weights = np.frombuffer(model, _WEIGHT, count, weights_start + 12)
        self._transitions = np.zeros((len(self.tags), len(self.tags)))
        self._states = np.zeros((len(self._numbers) + 1, len(self.tags)))  # The last row is for unknown features.
        for kind, matrix in enumerate((self._states, self._transitions)):
            own = weights[weights["is_transition"] == kind]
            matrix[own["source"], own["label"]] = own["value"]

    def scores(self, column: Column | Numbers) -> Scores:
        """For each row, what its features add to each tag."""
        if not isinstance(column, Column):
            return self._states.take(column, axis=0)
        if column.values and isinstance(column.values[0], bytes):
            return self._states.take(self._numbered(column.values)[column.codes], axis=0)
        sums = np.zeros((len(column.values), len(self.tags)))
        for features in zip_longest(*column.values, fillvalue=b""):
            sums += self._states.take(self._numbered(features), axis=0)
        return sums.take(column.codes, axis=0)

    def _numbered(self, features: Iterable[bytes]) -> Numbers:
        return np.fromiter(map(self._numbers.get, features, repeat(UNKNOWN)), np.intp)

    def best_tags(self, scores: Scores, lengths: Numbers) -> Numbers:
        """Viterbi's algorithm. The rows are those of one sequence after another."""
        steps = np.arange(len(scores)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        order = np.lexsort((np.repeat(-lengths, lengths), steps))  # Step by step, the longest sequences first.
        spans = list(pairwise([0, *np.cumsum(np.bincount(steps)).tolist()]))
        best = scores.take(order, axis=0).T.copy()
        for (before, _), (start, stop) in pairwise(spans):
            for offset in range(0, stop - start, _BLOCK):
                size = min(_BLOCK, stop - start - offset)
                paths = best[:, None, before + offset : before + offset + size] + self._transitions[:, :, None]
                best[:, start + offset : start + offset + size] += paths.max(axis=0)
        tags, following = np.empty(len(scores), np.intp), np.empty(0, np.intp)
        for start, stop in reversed(spans):
            best[:, start : start + len(following)] += self._transitions[:, following]
            tags[order[start:stop]] = following = best[:, start:stop].argmax(axis=0)
        return tags


def _names(model: bytes, start: int) -> list[bytes]:
    """The strings of one of the file's dictionaries, by number. Each follows its number and size, and ends with NUL."""
    count, offsets = struct.unpack_from("<2I", model, start + 16)
    places = [start + offset + 8 for offset in struct.unpack_from(f"<{count}I", model, start + offsets)]
    return [model[place : model.index(0, place)] for place in places]
