from io import BytesIO
from logging import getLogger
from random import Random

import pytest

from citeapi.formats.detection import detect_format
from citeapi.formats.table import READ_FORMATS
from tools.fuzz.cases import Case
from tools.fuzz.mutations import Mutator, stretched
from tools.fuzz.parsers import texts
from tools.fuzz.targets import TARGETS, opened
from tools.fuzz.trials import is_accepted

WITH_LIBRARY = ["protocols", "calls"]
# These take any text for what it may be.
NEVER_REFUSING = {"identifiers", "name", "affiliation", "venue", "source", "links", "reference"}
DETECTING = {"records", "exported", "paper", "both"}
NONSENSE = b"\0\0((\xff" * 9


@pytest.mark.parametrize("name", [name for name in TARGETS if name not in WITH_LIBRARY])
def test_seeds_are_accepted_and_nonsense_is_refused(name):
    with opened(name) as target:
        for seed in target.seeds():
            assert Case.of(bytes(seed)) == seed
            assert is_accepted(target, seed), seed
            nonsense = Case(seed.parser, dict.fromkeys(seed.files, NONSENSE))
            assert is_accepted(target, nonsense) == (seed.parser in NEVER_REFUSING), nonsense


def test_seeds_of_requests_are_answered(libraries, monkeypatch):
    monkeypatch.setenv("CITEAPI_DATABASE_URL", libraries.new_database())
    with opened(WITH_LIBRARY[0]) as first:
        for target in map(TARGETS.get, WITH_LIBRARY):
            assert [seed for seed in target.seeds() if not is_accepted(target, seed)] == []
        assert not is_accepted(first, Case("get", {"/oai": b"verb=Sing"}))
        assert not is_accepted(first, Case("mcp", {"a": b'{"jsonrpc": "2.0", "id": 1, "method": "sing"}'}))


def test_every_format_and_every_parser_has_a_seed():
    seeds = [seed for target in TARGETS.values() for seed in target.seeds()]
    files = (next(iter(seed.files.items())) for seed in seeds if seed.parser in DETECTING)
    formats = {detect_format(BytesIO(content), name).name for name, content in files}
    assert READ_FORMATS.keys() - formats == {"pdf", "docx", "xlsx", "postscript"}  # packed, or read by Ghostscript
    assert {name for target in TARGETS.values() for name in target.parsers} == {seed.parser for seed in seeds}
    assert all(target.sources() for target in TARGETS.values())


@pytest.mark.parametrize(
    "parser", [lambda _: int("x"), lambda _: getLogger("citeapi").error("failed", exc_info=ValueError())]
)
def test_another_error_is_no_refusal_even_if_it_is_only_logged(monkeypatch, parser):
    monkeypatch.setitem(texts.PARSERS, "cql", parser)
    with pytest.raises(ValueError):
        is_accepted(TARGETS["queries"], Case("cql", {"a": b""}))


@pytest.mark.parametrize("name", ["tables", "json", "archives"])
def test_mutants_get_past_sniffing_and_checksums(name):
    target = TARGETS[name]
    mutator = Mutator(seeds := target.seeds(), [], lambda content: content[::-1])
    mutants = [mutant for seed in seeds * 4 if (mutant := mutator.mutated(seed)) != seed]
    assert sum(is_accepted(target, mutant) for mutant in mutants) > len(mutants) / 3


def test_stretching_repeats_a_piece():
    assert 1200 <= len(stretched(Case("box", {"a": b"kelp"}), 1200, Random(1)).files["a"]) <= 1204
