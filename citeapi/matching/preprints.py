"""Tells a preprint from the work as it was published."""

import re
from functools import lru_cache

from citeapi.matching.profiles import Profile

_SERVER = re.compile(
    r"\b(?:\w{0,6}[ae]?rxiv|corr|computing research repository|preprints?|e ?prints?|ssrn|research square|authorea)\b"
)
# bioRxiv and medRxiv number their papers; the journals of their publisher begin with a letter.
_DOI = re.compile(r"10\.1101/\d|10\.2139/ssrn|10\.21203/|10\.20944/|10\.26434/|10\.3123[45]/|10\.31219/|10\.36227/")


@lru_cache(maxsize=20_000)
def is_preprint_server(venue: str) -> bool:
    """`venue` is folded."""
    return _SERVER.search(venue) is not None


def is_preprint(profile: Profile) -> bool:
    """Of a work, or of a reference. One that names a journal and an arXiv id means the article."""
    if profile.venue:
        return is_preprint_server(profile.venue)
    return bool(_DOI.match(profile.doi) if profile.doi else profile.arxiv and not profile.first_page)
