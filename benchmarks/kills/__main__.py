"""Kills each writer at seeded moments, and looks for loss."""

import argparse
import os
import sys
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.kills.series import VICTIMS, Series, run_series

_SERIES_KILLS = 32  # on one library, which each check reads whole


def plan(victims: list[str], kills: int, seed: int) -> list[Series]:
    shares = {victim: len(range(place, kills, len(victims))) for place, victim in enumerate(victims)}
    return [
        Series(victim, min(_SERIES_KILLS, share - done), f"{seed} {victim} {done}")
        for victim, share in shares.items()
        for done in range(0, share, _SERIES_KILLS)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.kills", description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--victim", action="append", choices=VICTIMS, help="all by default")
    options = parser.parse_args()
    for name in [name for name in os.environ if name.startswith("CITEAPI_")]:
        del os.environ[name]  # One may name a real database.
    planned = plan(options.victim or list(VICTIMS), options.kills, options.seed)
    counts, problems = defaultdict[str, Counter[str]](Counter), list[str]()
    with ProcessPoolExecutor(options.jobs, get_context("spawn")) as pool:
        for series, (counted, found) in zip(planned, pool.map(run_series, planned), strict=True):
            counts[series.victim] += counted
            problems += (f"{series.seed}: {problem}" for problem in found)
    print("| Killed | Kills | At work | Problems |\n|---|---|---|---|")
    for victim, counted in [*counts.items(), ("All", sum(counts.values(), Counter()))]:
        print(f"| {victim} | {counted['kills']} | {counted['at work']} | {counted['problems']} |")
    sys.exit("\n".join(problems) or None)


if __name__ == "__main__":
    main()
