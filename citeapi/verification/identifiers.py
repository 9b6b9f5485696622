"""Checks the identifiers that a reference states."""

import re

from citeapi.matching.findings import Finding, Identifier
from citeapi.matching.profiles import Profile
from citeapi.model.identifiers import doi_readings
from citeapi.model.records import Record
from citeapi.verification.claims import Claim
from citeapi.verification.outcomes import AGREES, NOT_STATED, UNCHECKED, Difference, Outcome

KINDS = {"pmid": "PMID", "pmcid": "PMCID", "isbn": "ISBN"}


def check_doi(claim: Claim, record: Record, work: Profile, finding: Finding) -> Outcome:
    """An arXiv id counts as a DOI."""
    stated, known = claim.profile, work.doi or next(iter(values_of(work, "doi")), "")
    if stated.arxiv and work.arxiv and stated.arxiv != work.arxiv:
        return Difference(f"arXiv:{stated.arxiv}", f"arXiv:{work.arxiv}")
    if not stated.doi:
        return NOT_STATED if not stated.arxiv else AGREES if work.arxiv else UNCHECKED
    if _reads_as(stated.doi, known) or (finding is Identifier.CUT_SHORT and _is_broken(claim, known)):
        return AGREES
    if known := known or record.get("DOI", ""):
        return Difference(stated.doi, known)
    return UNCHECKED


def check_identity(claim: Claim, record: Record, work: Profile, kind: str) -> Outcome:
    if not (claim.profile.identities and (stated := values_of(claim.profile, kind))):
        return NOT_STATED
    if not (known := values_of(work, kind)):
        return UNCHECKED
    if set(stated) & set(known):
        return AGREES
    # A book has an ISBN for each binding.
    return Difference(stated[0], str(record.get(KINDS[kind], known[0])), doubt=kind == "isbn")


def fields_naming(stated: Profile, work: Profile) -> list[str]:
    """Those in which the reference has this work's identifier. A chapter has its book's ISBN."""
    has_doi = stated.doi and _reads_as(stated.doi, work.doi)
    fields = ["doi"] if has_doi or stated.arxiv == work.arxiv != "" else []
    if stated.identities and work.identities:
        kinds = ("pmid", "pmcid") if stated.venue or work.venue else KINDS
        fields += [kind for kind in kinds if set(values_of(stated, kind)) & set(values_of(work, kind))]
    return fields


def stated_identifier(stated: Profile, field: str) -> str:
    return (stated.doi or f"arXiv:{stated.arxiv}") if field == "doi" else values_of(stated, field)[0]


def values_of(profile: Profile, kind: str) -> list[str]:
    return [one.partition(":")[2] for one in profile.identities.split() if one.startswith(f"{kind}:")]


def _reads_as(stated: str, known: str) -> bool:
    return stated == known or known in doi_readings(stated)


def _is_broken(claim: Claim, doi: str) -> bool:
    """Whether a line break parted the DOI, or a lost space joined the next word to it."""
    if claim.profile.doi.startswith(doi):
        return bool(claim.parser and re.fullmatch(r"[.,;(\[]*[a-z][a-z:/.]+.*", claim.profile.doi[len(doi) :]))
    return doi in claim.text.lower().replace(" ", "")
