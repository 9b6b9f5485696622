"""Connections and transactions."""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import lru_cache
from itertools import starmap
from typing import Any, TypeAlias, TypeVar
from uuid import uuid4

import psycopg

from citeapi.model.errors import Unavailable
from citeapi.store.migrations import migrate
from citeapi.store.pool import BEGIN_READ, Pool, first_line, is_read_only
from citeapi.store.pool import Connection as Connection
from citeapi.store.replica import Replica

Rows: TypeAlias = list[tuple[Any, ...]]
Parameters: TypeAlias = Sequence[Any] | Mapping[str, Any]
Row = TypeVar("Row")

_WRITE_LOCK = 0x63697401
_BEGIN = "BEGIN ISOLATION LEVEL READ COMMITTED"
_REWRITTEN_BY_INGEST, _SMALL_TABLE_PAGES = ["citation_key_bucket", "citation_group", "document"], 50_000
log = logging.getLogger(__name__)


class Database:
    """Connects on demand and keeps idle connections, so an outage fails fast and ends by itself."""

    def __init__(self, conninfo: str, replica_url: str = "") -> None:
        self._primary = Pool(conninfo, "database_url", connect_timeout=10)
        self.conninfo = self._primary.conninfo
        self._offered = Replica(replica_url, self._primary) if replica_url else None
        self.replica: Replica | None = None

    def use_replica(self) -> Replica | None:
        """Send reads to the replica, if one is set. Only HTTP workers do: it may cancel a long read, like a backup."""
        if self._offered and not self.replica:
            self.replica = self._offered
            self.replica.watch()
        return self.replica

    def migrate(self) -> None:
        try:
            migrate(self.conninfo)
        except psycopg.OperationalError as error:
            raise Unavailable(f"the database cannot be reached: {first_line(error)}") from error

    def connect(self) -> AbstractContextManager[Connection]:
        """A connection on which each statement commits by itself."""
        self._primary.renew_read_only(after_seconds=1)  # Most of these only read, and connecting is slow.
        return self._guarded(self._primary.lend())

    def read(self) -> AbstractContextManager[Connection]:
        """One consistent snapshot, which holds every change that any node has acknowledged."""
        return self._guarded(self.replica.read() if self.replica else self._primary.lend(BEGIN_READ))

    def read_one(self) -> AbstractContextManager[Connection]:
        """As `read`, for a single statement, which needs no transaction around it."""
        return self.read() if self.replica else self.connect()

    def transaction(self) -> AbstractContextManager[Connection]:
        """A change to derived tables. It leaves the writers' turn to ingest."""
        self._primary.renew_read_only()
        return self._guarded(self._primary.lend(_BEGIN))

    def write(self) -> AbstractContextManager[Connection]:
        """A change to the collection. Writers take turns, so numbers have no gaps and the log commits in order."""
        self._primary.renew_read_only()
        return self._guarded(self._primary.lend(f"{_BEGIN}; SELECT pg_advisory_xact_lock({_WRITE_LOCK})"))

    def reclaim(self) -> None:
        """Autovacuum comes round once a minute, in which ingest can double the size of a small table."""
        query = """SELECT relname FROM pg_class WHERE oid = ANY(%s::text[]::regclass[]) AND relpages < %s
                   AND pg_stat_get_dead_tuples(oid) > 300 + reltuples / 20"""
        with self.connect() as connection:
            for table in column(connection, query, [_REWRITTEN_BY_INGEST, _SMALL_TABLE_PAGES]):
                connection.execute(f"VACUUM (SKIP_LOCKED, TRUNCATE false, INDEX_CLEANUP on) {table}")

    def takes_writes(self) -> bool:
        self._primary.renew_read_only()
        with self.connect() as connection:
            return bool(scalar(connection, "SHOW transaction_read_only") == "off")

    def close(self) -> None:
        self._primary.close()
        if self.replica:
            self.replica.close()

    @contextmanager
    def _guarded(self, lending: AbstractContextManager[Connection]) -> Iterator[Connection]:
        try:
            with lending as connection:
                try:
                    yield connection
                # A standby refuses a write to an unlogged table as unsupported.
                except (psycopg.errors.ReadOnlySqlTransaction, psycopg.errors.FeatureNotSupported) as error:
                    if is_read_only(connection):
                        raise self._unavailable("is read-only; this change was not stored", error) from error
                    raise
        except psycopg.errors.DiskFull as error:
            raise Unavailable("the database's disk is full; this change was not stored") from error
        except psycopg.OperationalError as error:
            raise self._unavailable("is not available; try again shortly", error) from error

    def _unavailable(self, state: str, error: psycopg.Error) -> Unavailable:
        """The other connections are as dead or as read-only as this one, and new ones may not be."""
        log.warning("database: %s", first_line(error))
        self._primary.close()
        return Unavailable(f"the database {state}")


def scalar(connection: Connection, query: str, parameters: Parameters = ()) -> Any:
    """The first value of the first row, or None."""
    row = connection.execute(query, parameters).fetchone()
    return row[0] if row else None


def column(connection: Connection, query: str, parameters: Parameters = ()) -> list[Any]:
    return [row[0] for row in connection.execute(query, parameters).fetchall()]


def mapping(connection: Connection, query: str, parameters: Parameters = ()) -> dict[Any, Any]:
    """The second column by the first."""
    return dict(connection.execute(query, parameters).fetchall())


def rows_as(
    kind: Callable[..., Row], connection: Connection, query: str, parameters: Parameters = (), **options: bool
) -> list[Row]:
    return list(starmap(kind, connection.execute(query, parameters, **options).fetchall()))


def first_as(kind: Callable[..., Row], connection: Connection, query: str, parameters: Parameters) -> Row | None:
    return next(iter(rows_as(kind, connection, query, parameters)), None)


def in_blocks(connection: Connection, query: str, parameters: Parameters = (), size: int = 2000) -> Iterator[Rows]:
    """For more rows than memory should hold. Needs a transaction."""
    with connection.cursor(f"blocks_{uuid4().hex}", binary=True) as cursor:
        cursor.execute(query, parameters)
        while block := cursor.fetchmany(size):
            yield block


def hot_rows(connection: Connection, query: str, parameters: Parameters) -> Rows:
    """For a frequent query. A cursor that runs the same string again keeps its adapters, which are slow to make."""
    cursor, query = _kept_cursor(connection, query)
    rows = cursor.execute(query, parameters).fetchall()
    if cursor.pgresult:
        cursor.pgresult.clear()
    return rows


@lru_cache(maxsize=256)
def _kept_cursor(connection: Connection, query: str) -> tuple[psycopg.Cursor[tuple[Any, ...]], str]:
    return connection.cursor(binary=True), query


def id_array(numbers: Iterable[int]) -> str:
    """An array literal for `%s::bigint[]`; many times quicker than letting the driver adapt a list."""
    return "{" + ",".join(map(str, numbers)) + "}"


def copy_rows(connection: Connection, target: str, rows: Iterable[Sequence[Any]], types: str = "") -> None:
    """With the `types` of the columns, rows travel in binary, which is quicker on both sides."""
    with connection.cursor().copy(f"COPY {target} FROM STDIN {'(FORMAT binary)' if types else ''}") as copy:
        if types:
            copy.set_types(types.split())
        for row in rows:
            copy.write_row(row)


def next_id(connection: Connection, table: str) -> int:
    """The next free number of a table whose rows are never deleted. Needs a write transaction."""
    return int(scalar(connection, f"SELECT coalesce(max(id), 0) + 1 FROM {table}"))
