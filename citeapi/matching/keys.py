"""Hashed keys that bring a reference together with its likely matches. Raise VERSION when they or profiles change."""

import re
from collections.abc import Iterable
from hashlib import blake2b
from struct import Struct
from typing import NamedTuple

from citeapi.matching.identities import ABOUT, EXCLUSIVE
from citeapi.matching.profiles import BREAK, Profile, squashed, title_clauses
from citeapi.matching.titles import content_words
from citeapi.matching.venues import venue_words
from citeapi.model.identifiers import doi_readings
from citeapi.model.notices import unmarked_title
from citeapi.model.records import Record

VERSION = "2"
_STRONG = ("doi:", "arxiv:", "title:", "text:", "at:", "pmid:", "pmcid:", "isbn:", "url:", ABOUT)
_HASH, _SIGNED = blake2b(digest_size=8), Struct(">q")
_STEM = 5
_STORED_RUNS = 4
_NUMBER = re.compile(r"\d+")


def identity_keys(profile: Profile) -> list[int]:
    """The keys that a duplicate or another version shares: identifiers, title and main title."""
    return _hashed(_identity(profile) + [one for one in profile.identities.split() if one.startswith(EXCLUSIVE)])


def stored_keys(profile: Profile) -> list[int]:
    """The keys under which a work, or a reference that stands for a group, is filed."""
    return _hashed(_stored(profile, _stems(profile.title)))


class ReferenceKeys(NamedTuple):
    """It is sought by `all`, and filed under the first `stored`.

    `hints` are strong, but too many works share a volume and page to compare all their references.
    """

    all: list[int]
    stored: int
    hints: list[int]


def search_keys(reference: Profile) -> list[int]:
    """The stored keys that a reference's work may have, though the reference is wrong in places."""
    return reference_keys(reference).all


def reference_keys(reference: Profile) -> ReferenceKeys:
    stems = _stems(reference.title)
    stored = dict.fromkeys(_stored(reference, stems))
    keys = [*stored, *_runs(stems[_STORED_RUNS : 2 * _STORED_RUNS + 2]), *_other_dois(reference)]
    if reference.surnames and reference.year:
        keys += (f"{reference.surnames[0]} in {reference.year + step}" for step in (-1, 1) if len(reference.title) < 30)
    if not (reference.title and reference.surnames and reference.year and reference.venue):
        keys += _from_whole_text(reference)
    hashes = _hashed(keys := list(dict.fromkeys(keys)))
    hints = [hashed for key, hashed in zip(keys, hashes, strict=True) if key[:3] == "at:"]
    return ReferenceKeys(hashes, len(stored), hints)


def identifier_keys(reference: Profile) -> list[int]:
    """Those under which the works with the reference's identifiers are filed."""
    return _hashed(_identity(reference._replace(title="")) + _other_dois(reference) + reference.identities.split())


def title_key(title: str) -> int:
    return _hashed([f"title:{squashed(title)}"])[0]


def notice_keys(work: Record) -> list[int]:
    """Those under which the notices about a work are filed."""
    title = squashed(title_clauses(unmarked_title(work.get("title", ""))))
    return _hashed(ABOUT + name for name in (work.get("DOI"), title) if name)


def _other_dois(reference: Profile) -> list[str]:
    return [f"doi:{doi}" for doi in doi_readings(reference.doi)[1:]] if reference.doi else []


def _identity(profile: Profile) -> list[str]:
    whole, main = squashed(profile.title), squashed(profile.title.partition(BREAK)[0])
    named = (("doi:", profile.doi), ("arxiv:", profile.arxiv), ("title:", whole), ("title:", main))
    return [kind + value for kind, value in named if value]


def _stored(profile: Profile, stems: list[str]) -> list[str]:
    keys = _identity(profile) + profile.identities.split()
    keys += _runs(stems[: _STORED_RUNS + 2]) + _runs(stems[-3:])
    if profile.surnames and stems:
        keys += (f"{profile.surnames[0]} on {stems[0]}", f"{profile.surnames[0]} on {stems[-1]}")
    if profile.year:
        keys += (f"{surname} in {profile.year}" for surname in profile.surnames[:2])
    if profile.volume:
        keys += _places(profile.volume, profile.first_page, profile.year)
        keys += _places(profile.volume, profile.number, profile.year)
        if profile.surnames:
            keys.append(f"{profile.surnames[0]} in {profile.volume}")
        if venue := venue_words(profile.venue):
            keys.append(f"at {venue[-1][:3]} {profile.volume} {profile.year}")
    if profile.text and not stems and not profile.doi:
        keys.append(f"text:{squashed(profile.text)}")
    return keys


def _from_whole_text(reference: Profile) -> list[str]:
    """Keys that do not trust the parser: from any words, and any numbers, of the string."""
    keys = _runs(_stems(reference.text))[:30]
    numbers = [number.lstrip("0") for number in _NUMBER.findall(reference.text)[-6:]]
    years = {number for number in numbers if len(number) == 4 and "1500" < number < "2100"}
    others = [number for number in numbers if number not in years]
    names = [word for word in reference.text.split() if len(word) > 1 and word.isalpha()][:5]
    keys += (f"{name} in {number}" for name in names for number in (*years, *others[:1]))
    for place, volume in enumerate(others):
        for page in others[place : place + 3]:
            keys += _places(volume, page, reference.year)
    keys += (f"title:{squashed(clause)}" for clause in reference.text.split(BREAK)[:20] if len(clause.encode()) > 6)
    return keys


def _places(volume: str, page: str, year: int) -> list[str]:
    return [f"at:{volume} {page}", f"page {page} {year}"] if page else []


def _stems(text: str) -> list[str]:
    return [word[:_STEM] for word in content_words(text)]


def _runs(stems: list[str]) -> list[str]:
    return list(map(" ".join, zip(stems, stems[1:], stems[2:], strict=False)))


def is_strong(key: int) -> bool:
    """Whether sharing this one key is reason enough to compare."""
    return bool(key & 1)


def _hashed(keys: Iterable[str]) -> list[int]:
    hashed = []
    for key in dict.fromkeys(keys):
        (digest := _HASH.copy()).update(key.encode())
        hashed.append(_SIGNED.unpack(digest.digest())[0] & -2 | key.startswith(_STRONG))
    return hashed
