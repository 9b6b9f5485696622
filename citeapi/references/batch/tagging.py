"""Where the fields of many references start."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from citeapi.references.batch.features import features_at, labelled_places
from citeapi.references.batch.tokens import TokenTable
from citeapi.references.batch.weights import Weights
from citeapi.references.tokens import Starts, Tokens


def field_starts(weights: Weights, references: Sequence[Tokens]) -> list[Starts]:
    """Each reference must have a token."""
    table = TokenTable(references, weights.vocabulary)
    places = labelled_places(table)
    scores = np.zeros((len(places), len(weights.tags)))
    for rows, columns in features_at(table, places):
        added = weights.scores(columns[0])
        for column in columns[1:]:
            added += weights.scores(column)
        scores[rows] += added
    owner = table.reference[places]
    tags = weights.best_tags(scores, np.bincount(owner))

    labels = [tag.lstrip("+") for tag in weights.tags]
    continues = np.array([[tag == f"+{label}" for tag in weights.tags] for label in labels])
    numbers = places - table.first[owner]
    is_start = (numbers == 0) | ~continues[np.roll(tags, 1), tags]
    starts = list(zip(numbers[is_start].tolist(), map(labels.__getitem__, tags[is_start].tolist()), strict=True))
    bounds = np.cumsum(np.bincount(owner[is_start])).tolist()
    return [dict(starts[start:stop]) for start, stop in pairwise([0, *bounds])]
