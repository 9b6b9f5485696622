"""What a LaTeX manuscript cites, through all the files that it takes in."""

import re
from pathlib import PurePosixPath

from citeapi.formats.inputs import Input
from citeapi.formats.manuscripts.bbl import read_bbl
from citeapi.formats.manuscripts.cited_keys import Citations
from citeapi.formats.manuscripts.latex.source import Source, without_comments
from citeapi.formats.manuscripts.neighbours import Neighbours
from citeapi.model.errors import TooLarge
from citeapi.model.text import excerpt

MAX_INPUT_DEPTH = 20
MAX_INPUT_FILES = 1000
_COMMAND = re.compile(
    r"\\(?:((?:(?:re)?new|provide)command\*?\s*+\{?|[egx]?def|let)\s*+\\[A-Za-z@]++|([A-Za-z]++)\*?|.)", re.DOTALL
)
_CITING = re.compile(r"[A-Za-z]{0,10}[Cc]ite[A-Za-z]{0,12}|(?:text|block)cquote|bibentry")
_NOT_CITING = re.compile(
    r"Declare|At[A-Z]|set|Set|def|new|mcite[A-Z]|bstctl|[Ee]xcite|cite(?:style|text|name|authoryear|reset|index|form|punct|dash|left|right|mid|numfont|track|need)"
)
_WRAPPER = re.compile(
    r"\\(?:re)?newcommand\*?\s*+\{?\\([A-Za-z]++)\}?\s*+\[1\].{0,200}?\\[a-z]{0,6}cite[a-z]{0,6}(?:\[[^\]]{0,40}\]){0,2}\{#1\}"
)
_EMBEDDED = re.compile(
    r"^[ \t]*+\\begin\{filecontents\*?\}(?:\[[\w, ]*+\])?\{([^{}]{1,200}\.bib)\}(.*?)(?:\\end\{filecontents|\Z)",
    re.S | re.M,
)
_END = re.compile(r"^[ \t]*+\\(?:end\s*+\{document\}|endinput\b)", re.MULTILINE)
_LIST = re.compile(
    r"\\begin\s*+\{(?:mcite)?thebibliography\}.*?(?:\\end\s*+\{(?:mcite)?thebibliography\}|\Z)", re.DOTALL
)
_INPUTS = ("input", "include", "subfile", "subfileinclude", "InputIfFileExists")
_IMPORTS = ("import", "subimport", "inputfrom", "subinputfrom", "includefrom", "subincludefrom")
_BARE_NAME = re.compile(r" ++([\w./-]{1,200})")
_MOST_CITED_AT_ONCE = 100


def read_latex(main: Input, text: str, neighbours: Neighbours) -> Citations:
    reader = _Reader(main, neighbours)
    reader.read(text, "", 0)
    return reader.citations


class _Reader:
    def __init__(self, main: Input, neighbours: Neighbours) -> None:
        self.citations = Citations()
        self._main, self._neighbours = main, neighbours
        self._seen = {neighbours.identity(main)}
        self._wrappers: set[str] = set()

    def read(self, written: str, folder: str, depth: int) -> None:
        for name, content in _EMBEDDED.findall(written):
            self.citations.embedded[name] = Input(f"{self._main.name} ({name})", content.encode())
        text = _END.split(without_comments(_EMBEDDED.sub("", written)), 1)[0]
        if "\\bibitem" in text or "\\harvarditem" in text or "\\endentry" in text:
            self.citations.listed += read_bbl(_END.split(written, 1)[0])
            text = _LIST.sub("", text)
        self._wrappers.update(_WRAPPER.findall(text))
        source = Source(text)
        for command in _COMMAND.finditer(text):
            if not (name := command[2]):
                continue
            if name in self._wrappers or (_CITING.fullmatch(name) and not _NOT_CITING.match(name)):
                self._cite(source, name, command.end())
            elif name in ("bibliography", "nobibliography", "addbibresource", "addglobalbib", "addsectionbib"):
                for names in source.groups(source.options(command.end())[1], 1)[0]:
                    self.citations.bibliographies += map(self._bibliography, filter(str.strip, names.split(",")))
            elif name in _INPUTS or name in _IMPORTS:
                parts = source.groups(command.end(), 2 if name in _IMPORTS else 1)[0]
                bare = _BARE_NAME.match(text, command.end()) if name == "input" else None
                self._take_in(parts or ([bare[1]] if bare else []), folder, depth + 1)

    def _cite(self, source: Source, name: str, position: int) -> None:
        several = name.endswith("cites")
        position = source.options(position, "(")[1] if several else position
        for _ in range(_MOST_CITED_AT_ONCE if several else 1):
            position = source.options(position, "[<")[1]
            if "volcite" in name.lower():
                position = source.options(source.groups(position, 1)[1])[1]
            if not (group := source.group(position)):
                break
            keys = (key.strip() for key in group[0].split(","))
            self.citations.keys |= dict.fromkeys(
                key.lstrip("*") or key for key in keys if key and not re.search(r"[#\\{]", key)
            )
            position = group[1]

    def _bibliography(self, name: str) -> str:
        name = re.sub(r"\\jobname\b ?", lambda _: PurePosixPath(self._main.name).stem, name.strip())
        name = re.sub(r"\\subfix|[{}]", "", name)
        return name if name.endswith(".bib") else f"{name}.bib"

    def _take_in(self, parts: list[str], folder: str, depth: int) -> None:
        name = "/".join(part.strip().strip('"').rstrip("/") for part in parts)
        if (
            not name
            or "#" in name
            or name.endswith((".pgf", ".tikz", ".pdf_tex", ".sty", ".cfg", ".txt", ".ltx", ".def"))
        ):
            return
        name = name if name.endswith((".tex", ".bbl")) else f"{name}.tex"
        # Paths start at the main file, but the packages for parts let them start at the part.
        for path in dict.fromkeys((name, str(PurePosixPath(folder, name)))):
            if found := self._neighbours.find(path, self._main):
                break
        else:
            self.citations.warnings.append(f"{excerpt(name)} was not found, so what it cites is not checked")
            return
        if (identity := self._neighbours.identity(found)) in self._seen:
            return
        if depth > MAX_INPUT_DEPTH or len(self._seen) > MAX_INPUT_FILES:
            raise TooLarge(f"a manuscript may take in {MAX_INPUT_FILES} files, nested {MAX_INPUT_DEPTH} deep")
        self._seen.add(identity)
        self.citations.parts.append(found)
        self.read(self._neighbours.text(found, self.citations.warnings), str(PurePosixPath(path).parent), depth)
