"""Refuse columns whose units show that their numbers cannot be used together."""

import re
from collections.abc import Callable, Sequence

from refbelts._base.errors import InputError
from refbelts._files.hints import Column
from refbelts._files.table import Table
from refbelts._files.units import is_label, normalized_unit
from refbelts._inputs.exact import shown

#: A column that is wanted, and its position.
Found = tuple[Column, int]

_COUNTS = re.compile(
    r"(?:c|cts?|cnts?|counts?|events?|evts?|entries|ph|photons?|n|number|[#1])?"
    r"(?:(?:/|per)(?:bin|chan|channel))?",
    re.IGNORECASE,
)
_RATE = re.compile(r"/|per(?!iod)|[a-z]\(?-\d|hz|bq|cp[sm]|rate|%", re.IGNORECASE)
#: A unit such as 1000 ct or x10^3, and one of an error that is not a standard deviation.
_MULTIPLE = re.compile(
    r"^[x×]?(?:10|1e)[-+\d]*+(?:$|[x×]|cts?|counts?|events?)|^k(?:ct|count)", re.I
)
_OTHER_ERROR = re.compile(r"%|percent|sigma|σ|^(?:rel|frac|var|fwhm)", re.IGNORECASE)
_LOGARITHM = re.compile(r"^(?:log|lg|ln|dex|dB|\[.*\]$)")
#: The error of a logarithm such as dex(mJy) or mag(AB) is in dex or in mag.
_LOGARITHM_ARGUMENT = re.compile(r"(?<=^dex|^mag)\(.*\)$")
#: FITS has no percent, so astropy writes 10**-2.
_PERCENT = re.compile(r"%|percent|pct|10\(?-2\)?|1e-0?2|0\.01", re.IGNORECASE)
_PERCENT_NAME = re.compile(r"(?:%|[ _](?:pct|percent))$", re.IGNORECASE)
#: In the name of a fraction the word may stand anywhere, unless it follows a number: "% error".
_PERCENT_WORD = re.compile(r"(?<![\d _])[ _]*(?:%|percent(?!ile)|pct(?!d))", re.IGNORECASE)
_POWER_OF_TEN = re.compile(
    r"[x×]10\d*|[x×]?(?:10\(?[-+]\d+\)?|1e[-+]?\d+)|0\.00+1|‰|permill?e?|ppm", re.IGNORECASE
)
#: How a ratio may spell out what it is.
_DIMENSIONLESS = re.compile(
    r"|1|dimensionless|unitless|ratio|s(?:ig\w*)?/b\w*|g/h|on/off", re.IGNORECASE
)
_EXPOSURE = re.compile(
    r"(?:10\(?\d+\)?|1e\d+)?(?:(?:[kM]?(?:g|t|mol|s)|tonnes?|tons?|[kM]?yr?|years?|d|days?|h|"
    r"c?m2|sr|POT|nuclei|atoms)[-×·]?)+|(?:1|events?|ct)?(?:/|per)[afpnu]b(?:arn)?|[afpnu]b(?:arn)?-1"
)
_BAND = re.compile(r"[\d.]+[-–][\d.]+[kMGT]?eV", re.IGNORECASE)


def is_percent(table: Table, index: int) -> bool:
    """Whether a column's unit, or the end of its name, says that it holds percentages."""
    unit = table.unit(index)
    has_sign = "%" in unit and not re.search(r"\d|/", unit)
    return has_sign or bool(
        _PERCENT.fullmatch(normalized_unit(unit)) or _PERCENT_NAME.search(table.names[index])
    )


def is_percent_fraction(table: Table, index: int) -> bool:
    """The same for an efficiency or its error, in whose name a percent can mean little else."""
    return is_percent(table, index) or _PERCENT_WORD.search(table.names[index]) is not None


def check_not_multiple(table: Table, found: Found) -> None:
    """Refuse a fraction in a unit such as 10^-3, by which its numbers would not be multiplied."""
    column, index = found
    unit = table.unit(index)
    if _POWER_OF_TEN.fullmatch(normalized_unit(unit)) and not is_percent(table, index):
        raise InputError(
            f"{table.name}: {shown(table.names[index])} is in {shown(unit)}, but {column.meaning} "
            "must be a fraction or a percentage; convert the numbers"
        )


def _unit(table: Table, index: int) -> str:
    """A column's unit, for which a workbook's percent format also counts."""
    return "% (the cells' format)" if index in table.percent_columns else table.unit(index)


def is_exposure(table: Table, index: int) -> bool:
    """Whether a column's unit is one of exposure, as kg yr and fb^-1 are."""
    return _EXPOSURE.fullmatch(normalized_unit(stated_unit(table, index))) is not None


def stated_unit(table: Table, index: int) -> str:
    """A column's unit, or nothing if the brackets after its name hold a label such as SR-1L."""
    unit = table.unit(index)
    return "" if not table.fields[index].unit and is_label(unit) else unit


def check_counts(table: Table, found: Sequence[Found], warn: Callable[[str], None]) -> None:
    """A count and its background must both be numbers of events, of the same kind."""
    units = {each: normalized_unit(stated_unit(table, each[1])) for each in found}
    labels = {normalized_unit(table.unit(k)): k for _, k in found if not stated_unit(table, k)}
    labelled = [k for label, k in labels.items() if not _COUNTS.fullmatch(label)]
    if len(labelled) > 1 or (labelled and len(labels) > 1):
        names = " and ".join(shown(table.names[k]) for k in labelled)
        warn(f"the brackets in {names} are taken for no unit; check that the columns go together")
    odd = {each: unit for each, unit in units.items() if not _COUNTS.fullmatch(unit)}
    is_alone = len(odd) == 1 < len(found) and not any(map(_BAND.fullmatch, odd.values()))
    scaled = any(_RATE.search(unit) or _MULTIPLE.match(unit) for unit in odd.values())
    if is_alone or scaled or len(set(odd.values())) > 1:
        meanings = " and ".join(column.meaning for column, _ in found)
        need = f"{meanings} must be in events, not rates or fluxes"
        _report_units(table, list(odd), need, warn)


def check_not_percent(table: Table, found: Found, wanted: str) -> None:
    """Refuse a column of percentages, even if a flag names it."""
    column, index = found
    if is_percent(table, index):
        raise InputError(
            f"{table.name}: {shown(table.names[index])} is a percentage, but {column.meaning} "
            f"must be {wanted}; convert the numbers"
        )


def check_dimensionless(table: Table, found: Found, warn: Callable[[str], None]) -> None:
    """A ratio has no unit. One such as deg, dB or off/on shows that it is something else."""
    if not _DIMENSIONLESS.fullmatch(normalized_unit(stated_unit(table, found[1]))):
        _report_units(table, [found], f"{found[0].meaning} must be a plain ratio", warn)


def check_scaled(table: Table, rate: Found, scale: Found, warn: Callable[[str], None]) -> None:
    """A background in ct/s needs a scale in s, and one in counts a pure number, if both say."""
    per, unit = normalized_unit(table.unit(rate[1])), normalized_unit(table.unit(scale[1]))
    if not per or not unit or _BAND.fullmatch(per):
        return
    inverse = unit[:-1] + "-" + unit[-1] if unit[-1].isdigit() else unit + "-1"
    tails = (f"/{unit}", f"/({unit})", f"per{unit}", inverse)
    counts = any(per.endswith(tail) and _COUNTS.fullmatch(per[: -len(tail)]) for tail in tails)
    if not counts and not (unit == "s" and per.lower() in ("hz", "bq", "cps")):
        _report_units(table, [rate, scale], "their product must be a number of events", warn)


def check_same_unit(table: Table, found: Sequence[Found], warn: Callable[[str], None]) -> None:
    """Two columns must share a unit, if both state one or if one cannot hold for the other."""
    units = [normalized_unit(_unit(table, index)) for _, index in found]
    if [index in table.percent_columns for _, index in found] == [True, False]:
        # An error that is a plain fraction goes with a value that is only shown as a percentage.
        units[0] = "" if units[1] == "" else units[0]
    if units and _LOGARITHM_ARGUMENT.sub("", units[0]) == units[-1]:
        return
    stated = [each for each, unit in zip(found, units, strict=True) if unit]
    if len(set(units)) > 1 and (
        all(units) or _OTHER_ERROR.search(units[-1]) or any(map(_LOGARITHM.match, units))
    ):
        need = f"{' and '.join(column.meaning for column, _ in found)} must have the same unit"
        _report_units(table, stated, need, warn)


def _report_units(
    table: Table, found: Sequence[Found], need: str, warn: Callable[[str], None]
) -> None:
    """Refuse the columns, or only warn if flags name them all: brackets need not hold a unit."""
    facts = " and ".join(
        f"{shown(table.names[k])} is in {shown(_unit(table, k))}" for _, k in found
    )
    cause = f"{table.name}: {facts}, but {need}"
    if any(column.chosen is None for column, _ in found):
        flags = " ".join(f"{column.flag} {index + 1}" for column, index in found)
        raise InputError(f"{cause}; convert the numbers, or give {flags} to use them as they are")
    warn(f"{cause}; the numbers are used as they are, with no conversion")
