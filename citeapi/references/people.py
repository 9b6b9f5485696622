"""Splitting a list of personal names, whichever way round they are written."""

import re
from functools import lru_cache

from citeapi.model.names import PARTICLES, Name, is_initials, split_name

_SAME_AUTHOR_WORDS = "ders dies id idem ead eadem ibid ibidem ebd".split()
_SAME_AUTHOR = re.compile(rf"(?i:{'|'.join(_SAME_AUTHOR_WORDS)})\W*")
_SEPARATOR = re.compile(r"[;；&]|/(?!\w{1,12}\))|\b(?:and|AND|und|et|и)\b(?!-)| u\. |\.{3,4}|…")
# These also stand inside surnames, such as "Ortega y Gasset".
_WEAK_SEPARATOR = re.compile(r" (?:y|e|en|[-–—]) ")
# A raised dot parts people, but joins the names of a foreigner in Chinese or Japanese.
_COMMAS = re.compile(r"[，、،]|·(?![\u4e00-\u9fff])|・(?![\u30a1-\u30fc])")
_CLOSING_STOP = re.compile(r"\.(?<=\w\w\.)(?=[ :()]*+(?:,|$))")
_GLUED_INITIAL = re.compile(r"\.(?<=\b[A-Z]\.)(?=[A-Z][a-z]{2}|[A-Z][a-z]\b(?!\.))")
_SUFFIX = re.compile(r"(?:[JS]r|III?|2nd|3rd)\.?")
_SUFFIX_INSIDE = re.compile(r" ([JS]r\.?|III|2nd|3rd)(?=,|$)")
# What `is_initials` does not know: "ABCD" and "Yu.A."
_LONG_INITIALS = re.compile(r"[A-Z]{4}|(?:[A-Z][a-z]?\.-?){1,3}[A-Z][a-z]?\.?")

# Most lists have only such words, in one order, and need none of the rules below. A test keeps the results equal.
_SPECIAL = "|".join(word.title() for word in (*sorted(PARTICLES), *_SAME_AUTHOR_WORDS, "jr", "sr"))
_WORD = rf"(?!(?:{_SPECIAL})\b)[A-ZÀ-ÖØ-Þ][a-zß-öø-ÿ][A-Za-zß-öø-ž]*+(?>-(?!and|et|und)[A-Za-z][a-z]++)?+"
_INITIALS = r"[A-Z]\.(?>[ -]?[A-Z]\.)?+"
_JOINT = r"(?:,? (?:and|&) |, |\Z)"
_GIVEN_FIRST = re.compile(rf"((?>(?:{_WORD}|{_INITIALS}|[A-Z]) (?=[A-ZÀ-Þ])){{1,4}}+)({_WORD}){_JOINT}|.+", re.S)
_FAMILY_FIRST = re.compile(rf"({_WORD}), ({_INITIALS}){_JOINT}|.+", re.S)


def split_people(text: str) -> list[Name]:
    """The people in a list that has nothing but their names."""
    return _plain_people(text) or _people_by_rules(text)


def _plain_people(text: str) -> list[Name]:
    """Nothing unless the whole list is plain. Each pattern takes whatever is not as a last match with empty groups."""
    if (names := _GIVEN_FIRST.findall(text)) and names[-1][0]:
        return [{"family": family, "given": given[:-1]} for given, family in names]
    if (names := _FAMILY_FIRST.findall(text)) and names[-1][0]:
        return [{"family": family, "given": given} for family, given in names]
    return []


def _people_by_rules(text: str) -> list[Name]:
    text = _GLUED_INITIAL.sub(". ", (text if text.isascii() else _COMMAS.sub(",", text)).replace(" .", "."))
    pieces = _SEPARATOR.split(text)
    if _WEAK_SEPARATOR.search(text):
        pieces = [half for piece in pieces for half in _cut_at_weak_separators(piece)]
    groups = [parts for parts in map(_parts, pieces) if parts and not _SAME_AUTHOR.fullmatch(parts[0])]
    if len(groups) == 2 and len(groups[1]) == 1 and " " not in groups[1][0]:
        surnames = groups[0] + groups[1]
        if all(len(part) > 1 and part.istitle() and part.isalpha() for part in surnames):  # "Holt, Imre and Dunn"
            return [{"family": part} for part in surnames]
    is_one_a_group = len(groups) > 1 and (";" in text or "/" in text)
    return [_name(name).copy() for parts in groups for name in _pair_up(parts, is_one_a_group and len(parts) == 2)]


def _cut_at_weak_separators(group: str) -> list[str]:
    first, *further = _WEAK_SEPARATOR.split(group)
    pieces = [first]
    for joint, piece in zip(_WEAK_SEPARATOR.findall(group), further, strict=True):
        name_is_complete = pieces[-1].endswith((".", ",")) or pieces[-1].count(",") % 2
        if "," not in pieces[-1] and _only_initials(pieces[-1].split()):  # "J. - P. Holt"
            pieces[-1] += joint.strip() + piece
        elif name_is_complete or " " in piece.partition(",")[0].strip():
            pieces.append(piece)
        else:
            pieces[-1] += joint + piece
    return pieces


def _parts(group: str) -> list[str]:
    parts = [part.strip(" :()[]") for part in _CLOSING_STOP.sub("", group).split(",")]
    return [part for part in parts if part[:1].isalpha() or any(map(str.isalpha, part))]


def _pair_up(parts: list[str], is_one_person: bool) -> list[str]:
    """Rejoins the comma-separated parts that belong to one person."""
    names: list[str] = []
    awaits_given = False
    for place, part in enumerate(parts):
        words = part.split()
        if names and len(part) < 5 and _SUFFIX.fullmatch(part):
            names[-1] += f", {part}"
        elif names and (awaits_given or ("." in part and "," in names[-1])) and _only_initials(words):
            names[-1] += f", {part}"
            awaits_given = False
        elif awaits_given and _lacks_comma(words, parts[place + 1 : place + 2]):
            names[-1] += f", {words[0]}"
            names.append(words[1])
        elif awaits_given and (is_one_person or _is_one_surname(names[-1], words) or (place == 1 and _is_given(words))):
            names[-1] += f", {part}"
            awaits_given = False
        else:
            names.append(part)
            # In scripts without capitals, a comma parts people and not the halves of a name.
            is_cased = part.lower() != part.upper()
            awaits_given = is_cased and ((len(words) == 1 and part.isupper()) or not any(map(_are_initials, words)))
    return names


@lru_cache(maxsize=20_000)
def _are_initials(word: str) -> bool:
    return is_initials(word) if word.isupper() else "." in word and _LONG_INITIALS.fullmatch(word) is not None


def _only_initials(words: list[str]) -> bool:
    return all(word in PARTICLES or word.count(".") * 2 >= len(word) - 1 or _are_initials(word) for word in words)


def _lacks_comma(words: list[str], following: list[str]) -> bool:
    """As the middle of "Holt, A. Imre, B."."""
    if len(words) != 2 or not words[0].endswith(".") or not following:
        return False
    return is_initials(words[0]) and not is_initials(words[1]) and _only_initials(following[0].split())


def _is_given(words: list[str]) -> bool:
    """As "Ana" or "Ana M." after "Soto Prado"."""
    return len(words) == 1 or (len(words) == 2 and words[1].endswith(".") and is_initials(words[1]))


def _is_one_surname(part: str, following: list[str]) -> bool:
    """With a capital, a particle may be a given name: "Van Holt, Ann" is one person, and "Bin Wu, Ann Holt" two."""
    *particles, _ = part.split()
    if particles and particles[0].lower() not in PARTICLES:
        return False
    if all(word in PARTICLES for word in particles):
        return True
    return all(word.lower() in PARTICLES for word in particles) and _is_given(following)


@lru_cache(maxsize=20_000)
def _name(text: str) -> Name:
    suffix = _SUFFIX_INSIDE.search(text)
    if suffix and suffix.start() and text[suffix.start() - 1] != ",":
        return _name(text[: suffix.start()] + text[suffix.end() :]) | {"suffix": suffix[1]}
    words = text.split()
    if "," not in text:
        if len(words) > 1 and _opens_with_surname(words):
            text = f"{words[0]}, {' '.join(words[1:])}"
    elif words[-1] in PARTICLES:  # "Wiel, K. van der"
        cut = max((place for place, word in enumerate(words) if word not in PARTICLES), default=0) + 1
        text = " ".join(words[cut:] + words[:cut])
    return split_name(text)


def _opens_with_surname(words: list[str]) -> bool:
    """The orders that `split_name` would misread: "LI X Y", "HOLT Ann", "Holt ABCD" and "Orlov Yu.A."."""
    first, last = words[0], words[-1]
    if first.isupper() and first.isalpha() and len(first) > 1:
        if len(first) < 4:
            return len(last) < 3 and last.isupper() and len(words[1]) < 3
        return len(last) > 2 and last.istitle() and "." not in last
    return len(words) == 2 and "." not in first and _LONG_INITIALS.fullmatch(last) is not None and _is_no_word(last)


def _is_no_word(letters: str) -> bool:
    return "." in letters or not any(vowel in letters[1:] for vowel in "AEIOUY")
