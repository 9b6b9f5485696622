"""Checks every field of a reference against one work."""

import re
from dataclasses import dataclass, replace

from citeapi.matching.comparison import Findings
from citeapi.matching.findings import Version
from citeapi.matching.preprints import is_preprint
from citeapi.matching.profiles import Profile
from citeapi.matching.titles import STOP_WORDS
from citeapi.model.records import Record
from citeapi.verification.authors import check_authors
from citeapi.verification.claims import Claim
from citeapi.verification.identifiers import KINDS, check_doi, check_identity
from citeapi.verification.names import Likeness, compare_names, person_of
from citeapi.verification.numbers import check_edition, check_issue, check_pages, check_volume, check_year
from citeapi.verification.outcomes import AGREES, NOT_STATED, UNCHECKED, Difference, Outcome
from citeapi.verification.rereading import by_its_byline, reread
from citeapi.verification.spelling import latin_words
from citeapi.verification.titles import check_title
from citeapi.verification.venues import WHOLE_WORKS, check_venue, same_venue

_LATER_VERSION = re.compile(r"(?:\dv|\b[Vv]ersion )(?:[2-9]|\d\d)\b")
_OF_ANY_PUBLISHER = STOP_WORDS | frozenset(
    "press university univ publishers publishing books verlag inc ltd co".split()
)


@dataclass
class Assessment:
    """`claim` is the reference as it was finally read, and `outcomes` has each field in the order of reporting."""

    claim: Claim
    record: Record
    work: Profile
    outcomes: dict[str, Outcome]
    other_version: bool  # a preprint is cited and its published form known, or the reverse

    def __post_init__(self) -> None:
        self.differences = {field: one for field, one in self.outcomes.items() if isinstance(one, Difference)}

    @property
    def unchecked(self) -> list[str]:
        return [field for field, outcome in self.outcomes.items() if outcome is UNCHECKED]

    def agrees(self, *fields: str) -> bool:
        return all(self.outcomes[field] is AGREES for field in fields)

    def is_gross(self, field: str) -> bool:
        return field in self.differences and self.differences[field].gross


def assess(claim: Claim, record: Record, work: Profile, findings: Findings) -> Assessment:
    """`work` is the record's profile, and `findings` are the matcher's for this pair."""
    claim = reread(claim, record, work, findings.title)
    authors = check_authors(claim, record)
    if authors is not AGREES and (other := by_its_byline(claim)):
        again = check_authors(other, record)
        authors = again if again is AGREES or (authors is NOT_STATED and findings.author.degree) else authors
    outcomes = {
        "title": check_title(claim, record, findings.title),
        "author": authors,
        "year": check_year(claim, record),
        "venue": check_venue(claim, record),
        "volume": check_volume(claim, record, work),
        "issue": check_issue(claim, record, work),
        "pages": check_pages(claim, record, work),
        "doi": check_doi(claim, record, work, findings.doi),
        **{kind: check_identity(claim, record, work, kind) for kind in KINDS},
        "edition": check_edition(claim, record),
        "publisher": _check_publisher(claim, record),
    }
    if findings.version is not Version.NO_SIGN and claim.profile.form in ("thesis", "report") and work.venue:
        outcomes["venue"] = Difference(f"a {claim.profile.form}", record["container-title"], doubt=True)
    outcomes |= _as_printings(outcomes, claim.profile.year - work.year)
    versions = _as_versions(claim, record, work, outcomes)
    return Assessment(
        claim, record, work, outcomes | versions, other_version=isinstance(versions.get("venue"), Difference)
    )


def _as_printings(outcomes: dict[str, Outcome], years_later: int) -> dict[str, Outcome]:
    """A paper is often online, or given at a meeting, the year before its journal prints it. Either year is right."""
    year, venue = outcomes["year"], outcomes["venue"]
    is_another_work = isinstance(title := outcomes["title"], Difference) and title.gross
    if not isinstance(year, Difference) or abs(years_later) != 1 or is_another_work:
        return {}
    if isinstance(venue, Difference):
        note = "this may be another printing of the work"
        return {"year": replace(year, doubt=True), "venue": replace(venue, note=venue.note or note, doubt=True)}
    return {"year": replace(year, doubt=True)} if outcomes["volume"] is AGREES else {}


def _as_versions(claim: Claim, record: Record, work: Profile, outcomes: dict[str, Outcome]) -> dict[str, Outcome]:
    """The outcomes that change where the reference or the record is of a preprint."""
    stated, venue = claim.profile, claim.fields.get("container-title")
    if is_preprint(work) and not is_preprint(stated):
        known = record.get("container-title") or ("arXiv" if work.arxiv else "a preprint")
        return {"venue": Difference(venue, known, "only the preprint is known", doubt=True)} if venue else {}
    if not is_preprint(stated):
        return {}
    # What a preprint server's reference gives as volume and pages is its identifier.
    changed: dict[str, Outcome] = dict.fromkeys(("volume", "issue", "pages"), NOT_STATED)
    if stated.arxiv == work.arxiv != "":
        number = stated.arxiv.rpartition("/")[2]
        # A later version has a later date.
        is_revised = _LATER_VERSION.search(claim.text) and 0 < stated.year - work.year < 10
        is_dated = (stated.year % 100 == int(number[:2]) and stated.year) or is_revised
        return changed | {"venue": AGREES if venue else NOT_STATED} | ({"year": AGREES} if is_dated else {})
    if work.venue and not is_preprint(work):
        venue = venue or ("arXiv" if stated.arxiv else "a preprint")
        changed["venue"] = Difference(venue, record["container-title"], "a published version is known", doubt=True)
    return changed


def _check_publisher(claim: Claim, record: Record) -> Outcome:
    """Only a whole work is placed by its publisher, whose imprints and mergers go by many names."""
    stated, known = claim.fields.get("publisher"), record.get("publisher")
    if not stated or "container-title" in claim.fields:
        return NOT_STATED
    if not known:
        return UNCHECKED
    ours, theirs = (
        {word[:4] for word in latin_words(name) if word not in _OF_ANY_PUBLISHER} for name in (stated, known)
    )
    bodies = (person_of({"literal": name}) for name in (stated, known))
    if ours & theirs or not ours or same_venue(stated, known) or compare_names(*bodies) is Likeness.SAME:
        return AGREES
    if record.get("type") not in WHOLE_WORKS:
        return UNCHECKED
    is_place = claim.parser and stated in str(record.get("publisher-place", ""))
    return NOT_STATED if is_place else Difference(stated, known, doubt=True)
