"""Zip and tar files, backups, and Zotero's database."""

import gzip
import hashlib
import json
import sqlite3
import tarfile
from contextlib import closing
from io import BytesIO

from citeapi.formats.archives import holds_files, unpacked
from citeapi.formats.inputs import Input
from citeapi.formats.zotero.reader import read_zotero
from citeapi.model.errors import InvalidArgument
from citeapi.store.archive import Archive
from tests.support.archives import tarred
from tests.support.zotero import SCHEMA
from tools.fuzz.cases import Case, Files, of_bytes, of_file
from tools.fuzz.parsers.packing import zipped
from tools.fuzz.parsers.records import used


def _archive(name: str, content: bytes) -> None:
    if not holds_files(given := Input(name, content)):
        raise InvalidArgument("this is no archive")
    with unpacked(given, 2**24) as members:
        for member in sorted(members, key=lambda member: bool(member.fault)):
            with member.open() as stream:
                stream.read()


def _tar(name: str, content: bytes) -> None:
    blocks = bytearray(content)
    for start in range(0, len(blocks) - tarfile.BLOCKSIZE + 1, tarfile.BLOCKSIZE):
        if blocks[start + 257 : start + 262] == b"ustar":
            checksum = tarfile.calc_chksums(blocks[start : start + tarfile.BLOCKSIZE])[0]
            blocks[start + 148 : start + 156] = b"%06o\0 " % checksum
    _archive(name, gzip.compress(blocks, 1) if name.endswith(".gz") else bytes(blocks))


def _backup(files: Files) -> None:
    manifest = files["manifest.json"]
    for name, content in files.items():
        manifest = manifest.replace(f"@{name}".encode(), hashlib.sha256(content).hexdigest().encode())
    Archive(BytesIO(zipped(files | {"manifest.json": manifest})))


def _zotero(content: bytes) -> None:
    """From JSON, which has the rows of each table."""
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
        database.executescript(SCHEMA)
        try:
            for table, rows in json.loads(content).items():
                for row in rows:
                    database.execute(f"INSERT OR REPLACE INTO {table} VALUES ({', '.join('?' * len(row))})", row)
        except (sqlite3.Error, ValueError, TypeError, AttributeError, OverflowError, RecursionError):
            raise InvalidArgument("this is no database") from None
        stored = database.serialize()
    used(found.entry for found in read_zotero(Input("zotero.sqlite", stored), {}))


def _seeds() -> list[Case]:
    files = {"a/é.bib": b"@misc{a,title={Kelp}}", "inner.zip": zipped({"b.txt": b"Silt"}), ".hidden": b"x"}
    tar = tarred(files | {"long/" * 25 + "c.txt": b"Reef"})[: 14 * tarfile.BLOCKSIZE]
    return [Case("zip", {"a.zip": zipped(files)}), Case("tar", {"a.tar": tar}), Case("tar", {"a.tar.gz": tar})]


PARSERS = {"zip": of_file(_archive), "tar": of_file(_tar), "backup": _backup, "zotero": of_bytes(_zotero)}
MADE_SEEDS = {"archives": _seeds}
