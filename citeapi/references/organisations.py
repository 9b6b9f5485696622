"""Telling organisations from people in a list of authors, so that their names are not cut at "and" or a comma."""

import re

from citeapi.model.names import is_initials

# How the words start or end that name a body. None is a usual surname or given name.
_TELLING_START = re.compile(
    r" (?:Organi[sz]a[tcz]|Associa[tçz]|Asociaci|Institu[tu]|Istituto|Universi[td]|Minist[eéèr]|Comm?iss?i[oó]n"
    r"|Committee|Council|Consortium|[Cc]ollaborat|Foundation|Fonda[tz]ion|Fundaci|Soci[eé]t[yéà]|Sociedad|Agency"
    r"|Department|Administration|Academ[iy]|Cent(?:ers?|res?|ro)\b|Office\b|Authority|Government|Parliament"
    r"|Federation|Corporation|Company|Laborator|Investigators|Initiative|Alliance|Conse(?:il|jo|lho)|Census|Stiftung"
    r"|Gesellschaft|Kommission|Verband|Zentrum|(?:Bundes|Landes)(?:amt|anstalt|agentur|regierung|zentrale)"
    r"|(?:[Gg]roup|[Tt]eam|Nations|Union|Services?|Project|Network|Research|Statistics|Task|World|College|Board|Inc|Ltd"
    r"|LLC|GmbH)\b)"
)
_TELLING_END = re.compile(
    r"(?:ministerium|institut|stiftung|Stiftung|gesellschaft|kommission|verband|zentrum|Collaboration)[.;]*+(?!\S)"
)
_JOINT = re.compile(r"(,? (?:and|&|und|et|y|e) | ?(?:[,;]|/(?!\w{1,12}\))) ?)")
_OPENER = re.compile(r"(?:The )?(?:U\.? ?S\.?|UK|National|International|Federal|European|American) ")
_PREPOSITION = re.compile(r" (?:of|for|on|für|der|de|des|du|di|della|per|para|voor|van) ")
_LEGAL_FORM = re.compile(r"(?:Inc|Ltd|LLC)\.?(?: \(\w+\)\.?)?")
_LEAD_IN = re.compile(r"(?:for|on behalf of) (?:the )?|the ")


def cut_out_organisations(text: str) -> list[str]:
    """The text in pieces: every second one is an organisation's name, and those around it list people."""
    if not _names_a_body(text):
        return [text]
    pieces = _JOINT.split(text)  # Names are in the even places.
    cut, done, place = [], 0, 0
    while place < len(pieces):
        if _names_a_body(pieces[place]) and not _is_person(pieces, place):
            start, place = _start(pieces, done, place), _end(pieces, place)
            name = "".join(pieces[start : place + 1]).strip(" .:")
            cut += ["".join(pieces[done:start]), name[lead.end() :] if (lead := _LEAD_IN.match(name)) else name]
            done = place + 2
        place += 2
    return [*cut, "".join(pieces[done:])]


def _names_a_body(text: str) -> bool:
    spaced = " " + " ".join(text.replace(",", " ").split())
    return bool(_TELLING_START.search(spaced) or _TELLING_END.search(spaced))


def _is_person(pieces: list[str], place: int) -> bool:
    """Whether initials stand in the piece or after it. "U.S." and "WHO" before two more words are none."""
    words = pieces[place].split()
    has_initials = 0 < len(words) < 4 and any(is_initials(word) and ("." in word or len(word) < 3) for word in words)
    following = pieces[place + 2].split() if place + 2 < len(pieces) else []
    is_surname = len(words) == 1 and bool(following) and all(map(is_initials, following))
    return (has_initials and not _OPENER.match(pieces[place])) or is_surname


def _start(pieces: list[str], earliest: int, place: int) -> int:
    """Further back for "Food and Drug Administration" and "National Heart, Lung, and Blood Institute"."""
    if place == earliest or pieces[place - 1].strip() in (";", "/"):
        return place
    if _LEGAL_FORM.fullmatch(pieces[place]) or (place == earliest + 2 and pieces[earliest].isalpha()):
        return place - 2
    return next((start for start in range(max(earliest, place - 6), place, 2) if _OPENER.match(pieces[start])), place)


def _end(pieces: list[str], place: int) -> int:
    """Further on for "Centers for Disease Control and Prevention"."""
    lists_subjects = _PREPOSITION.search(pieces[place])
    while place + 2 < len(pieces) and pieces[place + 1].strip() not in (";", "/"):
        following = pieces[place + 2]
        is_subject = lists_subjects and not _names_a_body(following) and not _is_person(pieces, place + 2)
        if not (is_subject or _LEGAL_FORM.fullmatch(following)):
            break
        place += 2
    return place
