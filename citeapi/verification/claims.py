"""What a reference states, whether it came as text or as a record."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO

from citeapi.matching.profiles import Profile, reference_profile, with_identifiers
from citeapi.matching.seeking import Sought
from citeapi.model.errors import CiteapiError
from citeapi.model.identifiers import find_arxiv_id, find_doi
from citeapi.model.records import Record
from citeapi.references.canonical import canonical_reference
from citeapi.references.parsing import ParsedReference, Parser, parse_references

YEAR = re.compile(r"(?<!\d)[12]\d{3}(?!\d)")
_BIBTEX = re.compile(r"\s*@[A-Za-z]+\s*\{[^=]*,\s*[\w-]+\s*=")


@dataclass(frozen=True)
class Claim:
    """One without a `parser` has fields that its file marked, so they are not in doubt."""

    text: str
    fields: Record
    profile: Profile
    segments: Sequence[tuple[str, str]] = ()
    parser: Parser | None = None

    @cached_property
    def sought(self) -> Sought:
        return Sought(self.profile)

    @property
    def byline(self) -> str:
        """All that stands before the title and the year, or with no title what the parser took for authors."""
        if not self.segments:
            return ""
        start = self.text.find(self.fields.get("title", "\n")[:40])
        written = self.text[:start] if start > 0 else "".join(self.pieces("author"))
        return YEAR.split(written)[0].strip(" (.,:\"“‘'")

    def pieces(self, *labels: str) -> list[str]:
        return [piece for label, piece in self.segments if label in labels]


def claim_of_text(text: str, parser: Parser = "crf") -> Claim:
    return claims_of([text], parser)[0]


def claims_of(references: Sequence[str | Record], parser: Parser = "crf") -> list[Claim]:
    stated = [_bibtex_record(one) or one if isinstance(one, str) and _BIBTEX.match(one) else one for one in references]
    texts = (one.replace("\u2010", "-").replace("\u2011", "-") for one in stated if isinstance(one, str))
    parsed = iter(parse_references(texts, parser))
    return [_claim_of_parsed(next(parsed), parser) if isinstance(one, str) else claim_of_record(one) for one in stated]


def claim_of_record(record: Record) -> Claim:
    custom = record.get("custom")
    custom = custom if isinstance(custom, dict) else {}
    # Many styles print no DOI field, so people put identifiers where they will be printed.
    asides = " ".join(
        str(value) for value in (record.get("URL"), custom.get("howpublished"), record.get("note")) if value
    )
    found = {"DOI": find_doi(asides), "arxiv": find_arxiv_id(asides)}
    fields = {name: value for name, value in found.items() if value} | record
    if custom.get("author-others") and "author" in fields:
        text = canonical_reference(fields | {"author": [*fields["author"], {"literal": "et al"}]})
    else:
        text = canonical_reference(fields)
    return Claim(text, fields, reference_profile(text, fields))


def _claim_of_parsed(parsed: ParsedReference, parser: Parser) -> Claim:
    fields = with_identifiers(parsed.text, parsed.fields)
    segments = parsed.segments if fields.keys() >= parsed.fields.keys() else ()
    return Claim(parsed.text, fields, reference_profile(parsed.text, fields), segments, parser)


def _bibtex_record(text: str) -> Record | None:
    from citeapi.formats.reading import read_entries
    from citeapi.formats.table import FORMATS

    try:
        entries = list(read_entries(BytesIO(text.encode(errors="replace")), FORMATS["bibtex"]))
    except CiteapiError:
        return None
    return entries[0].record if len(entries) == 1 else None
