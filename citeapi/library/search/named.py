"""The work that a query names by an identifier or a reference."""

import re
from typing import NamedTuple

from citeapi.library.core import Context
from citeapi.library.graph.holdings import LibraryHoldings
from citeapi.library.identified import address_of
from citeapi.library.resolve import document_at, group_at
from citeapi.matching.grouping import find_groups
from citeapi.model.errors import InvalidArgument, NotFound
from citeapi.model.identifiers import find_arxiv_id, find_doi, identifiers_alone
from citeapi.model.uris import Kind
from citeapi.store import graph
from citeapi.store.match_keys import CitationKeyIndex
from citeapi.verification.claims import YEAR, claim_of_text
from citeapi.verification.verdicts import verify

_OWN_ID = re.compile(r"\S*(?:/(?:document|group)/|\b(?:SHA1|SHA256|no-encoding):)\S+|[0-9a-f]{40}|[0-9a-f]{64}", re.I)
_FEWEST_WORDS, _MOST_WORDS = 5, 120
_PARTING, _INITIAL = re.compile(r"[.,;(]"), re.compile(r"\b[A-Z]\.")


class Work(NamedTuple):
    """A held document, or else a citation of the work."""

    document_id: int | None = None
    citation_id: int | None = None


def is_identifier(text: str) -> bool:
    return bool(_OWN_ID.fullmatch(text) or identifiers_alone(text))


def may_be_reference(text: str) -> bool:
    """Loose words are ranked instead: lookup would cost more than the search, and could only guess."""
    if (count := len(text.split())) > _MOST_WORDS:
        return text.startswith("@")  # BibTeX, with an abstract
    has_parts = count >= _FEWEST_WORDS and len(_PARTING.findall(text)) > 1
    return bool(find_doi(text) or find_arxiv_id(text) or (has_parts and (YEAR.search(text) or _INITIAL.search(text))))


def work_named(context: Context, text: str) -> Work | None:
    """None if there is any doubt. Only this library is asked."""
    if is_identifier(text):
        return _addressed(context, text) or (None if _OWN_ID.fullmatch(text) else _referred_to(context, text))
    return _referred_to(context, text) if may_be_reference(text) else None


def _addressed(context: Context, text: str) -> Work | None:
    try:
        address = address_of(context, text)
        with context.library.database.read() as connection:
            if address.kind is Kind.GROUP and not (group := group_at(connection, address)[0]).document:
                return next((Work(citation_id=one) for _, one in graph.edges_to(connection, group.number, 0, 1)), None)
            return Work(document_at(connection, address))
    except (InvalidArgument, NotFound):
        return None


def _referred_to(context: Context, text: str) -> Work | None:
    claim = claim_of_text(text)
    with context.library.database.read() as connection:
        (checked,) = verify([claim], LibraryHoldings(context, connection))
        (cited,) = [None] if checked.found else find_groups([claim.sought], CitationKeyIndex(connection))
    if checked.verdict == "suspect":
        return None
    if checked.found and checked.work and checked.work.uri:
        return _addressed(context, checked.work.uri)
    return Work(citation_id=cited.id) if cited else None
