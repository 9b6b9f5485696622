"""What the benchmarks share."""

import gzip
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

Row = tuple[str, str]


def rows(path: Path) -> list[dict[str, Any]]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as lines:
        return [json.loads(line) for line in lines]


def reference_file(folder: Path, references: Iterable[str]) -> Path:
    file = folder / "references.txt"
    file.write_text("".join(" ".join(text.split()) + "\n" for text in references), "utf-8")
    return file


def folder_bytes(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def seconds(task: Callable[[], object]) -> float:
    started = time.perf_counter()
    task()
    return time.perf_counter() - started


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


@contextmanager
def one_core() -> Iterator[None]:
    """Confines this process, and a database that it starts meanwhile."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


@dataclass
class Run:
    """`times` says when each line appeared. `peak_mb` adds up the command and its workers, without PostgreSQL."""

    seconds: float = 0
    peak_mb: float = 0
    lines: list[bytes] = field(default_factory=list)
    times: list[float] = field(default_factory=list)

    @property
    def answers(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.lines]


def release_command() -> str | None:
    """RELEASE_COMMAND is the `citeapi` of release 0.1.0, installed in an environment of its own."""
    return os.environ.get("RELEASE_COMMAND")


def start(folder: Path, *arguments: object, program: str | None = None, **options: Any) -> psutil.Popen:
    """This checkout's citeapi, or another `program`, which must not import this one."""
    environment = {name: value for name, value in os.environ.items() if not (program and name == "PYTHONPATH")}
    call = [program] if program else [sys.executable, "-m", "citeapi"]
    return psutil.Popen([*call, "--data", str(folder), *map(str, arguments)], env=environment, **options)


def command(folder: Path, *arguments: object, program: str | None = None) -> Run:
    run, started, sampled = Run(), time.perf_counter(), 0.0
    with tempfile.TemporaryFile() as errors:
        with start(folder, *arguments, program=program, stdout=subprocess.PIPE, stderr=errors) as process:
            for line in process.stdout:
                run.lines.append(line)
                run.times.append(time.perf_counter() - started)
                if run.times[-1] > sampled + 1:
                    sampled = run.times[-1]
                    with suppress(psutil.Error):
                        family = [p for p in (process, *process.children()) if "postgres" not in p.name()]
                        run.peak_mb = max(run.peak_mb, sum(p.memory_info().rss for p in family) / 2**20)
        run.seconds = time.perf_counter() - started
        errors.seek(0)
        said = errors.read().decode(errors="replace")
    # 1 is the code for some input that was refused, but also Python's for a crash.
    if process.returncode not in (0, 1) or (process.returncode and "Traceback" in said):
        raise RuntimeError(f"{arguments[0]} exited with {process.returncode}: {said[-2000:]}")
    return run


def new_key(folder: Path, program: str | None = None, role: str = "reader") -> str:
    created = command(folder, "key", "create", "bench@localhost", "--role", role, program=program)
    return created.lines[0].decode().strip()


@contextmanager
def serving(folder: Path, *arguments: object, program: str | None = None) -> Iterator[str]:
    """The address of a server on the library, once it has indexed it and has nothing left to do."""
    with start(folder, "serve", "--port", 0, *arguments, program=program, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().partition(" at ")[2].split()[0]
            while process.cpu_percent(1) > 20:
                pass
            yield address
        finally:
            process.terminate()
