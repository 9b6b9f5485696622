"""The tokens of many references in one row of places, and the phrases that they form."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from citeapi.references.batch.columns import column_of, combined
from citeapi.references.batch.vocabulary import Vocabulary
from citeapi.references.features import LONGEST_GAP, padded
from citeapi.references.forms import form_of
from citeapi.references.tokens import Tokens


class TokenTable:
    """Each reference must have a token. Two places pad each of its ends, as in `token_features`."""

    def __init__(self, references: Sequence[Tokens], vocabulary: Vocabulary) -> None:
        words: list[str] = []
        gaps: list[str] = []
        for tokens in references:
            own_words, own_gaps = padded(tokens)
            words += own_words
            gaps += own_gaps

        # For each reference: its first and last place.
        lengths = np.array([len(tokens.words) for tokens in references])
        self.last = np.cumsum(lengths + 4) - 3
        self.first = self.last - lengths + 1

        # For each place.
        self.spelling = vocabulary.spellings(words)
        self.form = combined(form_of, self.spelling.word_class, column_of(gaps).map(lambda gap: gap[:LONGEST_GAP]))
        self.kind, self.shape, self.marks, self.role, self.outline = (
            self.form.group(attrgetter(name)) for name in ("kind", "shape", "marks", "role", "outline")
        )
        self.is_word, self.is_filler = (self.form.test(attrgetter(name)) for name in ("is_word", "is_filler"))
        self.reference = np.repeat(np.arange(len(references)), lengths + 4)
        places = np.arange(len(words))
        self.is_token = (self.first[self.reference] <= places) & (places <= self.last[self.reference])
        self.is_end = self.is_token & self.marks.test(bool)
        self.is_end[self.last] = True
        self.is_start = self.is_token & np.roll(self.is_end | ~self.is_token, 1)
        self.phrase = np.cumsum(self.is_start) - 1

        # For each phrase: its first and last place, its reference, and that reference's first and last phrase.
        self.start, self.end = np.flatnonzero(self.is_start), np.flatnonzero(self.is_end)
        self.owner = self.reference[self.start]
        self.first_phrase, self.last_phrase = self.phrase[self.first][self.owner], self.phrase[self.last][self.owner]
