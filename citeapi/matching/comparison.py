"""Compares a reference with one work, field by field. `findings` has the weights."""

import math
from itertools import accumulate
from typing import NamedTuple

from rapidfuzz import fuzz

from citeapi.matching.authors import compare_authors
from citeapi.matching.findings import (
    MOST_FROM_NAMES,
    MOST_IN_DOUBT,
    PRIOR,
    UNRELATED,
    Authors,
    Field,
    Finding,
    Identifier,
    Issue,
    Pages,
    Title,
    Untitled,
    Venue,
    Version,
    Volume,
    Year,
    graded_authors,
    graded_title,
)
from citeapi.matching.identities import EXCLUSIVE
from citeapi.matching.profiles import Profile, squashed
from citeapi.matching.searchable import SearchableReference
from citeapi.matching.titles import Likeness, compare_titles, content_words
from citeapi.matching.venues import OTHER_VENUE, SAME_VENUE, venue_likeness
from citeapi.model.identifiers import doi_readings

_FIELDS = ("title", "author", "year", "venue", "volume", "issue", "pages", "doi")


class Findings(NamedTuple):
    """One for each field, then two that follow from those. `doi` covers arXiv ids too."""

    title: Finding
    author: Finding
    year: Finding
    venue: Finding
    volume: Finding
    issue: Finding
    pages: Finding
    doi: Finding
    version: Finding
    untitled: Finding


class Verdict(NamedTuple):
    """Positive `odds` mean a match. `weight` is the same evidence uncapped, for choosing between matches."""

    odds: float
    weight: float
    findings: Findings

    @property
    def found(self) -> bool:
        return self.odds > 0

    @property
    def score(self) -> float:
        return 1 / (1 + math.exp(-self.odds))

    @property
    def differences(self) -> list[str]:
        return [field for field, finding in zip(_FIELDS, self.findings, strict=False) if finding.contradicts]


_UNRELATED = Verdict(UNRELATED, UNRELATED, Findings(Title.OTHER, *[Field.NOT_COMPARED] * 9))


def compare(probe: SearchableReference, work: Profile) -> Verdict:
    title, doi = _title(probe, work), _identifier(probe.profile, work)
    if title is Title.OTHER and not doi.confirms and not probe.has_number(work.first_page or work.number):
        return _UNRELATED
    titled = title.degree is not None
    author, year, venue = _authors(probe, work), _year(probe, work), _venue(probe, work, titled)
    volume, issue, pages = _volume(probe, work), _issue(probe, work), _pages(probe, work)
    version = Version.NO_SIGN if pages.confirms or doi.confirms else _version(probe.profile, work, year, venue)
    needless = titled or title.contradicts or doi.confirms
    untitled = Untitled.NOT_NEEDED if needless else _untitled(probe, work, venue, volume, pages)

    named = title.weight + author.weight
    placed = year.weight + venue.weight + volume.weight + issue.weight + pages.weight + doi.weight
    placed = placed + version.weight + untitled.weight
    odds = PRIOR + min(named, MOST_FROM_NAMES) + placed
    if not doi.confirms and _may_be_another_work(title, pages):
        odds = min(odds, MOST_IN_DOUBT)
    findings = Findings(title, author, year, venue, volume, issue, pages, doi, version, untitled)
    return Verdict(odds, PRIOR + named + placed, findings)


def _may_be_another_work(title: Finding, pages: Finding) -> bool:
    """Authors write papers whose titles differ by a word; only the pages can show that it is a slip."""
    if title.name in (Title.OTHER.name, Title.CHANGED.name):
        return not pages.confirms
    if title.name in (Title.ABRIDGED.name, Title.WORDS_IN_TEXT.name):
        return pages is Pages.OTHER
    return title is Title.SEQUEL


def _version(reference: Profile, work: Profile, year: Finding, venue: Finding) -> Finding:
    other_form = (reference.form and work.form and reference.form != work.form) or _thesis_and_chapter(reference, work)
    if year.contradicts and other_form and venue.agrees:
        return Version.NAMESAKE_OF_PLACE
    if year.contradicts and (other_form or venue.contradicts):
        return Version.OTHER_YEAR_AND_PLACE
    return Version.OTHER_FORM if other_form else Version.NO_SIGN


def _thesis_and_chapter(one: Profile, other: Profile) -> bool:
    """A chapter shows no form, but its pages in a book tell it from the thesis that it grew from."""
    chapter = other if one.form == "thesis" else one if other.form == "thesis" else None
    return bool(chapter and chapter.venue and chapter.last_page and not chapter.form)


def _unrecorded(given: object) -> Finding:
    return Field.NOT_IN_RECORD if given else Field.NOT_IN_REFERENCE


def _title(probe: SearchableReference, work: Profile) -> Finding:
    if not work.title:
        return _unrecorded(probe.title)
    match = compare_titles(probe, work)
    if match.likeness >= Likeness.MAIN or match.likeness is Likeness.SEQUEL:
        return graded_title(match, bool(probe.title))
    if not probe.title:
        in_text = match.likeness is Likeness.ABRIDGED and match.shared > 3 * match.unshared
        return graded_title(match, parsed=False) if in_text else Field.NOT_IN_REFERENCE
    # In a style without titles the parser may take the journal, or a garbled name, for one.
    if work.venue and work.volume and _is_only_place(probe, work):
        return Field.NOT_IN_REFERENCE
    if match.likeness:
        return graded_title(match, parsed=True)
    same_script = (
        probe.title[0].isascii() == work.title[0].isascii() and probe.profile.is_romanised == work.is_romanised
    )
    return Title.OTHER if same_script else Title.OTHER_SCRIPT


def _is_only_place(probe: SearchableReference, work: Profile) -> bool:
    if venue_likeness(probe.profile.title, work.venue) >= SAME_VENUE and len(probe.title) <= len(work.venue) + 5:
        return True
    known = "".join(work.surnames) + squashed(work.venue)
    words = [word for word in content_words(probe.profile.title) if len(word) > 2 and not word.isdigit()]
    spare = max(len("".join(words)) / 3, 4)
    unexplained = accumulate(len(word) for word in words if not fuzz.partial_ratio(word, known, score_cutoff=70))
    return all(letters <= spare for letters in unexplained)


def _authors(probe: SearchableReference, work: Profile) -> Finding:
    given = probe.profile.surnames
    if not work.surnames:
        return _unrecorded(given)
    match = compare_authors(probe, work)
    if not match.shared:
        return Authors.OTHER if given else Authors.NOT_IN_REFERENCE
    return graded_authors(Authors.OVERLAP if given and _authors_differ(probe, work) else Authors.SAME, match)


def _authors_differ(probe: SearchableReference, work: Profile) -> bool:
    given = probe.profile.surnames
    if work.surnames[0] not in probe.words or not set(given[: len(work.surnames)]).issubset(work.surnames):
        return not probe.words.issuperset(work.surnames)
    return len(given) > len(work.surnames)


def _year(probe: SearchableReference, work: Profile) -> Finding:
    given = probe.profile.year
    if not work.year:
        return _unrecorded(given)
    if given == work.year:
        return Year.SAME
    if str(work.year) in probe.letters and str(work.year) not in (work.first_page, work.last_page, *work.title.split()):
        return Year.IN_TEXT
    if not given:
        return Year.TWO_DIGITS if str(work.year)[2:] in probe.numbers else Field.NOT_IN_REFERENCE
    return {1: Year.ONE_OFF, 2: Year.TWO_OFF}.get(abs(given - work.year), Year.OTHER)


def _names_venue(probe: SearchableReference, work: Profile) -> bool:
    letters = squashed(work.venue)
    return len(letters) >= 6 and fuzz.partial_ratio(letters, probe.letters, score_cutoff=80) > 0


def _venue(probe: SearchableReference, work: Profile, titled: bool) -> Finding:
    if not work.venue:
        return _unrecorded(probe.profile.venue)
    given = probe.profile.venue or ("" if titled else probe.profile.title)
    likeness = venue_likeness(given, work.venue) if given else 0.5
    if likeness >= SAME_VENUE or (not titled and _names_venue(probe, work)):
        return Venue.SAME
    if likeness < OTHER_VENUE and not (work.venue in probe.words or _names_venue(probe, work)):
        return Venue.OTHER
    return Venue.SIMILAR if probe.profile.venue else Field.NOT_IN_REFERENCE


def _volume(probe: SearchableReference, work: Profile) -> Finding:
    if not work.volume:
        return _unrecorded(probe.profile.volume)
    if probe.has_number(work.volume) or _runs_together(probe, work.volume, work.issue, work.first_page, str(work.year)):
        return Volume.SAME
    return Volume.OTHER if probe.profile.volume else Field.NOT_IN_REFERENCE


def _issue(probe: SearchableReference, work: Profile) -> Finding:
    if not work.issue or not probe.profile.issue:
        return _unrecorded(probe.profile.issue)
    return Issue.SAME if probe.has_number(work.issue) else Issue.OTHER


def _pages(probe: SearchableReference, work: Profile) -> Finding:
    first, last, given = work.first_page, work.last_page, probe.profile
    if len(work.number) > 1 and probe.has_number(work.number) and work.number not in (work.volume, work.issue, first):
        return Pages.SAME_NUMBER
    if not first:
        return _unrecorded(given.first_page)
    if first == "1":
        if given.first_page == "1":
            return Pages.SAME_FROM_ONE if last == given.last_page else Pages.BOTH_FROM_ONE
        return Pages.OTHER_NUMBERING if given.first_page else Field.NOT_IN_REFERENCE
    has_last = last and last != first and (given.last_page == last or probe.has_number(last))
    if has_last or (last != first and _runs_together(probe, first, last)):
        return Pages.SAME_RANGE if probe.has_number(first) or first + last in probe.letters else Pages.ONLY_LAST
    stands_alone = first in probe.words and not given.last_page
    is_repeated = first in (work.volume, work.issue)
    if first == given.first_page or (stands_alone and probe.numbers.count(first) > is_repeated):
        return Pages.OTHER_LAST if last and given.last_page not in ("", last) else Pages.SAME_FIRST
    if _runs_together(probe, first, str(work.year), last) or _runs_together(probe, work.volume, first):
        return Pages.SAME_FIRST
    if len(first) > 1 and _is_misread(first, probe):
        return Pages.MISREAD_FIRST
    if given.first_page in ("", "1"):
        return Pages.OTHER_NUMBERING if given.first_page else Field.NOT_IN_REFERENCE
    inside = last and int(first) < int(given.first_page) <= int(last) and not given.last_page
    return Pages.INSIDE if inside else Pages.OTHER


def _is_misread(number: str, probe: SearchableReference) -> bool:
    """Whether a word is the number with a letter for one digit, as scans have it."""
    for word in probe.words:
        if len(word) == len(number) and (word[0] == number[0] or word[-1] == number[-1]):
            wrong = [ours for ours, theirs in zip(word, number, strict=True) if ours != theirs]
            if len(wrong) == 1 and wrong[0].isalpha():
                return True
    return False


def _runs_together(probe: SearchableReference, number: str, *followers: str) -> bool:
    """Whether a number is there although the spaces around it were lost or misplaced."""
    if not number or number not in probe.letters:
        return False
    joined = [number + follower for follower in followers if follower]
    return any(len(both) >= 4 and both in probe.letters for both in joined)


def _identifier(reference: Profile, work: Profile) -> Finding:
    if (reference.doi and reference.doi == work.doi) or (reference.arxiv and reference.arxiv == work.arxiv):
        return Identifier.SAME
    if reference.doi and work.doi and work.doi in doi_readings(reference.doi):
        return Identifier.SAME
    if (reference.identities or work.identities) and _share_identity(reference, work):
        return Identifier.SAME
    if reference.doi and work.doi:
        cut_short = work.doi.startswith(reference.doi) or reference.doi.startswith(work.doi)
        return Identifier.CUT_SHORT if cut_short else Identifier.OTHER
    return Identifier.OTHER if reference.arxiv and work.arxiv else _unrecorded(reference.doi or reference.arxiv)


def _share_identity(reference: Profile, work: Profile) -> bool:
    """An ISBN or address counts only where the reference has nothing else, and an ISBN only for a whole book."""
    ours, theirs = ({*profile.identities.split(), f"doi:{profile.doi}"} - {"doi:"} for profile in (reference, work))
    if reference.title or reference.surnames:
        return any(identity.startswith(EXCLUSIVE) for identity in ours & theirs)
    return any(not (identity.startswith("isbn:") and work.venue and work.first_page) for identity in ours & theirs)


def _untitled(probe: SearchableReference, work: Profile, venue: Finding, volume: Finding, pages: Finding) -> Finding:
    located = pages.agrees or pages.confirms
    if not located and volume.agrees and not pages.contradicts:
        located = set(probe.numbers[1:]) <= {work.volume, work.issue, str(work.year), *work.venue.split()}
    kind = Untitled.LOCATED if located else Untitled.NOT_LOCATED
    return kind.graded(Untitled.VENUE * venue.weight + kind.weight)
