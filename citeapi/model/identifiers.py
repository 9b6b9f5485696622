"""Cleaners and finders for other people's identifiers: DOIs, arXiv ids, PMIDs, PMCIDs, ISBNs and web addresses."""

import re
from typing import Any
from urllib.parse import quote, unquote

_DOI = re.compile(r"10(?<![0-9]10)\.\d{4,9}/[^\s\"“”]+")  # A search is quickest for a literal start.
_ARXIV_NUMBER = r"(\d{4}\.\d{4,5}|[a-z-]{2,12}(?:\.[a-z]{2})?/\d{7})(?!\d)"
_ARXIV = re.compile(
    r"(?:arxiv|\babs/|\bcorr\b)(?:[\s:.,/]|org|abs|pdf|e-?prints?|preprint){0,12}" + _ARXIV_NUMBER, re.I
)
_BRACKETS = {")": "(", "]": "[", "}": "{", ">": "<"}
_PMID = re.compile(r"(?:\bPMID|\bPubMed(?: ID)?|pubmed\.ncbi\.nlm\.nih\.gov/)[ :=/#]{0,3}(\d{1,9})\b", re.I)
_PMCID = re.compile(r"\bPMC(?:ID[ :]{0,3}(?:PMC)?| ?)(\d{4,9})\b", re.I)
_ISBN = re.compile(r"(?<![\d-])(?:97[89][ -]?)?(?:\d[ -]?){9}[\dXx](?![\d-])")
_ISBN_CUE = re.compile(r"\b(?:[ep]-?)?ISBN(?:-?1[03])?[ :]{0,3}([\dXx -]{10,20})", re.I)
_URL = re.compile(r"[hHwW](?i:(?<=h)ttps?://|(?<=\bw)ww\.)[^\s<>\"”]*[\w/=]")  # With re.I it is far slower.
_URL_PARTS = re.compile(r"(?:https?://)?(?:www\.)?([^/?#]+)([^#]*)", re.I)
# What publishers put after a DOI, to name one view of the work.
_VIEW = re.compile(r"(?:[./](?:full|abstract|abs|e?pdf|html?|xml|meta|fulltext|summary|short|long|full-text)|/)+$")
_BIORXIV_VERSION = re.compile(r"(?<=\d)v\d{1,2}$")
_CUES = re.compile(
    r"\b(?:doi|url|pmid|pmcid|pubmed|isbn(?:-?1[03])?|arxiv|id|available|at|from|online|retrieved|see|v\d)\b|[\W_]",
    re.I,
)
_ALONE = (
    ("arxiv", re.compile(rf"{_ARXIV_NUMBER}(?:v\d+)?\.?", re.I)),
    ("PMID", re.compile(r"([1-9]\d{6,7})\.?")),
    ("ISBN", re.compile(r"(97[89][\d -]{10,14}|\d[\d-]{8,11}[\dXx])\.?")),
)
_LONGEST_ALONE = 600


def find_doi(text: str) -> str | None:
    """The first DOI in the text, in lower case and without the punctuation that follows it."""
    match = _DOI.search(unquote(text) if "%" in text else text)
    if not match:
        return None
    doi = match[0][:300].lower().replace("\\_", "_")
    while doi[-1] in ".,;:'" or (doi[-1] in _BRACKETS and doi.count(doi[-1]) > doi.count(_BRACKETS[doi[-1]])):
        doi = doi[:-1]
    return None if doi.endswith("/") and doi.count("/") == 1 else doi


def doi_url(doi: str) -> str:
    return f"https://doi.org/{quote(doi)}"


def doi_readings(doi: str) -> list[str]:
    """The DOI as found, and what it may be if it was cut from an address that goes on after it."""
    plain = _VIEW.sub("", re.split("[?#&]", doi, maxsplit=1)[0])
    plain = _BIORXIV_VERSION.sub("", plain) if plain.startswith("10.1101/") else plain
    shortened = (plain.rsplit("/", cuts)[0] for cuts in range(1, min(plain.count("/"), 3)))
    return list(dict.fromkeys([doi, plain, *shortened]))


def find_arxiv_id(text: str) -> str | None:
    """The first arXiv id that the text marks as one, without its version."""
    lower = text.lower()
    match = _ARXIV.search(text) if "arxiv" in lower or "abs/" in lower or "corr" in lower else None
    return match[1].lower() if match else None


def find_isbns(text: str) -> list[str]:
    """Those whose check digit is right, as 13 digits."""
    found = (_isbn13(re.sub("[ -]", "", match[0]).upper()) for match in _ISBN.finditer(text[:500]))
    return [isbn for isbn in found if isbn]


def plain_url(url: str) -> str | None:
    """Without scheme, "www" and fragment. None for a home page, which names no one work."""
    parts = _URL_PARTS.match(url.strip())
    path = unquote(parts[2]).rstrip("/") if parts else ""
    return parts[1].lower() + path.replace(" ", "%20") if parts and path and "." in parts[1] else None


def identifiers_in(text: str) -> dict[str, Any]:
    """As CSL-JSON fields: the PMID, PMCID, ISBN and address that a reference marks as such."""
    lower, found = text.lower(), {}
    if ("pmid" in lower or "pubmed" in lower) and (match := _PMID.search(text)):
        found["PMID"] = match[1]
    if "pmc" in lower and (match := _PMCID.search(text)):
        found["PMCID"] = f"PMC{match[1]}"
    if "isbn" in lower and (match := _ISBN_CUE.search(text)) and (isbns := find_isbns(match[1])):
        found["ISBN"] = isbns[0]
    if ("://" in lower or "www." in lower) and (match := _URL.search(text)) and "doi.org/" not in match[0]:
        found["URL"] = match[0]
    return found


def identifiers_alone(text: str) -> dict[str, Any]:
    """The identifiers as CSL-JSON fields, if the text says nothing else."""
    text = text.strip()
    if text.count(" ") > 8 or len(text) > _LONGEST_ALONE:
        return {}
    for name, form in _ALONE:
        if (match := form.fullmatch(text)) and (name != "ISBN" or find_isbns(match[1])):
            return {name: match[1]}
    rest = text
    for pattern in (_URL, _DOI, _ARXIV, _PMID, _PMCID, _ISBN_CUE):
        rest = pattern.sub(" ", rest)
    found = identifiers_in(text) | {"DOI": find_doi(text), "arxiv": find_arxiv_id(text)}
    return {} if _CUES.sub("", rest) else {name: value for name, value in found.items() if value}


def _isbn13(digits: str) -> str | None:
    if len(digits) == 10:
        values = [10 if digit == "X" else int(digit) for digit in digits]
        is_right = sum(weight * value for weight, value in enumerate(values, 1)) % 11 == 0
        return f"978{digits[:9]}{_check_digit(f'978{digits[:9]}')}" if is_right else None
    return digits if digits[12:] == _check_digit(digits[:12]) else None


def _check_digit(first_twelve: str) -> str:
    return str(-sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(first_twelve)) % 10)
