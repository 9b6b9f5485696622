"""Reads a reference again once its work is known, so that a slip of the parser is not taken for the author's."""

import re
from dataclasses import replace
from itertools import pairwise

from citeapi.matching.findings import Finding
from citeapi.matching.profiles import BREAK, Profile, reference_profile, squashed, title_clauses, with_identifiers
from citeapi.model.records import Record, author_names
from citeapi.references.authors import split_authors
from citeapi.references.parsing import ParsedReference, parse_reference
from citeapi.verification.claims import YEAR, Claim
from citeapi.verification.spelling import is_other_script, latin_words
from citeapi.verification.venues import same_venue, venues_of

# In place of a title that the parser cut wrongly: one that it knows for a title wherever it stands.
_STAND_IN, _UNSPACED_STAND_IN = "A study of the effects of light on growth", "关于光照影响的研究"
_WORD = re.compile(r"[^\W_]+|&|\+\+")
_PUBLISHER = re.compile(
    r"press|publish|verlag|books?\b|\binc\b|\bltd\b|universit|associat|societ|institut|\b(?:acm|ieee|springer|elsevier"
    r"|wiley|routledge|sage|usenix|siam|pmlr|kaufmann|addison|taylor|curran|openreview)\b",
    re.IGNORECASE,
)
_VENUE_CUE = re.compile(r"(?i:\b(?:journal|proc\w*|conf\w*|symp\w*|workshop|transactions)\b)|^\W*[A-Z]\w*[A-Z]{2}\W*$")
_NOT_VENUES = frozenset(("USA", "PDF", "DOI", "URL", "ISBN", "PMID", "PMCID", "USSR", "Article", "Paper"))


def reread(claim: Claim, record: Record, work: Profile, title: Finding) -> Claim:
    """`title` is what the matcher found of it."""
    if not claim.segments:
        return claim
    if squashed(claim.profile.text) == squashed(work.title):
        return _with_fields(claim, {"title": claim.text})
    if title.stance == "not in reference" and "title" in claim.fields and _is_no_title(claim.fields["title"], record):
        claim = _with_fields(claim, {name: value for name, value in claim.fields.items() if name != "title"})
    elif work.title and squashed(claim.profile.title) != squashed(work.title):
        claim = _around_title(claim, record, work)
    known, stated = venues_of(record), claim.fields.get("container-title")
    if stated and (not known or _is_among(stated, known)):
        return claim
    if around := _around_venue(claim, record):
        return around
    venue = _overlooked_venue(claim, record, known)
    return _with_fields(claim, claim.fields | {"container-title": venue}) if venue else claim


def by_its_byline(claim: Claim) -> Claim | None:
    """The reference with all that stands before its title and year read as authors."""
    names = split_authors(claim.byline)
    return _with_fields(claim, claim.fields | {"author": names}) if names else None


def _is_no_title(title: str, record: Record) -> bool:
    """In a style without titles, the parser may make one of the names or the journal."""
    known = latin_words(" ".join([*author_names(record), *venues_of(record)]))
    words = (word for word in latin_words(title) if not word.isdigit() and word not in ("and", "et", "al"))
    return _is_among(title, venues_of(record)) or all(any(one.startswith(word) for one in known) for word in words)


def _with_fields(claim: Claim, fields: Record) -> Claim:
    return replace(claim, fields=fields, profile=reference_profile(claim.text, fields))


def _around_title(claim: Claim, record: Record, work: Profile) -> Claim:
    clauses = work.title.split(BREAK)
    spans = (_span(claim.text, squashed("".join(clauses[:count]))) for count in range(len(clauses), 0, -1))
    start, end = next(filter(None, spans), (0, 0))
    title = claim.text[start:end]
    if not title or (
        squashed(title_clauses(title)) != squashed(work.title) and title[-12:] in claim.fields.get("title", "")
    ):
        return claim
    stand_in = _UNSPACED_STAND_IN if is_other_script(title) else _STAND_IN
    parsed = _parsed_around(claim, claim.text[:start], stand_in, claim.text[end:], work)
    before, found, after = parsed.fields.get("title", "").partition(stand_in)
    if not found:
        return claim
    fields = with_identifiers(claim.text, parsed.fields)
    rest = after.strip(" .,:;?!\"”’'")
    is_sentence = after.startswith((". ", "? ", "?. ", "! ")) and bool(work.venue or work.arxiv)
    if rest and "container-title" not in fields and (is_sentence or _is_among(rest, venues_of(record))):
        fields["container-title"], after = rest, ""
    elif is_sentence and rest and record.get("container-title", "").startswith(rest):
        fields["container-title"], after = f"{rest}: {fields['container-title']}", ""
    numbers = {work.volume, work.first_page, work.last_page, str(work.year)}
    before, after = ("" if part.strip(" .,") in numbers else part for part in (before, after))
    # What precedes an opening quotation mark is prose, and what follows a closing one is not the title either.
    before = "" if before.rstrip().endswith(tuple('"“‘«《')) else before
    after = "" if re.match(r"[?!.,]?[\"”»》]", after) and not before else after
    segments = [(label, piece.replace(stand_in, title)) for label, piece in parsed.segments]
    return _with_fields(replace(claim, segments=segments), fields | {"title": before + title + after})


def _parsed_around(claim: Claim, head: str, stand_in: str, tail: str, work: Profile) -> ParsedReference:
    parsed = parse_reference(head + stand_in + tail, claim.parser or "crf")
    before, found, _ = parsed.fields.get("title", "").partition(stand_in)
    if found and set(latin_words(before)).isdisjoint(work.surnames):
        return parsed
    # The names misled the parser, so it is given plain ones.
    parsed = parse_reference(f"A. Smith and B. Jones. {stand_in}{tail}", claim.parser or "crf")
    fields = parsed.fields | {"author": split_authors(YEAR.split(head)[0].strip(" (.,:\"“‘'"))}
    segments = [("author", head), *(segment for segment in parsed.segments if segment[0] != "author")]
    if year := YEAR.search(head):
        fields, segments = fields | {"issued": {"date-parts": [[int(year[0])]]}}, [("year", year[0]), *segments]
    return ParsedReference(claim.text, segments, {name: value for name, value in fields.items() if value})


def _around_venue(claim: Claim, record: Record) -> Claim | None:
    """Where the venue stands there in full, and the parser gave part of it to a neighbour or took a name into it."""
    title, stated = claim.fields.get("title", ""), claim.fields.get("container-title", "")
    offset = claim.text.find(title) + len(title)
    span = _span(claim.text[offset:], squashed(title_clauses(record.get("container-title", ""))))
    if not span:
        return None
    venue = claim.text[offset:][slice(*span)]
    before, found, after = stated.partition(venue)
    names = {form for word in latin_words(" ".join(author_names(record))) for form in (word, word[0])}
    if stated.strip(" .,") not in venue and not (
        found and not title and not after and names.issuperset(latin_words(before))
    ):
        return None
    if title:
        return _with_fields(claim, claim.fields | {"container-title": venue})
    byline = YEAR.split(claim.text[: span[0]])[0].removesuffix("The ").strip(" (,:")
    claim = replace(claim, segments=[("author", byline), *(one for one in claim.segments if one[0] != "author")])
    return _with_fields(claim, claim.fields | {"container-title": venue, "author": split_authors(byline)})


def _span(text: str, letters: str) -> tuple[int, int] | None:
    """Where the text has words that spell these letters."""
    starts, ends, spelt = {}, {}, ""
    for word in _WORD.finditer(text) if letters else ():
        starts[len(spelt)] = word.start()
        spelt += {"&": "and", "++": "plusplus"}.get(word[0]) or "".join(latin_words(word[0]))
        ends[len(spelt)] = word.end()
    at = spelt.find(letters) if letters else -1
    while at >= 0 and not (at in starts and at + len(letters) in ends):
        at = spelt.find(letters, at + 1)
    return (starts[at], ends[at + len(letters)]) if at >= 0 else None


def _overlooked_venue(claim: Claim, record: Record, known: list[str]) -> str | None:
    """A venue that the parser called something else, or cut in two."""
    stated, labels = claim.fields.get("container-title"), [label for label, _ in claim.segments]
    after = (
        claim.segments[labels.index("title") + 1 :] if "title" in labels and "title" in claim.fields else claim.segments
    )
    named = [(label, piece.strip(" .,;:")) for label, piece in after if label not in ("other", "doi", "url", "author")]
    pieces = [piece for _, piece in named]
    joined = [f"{one} {other}" for one, other in pairwise(pieces)]
    if stated:  # A publisher that is named like the venue does not make another venue right.
        pieces, joined = pieces if stated in _NOT_VENUES else [], [both for both in joined if stated in both]
    if found := next((one for one in pieces + joined if _is_among(one, known)), None):
        return found
    if stated or not (known or record.get("type") == "article"):
        return None
    if "title" not in labels and "volume" in labels and (after_names := _after_the_names(claim, record)):
        return after_names
    for label, piece in named:
        is_venue = (label in ("publisher", "title") and "location" not in labels) or _VENUE_CUE.search(piece)
        if is_venue and piece not in _NOT_VENUES and not _PUBLISHER.search(piece) and piece != record.get("publisher"):
            return piece
    return None


def _after_the_names(claim: Claim, record: Record) -> str | None:
    """In a style without titles, the parser may take an unfamiliar journal for the last author's given names."""
    _, stop, tail = claim.byline.rpartition(". ")
    words, names = latin_words(tail), latin_words(" ".join(author_names(record)))
    return tail if stop and len(words) > 1 and "al" not in words and set(words).isdisjoint(names) else None


def _is_among(venue: str, known: list[str]) -> bool:
    return any(same_venue(venue, name, same_year=True) for name in known)
