"""Every setting, declared once with its default. docs/reference/settings.md describes them."""

import codecs
import difflib
import json
import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal, get_args, get_origin
from urllib.parse import urlsplit

from citeapi.model.errors import InvalidArgument

DEFAULT_DATA_DIR = "citeapi-data"
_INDEXED = ("keywords", "title", "author", "type", "year", "subject", "venue")
ONLINE_SERVICES = ("crossref", "openalex", "dblp", "datacite", "pubmed")
_MAIL_ADDRESS = re.compile(r"[\w.+'=-]++@[\w.-]++", re.ASCII)
_BOOLEANS = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


def _at_least(least: int, default: int, most: int = 2**31) -> Any:
    return field(default=default, metadata={"range": (least, most)})


@dataclass(frozen=True)
class PeerSetting:
    """Another library that the operator trusts, and our key there."""

    name: str
    url: str
    key: str = field(repr=False)
    vocabulary: str = ""


@dataclass(frozen=True)
class TargetSetting:
    """A catalogue that the broker asks. `indexes` maps a criterion to its CQL index or Bib-1 use attribute there."""

    name: str
    protocol: Literal["sru", "z3950"]
    url: str
    vocabulary: str = ""
    indexes: dict[str, str] = field(default_factory=dict, hash=False)

    @property
    def address(self) -> tuple[str, int, str]:
        """Host, port and database of a Z39.50 target, whose url is `host:port/database`."""
        parts = urlsplit(f"//{self.url}")
        return parts.hostname or "", parts.port or 210, parts.path[1:]


@dataclass(frozen=True)
class Settings:
    base_url: str = ""
    site_name: str = "citeapi"
    host: str = "127.0.0.1"
    port: int = _at_least(0, 8080, most=65535)
    workers: int = _at_least(1, 2)
    private: bool = False
    cross_origin_reads: bool = True
    database_url: str = field(default="", repr=False)
    search_engine: Literal["whoosh", "tantivy"] = "whoosh"
    replica_url: str = field(default="", repr=False)
    files_dir: str = "files"
    calls_per_minute: int = _at_least(0, 600_000)
    registrations_per_hour: int = _at_least(0, 100)
    checks_per_hour: int = _at_least(0, 120)
    check_queue: int = _at_least(0, 6, most=50)
    check_seconds: int = _at_least(1, 30, most=86_400)
    check_memory_mb: int = _at_least(256, 1024)
    protocol_requests_per_minute: int = _at_least(0, 12_000)
    max_request_mb: int = _at_least(1, 100)
    max_file_mb: int = _at_least(1, 500)
    extract_seconds: int = _at_least(1, 120)
    extract_memory_mb: int = _at_least(256, 2048)
    ocr: bool = True
    ocr_languages: str = ""
    version_percent: int = _at_least(50, 99, most=100)
    coref_hosts: str = ""
    coref_namespaces: str = "/"
    peers: tuple[PeerSetting, ...] = ()
    peer_fanout: int = _at_least(1, 3, most=20)
    peer_hops: int = _at_least(0, 3, most=10)
    peer_seconds: int = _at_least(1, 10, most=100)
    peer_accept_percent: int = _at_least(0, 0, most=100)
    peer_addresses: str = ""
    peer_guest_key: str = field(default="", repr=False)
    targets: tuple[TargetSetting, ...] = ()
    broker_seconds: int = _at_least(1, 10, most=120)
    broker_searches_per_hour: int = _at_least(0, 120)
    interlink_retry_days: int = _at_least(0, 30, most=36_500)
    registry_dir: str = "registries"
    dblp_dump_url: str = ""
    pubmed_dump_url: str = ""
    openalex_dump_url: str = ""
    arxiv_dump_url: str = ""
    retraction_watch_dump_url: str = ""
    online: bool = False
    online_services: str = ", ".join(ONLINE_SERVICES)
    online_contact: str = ""
    online_seconds: int = _at_least(1, 20, most=600)
    online_wait_seconds: int = _at_least(0, 30, most=3600)
    online_cache_days: int = _at_least(0, 7, most=3650)
    online_cache_mb: int = _at_least(1, 100)
    crossref_url: str = "https://api.crossref.org"
    crossref_key: str = field(default="", repr=False)
    openalex_url: str = "https://api.openalex.org"
    openalex_key: str = field(default="", repr=False)
    dblp_url: str = "https://dblp.org"
    datacite_url: str = "https://api.datacite.org"
    pubmed_url: str = "https://eutils.ncbi.nlm.nih.gov/entrez/eutils"
    pubmed_key: str = field(default="", repr=False)
    oai_page_size: int = _at_least(1, 200, most=5000)
    z3950_port: int = _at_least(0, 0, most=65535)
    z3950_idle_seconds: int = _at_least(1, 600, most=86_400)
    record_usage: bool = True
    sparql_seconds: int = _at_least(1, 30)
    sparql_memory_mb: int = _at_least(256, 2048)
    sparql_result_mb: int = _at_least(1, 50)
    sparql_inference: bool = True
    mail_from: str = "citeapi@localhost"
    smtp_host: str = ""
    smtp_port: int = _at_least(1, 25, most=65535)
    smtp_security: Literal["none", "starttls", "tls"] = "none"
    smtp_user: str = ""
    smtp_password: str = field(default="", repr=False)

    @property
    def services(self) -> list[str]:
        """The online services, in the order in which they are asked."""
        return list(dict.fromkeys(self.online_services.lower().replace(",", " ").split()))


_FIELDS = {setting.name: setting for setting in fields(Settings)}


def load_settings(data_dir: Path, **flags: object) -> Settings:
    """The folder's citeapi.toml, overridden by CITEAPI_<NAME> variables, overridden by flags that are not None."""
    path = data_dir / "citeapi.toml"
    given = [(name, value, str(path)) for name, value in _read_file(path).items()]
    variables = {name: f"CITEAPI_{name.upper()}" for name in _FIELDS}
    given += [(name, os.environ[variable], variable) for name, variable in variables.items() if variable in os.environ]
    given += [(name, value, "the arguments") for name, value in flags.items() if value is not None]
    values = {name: _convert(name, value, origin) for name, value, origin in given}
    if base_url := values.get("base_url"):
        if not is_web_url(base_url):
            raise InvalidArgument("base_url must be an http or https address, such as https://library.example.org")
        values["base_url"] = base_url.rstrip("/")
    settings = Settings(**values)
    _check_online(settings)
    return settings


def restore_settings(values: dict[str, Any]) -> Settings:
    """The inverse of dataclasses.asdict, after a trip through JSON."""
    return Settings(**values | {name: _convert(name, values[name], "the server's settings") for name in _LISTS})


def is_web_url(text: str) -> bool:
    try:
        parts = urlsplit(text)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and text.isprintable() and " " not in text
    except ValueError:
        return False


def _check_online(settings: Settings) -> None:
    """No value is quoted, since a key may stand in the wrong place."""
    if not set(settings.services) <= set(ONLINE_SERVICES):
        raise InvalidArgument(f"online_services must list names among {', '.join(ONLINE_SERVICES)}")
    if settings.online_contact and not _MAIL_ADDRESS.fullmatch(settings.online_contact):
        raise InvalidArgument("online_contact must be an email address")
    for name in settings.services:
        address, key = getattr(settings, f"{name}_url"), getattr(settings, f"{name}_key", "")
        if not _is_plain_web_url(address) or "?" in address:
            raise InvalidArgument(f"{name}_url must be an http or https address without a password or a query")
        if not (key.isascii() and key.isprintable()):
            raise InvalidArgument(f"{name}_key must be one line of ASCII text")


def _read_file(path: Path) -> dict[str, Any]:
    try:
        content = path.read_bytes()
        utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return tomllib.loads(content.decode("utf-16" if utf16 else "utf-8-sig"))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except UnicodeDecodeError as error:
        raise InvalidArgument(f"{path} is not UTF-8; save it as UTF-8") from error
    except (OSError, ValueError, RecursionError) as error:
        raise InvalidArgument(f"{path} cannot be read: {error}") from error


def _tables(
    setting: str, value: object, origin: str, required: tuple[str, ...], optional: tuple[str, ...]
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each table, and its name for errors. These quote no value, since a key may stand in the wrong place."""
    if isinstance(value, str):
        with suppress(ValueError):
            value = json.loads(value)
    if not isinstance(value, list | tuple):
        raise InvalidArgument(
            f"{setting} in {origin} must be a list: [[{setting}]] tables in a file, JSON in a variable"
        )
    names, parts = set(), f"{', '.join(required[:-1])} and {required[-1]}"
    for number, table in enumerate(value, 1):
        where = f"{setting.removesuffix('s')} {number} in {origin}"
        if not isinstance(table, dict) or table.keys() - set(optional) != set(required):
            raise InvalidArgument(f"{where} must have {parts}, and nothing else but {' and '.join(optional)}")
        if not all(_is_line(table[part]) for part in required):
            raise InvalidArgument(f"the {parts} of {where} must each be a line of text")
        table = table | {part: table[part].strip() for part in required} | {"vocabulary": _vocabulary(table, where)}
        if table["name"] in names:
            raise InvalidArgument(f"{where} has the name of an earlier one, and needs a name of its own")
        names.add(table["name"])
        yield where, table


def _is_line(text: object) -> bool:
    return isinstance(text, str) and bool(text.strip()) and text.isprintable()


def _is_plain_web_url(text: str) -> bool:
    return is_web_url(text) and "@" not in urlsplit(text).netloc


def _vocabulary(table: dict[str, Any], where: str) -> str:
    name = table.get("vocabulary", "")
    if name != "" and (not _is_line(name) or ":" in name):
        raise InvalidArgument(f"the vocabulary of {where} must be a name, such as ddc")
    return str(name).strip().lower()


def _targets(value: object, origin: str) -> Iterator[TargetSetting]:
    for where, table in _tables("targets", value, origin, ("name", "protocol", "url"), ("vocabulary", "indexes")):
        table["protocol"] = table["protocol"].lower().replace(".", "")
        if table["protocol"] not in ("sru", "z3950"):
            raise InvalidArgument(f"the protocol of {where} must be sru or z3950")
        if table["name"] in ("local", "network"):
            raise InvalidArgument(f"{where} needs a name of its own, other than local and network")
        table["indexes"] = _indexes(table, where)
        target = TargetSetting(**table)
        if target.protocol == "sru":
            _check_web_url(target.url, where)
        elif not _is_z3950_address(target):
            raise InvalidArgument(f"the url of {where} must be host:port/database")
        yield target


def _indexes(table: dict[str, Any], where: str) -> dict[str, str]:
    indexes = table.get("indexes", {})
    if not isinstance(indexes, dict) or indexes.keys() - set(_INDEXED):
        raise InvalidArgument(f"the indexes of {where} must be a table with keys among {', '.join(_INDEXED)}")
    pattern = r"[A-Za-z][\w.-]*" if table["protocol"] == "sru" else r"[0-9]{1,9}"
    if not all(re.fullmatch(pattern, str(index)) for index in indexes.values()):
        raise InvalidArgument(f"the indexes of {where} must be CQL index names for sru, and numbers for z3950")
    return {criterion: str(index) for criterion, index in indexes.items()}


def _is_z3950_address(target: TargetSetting) -> bool:
    try:
        return all(target.address) and "://" not in target.url and _is_plain_web_url(f"http://{target.url}")
    except ValueError:
        return False


def _check_web_url(url: str, where: str) -> None:
    if not _is_plain_web_url(url):
        raise InvalidArgument(f"the url of {where} must be an http or https address without a password")


def _peers(value: object, origin: str) -> Iterator[PeerSetting]:
    for where, table in _tables("peers", value, origin, ("name", "url", "key"), ("vocabulary",)):
        _check_web_url(table["url"], where)
        yield PeerSetting(**table | {"url": table["url"].rstrip("/")})


_LISTS = {"peers": _peers, "targets": _targets}


def _convert(name: str, value: object, origin: str) -> Any:
    if name not in _FIELDS:
        hint = "".join(f"; did you mean {near}?" for near in difflib.get_close_matches(name, _FIELDS, n=1))
        raise InvalidArgument(f"unknown setting {name} in {origin}{hint}")
    if name in _LISTS:
        return tuple(_LISTS[name](value, origin))
    if name in ("online_services", "peer_addresses") and isinstance(value, list | tuple):
        value = ", ".join(map(str, value))
    kind, text = _FIELDS[name].type, str(value).strip()
    if kind is bool:
        if text.lower() in _BOOLEANS:
            return _BOOLEANS[text.lower()]
        wanted = "true or false"
    elif kind is int:
        least, most = _FIELDS[name].metadata["range"]
        if text.isdecimal() and len(text) < 20 and least <= int(text) <= most:
            return int(text)
        wanted = f"a whole number from {least} to {most}"
    elif get_origin(kind) is Literal:
        if text.lower() in get_args(kind):
            return text.lower()
        wanted = "one of " + ", ".join(get_args(kind))
    elif isinstance(value, str):
        return value
    else:
        wanted = "text"
    raise InvalidArgument(f"{name} in {origin} must be {wanted}")
