"""Features of phrases, the runs of words between punctuation marks.

A change here needs a newly trained model, and the same change in batch/.
"""

from collections.abc import Iterator
from functools import cache, lru_cache

from citeapi.references.forms import Form

Features = tuple[bytes, ...]

TELLING_KINDS = {kind: f"k{kind}".encode() for kind in "meeting serial house school body report editor".split()}
TO_COME = {"i": 1, "n": 2, "N": 2, "P": 4}
OPENING_PHRASES = 5


def phrases_of(forms: list[Form]) -> Iterator[tuple[int, int, Features, Features]]:
    """Each phrase's first and last place, where it stands, and what follows. Two forms pad each end of the list."""
    last = len(forms) - 3
    ends = [*[place for place in range(2, last) if forms[place].marks], last]
    spans = list(zip([2, *[end + 1 for end in ends]], ends, strict=False))
    year = next((place for place, form in enumerate(forms) if form.shape == "year"), len(forms))
    year_leads = year + 4 < last and forms[year + 1].is_word and forms[year + 2].is_word
    quoted, bracketed, after_in, sentences, long_phrases = opens_quoted(forms[1].marks), False, False, 0, 0
    for (start, end), ahead in zip(spans, _outlooks(forms, spans), strict=True):
        after_in = after_in or forms[start].kind == "in"
        quarter = (start - 2) * 4 // (last - 1)
        facts = (sentences, year < start, year_leads, after_in, quoted, bracketed, long_phrases, quarter)
        yield start, end, standing(*facts), ahead
        marks = forms[end].marks
        if marks not in ",.":
            quoted = "《" in marks or (quoted ^ (marks.count('"') == 1) and "》" not in marks)
            bracketed = "(" in marks or "[" in marks or (bracketed and ")" not in marks and "]" not in marks)
        if sentences < 3 and "." in marks and forms[end].shape not in ("A1", "year"):
            sentences += 1
        if long_phrases < 2 and end - start > 2:
            long_phrases += 1


def opens_quoted(opening_marks: str) -> bool:
    return opening_marks.endswith(('"', "《"))


def phrase_features(forms: list[Form], start: int, end: int) -> list[bytes]:
    """Its length, the punctuation around it, and its first telling words."""
    last, after, fillers, kinds = forms[end], forms[end + 1], 0, []
    for form in forms[start : end + 1]:
        if form.is_filler:
            fillers += 1
        elif form.kind in TELLING_KINDS:
            kinds.append(TELLING_KINDS[form.kind])
    around = frame(forms[start - 1].marks, last.shape[0], last.marks, after.kind or after.shape[0])
    return [length(end - start + 1, fillers), *around, *kinds[:3]]


@cache
def standing(*facts: int) -> Features:
    return b"s%d%d%d%d" % facts[:4], b"q%d%d%d%d" % facts[4:]


@lru_cache(maxsize=1000)
def length(words: int, fillers: int) -> bytes:
    return b"n%d%d" % (min(words, 7), min(fillers, 3))


@lru_cache(maxsize=10_000)
def frame(before: str, last_shape: str, after: str, next_word: str) -> Features:
    return f"b{before} {after}".encode(), f"e{last_shape}{after}{next_word}".encode()


def _outlooks(forms: list[Form], spans: list[tuple[int, int]]) -> list[Features]:
    """For each phrase: the next landmark, how many phrases lie before that, and which landmarks are still to come.

    This tells a subtitle from a venue, which is the last phrase before the numbers.
    """
    outlooks = []
    landmark, distance, to_come = "$", 0, 0
    for number in reversed(range(len(spans))):
        start, end = spans[number]
        first, last = forms[start], forms[end]
        role, ending = roles(first.role, forms[end - 1].role, last.role, end - start)
        if ending:
            landmark, distance = ending, 0
            to_come |= TO_COME.get(ending, 0)
        if role == "p" and landmark == "y" and to_come & 2 == 0:  # "Oslo, 1999" or "Frankfurt a. M. 1999"
            role = "P"
        outlooks.append(outlook(role, landmark, distance, to_come, forms[start - 1].marks, last.marks[:1]))
        if role:
            landmark, distance = role, 0
            to_come |= TO_COME.get(role, 0)
        elif distance < 3 and (start < end or first.shape not in ("A1", "a")):
            distance += 1
        if number < OPENING_PHRASES:  # Where names give way to the title, the style of the whole string decides.
            outlooks[-1] += opening(number, forms[2].outline, forms[start - 1].marks, last.marks, to_come > 3)
    return outlooks[::-1]


@lru_cache(maxsize=10_000)
def roles(first: str, next_to_last: str, last: str, further_words: int) -> tuple[str, str]:
    """From the roles of its words: the phrase's role, or else the landmark that ends it."""
    is_short = further_words < 3
    role = first if is_short or first == "i" else ""
    if last and further_words:
        if last in "phe":
            return role or (last if is_short else ""), ""
        if last == "y" and next_to_last == "p" and is_short:
            return "P", ""  # "Oslo 1999", the imprint of a footnote
        if last in "ny" and not role:
            return "", last.upper()  # "Night Studies 12"
    return role, ""


@lru_cache(maxsize=10_000)
def opening(number: int, first_word: bytes, before: str, after: str, has_imprint: bool) -> Features:
    return (first_word + f"{min(number, 3)}{before} {after[:1]}{has_imprint:d}".encode(),)


@lru_cache(maxsize=20_000)
def outlook(role: str, landmark: str, distance: int, to_come: int, before: str, after: str) -> Features:
    return (
        f"r{role} {landmark}{distance}{to_come & 3}".encode(),
        f"t{role} {landmark}{distance}{before}".encode(),
        f"u{role} {to_come}{before} {after}".encode(),
    )
