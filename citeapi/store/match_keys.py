"""The matcher's view of the database: candidates by key, and their profiles."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain

from citeapi.matching.candidates import MAX_POSTINGS, Candidate
from citeapi.matching.profiles import Profile, reference_profile
from citeapi.model.records import Record
from citeapi.store import key_buckets
from citeapi.store.database import Connection, column, copy_rows, id_array, in_blocks, scalar
from citeapi.store.packing import unpack_fields
from citeapi.store.sources import ORDINAL

KeysById = Iterable[tuple[int, Collection[int]]]


@dataclass
class KnownPostings:
    """What an index gave before. It holds only as long as nobody else changes that index."""

    asked: set[int] = field(default_factory=set)
    found: dict[int, list[int]] = field(default_factory=dict)


class _KeyTable:
    table: str
    numbered: str  # the table whose ids are filed
    longest_list = MAX_POSTINGS

    def __init__(self, connection: Connection, known: KnownPostings | None = None) -> None:
        self.connection, self._known = connection, known

    def postings(self, keys: Collection[int]) -> dict[int, list[int]]:
        """With known postings, it may give those of other keys too."""
        if self._known is None:
            return self._postings(keys)
        if missing := (keys if isinstance(keys, set) else set(keys)) - self._known.asked:
            self._known.found |= self._postings(missing)
            self._known.asked |= missing
        return self._known.found

    def add_keys(self, keys_by_id: KeysById) -> None:
        self._add(self._forgetting(keys_by_id))

    def remove(self, keys_by_id: KeysById) -> None:
        self._remove(self._forgetting(keys_by_id))

    def remove_all_of(self, ids: Collection[int], and_strays: bool = False) -> None:
        """Whatever keys these have, and if asked, those that belong to nothing. It reads the whole index."""
        query = f"""SELECT id, array_agg(key) FROM {self.table} k WHERE id = ANY(%s::bigint[])
                    OR %s AND id <> 0 AND NOT EXISTS (SELECT FROM {self.numbered} WHERE id = k.id) GROUP BY id"""
        for block in in_blocks(self.connection, query, [id_array(ids), and_strays]) if ids or and_strays else ():
            self._remove(self._forgetting(block))

    def clear(self) -> None:
        # Not TRUNCATE, which would block readers until the transaction ends.
        self.connection.execute(f"DELETE FROM {self.table}")

    def _forgetting(self, keys_by_id: KeysById) -> KeysById:
        given = list(keys_by_id)
        if self._known and (changed := self._known.asked.intersection(chain.from_iterable(own for _, own in given))):
            self._known.asked -= changed
            self._known.found = dict(self._known.found)
            for key in changed:
                self._known.found.pop(key, None)
        return given

    def _postings(self, keys: Collection[int]) -> dict[int, list[int]]:
        # In order, neighbouring keys find the same pages of the index in the processor's cache.
        rows = self.connection.execute(
            f"""SELECT asked.key, id FROM unnest(%s::bigint[]) AS asked (key), LATERAL (
                    SELECT id FROM {self.table} WHERE key = asked.key ORDER BY id LIMIT {MAX_POSTINGS + 1}) few""",
            [id_array(key_buckets.in_order(keys).tolist())],
            binary=True,
        )
        found: dict[int, list[int]] = {}
        for key, number in rows.fetchall():
            found.setdefault(key, []).append(number)
        return found

    def _add(self, keys_by_id: KeysById) -> None:
        pairs = sorted((key, number) for number, keys in keys_by_id for key in keys)
        with self.connection.cursor().copy(f"COPY {self.table} (key, id) FROM STDIN") as copy:
            copy.write("".join(f"{key}\t{number}\n" for key, number in pairs))

    def _remove(self, keys_by_id: KeysById) -> None:
        pairs = [(key, number) for number, keys in keys_by_id for key in keys]
        query = f"""DELETE FROM {self.table} WHERE ctid = ANY(ARRAY(
                        SELECT found FROM unnest(%s::bigint[], %s::bigint[]) AS gone (key, id), LATERAL (
                            SELECT ctid AS found FROM {self.table}
                            WHERE key = gone.key AND id = gone.id OFFSET 0) k))"""
        self.connection.execute(query, [id_array(key for key, _ in pairs), id_array(number for _, number in pairs)])


class SourceKeyIndex(_KeyTable):
    """Held works. An entry is a source, and its owner the document."""

    table, numbered = "source_key", "source"

    def entries(self, ids: Collection[int]) -> dict[int, Candidate]:
        rows = self.connection.execute(
            f"""SELECT s.id, s.document_id, p.profile, s.standing IS NULL,
                      (SELECT true FROM document WHERE id = s.document_id AND withdrawn) IS NOT NULL, {ORDINAL}
               FROM source s JOIN source_profile p ON p.source_id = s.id WHERE s.id = ANY(%s::bigint[])""",
            [id_array(ids)],
        )
        return {row[0]: Candidate(row[0], row[1], Profile.load(row[2]), *row[3:]) for row in rows.fetchall()}

    def of_documents(self, document_ids: Collection[int]) -> list[Candidate]:
        query = "SELECT id FROM source WHERE document_id = ANY(%s::bigint[])"
        return list(self.entries(column(self.connection, query, [id_array(document_ids)])).values())

    def clear(self) -> None:
        super().clear()
        self.connection.execute("DELETE FROM source_profile")

    def remove(self, keys_by_id: KeysById) -> None:
        keys = dict(keys_by_id)
        super().remove(keys.items())
        self.connection.execute("DELETE FROM source_profile WHERE source_id = ANY(%s::bigint[])", [id_array(keys)])

    def add_profiles(self, profiles: Iterable[tuple[int, Profile]]) -> None:
        copy_rows(self.connection, "source_profile", ((number, profile.dump()) for number, profile in profiles))


class TextKeyIndex(_KeyTable):
    """Files, by the sketches of their texts."""

    table, numbered = "text_key", "source"

    def entries(self, ids: Collection[int]) -> dict[int, Candidate]:
        return SourceKeyIndex(self.connection).entries(ids)


class CitationKeyIndex(_KeyTable):
    """Citations that stand for unheld works. An entry is a citation, and its owner the current group."""

    table, numbered = "citation_key", "citation"

    def is_empty(self) -> bool:
        return scalar(self.connection, f"SELECT min(slot) FROM {key_buckets.TABLE}") is None

    def clear(self) -> None:
        self.connection.execute(f"DELETE FROM {key_buckets.TABLE}")

    def common_keys(self) -> set[int]:
        """Those under which nothing is filed any more, because too many shared them. It reads the whole index."""
        return set(column(self.connection, "SELECT key FROM citation_key WHERE id = %s", [key_buckets.COMMON]))

    def filed(self, at_once: int) -> Iterator[list[tuple[int, str, Record, list[int]]]]:
        """Every citation that has keys, in batches: its id, text, fields and keys."""
        query = """SELECT id, text, fields, keys FROM citation
                   JOIN (SELECT id, array_agg(key) AS keys FROM citation_key GROUP BY id) filed USING (id)"""
        for rows in in_blocks(self.connection, query, size=at_once):
            yield [(number, text, unpack_fields(text, packed), keys) for number, text, packed, keys in rows]

    def entries(self, ids: Collection[int]) -> dict[int, Candidate]:
        rows = self.connection.execute(
            """SELECT c.id, g.current_id, c.text, c.fields FROM citation c JOIN citation_group g ON g.id = c.group_id
               WHERE c.id = ANY(%s::bigint[]) AND g.source_id IS NULL AND c.pinned_by IS NULL""",
            [id_array(ids)],
            binary=True,
        )
        return {row[0]: Candidate(row[0], row[1], _profile(*row[2:])) for row in rows.fetchall()}

    def _postings(self, keys: Collection[int]) -> dict[int, list[int]]:
        return key_buckets.postings(self.connection, keys)

    def _add(self, keys_by_id: KeysById) -> None:
        key_buckets.add(self.connection, keys_by_id)

    def _remove(self, keys_by_id: KeysById) -> None:
        key_buckets.remove(self.connection, keys_by_id)


@lru_cache(maxsize=8000)
def _profile(text: str, packed_fields: bytes) -> Profile:
    """Kept from a rehearsal for the write that follows, and for the next citation of a much cited work."""
    return reference_profile(text, unpack_fields(text, packed_fields))
