"""The stages of one target's run. Each needs a process of its own, and adds its figures to figures.json."""

import json
import os
import resource
import socket
import sys
import time
from pathlib import Path
from random import Random
from typing import NoReturn

from tools.fuzz.cases import Case
from tools.fuzz.mutations import Mutator, stretched
from tools.fuzz.targets import RESOURCES, ROOT, Target, opened
from tools.fuzz.trials import Trials, is_accepted

MAX_CASE_BYTES = 2**14
STRETCHED_BYTES = 100_000
MEMORY_BYTES = 4 * 2**30
_OPTIONS = "-len_control=0 -mutate_depth=2 -reduce_inputs=0 -timeout=300"


def mutate(target: Target, folder: Path, seconds: float) -> None:
    """Guided by coverage. The time begins once the seeds have run, and so all is imported."""
    import atheris

    def mutated(data: bytes, _size: int, seed: int) -> bytes:
        mutator.random.seed(seed)
        # Most of what is made from a refused input is refused too.
        goes_on = seed % 20 if hash(data) in accepted else data.startswith(b"====") and not seed % 4
        case = Case.of(data) if goes_on else mutator.random.choice(seeds)
        return changed if len(changed := bytes(mutator.mutated(case))) <= MAX_CASE_BYTES else bytes(case)

    def execute(data: bytes) -> None:
        if data.startswith(b"====") and trials.run(Case.of(data)):  # libFuzzer also tries the empty input.
            accepted.add(hash(data))
        if time.process_time() > deadline:
            total, rarest = trials.tried.total(), min(trials.tried[seed.parser] for seed in seeds)
            _note(folder, executions=total, accepted=trials.accepted / total, rarest=rarest)
            RESOURCES.close()
            os._exit(0)  # libFuzzer itself stops only by the wall clock.

    with atheris.instrument_imports(include=["citeapi"], exclude=_unguiding(target)):
        seeds, trials, accepted = target.seeds(), Trials(target, folder / "faults"), set[int]()
        for number, seed in enumerate(seeds):
            if not is_accepted(target, seed):
                sys.exit(f"seed {number} is refused")
            (folder / "corpus" / f"seed{number}").write_bytes(bytes(seed))
        mutator = Mutator(seeds, target.phrases(), lambda content: atheris.Mutate(content, len(content) + 16))
        deadline = time.process_time() + seconds
        options = [f"-artifact_prefix={folder}/faults/", f"-max_len={MAX_CASE_BYTES}", *_OPTIONS.split()]
        atheris.Setup([sys.argv[0], str(folder / "corpus"), *options], execute, custom_mutator=mutated)
        atheris.Fuzz()


def stretch(target: Target, folder: Path, seconds: float) -> None:
    """Without the instruments, which would make long inputs slow."""
    cases, trials, random = _corpus(folder), Trials(target, folder / "faults"), Random()
    for seed in target.seeds():
        is_accepted(target, seed)
    deadline = time.process_time() + seconds
    while time.process_time() < deadline:
        trials.run(stretched(random.choice(cases), STRETCHED_BYTES, random))
    _note(folder, stretched=trials.tried.total())


def measure(target: Target, folder: Path, _seconds: float) -> None:
    """The share of its code's statements that the seeds run, and that the whole corpus does."""
    from coverage import Coverage

    sources = [*map(str, target.sources())]
    coverage, trials = Coverage(data_file=None, include=sources), Trials(target, folder / "faults")
    for figure, cases in (("seeded", target.seeds), ("covered", lambda: _corpus(folder))):
        with coverage.collect():
            for case in cases():
                trials.run(case)
        with (folder / "coverage.txt").open("w") as report:
            _note(folder, **{figure: coverage.report(sources, show_missing=True, file=report)})


def _unguiding(target: Target) -> list[str]:
    """The modules that get no instruments, which are slow: those that are neither the target's nor in `model`."""
    others = set((ROOT / "citeapi").rglob("[a-z]*.py")) - {*target.sources(), *(ROOT / "citeapi/model").glob("*.py")}
    return [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in others]


def _corpus(folder: Path) -> list[Case]:
    contents = (path.read_bytes() for path in sorted((folder / "corpus").iterdir()))
    return [Case.of(content) for content in contents if content.startswith(b"====")]


def _note(folder: Path, **figures: float) -> None:
    path = folder / "figures.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | figures))


def _no_network(*_: object, **__: object) -> NoReturn:
    raise AssertionError("an input made the product use the network")


if __name__ == "__main__":
    stage, name, place, time_allowed = sys.argv[1:]
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, resource.getrlimit(resource.RLIMIT_AS)[1]))
    socket.socket.connect = socket.getaddrinfo = _no_network
    with opened(name) as chosen:
        {"mutate": mutate, "stretch": stretch, "measure": measure}[stage](chosen, Path(place), float(time_allowed))
