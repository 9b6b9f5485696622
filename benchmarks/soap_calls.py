"""A SOAP client that costs as little as possible, so that the server is what is measured."""

import re
import socket
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit
from xml.sax.saxutils import escape

from citeapi.operations.services import SERVICES

Call = tuple[str, dict[str, object]]
_SERVICE_OF = {operation.name: service for service in SERVICES for operation in service.operations}
_LENGTH = re.compile(rb"content-length: (\d+)", re.I)


class Caller:
    def __init__(self, base: str, key: str) -> None:
        address = urlsplit(base)
        self.socket, self.key = socket.create_connection((address.hostname, address.port or 80), 120), key

    def call(self, operation: str, arguments: dict[str, object]) -> bytes:
        """A list is an argument given many times. Raises on a fault."""
        service, named = _SERVICE_OF.get(operation, SERVICES[0]), {"key": self.key, **arguments}.items()
        given = "".join(f"<{n}>{escape(str(one))}</{n}>" for n, v in named for one in (v if type(v) is list else [v]))
        body = (
            '<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body>'
            f'<{operation} xmlns="{service.namespace}">{given}</{operation}></Body></Envelope>'
        ).encode()
        head = (
            f"POST {service.path} HTTP/1.1\r\nHost: localhost\r\n"
            f"Content-Type: text/xml\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        self.socket.sendall(head.encode() + body)
        reply = b""
        while (end := reply.find(b"\r\n\r\n")) < 0 or len(reply) < end + 4 + _length(reply):
            if not (more := self.socket.recv(1 << 16)):
                raise RuntimeError("the server closed the connection")
            reply += more
        if b" 200 " not in reply[:20]:
            raise RuntimeError(reply[-400:].decode(errors="replace"))
        return reply


def _length(reply: bytes) -> int:
    match = _LENGTH.search(reply)
    return int(match[1]) if match else 0


def keep_calling(base: str, key: str, draw: Callable[[], Call], clients: int, seconds: float) -> tuple[int, list[str]]:
    """The calls answered, and the faults."""
    deadline = time.monotonic() + seconds
    faults: list[str] = []

    def client(_: int) -> int:
        caller, answered = Caller(base, key), 0
        while time.monotonic() < deadline:
            try:
                caller.call(*draw())
                answered += 1
            except (RuntimeError, OSError) as error:
                faults.append(str(error))
                caller = Caller(base, key)
        return answered

    with ThreadPoolExecutor(clients) as pool:
        return sum(pool.map(client, range(clients))), faults
