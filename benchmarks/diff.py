"""What it costs to compare two libraries of a million signatures that differ by 100. Needs no data set."""

import hashlib
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.common import Row, new_key, scratch, serving
from citeapi.federation.clients.soap import MIRROR, Peer
from citeapi.federation.sync.diff import diff_peer
from citeapi.federation.sync.signatures import Signatures
from citeapi.library.core import LibraryCore
from citeapi.model.settings import Settings
from citeapi.runtime.http import Reply

SIZE, SHIFT = 1_000_000, 50
_WORD = "sum(('x' || encode(substr(sha1, {}, 8), 'hex'))::bit(64)::bigint)"


class _CountingPeer(Peer):
    bytes_sent = 0

    def _exchange(self, path: str, body: bytes | None, *rest: Any, **named: Any) -> Reply:
        self.bytes_sent += len(body or b"")
        return super()._exchange(path, body, *rest, **named)


def run(data: Path) -> Iterator[Row]:
    with scratch() as folder, _filled(folder / "here", 0) as here, _filled(folder / "there", SHIFT) as there:
        key = new_key(there.folder)
        with serving(there.folder, "--workers", 1) as url:
            page, same, peer = Peer(url, key), Peer(url, key), _CountingPeer(url, key)
            listed = page.call(MIRROR, "listSignatures", Signatures).items
            unexpected = list(diff_peer(there.local_context(), same))
            started = time.perf_counter()
            found = {(d.signature, d.side) for d in diff_peer(here.local_context(), peer)}
            seconds = time.perf_counter() - started
    wanted = {(_signature(n), "here") for n in range(SHIFT)} | {(_signature(SIZE + n), "there") for n in range(SHIFT)}
    full, used = page.bytes_received * SIZE / len(listed), peer.bytes_received + peer.bytes_sent
    yield f"Of {len(wanted)} differences, found; others reported", f"{len(found & wanted)}; {len(found - wanted)}"
    yield "Calls; time", f"{peer.calls}; {seconds:.1f} s"
    yield "Bytes of requests and replies", f"{used:,}"
    yield f"Share of the full list ({full / 1e6:.0f} MB, from its first page)", f"{used / full:.2%}"
    yield "Equal libraries: calls; differences", f"{same.calls}; {len(unexpected)}"


def _signature(number: int) -> str:
    return "SHA1:" + hashlib.sha256(number.to_bytes(8)).hexdigest()[:40]


@contextmanager
def _filled(folder: Path, first: int) -> Iterator[LibraryCore]:
    with LibraryCore(folder, Settings()) as library:
        with library.database.connect() as connection:
            connection.execute(
                """INSERT INTO signature SELECT substr(sha256(int8send(n)), 1, 20)
                   FROM generate_series(%s::bigint, %s::bigint) AS n ORDER BY 1""",
                [first, first + SIZE - 1],
            )
            connection.execute(
                f"""INSERT INTO signature_bucket
                    SELECT get_byte(sha1, 0) * 256 + get_byte(sha1, 1), count(*), {_WORD.format(5)}, {_WORD.format(13)}
                    FROM signature GROUP BY 1"""
            )
        yield library
