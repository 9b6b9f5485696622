"""The listening socket, and gunicorn as a child. This imports little, so that the child can be started early."""

import dataclasses
import json
import signal
import socket
import subprocess
import sys
from contextlib import AbstractContextManager, suppress
from pathlib import Path

from citeapi.model.errors import Unavailable
from citeapi.model.settings import Settings
from citeapi.server.startup import Startup

STOP_SECONDS = 15


def listen(settings: Settings) -> socket.socket:
    """Clients that connect from now on wait to be answered."""
    listener = socket.socket(socket.AF_INET6 if ":" in settings.host else socket.AF_INET)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    # gunicorn sets this too, but too late for a client that is already waiting: it would lose 40 ms a call.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    try:
        listener.bind((settings.host, settings.port))
        listener.listen(socket.SOMAXCONN)
    except OSError as error:
        listener.close()
        where = f"{settings.host} port {settings.port}"
        raise Unavailable(
            f"cannot listen on {where}: {error.strerror}; choose another with --host or --port"
        ) from error
    return listener


class HttpChild(AbstractContextManager["HttpChild"]):
    """Takes over the socket. It loads its modules while the library is being opened, and waits for `serve`."""

    def __init__(self, listener: socket.socket) -> None:
        self.port: int = listener.getsockname()[1]
        self.startup = Startup.begin()
        self._descriptors = {"socket": listener.fileno(), "startup": self.startup.descriptor}
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # The child inherits this, and lifts it.
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "citeapi.server.http"],
                stdin=subprocess.PIPE,
                pass_fds=list(self._descriptors.values()),
                bufsize=0,
            )
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        listener.close()

    def serve(self, folder: Path, settings: Settings) -> None:
        given = {"folder": str(folder), "settings": dataclasses.asdict(settings), **self._descriptors}
        assert self.process.stdin
        with suppress(BrokenPipeError):  # The supervisor reports a child that has died.
            self.process.stdin.write(json.dumps(given).encode() + b"\n")

    def stop(self) -> None:
        self.process.terminate()
        try:
            self.process.wait(STOP_SECONDS)
        except subprocess.TimeoutExpired:
            self.process.kill()

    def __exit__(self, *_: object) -> None:
        self.stop()
