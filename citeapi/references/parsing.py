"""Parsing one raw reference: clean it, segment it, and read the fields off the segments."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from citeapi.model.limits import MAX_REFERENCE_CHARS
from citeapi.model.records import Record
from citeapi.references import crf, rules
from citeapi.references.cleaning import clean_reference
from citeapi.references.fields import fields_of
from citeapi.references.mending import mended

Parser = Literal["crf", "rules"]

_SEGMENTERS: dict[Parser, Callable[[str], list[tuple[str, str]]]] = {"crf": crf.segment, "rules": rules.segment}


@dataclass(frozen=True)
class ParsedReference:
    """`segments` are (label, piece) pairs whose pieces add up to `text`; `fields` is CSL-JSON and may be empty."""

    text: str
    segments: list[tuple[str, str]]
    fields: Record


def parse_reference(text: str, parser: Parser = "crf") -> ParsedReference:
    """Parses any string. One too long to be a reference is kept whole, with no fields."""
    text = clean_reference(text)
    if len(text) > MAX_REFERENCE_CHARS:
        return ParsedReference(text, [("other", text)], {})
    segments = mended(_SEGMENTERS[parser](text))
    return ParsedReference(text, segments, fields_of(segments))


def parse_references(texts: Iterable[str], parser: Parser = "crf") -> list[ParsedReference]:
    """What `parse_reference` gives for each."""
    return [parse_reference(text, parser) for text in texts]
