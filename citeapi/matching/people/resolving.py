"""Groups mentions into persons: decisions first, then ORCID, then the strongest evidence within each block."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from itertools import combinations

from citeapi.matching.partition import Partition
from citeapi.matching.people.evidence import ENOUGH, Mention, affinity, coauthors_of, names_agree, profile
from citeapi.matching.people.names import PersonName, Spread, compatible, spread

# Among more namesakes than this, each is compared with its neighbours in order only, which bounds the time.
MAX_RIVALS = 300
_RECENT = 3


def resolve(
    mentions: Sequence[Mention],
    together: Iterable[Sequence[int]] = (),
    apart: Iterable[tuple[Collection[int], Collection[int]]] = (),
) -> list[list[int]]:
    """The persons, as sorted lists of indexes into `mentions`.

    Each list in `together` is one person, whatever the names. The two sides of a pair in `apart` never meet,
    which beats everything else; nor do two authors of a paper, or two ORCIDs.
    """
    people = _People(mentions, apart)
    orcids: defaultdict[str, list[int]] = defaultdict(list)
    blocks: defaultdict[str, list[int]] = defaultdict(list)
    for index, mention in enumerate(mentions):
        blocks[mention.name.block].append(index)
        if mention.orcid:
            orcids[mention.orcid].append(index)
    for group in (*together, *orcids.values()):
        people.join_all(group)
    for block in blocks.values():
        if len(block) > 1:
            _join_sure(people, mentions, block)
            _agglomerate(people, mentions, block)
    return people.listed()


class _People(Partition[int]):
    """A partition of the mentions. What is known of each part is kept under its leader."""

    def __init__(self, mentions: Sequence[Mention], apart: Iterable[tuple[Collection[int], Collection[int]]]) -> None:
        super().__init__(range(len(mentions)))
        self.profiles = {index: profile(mention) for index, mention in enumerate(mentions)}
        # The sides of difference n are n and ~n.
        self.sides: defaultdict[int, set[int]] = defaultdict(set)
        for number, pair in enumerate(apart):
            for side, indexes in zip((number, ~number), pair, strict=True):
                for index in indexes:
                    self.sides[index].add(side)

    def may_join(self, one: int, other: int) -> bool:
        first, second = self.profiles[one], self.profiles[other]
        return (
            first.papers.isdisjoint(second.papers)
            and len(first.orcids | second.orcids) < 2
            and not any(~side in self.sides[other] for side in self.sides[one])
        )

    def unite(self, one: int, other: int) -> int:
        kept, gone = (one, other) if len(self.members(one)) >= len(self.members(other)) else (other, one)
        self.join(kept, gone)
        self.profiles[kept].absorb(self.profiles.pop(gone))
        self.sides[kept] |= self.sides.pop(gone, set())
        return kept

    def join_all(self, group: Sequence[int]) -> None:
        """Joins each mention to the first earlier one that it may join."""
        heads: list[int] = []
        for index in group:
            own = self.leader(index)
            head = next((h for h in map(self.leader, heads) if h == own or self.may_join(h, own)), None)
            if head is None:
                heads.append(index)
            elif head != own:
                self.unite(head, own)


def _join_sure(people: _People, mentions: Sequence[Mention], block: list[int]) -> None:
    """Joins equal names that are rare or share a telling co-author, in linear time, so that few pairs remain."""
    holders: defaultdict[Hashable, list[int]] = defaultdict(list)
    for index in block:
        name = mentions[index].name
        if spread(name) is Spread.RARE:
            holders[name].append(index)
        elif len(name.first) > 1:
            for coauthor in sorted(coauthors_of(mentions[index])):
                if spread(coauthor) is not Spread.CROWDED:
                    holders[name, coauthor].append(index)
    for group in holders.values():
        # Where one paper has the name twice there are namesakes, whom only evidence can tell apart.
        if len({mentions[index].paper.key for index in group}) < len(group):
            continue
        if len({mentions[index].orcid for index in group} - {None}) > 1:
            continue
        for place, index in enumerate(group):
            for earlier in group[max(place - _RECENT, 0) : place]:
                one, other = people.leader(earlier), people.leader(index)
                if one != other and people.may_join(one, other):
                    people.unite(one, other)


def _agglomerate(people: _People, mentions: Sequence[Mention], block: list[int]) -> None:
    """In rounds: joins the best pairs first, then compares the parts that grew with their rivals again."""
    rivals = _rivals(people, mentions, block)
    grown = set(rivals)
    while grown:
        pairs = {(min(one, other), max(one, other)) for one in grown for other in rivals[one]}
        ranked = sorted((-score, pair) for pair in pairs if (score := _score(people, *pair)) >= ENOUGH)
        grown = set()
        for _, pair in ranked:
            one, other = (people.leader(index) for index in pair)
            if one != other and _score(people, one, other) >= ENOUGH:
                kept = people.unite(one, other)
                rivals[kept] = rivals.pop(one) | rivals.pop(other)
                grown.add(kept)
        grown &= people.profiles.keys()
        for one in grown:
            rivals[one] = {people.leader(index) for index in rivals[one]} - {one}


def _score(people: _People, one: int, other: int) -> float:
    first, second = people.profiles[one], people.profiles[other]
    # A shared name suffices, as a curator or an ORCID may have joined names that disagree.
    named = any(len(name.first) > 1 for name in first.names & second.names) or names_agree(first, second)
    return affinity(first, second) if named and people.may_join(one, other) else 0


def _rivals(people: _People, mentions: Sequence[Mention], block: list[int]) -> dict[int, set[int]]:
    """For each part, those with a compatible name."""
    bearers: defaultdict[PersonName, set[int]] = defaultdict(set)
    for index in block:
        bearers[mentions[index].name].add(people.leader(index))
    rivals: defaultdict[int, set[int]] = defaultdict(set)
    pairs = [(name, name) for name in bearers] + [pair for pair in combinations(bearers, 2) if compatible(*pair)]
    for name, second in pairs:
        others = sorted(bearers[second])
        for one in bearers[name]:
            start = max(min(bisect(others, one) - MAX_RIVALS // 2, len(others) - MAX_RIVALS), 0)
            for other in others[start : start + MAX_RIVALS]:
                if other != one:
                    rivals[one].add(other)
                    rivals[other].add(one)
    return rivals
