"""Every target: its parsers, its seeds, and the code that it is meant to reach."""

import ast
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from tools.fuzz.cases import Case, Parser, cases_in

ROOT = Path(__file__).resolve().parents[2]
RESOURCES = ExitStack()  # what parsers have opened for the whole run


class Target(NamedTuple):
    """`module` has PARSERS, and in MADE_SEEDS those that seeds/NAME.txt cannot hold. `code` are patterns of paths."""

    name: str
    module: str
    code: str

    @property
    def parsers(self) -> dict[str, Parser]:
        return import_module(f"tools.fuzz.parsers.{self.module}").PARSERS

    def seeds(self) -> list[Case]:
        made = getattr(import_module(f"tools.fuzz.parsers.{self.module}"), "MADE_SEEDS", {}).get(self.name, list)
        return [*cases_in((Path(__file__).parent / "seeds" / f"{self.name}.txt").read_bytes()), *made()]

    def sources(self) -> list[Path]:
        found = (path for pattern in self.code.split() for path in (ROOT / "citeapi").glob(pattern))
        return sorted({file for path in found for file in ([path] if path.is_file() else path.rglob("*.py"))})

    def phrases(self) -> list[str]:
        """The strings of its code and of that code's tests. Mutation would seldom spell a tag or get past a pattern."""
        folders = {path: ROOT / "tests" / path.parent.relative_to(ROOT / "citeapi") for path in self.sources()}
        tests = {test for path, folder in folders.items() for test in folder.glob(f"test_*{path.stem}*.py")}
        nodes = (node for path in (*folders, *tests) for node in ast.walk(ast.parse(path.read_bytes())))
        return sorted({node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)})


@contextmanager
def opened(name: str) -> Iterator[Target]:
    with RESOURCES:
        yield TARGETS[name]


_ROWS = (
    ("identifiers", "texts", """model/identifiers.py model/uris.py model/names.py model/ranges.py formats/file_links.py
        formats/dc_sources.py matching/venue_names.py matching/people/affiliations.py matching/people/organisations.py
        matching/people/names.py"""),
    ("references", "texts", "references verification"),
    ("queries", "texts", "search/box.py search/query.py search/tree.py protocols/sru/cql_query.py"),
    ("bibtex", "records", "formats/bibtex"),
    ("tagged", "records", "formats/ris.py formats/tagged formats/cited formats/flat formats/*cod*.py"),
    ("tables", "records", "formats/tables formats/flat"),
    ("json", "records", """formats/csl_json.py formats/crossref.py model/records.py formats/structured/json_walk.py
        formats/structured/csl_shape.py formats/structured/datacite.py formats/structured/openalex.py
        formats/structured/semantic_scholar.py formats/export/styles formats/export/bibtex.py formats/export/ris.py"""),
    ("xml", "records", """formats/structured/xml_walk.py formats/structured/pubmed.py formats/structured/dblp.py
        formats/structured/arxiv.py formats/structured/mods.py formats/structured/marc_files.py
        formats/structured/catalogue.py formats/structured/endnote.py formats/structured/zotero_rdf.py"""),
    ("rdf", "subjects", """formats/rdf_input.py formats/swrc.py formats/bundle_rdf.py vocabulary/term_files.py
        vocabulary/concordances.py"""),
    ("articles", "papers", "formats/jats formats/tei formats/manuscripts/jats.py"),
    ("docx", "papers", "formats/docx"),
    ("manuscripts", "papers", "formats/manuscripts"),
    ("pdf", "papers", "formats/pdf formats/papers"),
    ("plain", "papers", "formats/pdf/hocr.py formats/papers"),
    ("archives", "archives", "formats/archive*.py formats/zotero store/archive.py"),
    ("logs", "logs", "formats/usage_*.py model/settings.py"),
    ("dumps", "dumps", """registry/pieces.py registry/shards.py registry/xml_dumps.py registry/tables.py
        registry/retraction_watch.py registry/trimming.py registry/sources.py registry/publishers.py
        registry/harvest.py"""),
    ("services", "replies", "online/service.py online/services"),
    ("peers", "replies", """federation/clients formats/oai_*.py formats/z3950 federation/sync/states.py
        federation/sync/act_states.py"""),
    ("protocols", "requests", "protocols/oai protocols/sru protocols/z3950 protocols/mcp formats/z3950"),
    ("calls", "requests", """soap protocols/json/endpoint.py operations/definition.py model/shapes.py web/arguments.py
        search/plan.py search/wording.py search/lexicon.py"""),
)  # fmt: skip
TARGETS = {row[0]: Target(*row) for row in _ROWS}
