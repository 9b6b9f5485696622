"""Measuring the runs of text on one page. Calls into PDFium are dear, so only a few characters of each are asked."""

import math
import re
from bisect import bisect_left
from collections.abc import Callable
from ctypes import byref, c_double, cast
from itertools import pairwise
from statistics import mode
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from citeapi.formats.papers.lines import Line
from citeapi.formats.pdf.code_pages import readable
from citeapi.formats.pdf.glyphs import has_tex_codes, mended
from citeapi.formats.pdf.spacing import closed_up, looks_glued, with_spaces

_HYPHEN = "\ufffe"  # PDFium's for one that ends a line. It puts no line break after it.
_ROW = re.compile("[^ \r\n\ufffe](?>[^\r\n\ufffe]++|\r(?!\n))*+\ufffe?")
_NUMBER = re.compile(r"\d{1,4} +(?=\S)")
_LETTERS = re.compile(r"[^\W\d]{4}")
_WORD_START = re.compile(r"(?<= )[^ ]")
_NAMES_IN_CAPITALS = re.compile(r"[A-ZÀ-Þ][^a-z,]{1,30}+,[^a-z]{12}")
_LEAST_GUTTER = 1.6  # From the origin of one column's last character to the other's first, in type sizes.
_SAMPLED_ROWS = 4
_SAMPLED_WORDS = 9
_SIZE_RANGE = (2.5, 200)

Span = tuple[int, int]


def _unchecked(function: Any) -> Any:
    """The same function of PDFium without the conversion of its arguments, which takes half of a call's time."""
    bare = cast(function, type(function))
    bare.argtypes, bare.restype = None, function.restype
    return bare


_ORIGIN, _MATRIX, _FONT_SIZE = map(
    _unchecked, (raw.FPDFText_GetCharOrigin, raw.FPDFText_GetMatrix, raw.FPDFText_GetFontSize)
)
_UNICODE = _unchecked(raw.FPDFText_GetUnicode)


class PageText:
    def __init__(self, textpage: pdfium.PdfTextPage, number: int) -> None:
        self._handle = textpage.raw
        self._number = number
        self._text = readable(characters(textpage))
        self._tex_codes = has_tex_codes(self._text)
        self._x, self._y, self._matrix = c_double(), c_double(), raw.FS_MATRIX()
        self._to_x, self._to_y, self._to_matrix = byref(self._x), byref(self._y), byref(self._matrix)
        self._upright: Callable[[float, float], tuple[float, float]] | None = None
        self._is_glued = False

    def turn_upright(self, page: pdfium.PdfPage) -> float:
        """Measures from now on as if the page were held for reading. Returns its middle."""
        left, bottom, right, top = page.get_bbox()
        way = self._direction(len(self._text) // 2)
        if way != "right":
            places = range(0, len(self._text), len(self._text) // _SAMPLED_WORDS + 1)
            stated = [("right", "up", "left", "down")[page.get_rotation() // 90]] * (_SAMPLED_WORDS // 2)
            way = mode([*stated, *map(self._direction, places)])
        if way == "up":
            self._upright = lambda x, y: (y, right - x)
        elif way == "down":
            self._upright = lambda x, y: (bottom + top - y, x - left)
        elif way == "left" and page.get_rotation() == 180:  # Otherwise it is Arabic or Hebrew.
            self._upright = lambda x, y: (left + right - x, top - y)
        return float(bottom + top if way in ("up", "down") else left + right) / 2

    def pieces(self, middle: float) -> list[Line]:
        """The runs as drawn. Rows that cross a gutter at the page's middle are cut there."""
        found = list(_ROW.finditer(self._text))
        dense = [row for row in found if looks_glued(row[0])][:_SAMPLED_ROWS]
        self._is_glued = not self._upright and any(
            with_spaces(self._handle, row[0], row.start(), self._size(row.start()) or 10) != row[0] for row in dense
        )
        rows: dict[Span, Line] = {}
        for row in found:
            line = self._line(row.span())
            if spans := self._unwrapped(row.span(), line):
                rows |= {span: self._line(span) for span in spans}
            else:
                rows[row.span()] = line
        wide = [span for span, line in rows.items() if line.left < middle - 60 and line.right > middle + 30]
        sample = wide[len(wide) // (2 * _SAMPLED_ROWS) :: len(wide) // _SAMPLED_ROWS + 1]
        cuts = {}
        if len(wide) > 2 and any(self._gutter(span, rows[span], middle) for span in sample):
            cuts = {span: cut for span in wide if (cut := self._gutter(span, rows[span], middle))}
        pieces = []
        for span, line in rows.items():
            cut = cuts.get(span)
            pieces += [self._line((span[0], cut)), self._line((cut, span[1]))] if cut else [line]
        return [piece for piece in pieces if piece.text and is_placed(piece.left, piece.right, piece.baseline)]

    def _direction(self, index: int) -> str:
        if not (word := _LETTERS.search(self._text, index)):
            return "right"
        left, baseline = self._left(word.start()), self._y.value
        across, up = self._left(word.end() - 1) - left, self._y.value - baseline
        if abs(up) > 3 * abs(across):
            return "up" if up > 0 else "down"
        return "left" if across < 0 else "right"

    def _unwrapped(self, span: Span, line: Line) -> list[Span]:
        """The printed lines of the row just measured, if it holds several.

        PDFium misses line breaks in bitmap fonts, and before a raised label or a number in the margin.
        """
        if line.baseline - self._y.value < line.em / 2 and line.right > line.left:
            return []
        starts, left, baseline = [span[0]], line.left, line.baseline
        for word in _WORD_START.finditer(self._text, *span):
            before, left = left, self._left(word.start())
            drop = (baseline - self._y.value) / line.em
            is_number = self._text[word.start() : span[1]].strip().isdecimal()
            if (left < before + line.em and drop > 0.4 + 0.6 * (not line.size)) or (is_number and left < line.left):
                starts.append(word.start())
                baseline = self._y.value
        return list(pairwise([*starts, span[1]])) if len(starts) > 1 else []

    def _gutter(self, span: Span, line: Line, middle: float) -> int | None:
        starts = [word.start() for word in _WORD_START.finditer(self._text, *span)]
        place = bisect_left(starts, middle - line.em, key=self._left)
        if place == len(starts):
            return None
        start = starts[place]
        before = self._left(self._last(span[0], start))
        return start if before < middle and self._left(start) - before > _LEAST_GUTTER * line.em else None

    def _line(self, span: Span) -> Line:
        """Leaves the baseline of its last character in `_y`."""
        start, end = span
        row = self._text[start:end]
        last = self._last(start, end)
        # The median of three passes over a drop capital or a footnote mark. An e-mail address would outvote its owner.
        inner = self._solid(start + (last - start) // 3)
        number = _NUMBER.match(row) if row[0].isdecimal() else None
        first = start + number.end() if number else start
        size = opening = self._size(first)
        if "@" not in row and opening != (other := self._size(inner)):
            size = sorted((opening, other, self._size(self._solid((start + last + 1) // 2))))[1]
            if 0.68 * opening < size < 0.86 * opening and _NAMES_IN_CAPITALS.match(row):  # Small ones.
                size = opening
        left = self._left(start)
        after_number = self._left(first) if number else 0
        top = self._y.value
        if size != opening:  # A raised mark is off the baseline.
            self._left(inner)
        baseline = self._y.value
        right = self._left(last) + (size or 10) / 2
        if top - baseline > 1.5 * (size or 10) and abs(baseline - self._y.value) < 1:  # The row begins with a banner.
            baseline = top
        if self._is_glued:
            row = with_spaces(self._handle, row, start, size or 10)
        elif 4 * row.count(" ") > len(row) > 8 and not self._upright:
            row = closed_up(self._handle, row, start, size or 10)
        text = mended(row[:-1], self._tex_codes) + "-" if row[-1] == _HYPHEN else mended(row, self._tex_codes)
        return Line(text, left, size, self._number, baseline, right, after_number)

    def _last(self, start: int, end: int) -> int:
        return start + max(0, len(self._text[start:end].rstrip(" ")) - 1)

    def _solid(self, index: int) -> int:
        """The index, or the next one where this is a space: PDFium invents spaces, and they have no font."""
        return index + 1 if self._text[index] == " " else index

    def _left(self, index: int) -> float:
        """Also leaves the character's baseline in `_y`."""
        _ORIGIN(self._handle, index, self._to_x, self._to_y)
        if self._upright:
            self._x.value, self._y.value = self._upright(self._x.value, self._y.value)
        return self._x.value

    def _size(self, index: int) -> float:
        """The size as printed: many files set a 1-point font and scale it."""
        _MATRIX(self._handle, index, self._to_matrix)
        size: float = _FONT_SIZE(self._handle, index) * math.hypot(self._matrix.c, self._matrix.d)
        return int(size * 10 + 0.5) / 10 if _SIZE_RANGE[0] < size < _SIZE_RANGE[1] else 0


def is_placed(left: float, right: float, baseline: float) -> bool:
    """A damaged page can scale its text far beyond any paper, even to infinity."""
    return abs(left) + abs(right) + abs(baseline) < 1e7


def characters(textpage: pdfium.PdfTextPage) -> str:
    """The page's text, in which a character's place is its index in PDFium."""
    text: str = textpage.get_text_range()
    count = textpage.count_chars()
    if len(text) == count:
        return text
    handle = textpage.raw
    codes = [_UNICODE(handle, index) for index in range(count)]
    text = "".join([chr(code) if code < 0x110000 else "\ufffd" for code in codes])
    # Here the hyphen at a line's end has the code 2, which a font's own glyph may have too.
    return re.sub("\x02", lambda two: _HYPHEN if raw.FPDFText_IsHyphen(handle, two.start()) else two[0], text)
