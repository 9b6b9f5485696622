"""The `crf` segmenter: a conditional random field, trained by tools/train_parser.py."""

import threading
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import pycrfsuite

from citeapi.references.features import token_features
from citeapi.references.tokens import Starts, Tokens, join_tokens, tokenize

if TYPE_CHECKING:
    from citeapi.references.batch.weights import Weights

MODEL_FILE = Path(__file__).parent / "model" / "references.crfsuite"
_LEAST_BATCH = 16  # Fewer are quicker one by one.
_WORTH_LOADING = 400  # Loading numpy and the weights takes about as long as arrays save on so many references.
_BATCH_TOKENS = 30_000


class Segmenter(threading.local):
    """Labels with one model file, which each thread opens on first use: a tagger holds the string it works on."""

    def __init__(self, model_file: Path) -> None:
        self._model_file = model_file
        self._batched = 0

    def __call__(self, text: str) -> list[tuple[str, str]]:
        """Labelled pieces that add up to the text."""
        tokens = tokenize(text)
        return join_tokens(tokens, self._starts(tokens))

    def each(self, texts: Sequence[str]) -> list[list[tuple[str, str]]]:
        """The same as a call for each text, and several times as fast for hundreds."""
        self._batched += len(texts)
        if len(texts) < _LEAST_BATCH or self._batched < _WORTH_LOADING:
            return list(map(self, texts))
        from citeapi.references.batch.tagging import field_starts

        segmented = []
        for batch in _batches(texts):
            worded = [tokens for tokens in batch if tokens.words]
            starts = iter(field_starts(_weights(self._model_file), worded) if worded else ())
            segmented += [join_tokens(tokens, next(starts) if tokens.words else {}) for tokens in batch]
        return segmented

    def _starts(self, tokens: Tokens) -> Starts:
        rows = token_features(tokens) if tokens.words else {}
        tags = self._tagger.tag(list(rows.values())) if rows else []
        # A tag such as "+title" continues a field, unless the model puts it after another label.
        starts, going_on = {}, ""
        for place, tag in zip(rows, tags, strict=True):
            if tag != going_on:
                starts[place] = tag.lstrip("+")
                going_on = "+" + starts[place]
        return starts

    @cached_property
    def _tagger(self) -> pycrfsuite.Tagger:
        tagger = pycrfsuite.Tagger()
        tagger.open(str(self._model_file))
        return tagger


def _batches(texts: Sequence[str]) -> Iterator[list[Tokens]]:
    """Of bounded size, as the arrays take about 1 KB for each token."""
    batch, size = [], 0
    for tokens in map(tokenize, texts):
        batch.append(tokens)
        size += len(tokens.words)
        if size >= _BATCH_TOKENS:
            yield batch
            batch, size = [], 0
    yield batch


@cache
def _weights(model_file: Path) -> "Weights":
    from citeapi.references.batch.weights import Weights

    return Weights(model_file)


segment = Segmenter(MODEL_FILE)
