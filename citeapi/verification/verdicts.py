"""Gives a verdict on each reference, from the work that it means or the nearest one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from citeapi.matching.candidates import find_candidates
from citeapi.matching.keys import identifier_keys, title_key
from citeapi.matching.preprints import is_preprint
from citeapi.matching.profiles import Profile, work_profile
from citeapi.matching.resolving import Match, compare_all, decide
from citeapi.verification.checked import Checked
from citeapi.verification.claims import Claim
from citeapi.verification.holdings import Holdings, KnownWork
from citeapi.verification.identifiers import fields_naming, stated_identifier
from citeapi.verification.nearness import Weighed, choose, has_title, is_near
from citeapi.verification.numbers import stated_year
from citeapi.verification.outcomes import Difference

# In the matcher's odds. However well the rest fits, a score must not vouch for a reference with a false field.
_MOST_ODDS = {"verified": math.inf, "differs": 2.0, "suspect": 0.2}
_ODDS_OF_AGREEING = 2.0


def verify(claims: Sequence[Claim], holdings: Holdings | None) -> list[Checked]:
    if not holdings:
        return [_dated(claim, Checked()) for claim in claims]
    key_lists = [_keys(claim) for claim in claims] + [_identifier_keys(claim.profile) for claim in claims]
    found = find_candidates(holdings.index, key_lists)
    searches = []
    for claim, entries, identified in zip(claims, found, found[len(claims) :], strict=False):
        compared = compare_all(claim.profile, entries + [entry for entry in identified if entry not in entries])
        linked = decide(claim.profile, compared)
        near = [match for match in compared if not match.entry.withdrawn and is_near(claim.profile, match)]
        searches.append((None if linked and linked.entry.withdrawn else linked, near))
    works = holdings.works([match.entry for linked, near in searches for match in (linked, *near) if match])
    return [_checked(claim, linked, near, works) for claim, (linked, near) in zip(claims, searches, strict=True)]


def _keys(claim: Claim) -> list[int]:
    """One with no year or venue may be a title alone."""
    keys, reference = claim.sought.keys, claim.profile
    return keys if reference.year and reference.venue else list(dict.fromkeys([*keys, title_key(reference.text)]))


def _identifier_keys(reference: Profile) -> list[int]:
    return identifier_keys(reference) if reference.doi or reference.arxiv or reference.identities else []


def _checked(claim: Claim, linked: Match | None, near: list[Match], works: Mapping[int, KnownWork]) -> Checked:
    if not (choice := choose(claim, linked, near, works)):
        return _dated(claim, Checked())
    chosen, assessment = choice.weighed, choice.weighed.assessment
    others = [match for match in near if match.entry.owner != chosen.match.entry.owner]
    result = Checked(
        found=choice.is_found,
        work=chosen.work,
        assessment=assessment,
        differences=dict(assessment.differences),
        published=_published(chosen, others, works),
        is_extracted=all(match.entry.profile.extracted for match in (chosen.match, *near) if match not in others),
    )
    _name_owners(result, chosen, others, works)
    if result.owners or (choice.bears_verdict and assessment.is_gross("author") and not result.is_extracted):
        result.verdict = "suspect"
    elif choice.bears_verdict:
        result.verdict = "differs" if result.differences else "verified"
    _dated(claim, result)
    if result.found:
        odds = chosen.match.verdict.odds if chosen.match.verdict.found else _ODDS_OF_AGREEING
        result.score = round(1 / (1 + math.exp(-min(odds, _MOST_ODDS[result.verdict]))), 4)
    return result


def _dated(claim: Claim, result: Checked) -> Checked:
    """A date in the future is suspect, but next year's is that of a work in press."""
    year = claim.profile.year
    is_future = year > date.today().year + 1 and stated_year(claim)
    if is_future and not (result.assessment and result.assessment.agrees("year")):
        known = result.differences.get("year", Difference(str(year), ""))
        result.differences["year"], result.verdict = replace(known, note="this date is in the future"), "suspect"
    return result


def _name_owners(result: Checked, chosen: Weighed, others: list[Match], works: Mapping[int, KnownWork]) -> None:
    """Marks each identifier that is of a work with another title. An extracted title is no proof of that."""
    stated = chosen.assessment.claim.profile
    owners = {
        name: works[other.entry.owner]
        for other in others
        if not (has_title(other) or other.entry.profile.extracted)
        for name in fields_naming(stated, other.entry.profile)
        if not chosen.assessment.agrees(name)
    }
    if chosen.assessment.is_gross("title") and not result.is_extracted:
        owners |= dict.fromkeys(chosen.identified_by, chosen.work)
    for name, owner in owners.items():
        given = result.differences.get(name, Difference(stated_identifier(stated, name), ""))
        result.differences[name] = replace(given, note=f"it belongs to another work: {owner.record.get('title', '')}")
    result.owners = owners


def _published(chosen: Weighed, others: list[Match], works: Mapping[int, KnownWork]) -> KnownWork | None:
    """For a reference to a preprint."""
    if not (is_preprint(chosen.assessment.claim.profile) or is_preprint(chosen.assessment.work)):
        return None
    for record in (chosen.work.record, *chosen.work.versions):
        if _is_published(work_profile(record)):
            return replace(chosen.work, record=record)
    versions = (other for other in others if has_title(other) and other.verdict.findings.author.degree)
    return next((works[other.entry.owner] for other in versions if _is_published(other.entry.profile)), None)


def _is_published(work: Profile) -> bool:
    return bool(work.venue) and not is_preprint(work)
