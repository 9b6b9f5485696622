"""Compares lists of authors: who is added, left out, out of order, or has another name."""

import re
from collections.abc import Sequence

from citeapi.model.names import Name, is_initials
from citeapi.model.records import Record
from citeapi.references.authors import has_others, without_others
from citeapi.verification.claims import Claim
from citeapi.verification.names import Likeness, Person, compare_names, name_words, person_of, spells
from citeapi.verification.outcomes import AGREES, NOT_STATED, UNCHECKED, Difference, Outcome

_ELLIPSIS = re.compile(r"\. ?\. ?\.|…")
_INDEXED = re.compile(r"[^,]+, \d{4}, [^,a-z]+, [VP]\d")  # Web of Science names only the first author
_GLUED_AND = re.compile(r"\band(?=[A-Z])")
_PIECE = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)?")
_NOBODY = frozenset(("", "anon", "anonymous", "others", "etal", "al", "unknown", "na", "nd"))
_SEARCHED = 60  # how far from its place a name is sought
_SHOWN = 12


def check_authors(claim: Claim, record: Record) -> Outcome:
    role = "author" if "author" in claim.fields or "author" in record else "editor"
    if _agree_in_order(claim.fields.get(role, ()), record.get(role, ())):
        return AGREES
    stated = _people(claim.fields.get(role, ()))
    known = _people(record.get("author", ())) or _people(record.get("editor", ()))
    if not stated:
        return NOT_STATED
    if not known:
        return UNCHECKED
    if stated == known:
        return AGREES
    outcome = _compare(claim, stated, known, _is_open_list(record, "author"))
    if isinstance(outcome, Difference) and _is_badly_punctuated(claim, known):
        return AGREES
    if (
        isinstance(outcome, Difference)
        and "author" in record
        and "editor" in record
        and "container-title" not in record
    ):
        return AGREES if _compare(claim, stated, _people(record["editor"]), False) is AGREES else outcome
    return outcome


def _agree_in_order(stated: Sequence[Name], known: Sequence[Name]) -> bool:
    """Most lists do, and then only the names that are written differently need be read."""
    if len(stated) != len(known):
        return False
    for ours, theirs in zip(stated, known, strict=True):
        if ours != theirs and not (len(pair := _people((ours, theirs))) == 2 and compare_names(*pair) is Likeness.SAME):
            return False
    return bool(_people(stated[:1]))


def _people(names: Sequence[Name]) -> list[Person]:
    return [person for person in map(person_of, names) if "".join(person.words) not in _NOBODY]


def _is_open_list(record: Record, role: str) -> bool:
    custom = record.get("custom")
    return isinstance(custom, dict) and f"{role}-others" in custom


def _compare(claim: Claim, stated: list[Person], known: list[Person], record_has_more: bool) -> Outcome:
    pairs = _paired(stated, known)
    places = [place for place, _ in pairs.values()]
    added = [person for at, person in enumerate(stated) if at not in pairs]
    left_out = [place for place in _due(claim, places, len(known)) if not (known[place].is_body and places)]
    if (
        record_has_more
        and not left_out
        and places
        and all(person in stated[max(pairs) :] for person in added)
        and added
    ):
        return UNCHECKED
    notes = [
        f"the record {wording} {_listed(people, 3)}"
        for wording, people in (("does not have", added), ("also has", [known[place] for place in left_out]))
        if people
    ]
    renamed = [(stated[at], known[place]) for at, (place, likeness) in pairs.items() if likeness < Likeness.SAME]
    notes += [f"{ours.shown} is {theirs.shown} in the record" for ours, theirs in renamed[:3]]
    if places != sorted(places):
        notes.append("the order differs")
    if not notes:
        return AGREES
    are_others = 2 * len(added) > len(stated) and len(pairs) < max(len(known), 3)
    if not pairs and 2 * _surnames_in(claim.byline, known) >= len(stated):
        return Difference(claim.byline, _listed(known, _SHOWN), "the names could not be read", doubt=True)
    note = "these are other people" if not pairs else "; ".join(notes)
    return Difference(_listed(stated, _SHOWN), _listed(known, _SHOWN), note, gross=are_others, doubt=record_has_more)


def _surnames_in(byline: str, people: list[Person]) -> int:
    written = set(name_words(byline))
    return sum(len(person.family[-1]) > 3 and person.family[-1] in written for person in people if person.family)


def _paired(stated: list[Person], known: list[Person]) -> dict[int, tuple[int, Likeness]]:
    """For each stated name that the record has, its place there. The likest are paired first, and in order."""
    pairs: dict[int, tuple[int, Likeness]] = {}
    free = dict.fromkeys(range(len(known)))
    for least in (Likeness.SAME, Likeness.MISSPELT):
        expected = 0
        for at, person in enumerate(stated):
            if at not in pairs and free:
                after, before = range(expected, expected + _SEARCHED), range(max(expected - _SEARCHED, 0), expected)
                nearby = (place for places in (after, before, [len(known) - 1]) for place in places if place in free)
                for place in nearby:
                    if (likeness := compare_names(person, known[place])) >= least:
                        pairs[at] = place, likeness
                        del free[place]
                        break
            expected = pairs[at][0] + 1 if at in pairs else expected
    return dict(sorted(pairs.items()))


def _due(claim: Claim, places: list[int], count: int) -> list[int]:
    """The places of the authors who should be named and are not. "et al." stands for the last, "…" for the middle."""
    written = claim.text[: claim.text.find(claim.fields.get("title", "\n")[:30])] or claim.text
    if (
        has_others(written)
        or has_others(claim.byline)
        or _is_open_list(claim.fields, "author")
        or _INDEXED.match(claim.text)
    ):
        count = max(places, default=0) + 1
    is_elided = _ELLIPSIS.search(written) and len(places) > 1
    return sorted({*range(min(count, places[-2] + 1) if is_elided else count), count - 1}.difference(places))


def _is_badly_punctuated(claim: Claim, known: list[Person]) -> bool:
    """A missing comma makes one name of two, and a stray one two of one."""
    written = _GLUED_AND.sub(" ", without_others(claim.byline))
    is_shouted = written.isupper()
    pieces = (piece for piece in _PIECE.findall(written) if piece not in ("and", "und", "et"))
    words = [
        word for piece in pieces for word in ([piece] if is_initials(piece) and not is_shouted else name_words(piece))
    ]
    named = spells(words, [person for person in known if person.family])
    return named > 0 and not _due(claim, list(range(named)), len(known))


def _listed(people: Sequence[Person], most: int) -> str:
    more = f" and {len(people) - most} more" if len(people) > most else ""
    return ", ".join(person.shown for person in people[:most]) + more
