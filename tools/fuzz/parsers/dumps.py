"""What registries are built from: dumps, and the pages that list them."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from citeapi.formats.inputs import Input
from citeapi.model.errors import InvalidArgument
from citeapi.model.settings import Settings
from citeapi.registry import harvest, publishers
from citeapi.registry.shards import make_shard
from citeapi.registry.sources import Cutter
from tests.support import registries, structured
from tools.fuzz.cases import Case, of_file
from tools.fuzz.parsers.logs import scratch


def _dump(name: str, content: bytes) -> None:
    works = Cutter(False, False, (), scratch(), lambda _: None).works(Input(name, content))
    if not [shard for work in works if (shard := make_shard(work.piece)).claims]:
        raise InvalidArgument("no record was read")


def _listing(publisher: str, content: bytes) -> None:
    """Every request is answered with this page."""
    page = {"read_page": lambda _: content.decode(errors="replace")}
    with (
        TemporaryDirectory() as folder,
        patch.multiple(publishers, size_and_version=lambda _: (1, ""), **page),
        patch.multiple(harvest, PAUSE_SECONDS=0, **page),
    ):
        publishers.offer_of(publisher, Settings(), {}, Path(folder), lambda _: None)


def _seeds() -> list[Case]:
    items = [structured.OPENALEX, structured.DATACITE, structured.ARXIV_LINE, registries.work(1)]
    texts = {f"{name}.xml": structured.xml_file(name) for name in ("pubmed-xml", "dblp", "arxiv")}
    texts |= {f"{number}.jsonl": json.dumps(item) for number, item in enumerate(items)}
    texts["watch.csv"] = registries.WATCH_HEADINGS + registries.watch_row(1) + registries.watch_row(1, "Reinstatement")
    return [Case("dump", {name: text.encode()}) for name, text in texts.items()]


PARSERS = {"dump": of_file(_dump), "listing": of_file(_listing)}
MADE_SEEDS = {"dumps": _seeds}
