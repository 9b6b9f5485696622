"""Which known work a reference means, or comes closest to, where the matcher links none."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from citeapi.matching.comparison import Findings
from citeapi.matching.findings import Title
from citeapi.matching.profiles import Profile, squashed, work_profile
from citeapi.matching.resolving import Match
from citeapi.verification.assessment import Assessment, assess
from citeapi.verification.claims import Claim
from citeapi.verification.holdings import KnownWork
from citeapi.verification.identifiers import fields_naming
from citeapi.verification.titles import is_distinctive

_SAME_TITLES = {finding.name for finding in (Title.EQUAL, Title.MAIN, Title.MISSPELT, Title.MISSPELT_IN_TEXT)}
_NEAR_TITLES = {finding.name for finding in (Title.ABRIDGED, Title.CHANGED, Title.WORDS_IN_TEXT)}


def has_title(match: Match) -> bool:
    return match.verdict.findings.title.name in _SAME_TITLES


def is_near(reference: Profile, match: Match) -> bool:
    """Whether its record is worth fetching."""
    found = match.verdict.findings
    if has_title(match) or fields_naming(reference, match.entry.profile):
        return True
    has_authors, is_placed = found.author.degree is not None, found.pages.confirms and found.volume.agrees
    if found.title.stance == "not in reference":
        return has_authors + found.pages.confirms + found.volume.agrees >= 2
    return found.title is not Title.SEQUEL and (is_placed or (found.title.name in _NEAR_TITLES and has_authors))


@dataclass(frozen=True)
class Weighed:
    """A work with every field of the reference checked against it."""

    match: Match
    work: KnownWork
    assessment: Assessment

    @classmethod
    def of(cls, claim: Claim, match: Match, works: Mapping[int, KnownWork]) -> "Weighed":
        work = works[match.entry.owner]
        each = [assess(claim, one, work_profile(one), match.verdict.findings) for one in (work.record, *work.versions)]
        return cls(match, work, min(each, key=lambda one: len(one.differences)) if work.versions else each[0])

    @property
    def findings(self) -> Findings:
        return self.match.verdict.findings

    @property
    def identified_by(self) -> list[str]:
        return fields_naming(self.assessment.claim.profile, self.match.entry.profile)

    def is_another_form(self) -> bool:
        """A book, thesis or report has the title of the article that reviews it or that grew from it."""
        stated, work = self.assessment.claim, self.assessment.work
        if self.findings.doi.confirms or self.findings.pages.confirms or not work.venue:
            return False
        is_book = "publisher" in stated.fields and not stated.fields.keys() & {"container-title", "volume"}
        is_unpublished = stated.profile.form in ("thesis", "report") and not self.match.verdict.found
        return bool((is_book and work.volume) or is_unpublished) and self._differs_in("year", "author", "venue")

    def is_close(self) -> bool:
        """Whether it is worth showing."""
        assessment = self.assessment
        if self.is_meant():
            return True
        if has_title(self.match):
            return is_distinctive(assessment.work.title) or assessment.agrees("author")
        if self.findings.title.name in _NEAR_TITLES:
            return self.findings.title.weight > 0 and not assessment.is_gross("author")
        is_one_slip = assessment.agrees("author") and len(assessment.differences) < 2
        return is_one_slip or assessment.agrees("venue", "volume", "pages")

    def is_meant(self) -> bool:
        """Whether the reference is surely to this work, so that a verdict may rest on it."""
        assessment = self.assessment
        if self.identified_by:
            return True
        if self.is_another_form() or self._is_another_letter():
            return False
        if has_title(self.match) or assessment.agrees("title"):
            if is_distinctive(assessment.claim.profile.title) and is_distinctive(assessment.work.title):
                return True
            if assessment.agrees("author", "venue", "volume") and self._differs_in("year"):
                return True
            return assessment.agrees("author", "year") and not self._differs_in("volume", "issue", "pages")
        if self.findings.title.name in _NEAR_TITLES:
            is_placed = assessment.agrees("author", "year", "venue") and not self._differs_in("volume", "pages", "doi")
            return is_placed and self.findings.title.weight > 0
        is_one_slip = assessment.agrees("author", "pages") and len(assessment.differences) == 1
        is_placed = (is_one_slip and self.findings.pages.confirms) or assessment.agrees("venue", "volume", "pages")
        return is_placed and not self._differs_in("title")

    def is_borne_out(self) -> bool:
        """Whether the fields single the work out, though the matcher's weights fell short."""
        assessment = self.assessment
        if assessment.differences or not self.is_meant():
            return False
        if not assessment.agrees("title"):
            return assessment.agrees("author", "venue", "volume", "pages")
        return assessment.agrees("author") or squashed(assessment.claim.profile.title) == squashed(
            assessment.work.title
        )

    def _is_another_letter(self) -> bool:
        """Letters on one subject share a title, and so do the reviews of one book."""
        work = self.assessment.work
        is_short = work.volume and work.first_page and int(work.last_page or work.first_page) - int(work.first_page) < 2
        return bool(is_short) and self.assessment.is_gross("author") and self._differs_in("pages")

    def _differs_in(self, *fields: str) -> bool:
        return not self.assessment.differences.keys().isdisjoint(fields)


class Choice(NamedTuple):
    weighed: Weighed
    is_found: bool
    bears_verdict: bool


def choose(claim: Claim, linked: Match | None, near: Sequence[Match], works: Mapping[int, KnownWork]) -> Choice | None:
    if linked and not (own := Weighed.of(claim, linked, works)).is_another_form():
        return Choice(own, is_found=True, bears_verdict=True)
    best: dict[int, Match] = {}
    for match in sorted(near, key=lambda match: (-match.verdict.weight, match.entry.ordinal)):
        best.setdefault(match.entry.owner, match)
    close = [one for match in best.values() if (one := Weighed.of(claim, match, works)).is_close()]
    if agreeing := [one for one in close if one.is_borne_out()]:
        # A work that is held twice cannot be linked, yet a reference that agrees with both copies is right.
        is_alone = len(agreeing) == 1
        return Choice(agreeing[0], is_alone, bears_verdict=is_alone or agreeing[0].assessment.agrees("author"))
    if meant := [one for one in close if one.is_meant()]:
        return Choice(meant[0], is_found=False, bears_verdict=all(one.assessment.differences for one in meant))
    return Choice(close[0], is_found=False, bears_verdict=False) if close else None
