"""Runs the `console` blocks of the README and the tutorial in order, and compares what they print with the page."""

import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager

from tests.support.libraries import ROOT
from tests.support.servers import eventually, need_tools

# A final backslash continues a command, and so does a here-document.
STEP = re.compile(r"^\$ (.*<<EOF\n(?:.*\n)*?EOF|(?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def steps(page):
    """Each command, with the output shown under it."""
    for block in re.findall(r"^```console\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        yield from STEP.findall(block)


def matches(shown, printed):
    """… is any text within a line. Alone on a line, it is any number of lines."""
    lines = [
        r"(?:.*\n)*" if line == "…" else ".*".join(map(re.escape, line.split("…"))) + r"\n"
        for line in shown.strip().split("\n")
    ]
    return re.fullmatch("".join(lines), printed.strip() + "\n")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Terminal:
    """A shell in a checkout whose `.venv` has the `citeapi` and `python` under test. It keeps its variables."""

    def __init__(self, folder, port, **variables):
        self.folder = folder
        shutil.copytree(ROOT / "examples", folder / "examples", ignore=shutil.ignore_patterns("node_modules"))
        for name in ("Makefile", "setup.cfg"):
            shutil.copy2(ROOT / name, folder)
        programs = folder / ".venv" / "bin"
        programs.mkdir(parents=True)
        python = shlex.quote(sys.executable)
        for name, program in {"python": python, "citeapi": f"{python} -m citeapi", "pip": "false"}.items():
            (programs / name).write_text(f'#!/bin/sh\nexec {program} "$@"\n')
            (programs / name).chmod(0o755)
        (folder / ".venv" / ".installed").touch()
        self.variables = os.environ | variables | {"PATH": f"{programs}:{os.environ['PATH']}", "MAKEFLAGS": ""}
        # Unbuffered, so that both streams come in the order in which a terminal shows them.
        self.variables |= {"PYTHONUNBUFFERED": "1", "CITEAPI_PORT": str(port)}
        self.options = {"cwd": folder, "env": self.variables, "stdin": subprocess.DEVNULL, "stderr": subprocess.STDOUT}

    def run(self, command):
        if assigned := re.match(r"(\w+)=", command):
            self.variables[assigned[1]] = self._output(f'{command}; printf %s "${assigned[1]}"')
            return ""
        return self._output(command)

    def _output(self, command):
        call = ["bash", "-e", "-o", "pipefail", "-c", command]
        done = subprocess.run(call, stdout=subprocess.PIPE, encoding="utf-8", timeout=180, **self.options)
        assert done.returncode == 0, f"$ {command}\n{done.stdout}"
        return done.stdout

    @contextmanager
    def serving(self, command):
        log = self.folder / "serve.log"
        call = shlex.split(command)
        with log.open("w") as output, subprocess.Popen(call, stdout=output, **self.options) as server:
            try:
                eventually(lambda: re.search("Try: .*\n", log.read_text()) or server.poll() is not None, 180)
                yield log.read_text()
            finally:
                server.terminate()


def follow(name, folder, **variables):
    """Returns how many commands the page has."""
    port = free_port()
    page = (ROOT / name).read_text("utf-8").replace("127.0.0.1:8080", f"127.0.0.1:{port}")
    commands = list(steps(page))
    assert len(commands) == page.count("\n$ ")

    terminal = Terminal(folder, port, **variables)
    with ExitStack() as servers:
        for command, shown in commands:
            if command.endswith(" serve"):
                printed = servers.enter_context(terminal.serving(command))
            else:
                printed = terminal.run(command)
            assert matches(shown, printed), f"$ {command}\n{printed}\nbut {name} shows\n{shown}"
    return len(commands)


def test_the_readme_prints_what_it_shows(tmp_path, libraries):
    need_tools("bash", "make")
    assert follow("README.md", tmp_path, CITEAPI_DATABASE_URL=libraries.new_database()) == 3


def test_the_tutorial_prints_what_it_shows(tmp_path):
    need_tools("bash", "curl", "sha1sum")
    assert follow("docs/start/tutorial.md", tmp_path) > 10
