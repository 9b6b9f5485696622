"""A reference that is sought among works or other references. Seeking it a second time costs little."""

from citeapi.matching.candidates import shortlist
from citeapi.matching.comparison import Verdict, compare
from citeapi.matching.keys import reference_keys
from citeapi.matching.profiles import Profile
from citeapi.matching.searchable import SearchableReference


class Sought:
    """It is sought by its `keys`, and filed under its `stored_keys` if it comes to stand for a group."""

    __slots__ = ("_postings", "_probe", "_shortlist", "_stored", "_verdicts", "hints", "keys", "profile")

    def __init__(self, profile: Profile, keys: tuple[list[int], int, list[int]] | None = None) -> None:
        self.profile = profile
        self.keys, self._stored, self.hints = keys or reference_keys(profile)
        self._probe: SearchableReference | None = None
        self._verdicts: list[tuple[Profile, bool, Verdict]] = []
        self._postings: object = None

    def __reduce__(self) -> tuple[type["Sought"], tuple[object, ...]]:
        return Sought, (self.profile, (self.keys, self._stored, self.hints))

    @property
    def stored_keys(self) -> list[int]:
        return self.keys[: self._stored]

    def among_references(self, postings: dict[int, list[int]]) -> list[int]:
        """Its shortlist."""
        if postings is not self._postings:
            self._postings, self._shortlist = postings, shortlist(self.keys, postings, self.hints)
        return self._shortlist

    @property
    def probe(self) -> SearchableReference:
        self._probe = self._probe or SearchableReference(self.profile)
        return self._probe

    def verdict(self, other: Profile, other_way: bool = False) -> Verdict:
        """On the other as the work that it cites, or `other_way` as a reference to it."""
        for known, way, verdict in self._verdicts:
            if known == other and way == other_way:
                return verdict
        verdict = compare(SearchableReference(other), self.profile) if other_way else compare(self.probe, other)
        self._verdicts.append((other, other_way, verdict))
        return verdict
