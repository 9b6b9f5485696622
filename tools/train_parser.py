"""Trains the reference parser: python tools/train_parser.py FOLDER. See docs/project/contributing.md."""

import argparse
import random
import re
import zlib
from itertools import pairwise
from pathlib import Path

import pycrfsuite
from reference_strings.invented import invented_rows
from reference_strings.labelled import Segments, identity, looks_right, read_rows, text_of, without_cues
from reference_strings.restyling import restyled

from citeapi.model.text import words
from citeapi.references.cleaning import clean_reference, label_length, repair_text
from citeapi.references.crf import MODEL_FILE, Segmenter
from citeapi.references.features import token_features
from citeapi.references.tokens import tokenize

# The L1 penalty (c1) drops most features, which keeps the model small and quick.
SETTINGS = {"max_iterations": 95, "c1": 0.2, "c2": 0.02, "feature.possible_transitions": True}
SCORED_LABELS = ("author", "title", "venue", "year", "volume", "pages")
CUE_WORDS = frozenset(["in", "v", "vol", "volume", "no", "pp", "p", "page", "pages", "and"])


def tagged(row: Segments) -> tuple[list[list[bytes]], list[str]]:
    """The features and tags of the row, cleaned as the parser would clean it."""
    text, labels = "", []
    for label, piece in without_cues(row):
        piece = " " * piece[0].isspace() + repair_text(piece) + " " * piece[-1].isspace()
        text += piece
        labels += [label] * len(piece)
    place = label_length(text)
    tokens = tokenize(text[place:])
    place += len(tokens.opening)
    token_labels = []
    for word, gap in zip(tokens.words, tokens.gaps, strict=True):
        token_labels.append("doi" if "doi.org/" in word else labels[place + len(word) // 2])
        place += len(word) + len(gap)
    rows = token_features(tokens) if tokens.words else {}
    pairs = pairwise(["", *(token_labels[number] for number in rows)])
    return list(rows.values()), [f"+{label}" if label == previous else label for previous, label in pairs]


def scored_fields(row: Segments) -> set[tuple[str, str]]:
    found = dict.fromkeys(SCORED_LABELS, "")
    for label, piece in row:
        if label in found:
            parts = re.findall(r"\d{4}", piece)[:1] if label == "year" else words(piece)
            found[label] += "".join(part for part in parts if part not in CUE_WORDS)
    return {(label, value) for label, value in found.items() if value}


def field_f1(model_file: Path, rows: list[Segments]) -> float:
    segment = Segmenter(model_file)
    pairs = [(scored_fields(row), scored_fields(segment(clean_reference(text_of(row))))) for row in rows]
    return 2 * sum(len(want & got) for want, got in pairs) / sum(len(want) + len(got) for want, got in pairs)


def train(rows: list[Segments], model_file: Path) -> None:
    trainer = pycrfsuite.Trainer("lbfgs", SETTINGS, verbose=False)
    for row in rows:
        features, tags = tagged(row)
        if tags:
            trainer.append(features, tags)
    unfinished = model_file.with_suffix(".partial")
    trainer.train(str(unfinished))
    unfinished.replace(model_file)


def training_rows(folder: Path, hold_out: bool) -> tuple[list[Segments], list[Segments]]:
    """The rows to learn from and the rows held out. Of `test`, only the strings are used, to leave them out."""
    rows = read_rows(folder / "train.jsonl.gz")
    held = [row for row in rows if hold_out and zlib.crc32(identity(row).encode()) % 8 == 0]
    curated = len(rows)
    rows += filter(looks_right, read_rows(folder / "train-unchecked.jsonl.gz"))
    barred = {identity(row) for row in (*held, *read_rows(folder / "test.jsonl.gz"))}
    # The curated rows count twice, or the generated ones would outweigh them.
    again = [row for row in rows[:curated] if identity(row) not in barred]
    rows = [row for row in rows if identity(row) not in barred]
    chance = random.Random(0)
    restyled_rows = [new for row in rows if (new := restyled(row, chance))]
    return [*rows, *again, *restyled_rows, *invented_rows(rows, chance)], held


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds train, train-unchecked and test, each as .jsonl.gz")
    parser.add_argument("--output", type=Path, help="the model file (default: the one in the package)")
    parser.add_argument("--hold-out", action="store_true", help="keep an eighth of train back, and print F1 on it")
    arguments = parser.parse_args()
    if arguments.hold_out and not arguments.output:
        parser.error("--hold-out needs --output, so that the packaged model stays")
    output = arguments.output or MODEL_FILE
    rows, held = training_rows(arguments.folder, arguments.hold_out)
    train(rows, output)
    print(f"{len(rows)} strings, {output.stat().st_size} bytes")
    if held:
        print(f"field F1 on {len(held)} held-out strings: {field_f1(output, held):.4f}")


if __name__ == "__main__":
    main()
