"""The gunicorn process. Its supervisor sends the folder, settings and descriptors on standard input."""

import gc
import json
import logging
import os
import resource
import signal
import sys
import threading
from pathlib import Path
from typing import Any

from gunicorn.app.base import BaseApplication
from gunicorn.http import message

from citeapi.library.core import LibraryCore
from citeapi.model.settings import Settings, restore_settings
from citeapi.protocols.sru.parameters import MAX_REQUEST_BYTES
from citeapi.server.entrance import Entrance
from citeapi.server.gate import Gate
from citeapi.server.meters import Meters
from citeapi.server.startup import Startup
from citeapi.server.uploads import Uploads
from citeapi.server.worker import MAX_WAITING_CLIENTS, Worker
from citeapi.server.worker import THREADS_PER_WORKER as THREADS_PER_WORKER

GRACE_SECONDS = 10
MAX_REQUEST_LINE_BYTES = MAX_REQUEST_BYTES + 2**10  # SRU's longest request, with its method and path
_IDLE_CONNECTIONS = 1000
_BUSY_CONNECTIONS = MAX_WAITING_CLIENTS + 100
_OPEN_FILES = 4096


class _Gunicorn(BaseApplication):
    def __init__(self, folder: Path, settings: Settings, descriptor: int, startup: Startup) -> None:
        self.folder, self.settings, self.descriptor, self.startup = folder, settings, descriptor, startup
        self.meters = Meters(2 * settings.workers)  # On a reload, old and new workers overlap.
        super().__init__()

    def load_config(self) -> None:
        message.MAX_REQUEST_LINE = MAX_REQUEST_LINE_BYTES  # Or gunicorn offers only 8190 bytes, or no limit at all.
        options: dict[str, Any] = {
            "bind": f"fd://{self.descriptor}",
            "workers": self.settings.workers,
            "worker_class": Worker,
            "threads": _BUSY_CONNECTIONS,  # Only the connections that gunicorn keeps free of idle clients.
            "worker_connections": _BUSY_CONNECTIONS + _IDLE_CONNECTIONS,
            "limit_request_line": MAX_REQUEST_LINE_BYTES,
            "timeout": 120,
            "graceful_timeout": GRACE_SECONDS,
            "keepalive": 30,
            "loglevel": "warning",
            "control_socket_disable": True,
            "pre_fork": self._assign_row,
            "worker_exit": _store_usage,
        }
        for name in options.keys() & self.cfg.settings.keys():
            self.cfg.set(name, options[name])

    def load(self) -> Uploads:
        gate = Gate(LibraryCore(self.folder, self.settings), self.meters)
        if replica := gate.library.database.use_replica():
            replica.on_read = self.meters.note_read
        gate.recorder.start()
        # What is loaded by now lives as long as the worker, so the collector need not walk it again.
        gc.freeze()
        gc.set_threshold(20_000)
        return Uploads(Entrance(gate, self.startup), self.folder, self.settings.max_request_mb * 2**20)

    def _assign_row(self, arbiter: Any, worker: Any) -> None:
        free = set(range(self.meters.rows)) - {other.meter_row for other in arbiter.WORKERS.values()}
        self.meters.row = worker.meter_row = min(free, default=0)


def _store_usage(_arbiter: object, worker: object) -> None:
    if isinstance(uploads := getattr(worker, "wsgi", None), Uploads) and isinstance(uploads.application, Entrance):
        uploads.application.gate.recorder.close()


def _allow_open_files() -> None:
    """The usual soft limit of 1024 is less than a worker's connections, and gunicorn dies of reaching it."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < _OPEN_FILES:
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard if 0 <= hard < _OPEN_FILES else _OPEN_FILES, hard))


def _stop_with_supervisor() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os.kill(os.getpid(), signal.SIGTERM)


def main() -> None:
    # The supervisor blocked it, so that Ctrl-C during the imports prints no traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    if not (line := sys.stdin.readline()):  # The supervisor died before it had opened the library.
        return
    given = json.loads(line)
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.WARNING)
    # spyne logs requests, which hold keys, and every fault. Operations log their own failures.
    logging.getLogger("spyne").setLevel(logging.CRITICAL + 1)
    _allow_open_files()
    threading.Thread(target=_stop_with_supervisor, daemon=True).start()
    settings = restore_settings(given["settings"])
    _Gunicorn(Path(given["folder"]), settings, given["socket"], Startup(given["startup"])).run()


if __name__ == "__main__":
    main()
