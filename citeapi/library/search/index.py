"""Brings the text index and the HITS scores up to the change log."""

from collections.abc import Iterator

import numpy as np

from citeapi.library.core import LibraryCore
from citeapi.library.followers.runner import FileFollower, Run
from citeapi.library.graph.queries import cited_fields
from citeapi.model.errors import Unavailable
from citeapi.model.positions import Position
from citeapi.model.records import author_names
from citeapi.runtime.extras import install_hint
from citeapi.search.engine import Collection, Item
from citeapi.search.fields import box_fields
from citeapi.search.hits import hits
from citeapi.search.index import IndexWriter
from citeapi.store import changes, citations, documents, graph
from citeapi.store.database import Connection, next_id

LARGE_FOR_WHOOSH = 100_000
_DOCUMENTS_PER_READ = 200
_CHANGES_PER_COMMIT = 20_000
_REPLACED = "the database was replaced while it was being indexed; try again"


def engine_advice(library: LibraryCore) -> str | None:
    """What to tell the operator of a library that has outgrown its search engine."""
    if library.settings.search_engine != "whoosh":
        return None
    with library.database.connect() as connection:
        count = documents.count(connection)
    if count < LARGE_FOR_WHOOSH:
        return None
    return (
        f"{count:,} documents are many for Whoosh. For quicker search: {install_hint('tantivy')}, "
        f'set search_engine = "tantivy" in {library.folder / "citeapi.toml"}, and run `citeapi reindex`.'
    )


class _Index(FileFollower):
    def position(self, library: LibraryCore) -> Position | None:
        return library.index.state()

    def step(self, library: LibraryCore, run: Run) -> bool:
        def is_ours(position: Position) -> bool:
            with library.database.connect() as connection:
                return changes.holds(connection, position)

        with library.index.writing(run.anew, run.wait, is_ours) as writer:
            if writer is None:
                return False
            position = writer.state or Position()
            stop = run.goal if run.anew else min(run.goal, position.number + _CHANGES_PER_COMMIT)
            while position.number < stop:
                position = _take_in(library, writer, position, min(stop - position.number, _CHANGES_PER_COMMIT), run)
            writer.commit(position)
        return position.number < run.goal


class _Ranks(FileFollower):
    """Any link moves every score, so each step computes them all."""

    def position(self, library: LibraryCore) -> Position | None:
        return library.ranks.state()

    def step(self, library: LibraryCore, run: Run) -> bool:
        with library.database.read() as connection:
            position, size = changes.end(connection), next_id(connection, "source")
            blocks = [np.array(block, dtype=np.int64) for block in graph.held_edges(connection)]
        pairs = np.concatenate(blocks) if blocks else np.empty((0, 2), np.int64)
        library.ranks.write(position, *hits(pairs[:, 0], pairs[:, 1], size))
        return False


INDEX = _Index("index", rest=0)
RANKS = _Ranks("ranks", rest=10)


def _take_in(library: LibraryCore, writer: IndexWriter, position: Position, count: int, run: Run) -> Position:
    """A document is indexed once for all of these changes, as it is by now."""
    with library.database.read() as connection:
        batch = changes.after(connection, position.number, count)
        if not batch or not changes.holds(connection, position):
            raise Unavailable(_REPLACED)
        end = changes.position_at(connection, batch[-1].position)
    owners, changed = sorted(changes.documents_in(batch)), changes.documents_in(batch, changes.ChangeKind.DOCUMENT)
    for first in range(0, len(owners), _DOCUMENTS_PER_READ):
        some = owners[first : first + _DOCUMENTS_PER_READ]
        with library.database.read() as connection:
            if not changes.holds(connection, end):
                raise Unavailable(_REPLACED)
            ids = changed.intersection(some)
            writer.replace(Collection.DOCUMENTS, ids, map(_document_item, documents.contents(connection, ids)))
            writer.replace(Collection.CITATIONS, some, _citation_items(connection, some))
        run.report(position.number + len(batch) * (first + len(some)) // len(owners))
    return end


def searched_text(content: documents.Content, field: str) -> str:
    record = content.record
    if field == "title":
        return str(record.get("title", ""))
    parts = [record.get("title"), ", ".join(author_names(record))]
    if field == "header":
        parts += [record.get("container-title"), record.get("abstract"), content.header]
    else:
        parts += [record.get("abstract"), str(record.get("keyword", "")), content.text]
    return "\n".join(part for part in parts if part)


def _document_item(content: documents.Content) -> Item:
    texts = {field: searched_text(content, field) for field in Collection.DOCUMENTS.fields}
    return Item(content.id, content.id, texts | box_fields(content.record))


def _citation_items(connection: Connection, owners: list[int]) -> Iterator[Item]:
    for row in citations.get(connection, citations.of_bibliographies(connection, owners)):
        fields = cited_fields(row)
        title, authors = fields.get("title", ""), ", ".join(author_names(fields))
        # A bare DOI is found by the words of the work that it cites.
        text = row.text if "title" in row.fields else f"{row.text}\n{authors}\n{title}"
        yield Item(row.id, row.citing.number, {"text": text, "title": title, "authors": authors})
