"""Cells that hold a value and its errors, as papers print them: 6.4 ± 1.1."""

import re
from decimal import Decimal

from gmpy2 import mpq

from refbelts._base.errors import InputError
from refbelts._files.cells import Exact
from refbelts._files.numbers import is_number, number_text
from refbelts._files.records import words
from refbelts._inputs.exact import read_real, shown, to_text

#: Stands for a blank within such a cell while a line is split at its blanks.
GLUE = "\ue000"
_SIGN = r"(?:±|\+/?[-−–]|\$?\\(?:text)?pm\$?)"
_AROUND_SIGN = re.compile(rf"(?<=[\d%)]) *+{_SIGN} *+(?=[\d.])")
_NUMBER = r"(?:\d[\d.,]*+|\.\d++)(?:e[+-]?\d++)?"
_SIZE = rf"({_NUMBER}%?)"
#: The name of a component, as in "± 1.1 (stat.)".
_LABEL = r"(?:_?\(?(?:stat|sys|tot|theo|exp|lumi)[a-z.+]*+\)?)?"
_ERROR = re.compile(rf"(?:±{_SIZE}|\^?\+{_SIZE}[_/]?-{_SIZE}|_-{_SIZE}\^\+{_SIZE}){_LABEL}")
_POWER_OF_TEN = re.compile(r"\((.+)\)(?:e|[×x*·]10\^)([+-]?\d{1,4})")
_CONCISE = re.compile(r"(-?\d++(?:\.(\d++))?)\((\d++(?:\.\d++)?)\)(e[+-]?\d++)?")
_MARKUP = re.compile(
    r"\\h?phantom\{[^{}]*\}|[\s${}~]|\*\*|\\(?:[,;! ]|(?=%))|"
    r"\\(?:num|math(?:rm|bf)|text(?:rm|bf|(?!pm))|rm|bf|bm|boldmath|left|right)"
)


def glued(line: str) -> str:
    """A line in which no blank parts a value from its error. Every word stays in its place."""
    return _AROUND_SIGN.sub(lambda match: match[0].replace(" ", GLUE), line)


def has_own_column(header: str, row: str) -> bool:
    """Whether the ± in a row has one above it, as under "bkg ± err"."""
    ours, theirs = (
        [(k, word.start) for k, word in enumerate(words(line)) if re.fullmatch(_SIGN, word.text)]
        for line in (header, row)
    )
    return any(a[0] == b[0] or a[1] == b[1] for a in ours for b in theirs)


def value_and_errors(cell: str) -> tuple[str, list[str]] | None:
    """The value in a cell and its errors, or None if it has none. An asymmetric one is refused.

    >>> [value_and_errors(cell) for cell in ("6.4 +/- 1.1", "6.4(11)", "8 ± 5% ± 1 (syst)", "6.4")]
    [('6.4', ['1.1']), ('6.4', ['1.1']), ('8', ['0.4', '1']), None]
    """
    if len(cell) > 300 or not re.search(r"[±+(]|pm", cell):
        return None
    if concise := _CONCISE.fullmatch(re.sub(r"[${}]|\\num", "", cell).lower()):
        value, decimals, error, exponent = concise.groups("")
        if "." not in error:
            error = f"{Decimal(f'{error}e-{len(decimals)}'):f}"
        return Exact(value + exponent), [Exact(error + exponent)]
    if re.search(r"\d +\d", cell):
        return None
    text = re.sub(_SIGN, "±", _MARKUP.sub("", cell)).lower()
    text = re.sub("[−–]", "-", re.sub(r"\\times|\\cdot", "×", text))
    text, exponent = re.sub(r"\((±[\d.,]+%?)\)", r"\1", text), ""
    if power := _POWER_OF_TEN.fullmatch(text):
        text, exponent = power[1], f"e{power[2]}"
    first = re.match(rf"-?{_NUMBER}", text)
    if not first or not re.fullmatch(f"(?:{_ERROR.pattern})+", text[first.end() :]):
        return None
    value, errors = first[0] + exponent, []
    for match in _ERROR.finditer(text, first.end()):
        sides = [
            absolute_error(value, side) if side.endswith("%") else side + exponent
            for side in filter(None, match.groups())
        ]
        if "e" not in value and any("e" in side for side in filter(None, match.groups())):
            raise InputError(
                f"the exponent in {shown(cell)} may be the error's alone, or also the value's; "
                "write one after each number, or brackets as in (6.4 ± 1.1)e-3"
            )
        if len(set(sides)) > 1 and len({_exact(side) for side in sides}) > 1:
            raise InputError(
                f"{shown(cell)} has an asymmetric error, which no model here takes; write one "
                "standard deviation after ±, such as the larger side or the mean of the two"
            )
        errors.append(sides[0])
    return value, errors


def absolute_error(value: str, percentage: str) -> str:
    """The size of an error that is given in percent of a value."""
    return Exact(to_text(abs(_exact(value) * _exact(percentage.removesuffix("%"))) / 100))


def _exact(text: str) -> mpq:
    return read_real("the number", number_text(text, None if "," in text else "."))


def is_value(cell: str) -> bool:
    """Whether a cell is a number, with or without errors."""
    try:
        return is_number(cell) or value_and_errors(cell) is not None
    except InputError:
        return True
