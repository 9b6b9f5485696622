"""Fuzzes the parsers, and prints a table. Only the product's own errors may come out, and no input may take long."""

import argparse
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tools.fuzz.cases import Case
from tools.fuzz.targets import ROOT, TARGETS, opened
from tools.fuzz.trials import is_accepted

_STRETCHING_SHARE = 0.1  # on top of the time for mutating
_HEAD = "| Target | Executions | Of its rarest parser | Accepted | Stretched | Covered by seeds | By corpus | Faults |"
_ROW = "| {0} | {executions:,} | {rarest:,} | {accepted:.0%} | {stretched:,} | {seeded:.0f}% | {covered:.0f}% | {1} |"


def run(name: str, folder: Path, seconds: float) -> tuple[str, list[Path]]:
    """The target's row, and the inputs that failed. Those of an earlier run are tried again."""
    for part in ("corpus", "faults"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    for path in _faults(folder):
        shutil.copy(path, folder / "corpus")
    shutil.rmtree(folder / "faults")
    (folder / "faults").mkdir()
    (folder / "figures.json").write_text("{}")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("CITEAPI_")}
    environment["OPENBLAS_NUM_THREADS"] = "1"  # Its waiting threads would use up the CPU time.
    with (folder / "log").open("w") as log:
        for stage, time in (("mutate", seconds), ("stretch", seconds * _STRETCHING_SHARE), ("measure", 0)):
            call = [sys.executable, "-m", "tools.fuzz.stages", stage, name, str(folder), str(time)]
            if subprocess.run(call, stdout=log, stderr=log, cwd=ROOT, env=environment).returncode:
                return f"| {name} | ended early |", [folder / "log", *_faults(folder)]
    faults = _faults(folder)
    return _ROW.format(name, len(faults), **json.loads((folder / "figures.json").read_text())), faults


def _faults(folder: Path) -> list[Path]:
    return [path for path in sorted((folder / "faults").iterdir()) if not path.suffix]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.fuzz", description=__doc__)
    parser.add_argument("folder", type=Path, help="keeps corpora and faults; or one fault, to run it again")
    parser.add_argument("targets", nargs="*", metavar="target", help=f"all by default: {', '.join(TARGETS)}")
    parser.add_argument("--seconds", type=float, default=60, help="of CPU time for each target")
    parser.add_argument("--jobs", type=int, default=2)
    given = parser.parse_args()
    folder, failed = given.folder.resolve(), []
    if unknown := set(given.targets) - TARGETS.keys():
        parser.error(f"no such target: {', '.join(unknown)}")
    if folder.is_file():
        with opened(folder.parents[1].name) as target:
            return print("accepted" if is_accepted(target, Case.of(folder.read_bytes())) else "refused")
    print(_HEAD, "|---" * 8 + "|", sep="\n")
    with ThreadPoolExecutor(given.jobs) as pool:
        for row, faults in pool.map(lambda name: run(name, folder / name, given.seconds), given.targets or TARGETS):
            print(row, flush=True)
            failed += faults
    sys.exit("\n".join(map(str, failed)) or None)


if __name__ == "__main__":
    main()
