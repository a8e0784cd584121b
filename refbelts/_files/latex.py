"""Tables in LaTeX: tabular, longtable and AASTeX's deluxetable."""

import re

from refbelts._base.errors import InputError
from refbelts._files.input_file import InputFile, with_index_name
from refbelts._files.latex_symbols import SYMBOLS
from refbelts._files.table import Table
from refbelts._files.units import is_unit, unbracketed

#: The arguments of a command, with braces nested up to three deep.
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\})*+\}"
LATEX_START = re.compile(r"^[ \t]*\\begin\{(deluxetable|tabular|longtable)\*?\}", re.M)
_ROW_END = re.compile(r"(?:\\\\\*?|\\tabularnewline\b)(?:\[-?[\d.]+\w\w\])?")
#: Rules, spacing, captions and labels, none of which is part of a row.
_DECORATION = re.compile(
    r"\\(?:[ht]line|tableline|(?:top|mid|bottom)rule|addlinespace)\b(?:\[[\d.]+\w\w\])?|"
    rf"\\(?:cline|cmidrule(?:\(\w*\))?|noalign|label|caption\*?(?:\[[^\]]*\])?){_GROUP}"
)
_LONGTABLE_PART_END = re.compile(r"\\end(firsthead|head|foot|lastfoot)\b")
_FONT = r"\\(?:colhead|dcolhead|mathrm|textrm|textbf|textit|text|rm|bf|it|ph[nds])"
_POWER_OF_TEN = re.compile(r"\A\$?(-?[\d.]+)\s*\\times\s*10\^\{([-+]?\d+)\}\$?\Z")
_LETTERS = {command.strip("$"): mark for mark, command in SYMBOLS.items() if command[:2] == "$\\"}


def latex_table(source: InputFile) -> Table:
    """The table that --hdu names, or the one that has most of the wanted columns."""
    text = re.sub(r"(?<!\\)%.*", "", source.text())
    grids = []
    for start in LATEX_START.finditer(text):
        environment = start[1]
        end = text.find(f"\\end{{{environment}", start.end())
        if end < 0:
            raise InputError(f"{source.name}: a {environment} has no \\end; complete the table")
        content = text[start.end() : end]
        if environment == "deluxetable":
            grid = _deluxetable(content, source.name)
        else:
            body = _without_running_parts(re.sub(rf"\A(?:\[\w*\]|{_GROUP})*", "", content))
            grid = [list(map(_plain, cells)) for cells in _rows(body)]
        grids.append(("", with_index_name(grid)))
    return source.grid_table(source.choose_grid(grids)[1])


def _rows(text: str) -> list[list[str]]:
    lines = (" ".join(row.split()) for row in _ROW_END.split(_DECORATION.sub("", text)))
    return [
        [re.sub(r"\A\{([^{}]*)\}\Z", r"\1", cell.strip()) for cell in re.split(r"(?<!\\)&", line)]
        for line in lines
        if line
    ]


def _without_running_parts(text: str) -> str:
    """A longtable as it is printed on one page: its first head, its body and its last foot."""
    *pieces, body = _LONGTABLE_PART_END.split(text)
    parts = dict(zip(pieces[1::2], pieces[::2], strict=True))
    # A row of the foot that has only one cell is a remark, such as "Continued on next page".
    foot_rows = [row for row in _ROW_END.split(parts.get("lastfoot", "")) if "&" in row]
    return r"\\".join([parts.get("firsthead", parts.get("head", "")), body, *foot_rows])


def _deluxetable(content: str, name: str) -> list[list[str]]:
    body = re.search(r"\\startdata(.*?)\\enddata", content, re.DOTALL)
    if not body:
        raise InputError(
            f"{name}: a deluxetable has no rows between \\startdata and \\enddata; give the file "
            "that holds them"
        )
    head = re.search(rf"\\tablehead\s*({_GROUP})", content)
    header = _head(_rows(head[1][1:-1])) if head else []
    return header + [list(map(_plain, cells)) for cells in _rows(body[1])]


def _head(rows: list[list[str]]) -> list[list[str]]:
    """The names, which may take several lines, with their units in brackets on a line below."""
    width = max(map(len, rows), default=0)
    names: list[list[str]] = []
    units: list[list[str]] = []
    for raw in (cells for cells in rows if len(cells) == width):
        cells = list(map(_plain, raw))
        if all(re.fullmatch(r"\(\d+\)", cell) for cell in cells):
            continue
        marked = (
            is_unit(cell) or "mathrm" in each for cell, each in zip(cells, raw, strict=True) if cell
        )
        if names and not units and all(marked):
            units.append([cell and f"[{unbracketed(cell)}]" for cell in cells])
        else:
            names.append(cells)
    return [[" ".join(filter(None, parts)) for parts in zip(*names, strict=True)], *units]


def _plain(cell: str) -> str:
    r"""A cell without its fonts and spacing. What is left, such as ^, makes it no number."""
    cell = re.sub(r"\\(?:nodata|[lc]?dots)(?![A-Za-z])", "...", cell)
    cell = _POWER_OF_TEN.sub(r"\1e\2", cell)
    cell = re.sub(rf"{_FONT}(?![A-Za-z])", "{}", cell)
    cell = re.sub(r"\\[A-Za-z]+", lambda match: _LETTERS.get(match[0], match[0]), cell)
    cell = re.sub(
        r"\\([&%_#$])|\\[,; ]|~", lambda match: match[1] or " ", re.sub(r"(?<!\\)\$", "", cell)
    )
    cell = " ".join((cell if "\\" in cell else re.sub(r"[{}]", "", cell)).split())
    return "" if cell == "..." else cell
