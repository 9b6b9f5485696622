"""Runs cases, and keeps one for each place at which the product fails."""

import hashlib
import logging
import signal
import traceback
from collections import Counter
from pathlib import Path

from tools.fuzz.cases import Case
from tools.fuzz.targets import Target

SLOW_SECONDS = 5
_LOGGERS_OF_REFUSALS = ("spyne.application", "spyne.application.client")


class TooSlow(BaseException):
    """Not an Exception, so that no parser's handler swallows it."""


class _Logged(logging.Handler):
    """A server logs what it did not expect, and answers as if it had refused."""

    error: BaseException | None = None

    def emit(self, record: logging.LogRecord) -> None:
        if record.exc_info and record.levelno >= logging.ERROR and record.name not in _LOGGERS_OF_REFUSALS:
            self.error = record.exc_info[1]


def is_accepted(target: Target, case: Case) -> bool:
    """False only for the product's own refusals. Any other exception comes out, even if the product only logged it."""
    from citeapi.model.errors import CiteapiError
    from citeapi.protocols.sru.diagnostics import Diagnostic

    logging.root.addHandler(logged := _Logged())
    try:
        target.parsers[case.parser](case.files)
        return True
    except (CiteapiError, Diagnostic):
        return False
    finally:
        logging.root.removeHandler(logged)
        if logged.error:
            raise logged.error


class Trials:
    def __init__(self, target: Target, faults: Path) -> None:
        self.tried, self.accepted = Counter[str](), 0
        self._target, self._faults = target, faults
        signal.signal(signal.SIGVTALRM, _interrupt)

    def run(self, case: Case) -> bool:
        """Whether it is accepted."""
        accepted = False
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, SLOW_SECONDS)
            accepted = is_accepted(self._target, case)
        except (Exception, TooSlow) as error:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            self._keep(case, error)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        self.tried[case.parser] += 1
        self.accepted += accepted
        return accepted

    def _keep(self, case: Case, error: BaseException) -> None:
        frames = traceback.extract_tb(error.__traceback__)
        frame = next((frame for frame in reversed(frames) if "/citeapi/" in frame.filename), frames[-1])
        place = hashlib.sha1(f"{type(error)} {frame.filename} {frame.name}".encode()).hexdigest()[:8]
        if not (path := self._faults / place).exists():
            path.write_bytes(bytes(case))
            path.with_suffix(".log").write_text("".join(traceback.format_exception(error)), errors="replace")


def _interrupt(*_: object) -> None:
    raise TooSlow(f"more than {SLOW_SECONDS} s of CPU time")
