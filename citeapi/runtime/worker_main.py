"""What a worker process runs: `python -m citeapi.runtime.worker_main SOCKET_FD MEMORY_MB`.

For each pickled `(function, arguments)` it sends an empty message once that is loaded, then `(outcome, value)`.
"""

import errno
import gc
import os
import pickle
import resource
import sys
from contextlib import suppress
from multiprocessing.connection import Connection

from citeapi.model.errors import CiteapiError

RETURNED, REFUSED, OUT_OF_MEMORY, FAILED = "returned", "refused", "out of memory", "failed"
CAUSE_CHARACTERS = 300
_NICENESS = 5  # Whoever holds the writers' turn or answers a call goes first.


def _perform(parent: Connection) -> bytes:
    try:
        function, arguments = parent.recv()
        parent.send_bytes(b"")
        return pickle.dumps((RETURNED, function(*arguments)))
    except CiteapiError as error:
        return pickle.dumps((REFUSED, error))
    except Exception as error:
        if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
            return pickle.dumps((OUT_OF_MEMORY, None))
        # An OSError's own text would show a path.
        detail = error.strerror if isinstance(error, OSError) and error.strerror else str(error)
        return pickle.dumps((FAILED, f"{type(error).__name__}: {detail[:CAUSE_CHARACTERS]}"))


def main(descriptor: int, memory_mb: int) -> None:
    gc.set_threshold(100_000)  # as in the command: a paper makes many objects and few cycles
    os.nice(_NICENESS)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):  # macOS may refuse it; the parent watches memory too
        resource.setrlimit(resource.RLIMIT_AS, (memory_mb << 20, memory_mb << 20))
    with Connection(descriptor) as parent, suppress(ConnectionError):
        while True:
            parent.send_bytes(_perform(parent))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
