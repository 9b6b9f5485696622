"""Finds damage: stored bytes that no longer have their signatures, and derived data that do not follow from them."""

import hashlib
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, groupby

from citeapi.library.admin.checks.citations import MALFORMED
from citeapi.library.admin.checks.derived import check_derived
from citeapi.library.admin.checks.following import check_index, check_table
from citeapi.library.admin.checks.problems import Problem, of_source
from citeapi.library.core import LibraryCore
from citeapi.library.followers.runner import Follower
from citeapi.library.followers.tables import TableFollower
from citeapi.library.followers.upkeep import foreign
from citeapi.matching.keys import stored_keys
from citeapi.matching.profiles import reference_profile, work_profile
from citeapi.model.errors import InvalidArgument, Unavailable
from citeapi.model.records import Record, author_names
from citeapi.runtime.ownership import as_owner, cause_of
from citeapi.store import invariants, sources
from citeapi.store.database import Connection
from citeapi.store.files import FileStore
from citeapi.store.invariants import CheckedSource, Remedy
from citeapi.store.match_keys import CitationKeyIndex

_BLOCK = 1 << 20
_FOLLOWED = ("document", "extraction", "citations")


def check_all(library: LibraryCore, followers: Sequence[Follower]) -> Iterator[Problem]:
    """What followers hold is checked only if what they follow is sound."""
    is_sound = True
    for problem in check_library(library):
        is_sound &= problem.kind not in _FOLLOWED
        yield problem
    yield from check_followers(library, followers, contents=is_sound)


def check_library(library: LibraryCore) -> Iterator[Problem]:
    """Every problem in one snapshot. Writers are not held up, and a file that no row names is no damage."""
    with library.database.read() as connection:
        unreadable = set()
        for source in chain.from_iterable(invariants.source_batches(connection)):
            for problem in _check_source(library, source):
                if problem.kind in ("record", "extraction"):
                    unreadable.add(source.document_id)
                yield problem
        yield from check_derived(library, connection, unreadable)
        for kind, subject, detail, remedy, number in invariants.violations(connection):
            yield Problem(kind, subject, detail, None, remedy, [number])
        yield from _keyless_groups(connection)


def check_bytes(library: LibraryCore) -> Iterator[Problem]:
    """Only the problems that another copy can mend."""
    with library.database.read() as connection:
        for source in chain.from_iterable(invariants.source_batches(connection)):
            yield from (problem for problem in _check_source(library, source) if problem.source)


def check_followers(library: LibraryCore, followers: Sequence[Follower], contents: bool = True) -> Iterator[Problem]:
    for name in foreign(library, followers):
        detail = "it was built from another history of the library; run `citeapi reindex`"
        yield Problem("follower", name, detail, remedy=Remedy.FOLLOWER)
    if contents:
        for follower in followers:
            if isinstance(follower, TableFollower):
                yield from check_table(library, follower)
        yield from check_index(library)


def replace_bytes(library: LibraryCore, source: CheckedSource, content: bytes) -> None:
    """Store a good copy of a damaged source. The damaged bytes are kept in DIR/damaged."""
    if fault := source.fault([content]):
        raise InvalidArgument(f"the copy is damaged too: {fault}")
    aside = library.folder / "damaged" / source.sha256.hex()
    if source.format == sources.RECORD:
        with library.database.write() as connection:
            if damaged := sources.stored_bytes(connection, source.id).content:
                FileStore(aside, library.folder).put(hashlib.sha256(damaged).digest(), damaged)
            invariants.replace_content(connection, source.id, content)
        return
    path = library.files.path(source.sha256)
    try:
        if path.exists():  # moved rather than copied, since it may be unreadable
            with as_owner(library.folder):
                aside.mkdir(parents=True, exist_ok=True)
                shutil.move(path, f"{tempfile.mkdtemp(dir=aside)}/{path.name}")
    except OSError as error:
        raise Unavailable(f"the damaged file cannot be set aside: {error.strerror}") from error
    library.files.put(source.sha256, content)


def _check_source(library: LibraryCore, source: CheckedSource) -> Iterator[Problem]:
    if source.holding == sources.PURGED and library.files.path(source.sha256).exists():
        yield of_source("purged", source, "it was purged, but its file is still stored", Remedy.PURGE)
    if source.holding != sources.WHOLE:
        return
    if source.format == sources.RECORD:
        if fault := source.fault([source.content or b""]):
            yield Problem("record", source.signature, fault, source)
        return
    if (fault := _file_fault(library, source)) and not _was_purged_since(library, source):
        yield Problem("file", source.signature, fault, source)
    if not _is_record(source.extracted):
        yield of_source("extraction", source, "what was read from the file is missing or malformed", Remedy.READING)


def _file_fault(library: LibraryCore, source: CheckedSource) -> str | None:
    try:
        with library.files.path(source.sha256).open("rb") as file:
            return source.fault(iter(partial(file.read, _BLOCK), b""))
    except FileNotFoundError:
        return "the stored file is missing"
    except OSError as error:
        return f"the stored file cannot be read: {cause_of(error)}"


def _was_purged_since(library: LibraryCore, source: CheckedSource) -> bool:
    with library.database.connect() as connection:
        return sources.stored_bytes(connection, source.id).holding == sources.PURGED


def _is_record(record: Record) -> bool:
    try:
        work_profile(record), author_names(record)
        return "type" in record and all(isinstance(item, dict) for item in record.get("reference", []))
    except MALFORMED:
        return False


def _keyless_groups(connection: Connection) -> Iterator[Problem]:
    common = CitationKeyIndex(connection).common_keys()
    for group_id, members in groupby(invariants.keyless_groups(connection), key=lambda row: row[0]):
        with suppress(*MALFORMED):  # which the check of citations reports
            _, text, fields = next(members)
            if not common.issuperset(stored_keys(reference_profile(text, fields))):
                detail = "none of its citations has keys, so others of the same work miss it"
                yield Problem("keys", f"group {group_id}", detail, None, Remedy.GROUP_KEYS, [group_id])
