"""Parsing one raw reference: clean it, segment it, and read the fields off the segments."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from citeapi.model.limits import MAX_REFERENCE_CHARS
from citeapi.model.records import Record
from citeapi.references import crf, rules
from citeapi.references.cleaning import clean_reference
from citeapi.references.fields import fields_of
from citeapi.references.mending import mended

Parser = Literal["crf", "rules"]


@dataclass(frozen=True)
class ParsedReference:
    """`segments` are (label, piece) pairs whose pieces add up to `text`; `fields` is CSL-JSON and may be empty."""

    text: str
    segments: list[tuple[str, str]]
    fields: Record


def parse_reference(text: str, parser: Parser = "crf") -> ParsedReference:
    """Parses any string. One too long to be a reference is kept whole, with no fields."""
    return parse_references([text], parser)[0]


def parse_references(texts: Iterable[str], parser: Parser = "crf") -> list[ParsedReference]:
    """What `parse_reference` gives for each. Hundreds at once take far less time than one by one."""
    cleaned = list(map(clean_reference, texts))
    short = [text for text in cleaned if len(text) <= MAX_REFERENCE_CHARS]
    # One step for all and then the next is quicker than all steps for each: the code stays in the processor's cache.
    segmented = list(map(mended, crf.segment.each(short) if parser == "crf" else map(rules.segment, short)))
    parsed = map(ParsedReference, short, segmented, map(fields_of, segmented))
    return [
        next(parsed) if len(text) <= MAX_REFERENCE_CHARS else ParsedReference(text, [("other", text)], {})
        for text in cleaned
    ]
