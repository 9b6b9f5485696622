import argparse
import importlib
import sys
import time
from multiprocessing import get_context
from pathlib import Path

NAMES = [
    "release",
    "lookup",
    "lookup_accuracy",
    "verify",
    "registry",
    "groups",
    "parse",
    "extract",
    "graph",
    "recommending",
    "mirror",
    "pdf",
    "dedupe",
    "people",
    "diff",
    "ranks",
    "usage",
    "topics",
    "translation",
    "search",
    "finding",
    "scale",
    "soak",
    "sizes",
]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("data", type=Path, help="the folder of public data sets")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}; default: all")
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"no such benchmark: {', '.join(unknown)}")
    print("| Benchmark | Measure | Result |\n|---|---|---|", flush=True)
    started = time.perf_counter()
    failed = [name for name in options.names or NAMES if not _succeeds(name, options.data)]
    _show("all", "Time taken", f"{(time.perf_counter() - started) / 60:.1f} minutes")
    if failed:
        sys.exit(f"failed: {', '.join(failed)}")


def _succeeds(name: str, data: Path) -> bool:
    """Each has a process of its own, so that neither its memory nor its failure reaches the next."""
    started, process = time.perf_counter(), get_context("fork").Process(target=_run, args=(name, data), name=name)
    process.start()
    process.join()
    outcome = f"FAILED with exit code {process.exitcode} after " if process.exitcode else ""
    _show(name, "Time taken", f"{outcome}{time.perf_counter() - started:,.0f} s")
    return not process.exitcode


def _run(name: str, data: Path) -> None:
    for measure, result in importlib.import_module(f"benchmarks.{name}").run(data):
        _show(name, measure, result)


def _show(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
