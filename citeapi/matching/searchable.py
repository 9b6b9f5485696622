"""A reference made ready to be searched for the fields of many works."""

import re
from itertools import accumulate

from citeapi.matching.profiles import BREAK, Profile, squashed

_NUMBER = re.compile(r"\d\d*")  # re skips ahead to a first character, but not to a repeat
_PART = re.compile(r"[ |]*((?:part|teil) \w{1,5}|ii|iii|iv)\b")
_NOTICE = re.compile(r"\b(errat\w+|corrigend\w+|correction|retraction|addendum|reply|comment)(?: to| on| for)?[ |]*$")
_AND_OTHERS = re.compile(r"\bet(?: \|)? ?al\b|\band others\b")


class SearchableReference:
    """Fields are looked for in the whole string, so a parser's mistake does not hide them."""

    __slots__ = ("_numbers", "letters", "profile", "text", "title", "words")

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.text = profile.text or _as_text(profile)
        self.letters = squashed(self.text)
        self.title = squashed(profile.title)
        self.words = frozenset(self.text.split())
        self._numbers: list[str] | None = None  # cached_property takes a lock before Python 3.12

    @property
    def numbers(self) -> list[str]:
        if self._numbers is None:
            self._numbers = [number.lstrip("0") for number in _NUMBER.findall(self.text)]
        return self._numbers

    def has_number(self, number: str) -> bool:
        """`number` is a profile's, so it has no leading zero."""
        return number in self.words or (number in self.letters and number in self.numbers)

    @property
    def breaks(self) -> set[int]:
        """The offsets in `letters` at which a clause starts or ends."""
        return {0, *accumulate(map(len, self.text.replace(" ", "").split(BREAK)))}

    @property
    def qualified_title(self) -> str:
        """The title with an "Erratum" before it or a "Part II" after, which parsers give to other fields."""
        title = self.profile.title
        if not title or (start := self.text.find(title)) < 0:
            return title
        notice = _NOTICE.search(self.text[max(start - 40, 0) : start])
        part = _PART.match(self.text, start + len(title))
        return " ".join(filter(None, (notice and notice[1], title, part and part[1]))) if notice or part else title

    @property
    def names_only_some_authors(self) -> bool:
        return not self.words.isdisjoint(("al", "etal", "others")) and _AND_OTHERS.search(self.text) is not None


def _as_text(work: Profile) -> str:
    parts = (*work.surnames, work.title, work.venue, work.volume, work.issue, work.first_page, work.last_page)
    return f" {BREAK} ".join(part for part in (*parts, str(work.year or "")) if part)
