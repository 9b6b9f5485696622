"""Tesseract's hOCR as lines with positions and sizes, like those of a PDF's own text."""

import re
from collections import Counter
from contextlib import suppress
from statistics import mean, median

from lxml import etree

from citeapi.formats.papers.lines import Line, usual_size
from citeapi.formats.xml import parse_xml
from citeapi.model.text import clean_line

_LEAST_CONFIDENCE = 40  # Below it, a line is mostly a piece of a drawing.
_SIZE_NOISE = 0.12
_MOST_TAGS = _MOST_DOTS = 10**6
_DOCTYPE = re.compile(rb"<!DOCTYPE[^>]*>")
_BETWEEN_IDEOGRAPHS = re.compile("(?<=[\u3000-\u30ff\u4e00-\u9fff]) (?=[\u3000-\u30ff\u4e00-\u9fff])")


def turn_of(hocr: bytes) -> int:
    """The degrees by which the page must be turned clockwise, for most of its words to be upright."""
    words: Counter[int] = Counter()
    for line in _parsed(hocr).iterfind(".//{*}p/{*}span"):
        words[int(_numbers(line, "textangle", 0)[0])] += len(line)
    return max(words, key=words.__getitem__, default=0)


def lines_of(hocr: bytes, page: int, scale: float) -> list[Line]:
    """In Tesseract's order, which follows the columns. `scale` is the dots to a point."""
    root, lines = _parsed(hocr), []
    height = max((_numbers(sheet, "bbox", 0, 0, 0, 0)[3] for sheet in root.iterfind("{*}body/{*}div")), default=0)
    for paragraph in root.iter("{*}p"):
        own = [line for row in paragraph if (line := _line(row, page, height, scale))]
        lines += _evened(own, median(line.size for line in own)) if own else []
    return _evened(lines, usual_size(line._replace(size=round(line.size * 2) / 2) for line in lines))


def _line(row: etree._Element, page: int, height: float, scale: float) -> Line | None:
    text = _BETWEEN_IDEOGRAPHS.sub(
        "", clean_line(" ".join(etree.tostring(w, method="text", encoding=str) for w in row))
    )
    if (
        not text
        or _numbers(row, "textangle", 0)[0]
        or mean(_numbers(w, "x_wconf", 0)[0] for w in row) < _LEAST_CONFIDENCE
    ):
        return None
    left, top, right, bottom = _numbers(row, "bbox", 0, 0, 0, 0)
    slope, offset = _numbers(row, "baseline", 0, 0)
    baseline = height - (bottom + offset + slope * (right - left) / 2)
    measures = left, _numbers(row, "x_size", bottom - top)[0], baseline, right
    left, size, baseline, right = (round(dots / scale, 1) for dots in measures)
    return Line(text, left, size, page, baseline, right)


def _evened(lines: list[Line], size: float) -> list[Line]:
    """A size is measured from the letters that a line happens to have, so those near the usual one are that one."""
    return [
        line._replace(size=round(size, 1)) if abs(line.size - size) < _SIZE_NOISE * size else line for line in lines
    ]


def _numbers(element: etree._Element, name: str, *default: float) -> list[float]:
    for part in element.get("title", "").split(";"):
        if (given := part.split())[:1] == [name]:
            with suppress(ValueError):
                numbers = [float(number) for number in given[1:]]
                if len(numbers) == len(default) and all(abs(number) < _MOST_DOTS for number in numbers):
                    return numbers
    return list(default)


def _parsed(hocr: bytes) -> etree._Element:
    return parse_xml(_DOCTYPE.sub(b"", hocr, count=1), _MOST_TAGS)
