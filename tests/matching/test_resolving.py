import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from citeapi.matching.candidates import Candidate, MemoryKeyIndex
from citeapi.matching.grouping import cluster_references
from citeapi.matching.keys import reference_keys, stored_keys
from citeapi.matching.profiles import reference_profile, work_profile
from citeapi.matching.resolving import resolve
from citeapi.matching.seeking import Sought
from citeapi.model.records import clean_record
from citeapi.references.parsing import parse_reference
from tests.support.libraries import record

HELD = [
    record("Lazy locking", "Uma Adeyi; Per Holt; Ana Reis", 2014, key="locking14"),
    record("Lazy locking", "Uma Adeyi", 2015, key="locking15"),
    record("Greedy barge scheduling on narrow inland canals", "Wen Xu; Ola Berg", 2011, key="barges"),
    record("Kelp forests of the north. Part I", "Ivo Marr", 1999, key="kelp"),
    record("Supervised tagging of harbour seals", "Ivo Marr", 2001, key="seals"),
    record("Tar Accounts", "Tor Wik", 1987, key="book", type="book", publisher="Fjord"),
    record(
        "Rope", "Tor Wik", 1998, key="rope", container_title="Journal of Maritime History", volume="12", page="44-61"
    ),
    record("Façades of the old port: a survey in stone", "Léa Roux", 2008, key="facades", DOI="10.5555/facades"),
    record("Pointing with oars", "Kim Dahl", 1996, key="oars", container_title="Proceedings of ROW '96"),
    record("Приливы в северных морях", "Иван Петров", 1975, key="tides"),
    record("北方海域的潮汐观测研究", "王明", 2012, key="chinese"),
    record("An undated treatise on knots and splices", "Bo Lund", None, key="undated"),
    record("Regulations for lighthouse keepers in remote stations", "", 1930, key="anonymous"),
    record(None, "Eva Sand", 1960, key="untitled", container_title="Tidal Letters", volume="7", page="310"),
    record("Vitamin K in the diet of deep-sea fishermen", "Jo Olm", 1987, key="vitamin"),
    record("Sails and Masts of Five Centuries", "Al Nes", 1993, key="edited", type="book"),
    record("Fog signals by sound", "Al Nes", 2003, key="talk", type="paper-conference", container_title="Proc. SEA"),
]


def profile(text, parser="crf"):
    parsed = parse_reference(text, parser)
    return reference_profile(parsed.text, parsed.fields)


def catalogue_of(records):
    catalogue = MemoryKeyIndex()
    for number, item in enumerate(records):
        work = work_profile(clean_record(item))
        catalogue.add(Candidate(number, number, work), stored_keys(work))
    return catalogue


CATALOGUE = catalogue_of(HELD)
CASES = [
    ("Adeyi, U., Holt, P., Reis, A. (2014). Lazy locking.", "locking14", []),
    ("Adeyi, U. (2015). Lazy locking.", "locking15", []),
    ("Adeyi, U. Lazy locking.", None, None),
    ("Xu W, Berg O. Optimal barge scheduling on narrow inland canals. 2011", None, None),
    ("Xu W, Berg O. Greedy barge schedulling on narow inland canals. 2011", "barges", ["title"]),
    ("Xu W, Berg O. Erratum: Greedy barge scheduling on narrow inland canals. 2011", None, None),
    ("Xu W, Berg O. Greedy barge scheduling on narrow inland canals. 2012", "barges", ["year"]),
    ("I. Marr. Kelp forests of the north. Part II. 1999.", None, None),
    ("I. Marr. Unsupervised tagging of harbour seals. 2001.", None, None),
    ("Olm, J. (1987). Vitamin A in the diet of deep-sea fishermen.", None, None),
    ("Wik, T. (1987). Tar Accounts. Bergen: Fjord.", "book", []),
    ("T. Wik, J. Marit. Hist. 12, 44 (1998)", "rope", []),
    ("T. Wik, J. Marit. Hist. 12, 207 (1998)", None, None),
    ("Roux, L. (2008a). Fa&amp;#231;ades of the old port.", "facades", []),
    ("https://doi.org/10.5555/FACADES", "facades", []),
    ("Xu W, Berg O. Greedy barge scheduling on narrow inland canals. 2011. doi:10.5555/facades", "barges", []),
    ("Ek, B. A history of something else entirely. 1977. doi:10.5555/facades", None, None),
    ("K. Dahl. Pointing with oars. In ROW '96.", "oars", []),
    ("Петров И. Приливы в северных морях. Москва, 1975.", "tides", []),
    ("王明. 北方海域的潮汐观测研究. 2012.", "chinese", []),
    ("B. Lund. An undated treatise on knots and splices. 1921.", "undated", []),
    ("Regulations for lighthouse keepers in remote stations. London, 1930.", "anonymous", []),
    ("E. Sand. On neap tides. Tidal Letters 7, 310 (1960).", "untitled", []),
    ("Nes, A. (1993). Rigging a yawl. In Sails and Masts of Five Centuries, pages 3-19.", None, None),
    ("A. Nes. Fog signals by sound. Journal of Acoustics, 5(2):10-31, 2004.", None, None),
]


@pytest.mark.parametrize(("text", "key", "differences"), CASES)
def test_verdicts(text, key, differences):
    (match,) = resolve([Sought(profile(text))], CATALOGUE)
    assert (match and HELD[match.entry.id]["id"], match and match.verdict.differences) == (key, differences)


def test_unrelated_records_change_no_verdict_or_score():
    rng = random.Random(1)
    vocabulary = [word for item in HELD for word in item.get("title", "").split()]
    crowd = [
        record(" ".join(rng.choices(vocabulary, k=7)), f"Zed {rng.choice(['Xu', 'Wik', 'Adeyi', 'Marr'])}", 2011)
        for _ in range(5000)
    ]
    references = [Sought(profile(text)) for text, _, _ in CASES]
    assert resolve(references, catalogue_of(HELD + crowd)) == resolve(references, CATALOGUE)


@given(st.text(max_size=80) | st.text("0123456789 .,:-()IVaé²٣王|", max_size=40), st.sampled_from(["crf", "rules"]))
def test_junk_matches_nothing(text, parser):
    assert resolve([Sought(profile(text, parser))], CATALOGUE) == [None]


def test_spellings_of_one_work_form_a_group_and_its_other_versions_do_not_join():
    references = [
        "R. Aas and T. Moe. Learning to steer by the stars. Journal of Navigation, 14(2):101-120, 1992.",
        "Aas, R., & Moe, T. (1992). Learning to steer by the stars. J. Navig. 14, 101–120.",
        "[7] Aas R, Moe T. Learning to ste- er by the stars. J Navig. 1992;14:101-20.",
        "R. Aas and T. Moe. Learning to steer by the stars. Technical Report 90-4, Sea Institute, 1990.",
        "R. Aas and T. Moe. Learning to steer by the sun. Journal of Navigation, 15(1):7-30, 1993.",
        "Ibid.",
        "Ibid.",
    ]
    assert cluster_references(list(map(profile, references))) == [[0, 1, 2], [3], [4], [5], [6]]


@given(
    st.lists(st.sampled_from("Adeyi, U. 2014. Lazy locking of barges in narrow canals 12(3) 41-59 tide fog".split()))
)
def test_the_first_search_keys_are_the_stored_keys(words):
    keys, stored, _ = reference_keys(reference := profile(" ".join(words)))
    assert keys[:stored] == stored_keys(reference)
