"""citeapi serve"""

import shlex
import sys
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from citeapi.cli import common
from citeapi.cli.ingest import Intake, require_watchable, skipped_option, watch_option, zotero_base_option
from citeapi.cli.root import root
from citeapi.formats.inputs import Columns

if TYPE_CHECKING:
    from citeapi.library.core import LibraryCore
    from citeapi.library.replies import Outcome
    from citeapi.server.startup import Stage

_FIRST_ACCOUNT = "operator@localhost"
_CALL = (
    '<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body>'
    '<getNewDocumentAdditions xmlns="urn:citeapi:1"><key>{key}</key><count>3</count></getNewDocumentAdditions>'
    "</Body></Envelope>"
)


@root.command()
@common.paths_argument
@click.option("--host", help="The address to listen on.  [default: 127.0.0.1]")
@click.option("--port", type=int, help="0 picks a free one.  [default: 8080]")
@click.option("--workers", type=int, help="HTTP worker processes.  [default: 2]")
@watch_option
@skipped_option
@common.column_option
@zotero_base_option
@common.jobs_option
def serve(
    paths: tuple[Path, ...],
    watch: bool,
    show_skipped: bool,
    columns: Columns,
    zotero_base: Path | None,
    jobs: int | None,
    **flags: object,
) -> None:
    """Ingest and index PATHS, then serve the library until interrupted. The site shows the progress meanwhile.

    Example: citeapi serve papers/ --port 8080
    """
    from citeapi.server.child import HttpChild, listen

    for path in paths:
        if path != common.STANDARD_INPUT and not path.exists():
            raise click.UsageError(f"{path} does not exist")
    if watch:
        require_watchable(paths)
    settings = common.given_settings(**flags)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        child = stack.enter_context(HttpChild(stack.enter_context(listen(settings))))
        from citeapi.library.core import http_address
        from citeapi.library.search.index import engine_advice
        from citeapi.server.supervisor import Server

        base = settings.base_url or http_address(settings.host, child.port)
        # Not on standard output, whose first line tells programs that the server is ready.
        common.note(f"Site: {base}")
        library = stack.enter_context(common.open_library(jobs, create=True, **flags))
        server = stack.enter_context(Server(library, child))
        server.start()
        library.progress = server.startup.following(common.progress, _report)
        intake = Intake(library, _warn, show_skipped, columns, zotero_base)
        step = stack.enter_context(intake.watching(paths)).step if watch else None
        with server.ingesting():
            if step:
                step()
                intake.show = partial(common.show_outcome, False)
            elif paths:
                intake.once(paths)
                library.workers.rest()
        if advice := engine_advice(library):
            print(f"warning: {advice}", file=sys.stderr)
        server.prepare()
        library.progress = common.progress
        with server.opening():
            if server.z3950:
                print(f"Z39.50: {server.z3950.address}/citeapi")
            _welcome(library, base, server.address)
        server.run(step)


def _report(stage: "Stage") -> None:
    """For a log. A terminal has a bar."""
    if not sys.stderr.isatty():
        common.note(str(stage))


def _warn(outcome: "Outcome") -> None:
    if outcome.status in ("failed", "added", "skipped") and outcome.reason:
        kind = "warning" if outcome.status == "added" else outcome.status
        common.note(f"{kind}: {outcome.source}: {outcome.reason}")


def _welcome(library: "LibraryCore", base: str, address: str) -> None:
    from citeapi.library.access.accounts import create_key, list_keys

    lines = [f"Serving {library.folder} at {address} (Ctrl-C stops it)", f"WSDL: {base}/soap?wsdl"]
    if list_keys(library):
        key = "YOUR_KEY"
        lines.append(f"For a new key: citeapi --data {shlex.quote(str(library.folder))} key create EMAIL")
    else:
        key = create_key(library, _FIRST_ACCOUNT, "curator")
        lines.append(f"Key: {key} (a curator's; shown only now)")
    call = shlex.quote(_CALL.format(key=key))
    print(*lines, f"Try: curl {address}/soap -H 'Content-Type: text/xml' -d {call}", sep="\n", flush=True)
