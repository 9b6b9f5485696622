import random
from collections import defaultdict

from citeapi.library.checking import check_library
from citeapi.matching.candidates import MAX_POSTINGS
from citeapi.store.match_keys import CitationKeyIndex, KnownPostings
from tests.support.libraries import record

EXTREMES = [-(2**63), -1, 0, 1, 2**63 - 1]


def test_the_buckets_behave_as_a_plain_table_would(shelf):
    rng, plain, filed = random.Random(1), defaultdict(list), {}
    # Keys that begin alike fill the rows of the lower levels.
    keys = [rng.getrandbits(rng.choice([50, 55, 64])) - 2**63 for _ in range(4000)] + EXTREMES
    with shelf.library.database.write() as connection:
        remembering = CitationKeyIndex(connection, KnownPostings())
        for turn in range(12):
            new = {n: rng.sample(keys, 8) + rng.sample(EXTREMES, n % 40 == 0) for n in rng.sample(range(1, 2**32), 90)}
            gone = {number: filed.pop(number)[turn % 2 :] for number in rng.sample(sorted(filed), len(filed) // 20)}
            remembering.add_keys(new.items())
            remembering.remove(gone.items())
            filed |= new
            for number, own in new.items():
                for key in own:
                    plain[key].append(number)
            for number, own in gone.items():
                for key in own:
                    plain[key].remove(number)
            expected = {key: sorted(ids) for key, ids in plain.items() if ids}
            for index in (remembering, CitationKeyIndex(connection)):
                assert {key: sorted(ids) for key, ids in index.postings(keys).items()} == expected
    assert set(shelf.sql("SELECT key, id FROM citation_key")) == {(key, n) for key, ids in plain.items() for n in ids}
    assert shelf.sql("SELECT max(slot) > 2 ^ 14, max(length(entries)) < 2000 FROM citation_key_bucket") == [
        (True, True)
    ]


def test_a_key_that_too_many_share_takes_no_room_and_is_no_damage(shelf):
    cites = [f"Quill, A. (2001). The {n}th survey of moss bed {n * 7919}." for n in range(3 * MAX_POSTINGS)]
    shelf.add(record("Mosses", cites=cites + ["Ibid."] * 2 * MAX_POSTINGS), record("Ferns", cites=cites[-1:]))
    with shelf.library.database.read() as connection:
        common = (index := CitationKeyIndex(connection)).common_keys()
        assert common and index.postings(common) == {}
    assert shelf.sql("SELECT count(*) FROM citation_key WHERE key = ANY(%s)", list(common)) == [(len(common),)]
    assert shelf.sql("SELECT count(*) FROM citation_group WHERE size = 2") == [(1,)]
    assert list(check_library(shelf.library)) == []
