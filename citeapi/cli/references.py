"""Commands on raw references: lookup and parse."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from citeapi.cli import common
from citeapi.cli.root import root
from citeapi.model.shapes import as_plain

if TYPE_CHECKING:
    from citeapi.library.replies import Lookup

_BATCH = 500


@root.command()
@common.file_argument
@common.parser_option
@common.json_option
def lookup(file: Path, parser: Literal["crf", "rules"], as_json: bool) -> None:
    """Resolve raw references, one a line, to documents.

    Example: citeapi lookup references.txt
    """
    from citeapi.library.graph.lookup import answer_references

    lines = common.read_lines(file)
    with common.open_library() as library, common.progress("Looking up", len(lines)) as update:
        context = library.local_context()
        for start in range(0, len(lines), _BATCH):
            batch = lines[start : start + _BATCH]
            for line, answer in zip(batch, answer_references(context, batch, parser), strict=True):
                found = answer.lookup
                row = ("found" if found.found else "not found", found.uri, ",".join(found.differences), line)
                common.show(as_json, lookup_line(line, found, answer.keys), *row)
            update(advance=len(batch))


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
