"""A reader's requests, answered in this process from the example library."""

import re
from functools import cache
from io import BytesIO
from urllib.parse import quote, urlencode

from werkzeug.test import Client

from citeapi.formats.z3950 import messages
from citeapi.formats.z3950.framing import read_frame
from citeapi.library.access.accounts import create_key
from citeapi.library.core import LibraryCore
from citeapi.library.followers.runner import catch_up
from citeapi.library.ingest.inputs import inputs_at
from citeapi.library.ingest.pipeline import ingest
from citeapi.model.errors import InvalidArgument
from citeapi.model.settings import load_settings
from citeapi.operations.followers import FOLLOWERS
from citeapi.protocols.z3950.listener import MAX_REQUEST_BYTES
from citeapi.protocols.z3950.session import Session
from citeapi.server.gate import Gate
from tests.support.libraries import EXAMPLES, Shelf
from tools.fuzz.cases import of_bytes, of_file
from tools.fuzz.parsers.logs import scratch
from tools.fuzz.parsers.packing import ber_of
from tools.fuzz.targets import RESOURCES

_REFUSAL = re.compile(rb'<error code=|[<:]diagnostic[ >]|"isError": ?true|"error": ?\{')


@cache
def _served() -> tuple[LibraryCore, Client, str]:
    RESOURCES.callback(_served.cache_clear)
    settings = load_settings(scratch() / "library", calls_per_minute=0, protocol_requests_per_minute=0)
    library = RESOURCES.enter_context(LibraryCore(scratch() / "library", settings, jobs=1))
    list(ingest(library.local_context(), inputs_at([EXAMPLES])))
    catch_up(library, *(follower for follower in FOLLOWERS if follower.name != "sparql"))
    return library, Client(Gate(library), use_cookies=False), create_key(library, "reader@example.org")


def _ask(path: str, query: str = "", body: bytes | None = None) -> None:
    """KEY in a body stands for the reader's key."""
    _, client, key = _served()
    headers = {"Authorization": f"Bearer {key}", "Accept": "application/json, text/event-stream, text/html"}
    sent = {} if body is None else {"method": "POST", "data": body.replace(b"KEY", key.encode())}
    kind = "text/xml" if body and body.startswith(b"<") else "application/json"
    with client.open(path, query_string=query, headers=headers, content_type=kind, **sent) as reply:
        if reply.status_code >= 400 or _REFUSAL.search(reply.data):
            raise InvalidArgument(reply.text)


def _form(path: str, content: bytes) -> None:
    """A line for each argument. LIBRARY stands for the start of the library's id, which a resumption token has."""
    if b"LIBRARY" in content:
        ((library_id,),) = Shelf(_served()[0]).sql("SELECT id::text FROM library")
        content = content.replace(b"LIBRARY", library_id[:8].encode())
    _ask(path, urlencode([line.partition(b"=")[::2] for line in content.split(b"\n")]))


def _z3950(content: bytes) -> None:
    session, sent = Session(_served()[0].local_context()), BytesIO(content)
    while sent.tell() < len(content) and not session.ended:
        try:
            frame = read_frame(sent.read, MAX_REQUEST_BYTES)
        except EOFError:
            raise InvalidArgument("the client left") from None
        kind, reply = session.answer(*messages.decode(frame))
        messages.encode(kind, reply)
        if reply.get("succeeded") is False:
            raise InvalidArgument("the search was refused")


PARSERS = {
    "get": of_file(_form),
    "address": of_file(lambda start, rest: _ask(start + quote(rest))),
    "post": of_file(lambda path, body: _ask(path, body=body)),
    "mcp": of_bytes(lambda body: _ask("/mcp", body=body)),
    "soap": of_file(lambda path, body: _ask(path, body=body)),
    "z3950": of_bytes(lambda content: _z3950(ber_of(content))),
}
