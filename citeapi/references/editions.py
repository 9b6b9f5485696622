"""The edition that a reference states, as its number where it has one."""

import re

_ORDINALS = {
    word: str(number)
    for words in (
        "first second third fourth fifth sixth seventh eighth ninth tenth",
        "erste zweite dritte vierte fünfte sechste",
        "prima seconda terza quarta quinta sesta",
        "première deuxième troisième quatrième",
        "primera segunda tercera cuarta",
    )
    for number, word in enumerate(words.split(), 1)
}
_WORD = r"(?:[eé]d(?:n|ition|izione|ición|ição)?|aufl(?:age)?|druk|изд)\b\.?"
_CHANGE = r"(?:(?:rev|enl|exp|upd|überarb|erw|durchges|aktual|korr|verb|völlig|vollst|neu|unver|herz)\w*+|and|und|u)"
_EDITION = re.compile(
    rf"\b(?:(\d\d?)(?:st|nd|rd|th|d|\.?[ªa°]\.?|e|ème|de|-е|\.,?) ?|({'|'.join(_ORDINALS)}) )"
    rf"(?:{_CHANGE}[.,]{{0,2}} ){{0,5}}{_WORD}(?! by\b| of\b)"
    rf"|\b(rev)(?:ised|\.) {_WORD}|(?<!日，)第 ?(\d\d?) ?版|(?<![\d第])(\d\d?) ?版",
    re.IGNORECASE,
)
# Most references have none of these, and are spared the search.
_HINT = re.compile(r"d(?<=[ .ªa][EeÉé]d)(?:[.n)]|i[tzcç]|$)|ufl|druk|изд|版")
_LONGEST = 80


def find_edition(text: str) -> str:
    return _value(edition) if _HINT.search(text) and (edition := _EDITION.search(text)) else ""


def cut_edition(title: str) -> tuple[str, str]:
    """The title without an edition at its end, and that edition."""
    start = max(len(title) - _LONGEST, 0)
    edition = _HINT.search(title, start) and _EDITION.search(title, start)
    if not edition or title[edition.end() :].strip(" .)]）"):
        return title, ""
    rest = title[: edition.start()].rstrip(" .,;:([（-–")
    is_part_of_title = not rest or rest.endswith((" the", " The"))
    return (title, "") if is_part_of_title else (rest, _value(edition))


def _value(edition: re.Match[str]) -> str:
    stated = next(filter(None, edition.groups())).lower()
    return "revised" if stated == "rev" else _ORDINALS.get(stated, stated)
