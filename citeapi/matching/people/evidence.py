"""What is known about the mentions of one presumed person, and how strongly two such sets belong together."""

import math
import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from citeapi.matching.people.names import PersonName, Spread, compatible, spread
from citeapi.matching.people.organisations import name_words, organisation_name
from citeapi.model.text import words

ENOUGH = 1.0
MAX_COAUTHORS = 50  # sharing a longer list says little
_EQUAL_NAMES = {Spread.RARE: 1.0, Spread.COMMON: 0.6, Spread.CROWDED: 0.2}
_VARIANT_NAMES = {Spread.RARE: 0.8, Spread.COMMON: 0.4, Spread.CROWDED: 0.1}
_COAUTHOR = {Spread.RARE: 1.0, Spread.COMMON: 0.8, Spread.CROWDED: 0.5}
_ORGANISATION, _CITATION, _SHARED_REFERENCE, _MOST_FOR_REFERENCES = 0.6, 0.8, 0.1, 0.5
_PLACE, _VENUE, _TOPIC = 0.5, 0.35, 1.5
_STEM = 6
_EMPTY_WORDS = frozenset(
    """a an the of on in for and to with by from at as is are its via using based towards toward new approach method
    system systems analysis study proceedings conference international journal workshop symposium annual
    university department institute school college science computer engineering technology research laboratory
    center national state usa united states china""".split()
)


class Paper(NamedTuple):
    """`work` is how `cited` would name this paper, if anything cites it."""

    key: Hashable
    authors: Sequence[PersonName]
    title: str = ""
    venue: str = ""
    work: Hashable = None
    cited: frozenset[Hashable] = frozenset()


class Mention(NamedTuple):
    paper: Paper
    name: PersonName
    affiliations: Sequence[str] = ()
    orcid: str | None = None


@dataclass
class Profile:
    names: set[PersonName] = field(default_factory=set)
    papers: set[Hashable] = field(default_factory=set)
    orcids: set[str] = field(default_factory=set)
    coauthors: set[PersonName] = field(default_factory=set)
    organisations: set[str] = field(default_factory=set)
    works: set[Hashable] = field(default_factory=set)
    cited: set[Hashable] = field(default_factory=set)
    places: Counter[str] = field(default_factory=Counter)
    venues: Counter[str] = field(default_factory=Counter)
    topics: Counter[str] = field(default_factory=Counter)

    def absorb(self, other: "Profile") -> None:
        for name, known in vars(self).items():
            known.update(getattr(other, name))


def profile(mention: Mention) -> Profile:
    paper = mention.paper
    return Profile(
        names={mention.name},
        papers={paper.key},
        orcids={mention.orcid} if mention.orcid else set(),
        coauthors=coauthors_of(mention),
        organisations={found.key for text in mention.affiliations if (found := organisation_name(text))},
        works={paper.work} - {None},
        cited=set(paper.cited),
        places=_terms(name_words(" ".join(mention.affiliations))),
        venues=_terms(words(re.sub(r"\d\w*", "", paper.venue))),
        topics=_terms(words(paper.title)),
    )


def coauthors_of(mention: Mention) -> set[PersonName]:
    authors = mention.paper.authors if len(mention.paper.authors) <= MAX_COAUTHORS else ()
    return {PersonName(name.block, name.given[:1]) for name in authors if name.block != mention.name.block}


def names_agree(one: Profile, other: Profile) -> bool:
    return all(compatible(name, second) for name in one.names for second in other.names)


@lru_cache(maxsize=1 << 16)
def name_weight(one: PersonName, other: PersonName) -> float:
    if "".join(one.given) == "".join(other.given):
        return _EQUAL_NAMES[min(spread(one), spread(other))]
    return _VARIANT_NAMES[max(spread(one), spread(other))]


def affinity(one: Profile, other: Profile) -> float:
    """At ENOUGH or more, two profiles whose names agree are one person."""
    return (
        max(name_weight(name, second) for name in one.names for second in other.names)
        + sum(sorted(_COAUTHOR[spread(name)] for name in one.coauthors & other.coauthors))
        + _ORGANISATION * (not one.organisations.isdisjoint(other.organisations))
        + _CITATION * (not one.works.isdisjoint(other.cited) or not other.works.isdisjoint(one.cited))
        + min(_SHARED_REFERENCE * len(one.cited & other.cited), _MOST_FOR_REFERENCES)
        + _PLACE * _cosine(one.places, other.places)
        + _VENUE * _cosine(one.venues, other.venues)
        + _TOPIC * _cosine(one.topics, other.topics)
    )


def _terms(found: list[str]) -> Counter[str]:
    return Counter({word[:_STEM] for word in found if word not in _EMPTY_WORDS})


def _cosine(one: Counter[str], other: Counter[str]) -> float:
    if one.keys().isdisjoint(other.keys()):
        return 0
    shared = sum(one[term] * other[term] for term in one.keys() & other.keys())
    return shared / (math.hypot(*one.values()) * math.hypot(*other.values()))
