"""The units that a file gives its columns. They are compared, and never converted."""

import re
import unicodedata

#: What people put in brackets after a name, and is no unit.
_REMARK = re.compile(
    r"1-?(?:sigma|σ)|stat|sys|syst|total|tot|rms|obs|observed|measured|exp|expected|mean|known|"
    r"none|-*",
    re.IGNORECASE,
)
#: Enough to tell a row of units from a row of data. Other units may stand beside these.
_KNOWN = re.compile(
    r"[afpnuµμmcdkMGTP]?(?:Jy|eV|s|m|Hz|Bq|W|J|K|pc|yr|mag|rad|Crab|barn|Sv|Gy)|[afpnum]b|[km]g|"
    r"(?i:cts?|cnts?|counts?|events?|evts?|ph|photons?|ergs?|secs?|seconds?|min|hr?|d|days?|deg|"
    r"arcmin|arcsec|mas|sr|adu|pix|pixel|beam|bin|chan|cp[sm]|angstrom|per|percent|dex|%)"
)
#: Words that change what a number means, though they are no unit.
_QUALIFIES = re.compile(
    r"\b(?:per|rates?|flux|density|log|lg|ln|norm\w*|scaled|weighted|arb\w*|a\.u|rel\w*|frac\w*|"
    r"err\w*|unc\w*|sigma|var\w*|net|off|inv\w*|db|dru|ckky|cpd|thousands?|millions?|years?|"
    r"ton\w*|hours?)(?![a-z])|\bper(?!iod)|[%‰σ]|^[x×*]? ?(?:10|1e)[-+^*(\d]*+ ?(?:$|[x×]|c|ev)|"
    r"^k(?:ct|count)|^log|/ ?(?:s|sig\w*)$",
    re.IGNORECASE,
)


def is_label(text: str) -> bool:
    """Whether the brackets after a name only say which data it heads.

    >>> [is_label(text) for text in ("SR-1L", "Run 2", "13 TeV", "cts/s", "kg-1", "x1000", "")]
    [True, True, True, False, False, False, False]
    """
    if not text or _QUALIFIES.search(text):
        return False
    if re.search(r"[<>]|^(?!10[-+^*]|1e|1 ?/)\d|\bSR", text):
        # A cut, an energy, a luminosity or a signal region, though sr is also a unit.
        return True
    return not any(map(_KNOWN.fullmatch, re.findall(r"[^\W\d_²³¹⁰-⁹]+", text)))


def normalized_unit(unit: str) -> str:
    """One spelling of a unit, or "" for a mere remark. Case tells mJy from MJy, so it stays.

    >>> normalized_unit("µJy"), normalized_unit("erg / (s cm^2)"), normalized_unit("1 sigma")
    ('uJy', 'erg/(scm2)', '')
    """
    text = unicodedata.normalize("NFKC", unit).replace("μ", "u").replace("−", "-")
    text = re.sub(r"[\s^*]|\.(?!\d)", "", text)
    return "" if _REMARK.fullmatch(text) else text


def is_unit(cell: str) -> bool:
    """Whether a cell is surely a unit: a word in brackets, or made of well-known units alone.

    >>> [is_unit(cell) for cell in ("10-3ct/s", "[foe]", "erg cm^-2", "NGC 1275", "3 cts")]
    [True, True, True, False, False]
    """
    tokens = re.findall(r"[^\W\d_²³¹⁰-⁹]+|%", cell)
    if not tokens or re.match(r"[-+<>~]?(?!10[-+^*]|1e|1 ?/)[\d.]", cell):
        return False
    return unbracketed(cell) != cell or all(map(_KNOWN.fullmatch, tokens))


def unbracketed(unit: str) -> str:
    """A unit without the brackets around it."""
    return unit[1:-1].strip() if unit[:1] + unit[-1:] in ("()", "[]") else unit
