"""Commands on raw references: lookup and parse."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from citeapi.cli import common
from citeapi.cli.root import root
from citeapi.model.shapes import as_plain

if TYPE_CHECKING:
    from citeapi.library.core import Context
    from citeapi.library.replies import Lookup

_BATCH = 500


@root.command()
@common.file_argument
@common.parser_option
@common.jobs_option
@common.json_option
def lookup(file: Path, parser: Literal["crf", "rules"], jobs: int | None, as_json: bool) -> None:
    """Resolve raw references, one a line, to documents.

    Example: citeapi lookup references.txt
    """
    from citeapi.library.graph.sharing import processes_for, shared
    from citeapi.runtime.workers import WorkerPool, cores

    lines, settings, jobs = common.read_lines(file), common.given_settings(), jobs or cores()
    others = processes_for(len(lines), jobs, settings) - 1
    with WorkerPool(others or 1, settings.extract_memory_mb) as workers:
        for _ in range(others):
            workers.submit(_load_lookup)  # while this process loads it too
        with common.open_library(jobs) as library, common.progress("Looking up", len(lines)) as update:
            library.workers = workers
            for answers in shared(library.local_context(), _answers, lines, parser):
                for one in answers:
                    found = "found" if one["found"] else "not found"
                    common.show(as_json, one, found, one["uri"], ",".join(one["differences"]), one["reference"])
                update(advance=len(answers))


def _load_lookup() -> None:
    import_module("citeapi.library.graph.lookup")


def _answers(context: "Context", lines: list[str], parser: Literal["crf", "rules"]) -> list[dict[str, Any]]:
    from citeapi.library.graph.lookup import answer_references

    answers = answer_references(context, lines, parser)
    return [lookup_line(line, answer.lookup, answer.keys) for line, answer in zip(lines, answers, strict=True)]


@root.command()
@common.file_argument
@common.json_option
@common.parser_option
def parse(file: Path, as_json: bool, parser: Literal["crf", "rules"]) -> None:
    """Split raw references, one a line, into their fields. Needs no library.

    Example: citeapi parse references.txt --json
    """
    from citeapi.references.cues import without_cue
    from citeapi.references.parsing import parse_references

    lines = common.read_lines(file)
    with common.progress("Parsing", len(lines)) as update:
        for start in range(0, len(lines), _BATCH):
            batch = lines[start : start + _BATCH]
            for parsed in parse_references(batch, parser):
                if as_json:
                    common.print_json({**parsed.fields, "segments": parsed.segments})
                else:
                    labelled = (segment for segment in parsed.segments if segment[0] != "other")
                    common.print_row(*(f"{label}: {without_cue(label, piece)}" for label, piece in labelled))
            update(advance=len(batch))


def lookup_line(reference: str, answer: "Lookup", keys: list[str]) -> dict[str, Any]:
    """As JSON. These fields are there even when they are null."""
    always = dict.fromkeys(
        ("found", "uri", "score", "differences", "keys", "canonical", "groupUri", "nearest", "foundIn")
    )
    return {"reference": reference, **always, **as_plain(answer), "keys": keys}
