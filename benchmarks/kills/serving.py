"""A server's worker, and its database, while files are submitted."""

import subprocess
import sys
from base64 import b64encode
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path
from random import Random
from typing import Any

import psutil
import requests

from benchmarks.kills.feeding import Feeder
from benchmarks.kills.writers import PATIENCE_SECONDS, kill, wait
from citeapi.library.access.accounts import create_key


class Worker(Feeder):
    def __init__(self, folder: Path, random: Random, stack: ExitStack) -> None:
        super().__init__(folder, random, stack)
        self.key = create_key(self.library, "kills@example.org", "curator")
        (self.library.folder / "citeapi.toml").write_text("calls_per_minute = 0\n")
        call = [sys.executable, "-m", "citeapi", "--data", self.library.folder, "serve", "--port=0", "--workers=1"]
        log = stack.enter_context((folder / "server.log").open("w"))
        self.server = stack.enter_context(psutil.Popen(call, stdout=subprocess.PIPE, stderr=log, text=True))
        stack.callback(self.server.terminate)
        self.base = self.server.stdout.readline().partition(" at ")[2].split()[0]
        self._client = stack.enter_context(ThreadPoolExecutor(1))
        wait(self._answers)

    def start(self) -> None:
        self.new_files()
        self._submitting = self._client.submit(self._submit)

    def has_ended(self) -> bool:
        return self._submitting.done()

    def victims(self) -> list[psutil.Process]:
        (gunicorn,) = (child for child in self.server.children() if "citeapi.server.http" in child.cmdline())
        return gunicorn.children()

    def kill(self) -> None:
        """gunicorn replaces its worker by itself."""
        for process in self.victims():
            kill(process)
        self._submitting.result()
        wait(self._answers)
        self.library.database.close()
        with self.library.database.write():
            pass

    def final_problems(self) -> Iterator[str]:
        wait(lambda: requests.get(f"{self.base}/health", timeout=PATIENCE_SECONDS).json().get("indexLag") == 0)
        return super().final_problems()

    def _submit(self) -> None:
        with suppress(requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
            for file in self.files:
                reply = self._call("submitDocument", content=b64encode(file.content).decode(), filename=file.name)
                if reply.status_code == 503:
                    return
                reply.raise_for_status()
                self.acknowledged += [item["uri"] for item in reply.json()["items"]]

    def _answers(self) -> bool:
        self.library.embedded.ensure_running()  # as any command does
        with suppress(requests.ConnectionError):
            return self._call("getNewDocumentAdditions", count=1).ok
        return False

    def _call(self, operation: str, **arguments: Any) -> requests.Response:
        headers = {"Authorization": f"Bearer {self.key}"}
        return requests.post(f"{self.base}/api/{operation}", json=arguments, headers=headers, timeout=PATIENCE_SECONDS)


class Postgres(Worker):
    def victims(self) -> list[psutil.Process]:
        postmaster, *children = self.database_processes()
        return self.random.choice([[postmaster], children, [postmaster, *children]])

    def database_processes(self) -> list[psutil.Process]:
        """The postmaster of this library, then its children."""
        cluster = self.library.folder / "postgres"
        postmaster = psutil.Process(int((cluster / "postmaster.pid").read_text().split()[0]))
        if str(cluster.resolve()) not in postmaster.cmdline():
            raise RuntimeError("the pid file names a process that is not this library's")
        return [postmaster, *postmaster.children()]
