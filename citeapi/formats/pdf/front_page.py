"""Measuring a front page closely: fonts, raised marks and the gaps between names."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from ctypes import c_double, c_int, create_string_buffer
from dataclasses import dataclass
from functools import lru_cache

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from citeapi.formats.papers.front.cells import GAP, HAS_CJK, LOWER, RAISE, Cell
from citeapi.formats.pdf.code_pages import readable
from citeapi.formats.pdf.glyphs import has_tex_codes, mended
from citeapi.formats.pdf.pages import characters, is_placed
from citeapi.formats.pdf.spacing import closed_up, looks_glued, with_spaces

_ROW = re.compile("[^ \r\n\ufffe\x02][^\r\n\ufffe\x02]*+[\ufffe\x02]?")
_LOWER_CASE_WORD = re.compile(r" [a-zа-я]{2}")
_BOLD = re.compile(r"bold|black|heavy|demi|semib|medi(?!um)|bx|cmb\d|[-.]B(?:d|I|$)|hei|gothic(?!.*book)", re.I)
_ITALIC = re.compile(r"ital|obli|ti\d|sl\d|[-.](?:B|Bd|Bold)?It?(?:$|\+)", re.I)
_ITALIC_FLAG = 1 << 6
_MOST_CHARS = 12_000
_MOST_PROSE_SIZE = 11.5
_ACCENTS = "¨´`ˆ˜ˇ˘˚˙¸˝"
_PASSED = f" {_ACCENTS}"  # TeX draws an accent apart, before its letter.
_SPACE_AT_DOTLESS_I = re.compile(f" (?:[{_ACCENTS}] )?(?=[¨´ˆ]ı)")
_CAPITAL_HEIGHT = 0.69
_BAND = 8  # Runs are looked up by their height on the page, in bands of this many points.


@dataclass(slots=True)
class _Run:
    """Characters from `start` to `end` on one baseline, in one type."""

    start: int
    end: int
    left: float
    right: float
    baseline: float
    size: float = 0


def read_cells(textpage: pdfium.PdfTextPage) -> list[Cell]:
    """The upright text, in the order of drawing."""
    page = _Page(textpage)
    placed = [run for run in page.runs() if is_placed(run.left, run.right, run.baseline)]
    rows = sorted(_rows(placed), key=lambda runs: min(run.start for run in runs))
    return [cell for cell in map(page.cell, rows) if cell.text]


def _rows(runs: list[_Run]) -> list[list[_Run]]:
    """Joined by place, as some files draw marks or punctuation after everything else."""
    rows: list[list[_Run]] = []
    bands: defaultdict[int, list[list[_Run]]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.left):
        band = int(run.baseline // _BAND)
        near = [row for place in (band, band - 1, band + 1) for row in bands[place][-6:] if _continues(row, run)]
        if near:
            row = min(near, key=lambda row: abs(row[-1].end - run.start))
            if run.end - run.start > 1 or run.right > row[-1].right:  # Else it is an accent, drawn later.
                row.append(run)
        else:
            rows.append([run])
            bands[band].append(rows[-1])
    return rows


def _continues(row: list[_Run], run: _Run) -> bool:
    last = row[-1]
    main = max(row[-8:], key=lambda one: one.size)
    small, large = sorted((main.size, run.size))
    gap, rise = run.left - last.right, abs(run.baseline - main.baseline)
    if rise > (0.62 if small < 0.9 * large else 0.45) * large or large > 2.6 * small:
        return False
    if gap < -large:
        return run.end - run.start == 1
    if len(row) == 1 and last.end - last.start < 4 and last.size < run.size:  # It may be a line's number.
        return gap < 0.6 * large
    is_next = 0 <= run.start - last.end < 4
    return gap < (2.2 if is_next and last.end - last.start < 35 else 0.9) * large


class _Page:
    def __init__(self, textpage: pdfium.PdfTextPage) -> None:
        self._handle = textpage.raw
        self._text = readable(characters(textpage)[:_MOST_CHARS]).replace("\ufffe", "\x02")
        self._tex_codes = has_tex_codes(self._text)
        self._x, self._y, self._box, self._matrix = c_double(), c_double(), raw.FS_RECTF(), raw.FS_MATRIX()
        self._name, self._flags = create_string_buffer(128), c_int()

    def runs(self) -> Iterator[_Run]:
        for row in _ROW.finditer(self._text):
            start, end = row.start(), row.start() + len(row[0].rstrip())
            if whole := self._prose(start, end):
                yield whole
                continue
            for run in self._measured(start, end):
                size = self._size(run.start)
                if size is not None:
                    run.size = size or self._drawn_size(row.span(), run)
                    yield run

    def cell(self, runs: list[_Run]) -> Cell:
        if len(runs) == 1:
            run = runs[0]
            text = self._marked(self._spaced(run).replace("\x02", "-"), raised=False).strip()
            return Cell(text, run.left, run.right, run.baseline, run.size, *self._font(run.start))
        lettered = [run for run in runs if any(map(str.isalpha, self._text[run.start : run.end]))] or runs
        size = max([run.size for run in lettered if run.end - run.start > 1 or len(lettered) > 2] or [lettered[0].size])
        main = max(lettered, key=lambda run: (run.size > 0.9 * size, run.end - run.start))
        parts: list[tuple[str, bool]] = []  # Each with whether it is raised. They are mended whole, for their accents.
        for before, run in zip([runs[0], *runs], runs, strict=False):
            text = self._spaced(run).replace("\x02", "-")
            gap = (run.left - before.right) / size
            rise = (run.baseline - main.baseline) / size
            raised = rise > 0.15 and run.size < 0.92 * size
            if gap > (0.4 if HAS_CJK.match(text) else 0.75):
                parts.append((GAP, False))
            elif (gap > 0.17 and text[0] not in _ACCENTS) or (gap > 0.05 and self._text[run.start - 1] == " "):
                text = f" {text}"
            if parts and parts[-1][1] == raised and parts[-1][0] != GAP:
                text = parts.pop()[0] + text
            parts.append((text, raised))
        text = "".join(self._marked(*part) for part in parts).replace(RAISE + LOWER, "").strip()
        return Cell(text, runs[0].left, runs[-1].right, main.baseline, size, *self._font(main.start))

    def _spaced(self, run: _Run) -> str:
        text = self._text[run.start : run.end]
        if looks_glued(text):
            return with_spaces(self._handle, text, run.start, run.size)
        return closed_up(self._handle, text, run.start, run.size) if 4 * text.count(" ") > len(text) > 8 else text

    def _marked(self, text: str, raised: bool) -> str:
        if text == GAP:
            return text
        clean = mended(_SPACE_AT_DOTLESS_I.sub("", text), self._tex_codes)
        return " " * text.startswith(" ") + (RAISE + clean + LOWER if raised else clean)

    def _prose(self, start: int, end: int) -> _Run | None:
        """A line of running text, measured at its ends only: most of a page is such, and calls into PDFium are dear."""
        if len(_LOWER_CASE_WORD.findall(self._text, start, end)) < max(4, (end - start) / 16):
            return None
        size = self._size(start)
        if not size or size > _MOST_PROSE_SIZE:
            return None
        raw.FPDFText_GetCharOrigin(self._handle, start, self._x, self._y)
        left, baseline = self._x.value, self._y.value
        raw.FPDFText_GetCharOrigin(self._handle, end - 1, self._x, self._y)
        if abs(self._y.value - baseline) > 1 or not 0 < self._x.value - left < 0.62 * size * (end - start):
            return None
        return _Run(start, end, left, self._x.value + size / 2, baseline, size)

    def _measured(self, start: int, end: int) -> list[_Run]:
        """A character whose box is level with the last one's, and close to it, needs no more questions."""
        handle, text, box, box_of = self._handle, self._text, self._box, raw.FPDFText_GetLooseCharBox
        runs: list[_Run] = []
        run, run_size, top, bottom = None, 0.0, 0.0, 0.0
        for index in range(start, end):
            if text[index] in _PASSED:
                continue
            box_of(handle, index, box)
            is_level = box.top == top and box.bottom == bottom
            top, bottom = box.top, box.bottom
            widest = (0.3 if text[index] > "\u3000" else 0.5) * (top - bottom)
            if not (run and bottom - top < box.left - run.right < widest):
                run = None
            if not (run and is_level):
                raw.FPDFText_GetCharOrigin(handle, index, self._x, self._y)
                size = raw.FPDFText_GetFontSize(handle, index)
                if not (run and size == run_size and abs(self._y.value - run.baseline) < 0.5):
                    first = index - (index > start and text[index - 1] in _ACCENTS)
                    run, run_size = _Run(first, index, self._x.value, box.right, self._y.value), size
                    runs.append(run)
            run.end, run.right = index + 1, box.right
        return runs

    def _size(self, index: int) -> float | None:
        """The size as printed, 0 if the font does not tell, and none for text that is turned."""
        matrix = self._matrix
        raw.FPDFText_GetMatrix(self._handle, index, matrix)
        if abs(matrix.b) > 0.2 * abs(matrix.a):
            return None
        size: float = abs(raw.FPDFText_GetFontSize(self._handle, index) * matrix.d)
        return round(size, 1) if math.isfinite(size) and 2.5 < size < 200 else 0

    def _drawn_size(self, row: tuple[int, int], run: _Run) -> float:
        """For bitmap fonts, which state none: from the tallest letter near the run's start."""
        tallest = 0.0
        for index in range(max(row[0], run.start - 4), min(row[1], run.start + 8)):
            if self._text[index].isalnum() and raw.FPDFText_GetLooseCharBox(self._handle, index, self._box):
                tallest = max(tallest, self._box.top - self._box.bottom if self._text[index] not in "gjpqyfQJ" else 0)
        return round(max(7, min(30, tallest / _CAPITAL_HEIGHT)))

    def _font(self, index: int) -> tuple[str, bool, bool]:
        self._name.value = b""
        raw.FPDFText_GetFontInfo(self._handle, index, self._name, len(self._name), self._flags)
        return _font_named(self._name.value.decode("latin-1"), bool(self._flags.value & _ITALIC_FLAG))


@lru_cache(maxsize=256)
def _font_named(name: str, is_italic: bool) -> tuple[str, bool, bool]:
    name = name[7:] if name[6:7] == "+" else name
    return name, bool(_BOLD.search(name)), is_italic or bool(_ITALIC.search(name))
