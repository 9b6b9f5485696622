"""Keeps what this release promises, in tests/release/<version>/: a small library, its answers, and the interfaces.

Run it once, for a release. A folder that is already there is never rewritten.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import click

from citeapi.cli.main import main
from citeapi.library.access.accounts import create_key
from citeapi.library.core import Context, LibraryCore
from citeapi.library.followers.runner import catch_up
from citeapi.library.people.mentions import PEOPLE
from citeapi.model.settings import Settings
from citeapi.model.shapes import as_plain
from citeapi.model.uris import Naming
from citeapi.operations.services import OPERATIONS

ROOT = Path(__file__).resolve().parent.parent
BASE = "https://library.example"
_BY_DOCUMENT = "getDocument getCitations getCitedBy getDocumentAuthors listVersions getHistory getUsage".split()


def answer(library: LibraryCore, key: str, operation: str, arguments: dict[str, Any]) -> Any:
    reply = OPERATIONS[operation].call(Context(library, Naming(BASE)), key, arguments)
    return json.loads(json.dumps(as_plain(reply), default=str))


def command_line(command: click.Command = main, name: str = "citeapi") -> Iterator[str]:
    """Every command, alone and with each of its flags."""
    yield name
    yield from (f"{name} {flag}" for option in command.params for flag in option.opts if flag.startswith("-"))
    for part, inner in getattr(command, "commands", {}).items():
        yield from command_line(inner, f"{name} {part}")


def _fill(folder: Path) -> None:
    def run(*arguments: object, given: str = "") -> str:
        call = [sys.executable, "-m", "citeapi", "--data", folder, *arguments]
        return subprocess.run(list(map(str, call)), input=given, text=True, check=True, stdout=subprocess.PIPE).stdout

    run("ingest", ROOT / "examples/library")
    run(
        "ingest",
        given=json.dumps([{"id": name, "title": f"Notes on {name}"} for name in ("pruning", "grafting", "scab")]),
    )
    # Long enough to be stored deflated.
    run("ingest", given=json.dumps({"title": "Notes on thinning", "abstract": "Leave one fruit to a spur. " * 50}))
    run("curate", "correct", "no-encoding:10", "year=1999", "--reason", "title page")
    run("curate", "merge", "no-encoding:10", "no-encoding:11")
    run("curate", "withdraw", "no-encoding:12")
    run("curate", "undo", run("curate", "merge", "no-encoding:1", "no-encoding:2").split()[0])
    (folder / "events.csv").write_text("kind,time,doi,user\nview,2024-03-01T10:00:00Z,10.5555/joc.2016.011,a\n")
    run("usage", "import", folder / "events.csv", "--provider", "example")


def freeze(target: Path) -> None:
    target.mkdir()
    shutil.copytree(ROOT / "wsdl", target / "wsdl")
    with tempfile.TemporaryDirectory() as name:
        _fill(Path(name))
        with LibraryCore(Path(name), replace(Settings(), base_url=BASE)) as library:
            key = create_key(library, "keeper@example.org", "curator")
            catch_up(library, PEOPLE)
            calls = [(operation, {"uri": f"no-encoding:{n}"}) for n in range(1, 14) for operation in _BY_DOCUMENT]
            calls += [("getCitation", {"uri": f"no-encoding:{n}"}) for n in range(1, 20)]
            answers = [
                [operation, arguments, answer(library, key, operation, arguments)] for operation, arguments in calls
            ]
        subprocess.run([sys.executable, "-m", "citeapi", "--data", name, "backup", target / "library.zip"], check=True)
    promised = {"key": key, "commands": list(command_line()), "settings": list(vars(Settings())), "answers": answers}
    (target / "promised.json").write_text(json.dumps(promised, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    freeze(ROOT / "tests/release" / version("citeapi"))
