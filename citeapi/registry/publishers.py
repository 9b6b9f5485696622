"""The registries that are known by name, and the files that their publishers offer."""

import json
import re
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import dropwhile
from pathlib import Path, PurePath
from typing import NamedTuple
from urllib.parse import urljoin, urlsplit

from citeapi.model.errors import InvalidArgument, NotFound, Unavailable
from citeapi.model.settings import Settings, is_web_url
from citeapi.registry.downloads import Download, published_md5, read_page, size_and_version
from citeapi.registry.harvest import harvest
from citeapi.registry.layout import readable_size
from citeapi.registry.sources import Source

_CROSSREF = (
    "Crossref's public data file (about 200 GB) comes only by torrent or from a requester-pays bucket of Amazon S3: "
    "see https://www.crossref.org/documentation/retrieve-metadata/bulk-downloads/ . Then give its folder or tar file: "
    "`citeapi registry add crossref PATH`"
)
_PUBMED_LINK = re.compile(
    r"""href=["'](?:[^"'<>]{0,200}/)?(pubmed(\d\d)n\d++\.xml\.gz)["'][^<>]*+>[^<]*+</a>""", re.IGNORECASE
)
_LISTED_SIZE = re.compile(r"\s(\d++(?:\.\d++)?)([KMG]?)(?:\s++-)?\s*+\Z")
_TAG = re.compile(r"<[^<>]*+>|&nbsp;")
_PARTITION = re.compile(r"updated_date=(\d{4}-\d\d-\d\d)/[\w.-]++\Z")


class Offer(NamedTuple):
    """One that `is_whole` stands in place of everything before it."""

    sources: list[Source]
    is_whole: bool = False


@dataclass(frozen=True)
class _Order:
    """`applied` has the name of each file that the registry holds, by its mark."""

    url: str
    applied: Mapping[str, str]
    folder: Path
    note: Callable[[str], None]

    def source(self, name: str, url: str, mark: str, size: int, is_exact: bool, has_md5: bool) -> Source:
        download = Download(url, mark, self.folder, self.note, size if is_exact else None, has_md5)
        return Source(name, mark, size, partial(download.fetch, name), download.discard)

    def offer(self, sources: list[Source], is_whole: bool) -> Offer:
        if sources:
            files = f"{len(sources):,} files" if len(sources) > 1 else "1 file"
            size = sum(source.size for source in sources)
            self.note(f"Downloading {readable_size(size) if size else 'an unstated size'} in {files} from {self.url}")
        return Offer(sources, is_whole)


def _single_file(order: _Order, has_md5: bool) -> Offer:
    size, version = size_and_version(order.url)
    name = PurePath(urlsplit(order.url).path).name
    mark = f"{name} {(has_md5 and published_md5(order.url)) or (version and f'{size} {version}') or time.time()}"
    sources = [] if mark in order.applied else [order.source(name, order.url, mark, size, False, has_md5)]
    return order.offer(sources, is_whole=True)


def _pubmed(order: _Order) -> Offer:
    """A year's baseline, and the updates to it. A new baseline is a new start."""
    baseline, updates = (_listed(order, folder) for folder in ("baseline", "updatefiles"))
    if not baseline:
        raise Unavailable(f"{order.url} lists no file of PubMed under baseline/")
    year, names = max(baseline), {PurePath(name).name for name in order.applied.values()}
    sources = baseline[year] + updates.get(year, [])
    is_whole = any(source.name not in names for source in baseline[year])
    if not is_whole:  # After a gap, the later files must be applied again.
        sources = list(dropwhile(lambda source: source.name in names, sources))
    return order.offer(sources, is_whole)


def _listed(order: _Order, folder: str) -> dict[str, list[Source]]:
    url = f"{order.url.rstrip('/')}/{folder}/"
    page, files = "", {}
    with suppress(NotFound):
        page = read_page(url)
    for link in _PUBMED_LINK.finditer(page):
        stated = _LISTED_SIZE.search(_TAG.sub(" ", page[link.end() : link.end() + 300].partition("\n")[0]))
        files[link[1], link[2]] = round(float(stated[1]) * 1024 ** " KMG".index(stated[2] or " ")) if stated else 0
    by_year: dict[str, list[Source]] = {}
    for (name, year), size in sorted(files.items()):
        by_year.setdefault(year, []).append(order.source(name, url + name, name, size, is_exact=False, has_md5=True))
    return by_year


def _openalex(order: _Order) -> Offer:
    """A work is in the partition of the day when it last changed, so an update needs only the later days."""
    latest = max((found[1] for name in order.applied.values() if (found := _PARTITION.search(name))), default="")
    sources = []
    for name, day, size in _manifest(order.url):
        if day >= latest and f"{name} {size}" not in order.applied:
            sources.append(order.source(name, urljoin(order.url, name), f"{name} {size}", size, bool(size), False))
    for name in ("deleted_ids.csv.gz", "deleted_ids.csv"):
        with suppress(NotFound):
            size, version = size_and_version(url := urljoin(order.url, name))
            if (mark := f"{name} {size} {version}") not in order.applied:
                sources.append(order.source(name, url, mark, size, is_exact=False, has_md5=False))
            break
    return order.offer(sources, is_whole=False)


def _manifest(url: str) -> list[tuple[str, str, int]]:
    """Its files are named by their addresses in S3, and are fetched from beside it."""
    with suppress(ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError):
        manifest = json.loads(read_page(url))
        files = manifest.get("files") or manifest["entries"]
        found = [(_PARTITION.search(file["url"]), int(file.get("meta", {}).get("content_length", 0))) for file in files]
        if listed := sorted((part[0], part[1], size) for part, size in found if part):
            return listed
    raise Unavailable(f"{url} is not the manifest of OpenAlex's works")


def _arxiv(order: _Order) -> Offer:
    return Offer(harvest(order.url, order.applied.values(), order.folder, order.note))


PUBLISHERS: dict[str, tuple[str, Callable[[_Order], Offer]]] = {
    "dblp": ("https://dblp.org/xml/dblp.xml.gz", partial(_single_file, has_md5=True)),
    "pubmed": ("https://ftp.ncbi.nlm.nih.gov/pubmed/", _pubmed),
    "openalex": ("https://openalex.s3.amazonaws.com/data/jsonl/works/manifest.json", _openalex),
    "arxiv": ("https://oaipmh.arxiv.org/oai", _arxiv),
    "retraction-watch": (
        "https://gitlab.com/crossref/retraction-watch-data/-/raw/main/retraction_watch.csv",
        partial(_single_file, has_md5=False),
    ),
}


def check_known(name: str) -> None:
    if name == "crossref":
        raise InvalidArgument(_CROSSREF)
    if name not in PUBLISHERS:
        raise InvalidArgument(f"give the files of {name}; only {', '.join(PUBLISHERS)} can be downloaded")


def offer_of(
    name: str, settings: Settings, applied: Mapping[str, str], folder: Path, note: Callable[[str], None]
) -> Offer:
    """The files that the registry lacks. They are fetched into `folder` when they are needed."""
    own_url, list_files = PUBLISHERS[name]
    setting = f"{name.replace('-', '_')}_dump_url"
    url = getattr(settings, setting) or own_url
    if not is_web_url(url) or "@" in urlsplit(url).netloc:
        raise InvalidArgument(f"{setting} must be an http or https address without a password")
    return list_files(_Order(url, applied, folder, note))
