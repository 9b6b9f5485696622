"""The operator's files: usage events and settings."""

from functools import cache
from io import BufferedReader, BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from citeapi.formats.usage_events import Click, read_clicks
from citeapi.model.errors import InvalidArgument
from citeapi.model.settings import load_settings
from tools.fuzz.cases import of_bytes
from tools.fuzz.targets import RESOURCES


@cache
def scratch() -> Path:
    RESOURCES.callback(scratch.cache_clear)
    return Path(RESOURCES.enter_context(TemporaryDirectory()))


def _usage(content: bytes) -> None:
    if not [click for _, click in read_clicks(BufferedReader(BytesIO(content))) if isinstance(click, Click)]:
        raise InvalidArgument("no event was read")


def _settings(content: bytes) -> None:
    (scratch() / "citeapi.toml").write_bytes(content)
    load_settings(scratch())


PARSERS = {"usage": of_bytes(_usage), "settings": of_bytes(_settings)}
