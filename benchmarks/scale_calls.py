"""The read operations that are timed in a generated library, with arguments as its readers might give them."""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

from benchmarks.scale_papers import REFERENCES_IN, TEXT_IN
from citeapi.library.core import LibraryCore
from citeapi.library.graph.queries import get_citations
from citeapi.library.people.queries import get_document_authors
from citeapi.library.replies import Citation
from citeapi.model.records import Record, author_names
from citeapi.search.english import STOP_WORDS
from citeapi.store import documents


class Draw:
    """Each answer is about another random paper, so that no call finds what the one before has left in a cache."""

    def __init__(self, library: LibraryCore, size: int, seed: int) -> None:
        self._context, self._size, self._chance = library.local_context(), size, Random(seed)

    def paper(self, one_in: int = 1) -> str:
        return f"SHA1:{self._row(one_in).handle.sha1.hex()}"

    def record(self) -> Record:
        return self._row().record

    def person(self) -> str:
        return "/person/" + get_document_authors(self._context, self.paper()).items[0].person_uri.rpartition("/")[2]

    def references(self) -> list[str]:
        """A whole bibliography, with the works that are not held."""
        return [citation.text for citation in self._bibliography()]

    def citation(self) -> Citation:
        """One of a held work. So a work is drawn as often as it is cited."""
        held = [citation for citation in self._bibliography() if citation.document_uri]
        return self._chance.choice(held) if held else self.citation()

    def cited(self) -> str:
        return self.citation().document_uri.rpartition("/")[2]

    def words(self, count: int, title: str | None = None) -> str:
        """Of a title, however common, but for stop words."""
        words = [w for w in (title or self.record()["title"]).lower().split() if w.isalpha() and w not in STOP_WORDS]
        places = sorted(self._chance.sample(range(len(words)), min(count, len(words))))
        return " ".join(words[place] for place in places) or self.words(count)

    def _row(self, one_in: int = 1) -> documents.DocumentRow:
        with self._context.library.database.read_one() as connection:
            return documents.get(connection, one_in * self._chance.randint(1, self._size // one_in))

    def _bibliography(self) -> list[Citation]:
        return get_citations(self._context, self.paper(REFERENCES_IN), count=1000).items


class Timed(NamedTuple):
    """A reply that is not empty has `proof` in it."""

    operation: str
    proof: bytes
    arguments: Callable[[Draw], dict[str, object]]
    case: str = ""

    @property
    def label(self) -> str:
        return f"`{self.operation}` {self.case}".strip()


_FOUND, _ITEM, _TITLE = b"found>true<", b"/document/", b"title>"
TIMED = [
    Timed("getDocument", _TITLE, lambda draw: {"uri": draw.paper()}),
    Timed("getGroup", b"/citation/", lambda draw: {"uri": draw.cited()}),
    Timed("getCitations", _ITEM, lambda draw: {"uri": draw.paper(REFERENCES_IN)}),
    Timed("getCitedBy", _ITEM, lambda draw: {"uri": draw.cited()}),
    Timed("getCoCitation", _ITEM, lambda draw: {"uri": draw.cited()}),
    Timed("getActiveBibliography", _ITEM, lambda draw: {"uri": draw.paper(REFERENCES_IN)}),
    Timed("getDocumentText", b"References", lambda draw: {"uri": draw.paper(TEXT_IN)}),
    Timed("getDocumentAsDC", b"title", lambda draw: {"uri": draw.paper()}),
    Timed("findDocumentsByText", _ITEM, lambda draw: {"query": draw.words(2)}),
    Timed("findCitationsByText", b"/citation/", lambda draw: {"query": draw.words(2, draw.citation().title)}),
    Timed("getCitation", _TITLE, lambda draw: {"uri": draw.citation().uri.partition("/citation/")[2]}),
    Timed("getNewDocumentAdditions", _ITEM, lambda draw: {}),
    Timed("lookupBibliography", _FOUND, lambda draw: {"reference": draw.citation().text}),
    Timed("lookupBibliographies", _FOUND, lambda draw: {"references": draw.references()}),
    Timed("lookupDigitalSignature", _FOUND, lambda draw: {"signature": draw.paper()}),
    Timed("getUserProperty", b"SHA1", lambda draw: {"name": "encoding"}),
    Timed("getDocumentAuthors", b"/person/", lambda draw: {"uri": draw.paper()}),
    Timed("getPerson", _ITEM, lambda draw: {"uri": draw.person()}),
    Timed("findPeople", b"/person/", lambda draw: {"name": author_names(draw.record())[0]}),
    Timed("verifyReferences", b">verified<", lambda draw: {"text": "\n".join(draw.references())}),
    Timed("getDocumentPage", b"text>", lambda draw: {"uri": draw.paper(TEXT_IN), "page": 3}),
    Timed("findDocuments", _ITEM, lambda draw: {"query": draw.words(2)}, "of two words"),
    Timed("findDocuments", _ITEM, lambda draw: {"query": draw.words(4)}, "of four words"),
    Timed("findDocuments", _ITEM, lambda draw: {"query": f"{draw.words(2)} {draw.words(2)}"}, "that fits no title"),
    Timed("findDocuments", _ITEM, lambda draw: {"query": author_names(draw.record())[0]}, "of a name"),
    Timed("findDocuments", _ITEM, lambda draw: {"query": draw.citation().text}, "of a reference"),
    Timed("findPassages", _ITEM, lambda draw: {"query": draw.words(3)}),
    Timed("recommendDocuments", b"because>", lambda draw: {"uris": [draw.paper(REFERENCES_IN), draw.cited()]}),
    Timed("getNeighbourhood", b"citing>", lambda draw: {"uri": draw.paper(REFERENCES_IN)}),
    Timed("formatReference", b"10.5555/", lambda draw: {"uri": draw.paper()}),
    Timed("listDocumentAdditions", _ITEM, lambda draw: {}),
    Timed("listDoubtfulPapers", _ITEM, lambda draw: {}),
    Timed("listVenueSpellings", b"documentCount>", lambda draw: {"venue": draw.record()["container-title"]}),
    Timed("getPublicRecords", b"10.5555/", lambda draw: {"signatures": [draw.paper() for _ in range(20)]}),
    Timed("getMirrorTerms", b"libraryId>", lambda draw: {}),
    Timed("getAdvertisement", b"topics>", lambda draw: {}),
    Timed("queryPeers", _ITEM, lambda draw: {"conditions": f"title={draw.words(2)}", "scope": "local"}),
]
