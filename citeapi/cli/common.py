"""What the commands share: opening the library, reading input, printing results and progress."""

import json
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from citeapi.formats.inputs import Columns, Input
from citeapi.formats.tables.choices import read_choices
from citeapi.model.errors import InvalidArgument
from citeapi.model.settings import Settings, load_settings
from citeapi.model.shapes import as_plain
from citeapi.model.text import clean_line

if TYPE_CHECKING:
    from citeapi.library.core import LibraryCore
    from citeapi.library.replies import Outcome
    from citeapi.operations.local import LocalOperations

STANDARD_INPUT = Path("-")
_JSON = json.JSONEncoder(ensure_ascii=False, check_circular=False, default=str)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON Lines.")
online_option = click.option("--online", is_flag=True, help="Also ask Crossref and other public services.")
jobs_option = click.option("--jobs", type=click.IntRange(1), help="Worker processes.  [default: one for each core]")
parser_option = click.option(
    "--parser",
    type=click.Choice(["crf", "rules"]),
    default="crf",
    show_default=True,
    help="Trained model, or plain rules.",
)
paths_argument = click.argument("paths", nargs=-1, type=click.Path(readable=False, allow_dash=True, path_type=Path))
file_argument = click.argument(
    "file", default="-", type=click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
)


def _columns(context: click.Context, parameter: click.Parameter, choices: tuple[str, ...]) -> Columns:
    try:
        return read_choices(choices)
    except InvalidArgument as error:
        raise click.BadParameter(str(error)) from error


column_option = click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="HEADING=FIELD",
    callback=_columns,
    help="Say what a table's column holds, such as 'Paper name=title'. May be repeated.",
)


def check_scheduler(scheduler: str | None, jobs: int | None) -> None:
    if scheduler is not None and (jobs or not scheduler.strip()):
        raise click.UsageError("--scheduler takes an address such as tcp://host:8786, and does not go with --jobs")


def given_settings(**flags: object) -> Settings:
    folder = click.get_current_context().obj
    try:
        return load_settings(folder, **flags)
    except InvalidArgument as error:
        from citeapi.library.admin.settings_file import explained

        raise click.UsageError(str(explained(folder, error))) from error


def open_library(jobs: int | None = None, create: bool = False, **flags: object) -> "LibraryCore":
    """Only commands that fill a library `create` it: a mistyped folder must not pass for an empty library."""
    from citeapi.library.admin.sweeping import sweep_if_due
    from citeapi.library.core import LibraryCore

    folder, settings = click.get_current_context().obj, given_settings(**flags)
    if not (create or settings.database_url or _has_database(folder)):
        raise click.UsageError(f"there is no library in {folder}; see --data, or make one with `citeapi ingest`")
    library = LibraryCore(folder, settings, jobs)
    library.progress = progress
    if create:
        sweep_if_due(library)
    return library


@contextmanager
def operations(create: bool = False) -> Iterator["LocalOperations"]:
    """The library's operations, called as its operator."""
    from citeapi.operations.local import LocalOperations

    with open_library(create=create) as library:
        yield LocalOperations(library.local_context())


def has_library() -> bool:
    return bool(given_settings().database_url) or _has_database(click.get_current_context().obj)


def asks_others() -> bool:
    """Whether peers or catalogues are set, which can be searched before anything is ingested."""
    settings = given_settings()
    return bool(settings.peers or settings.targets)


def given_inputs(paths: Sequence[Path]) -> list[Input]:
    from citeapi.library.ingest.inputs import inputs_at

    inputs = list(inputs_at((path for path in paths if path != STANDARD_INPUT), skip=click.get_current_context().obj))
    return [*inputs, Input("-", sys.stdin.buffer.read())] if STANDARD_INPUT in paths else inputs


def given_input(file: Path) -> Input:
    from citeapi.library.ingest.inputs import input_at

    if file == STANDARD_INPUT:
        return Input("-", sys.stdin.buffer.read())
    return Input(str(file), file.read_bytes()) if file.is_fifo() else input_at(file)


def read_lines(file: Path) -> list[str]:
    """The lines of a text file in any encoding."""
    from citeapi.formats.decoding import decode_text

    text = decode_text(sys.stdin.buffer.read() if file == STANDARD_INPUT else file.read_bytes())
    return text.removesuffix("\n").split("\n") if text else []


def print_json(value: Mapping[str, Any]) -> None:
    # Escaped line separators keep one value on one line for every reader.
    line = _JSON.encode(value)
    print(line.replace("\u2028", "\\u2028").replace("\u2029", "\\u2029").replace("\x85", "\\u0085"))


def show(as_json: bool, value: object, *cells: object) -> None:
    """One result: a reply or mapping as JSON, or else the cells as a row."""
    print_json(as_plain(value)) if as_json else print_row(*cells)


def print_row(*cells: object) -> None:
    print("\t".join("" if cell is None else clean_line(str(cell)) for cell in cells).rstrip("\t"))


def show_outcome(as_json: bool, outcome: "Outcome") -> None:
    fields = {name: value for name, value in vars(outcome).items() if value != []}
    show(as_json, fields, outcome.status, outcome.source, outcome.key, outcome.uri, outcome.reason)


def tally(outcomes: Iterable["Outcome"], show: Callable[["Outcome"], None], if_none: str = "no files found") -> bool:
    """Shows each outcome, and then their counts. True if any failed."""
    counts: Counter[str] = Counter()
    for outcome in outcomes:
        counts[outcome.status] += 1
        show(outcome)
    return summarise(counts, if_none)


def summarise(counts: Counter[str], if_none: str) -> bool:
    note(", ".join(f"{count} {status}" for status, count in sorted(counts.items())) or if_none)
    return counts["failed"] > 0


def note(text: str) -> None:
    """One line for the user, apart from the results."""
    click.echo(clean_line(text), err=True)


@contextmanager
def progress(description: str, total: int | None = None) -> Iterator[Callable[..., None]]:
    """A bar on a terminal's standard error. Yields rich's `update`, which takes advance, completed and total."""
    if not sys.stderr.isatty():
        yield lambda **_: None
        return
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True, soft_wrap=True)
    with Progress(console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(description, total=total)
        yield lambda **change: bar.update(task, **change)


def _has_database(folder: Path) -> bool:
    try:
        return (folder / "postgres").exists()
    except OSError as error:
        raise click.ClickException(f"the data folder {folder} cannot be read: {error.strerror}") from error
