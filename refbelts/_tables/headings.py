"""What the heading of a column suggests that it holds.

These guesses lead to questions and warnings. Only `names_error_of` is strict enough to put a column
to use.
"""

import re
from collections.abc import Iterable

from refbelts._files.hints import normalized_name, without_unit

_OBSERVED = r"(?:obs|observed|observations?|data|on|seen|tot|total|sel|selected)"
_EVENTS = r"(?:counts?|cts|cnts|events|evts|entries|yields?|candidates|cands?|photons)"
_COUNT = re.compile(
    rf"n|n(?:ev|evt|event)|multiplicity|frequency|weights?|obs|observed|observations?|data|"
    rf"(?:n|num|number)(?:of)?{_OBSERVED}(?:sr\d*|i|bin)?|ndat|dataobs|obsdata|n(?:found|det)|"
    rf"(?:n|num|number|#)?(?:of)?(?:{_OBSERVED}|event|bin)*{_EVENTS}{_OBSERVED}?|{_OBSERVED}n"
)
_BIN = re.compile(
    r"(?:\w*bin(?:s|lo\w*|hi\w*|up\w*|min|max|cent\w*|id|index|name)?|(?:signal)?region|sr|category)"
)
_IDENTIFIER = re.compile(
    r"|#|i|k|n[or]|num|.*(?:id|idx|index|number)|row|run|event|evt|entry|lumi\w*|pi|pha|"
    r"chan(?:nel)?|[xyzt]|time|energy|mass|unnamed:?\d*"
)
#: Of those, the ones under which a table of bins may hold its count.
_IDENTIFIER_OR_COUNT = re.compile(r"k|num|number|event|evt|entry|y")
_BIN_EDGE = re.compile(
    r"bin(?!cont).*|.*(?:low?|lower|hi|high|upper|min|max|edge|cent(?:er|re))|mass|energy"
)
_OFF_COUNT = re.compile(rf"(?:n|{_EVENTS})?off{_EVENTS}?")
_AREA_RATIO = re.compile(
    r"(?!.*eff).*(?:area|backscal|scale|scaling).*|alpha|tau|ratio|a(?:on|off|src|bkg)|"
    r".*(?:on|off|src|bkg|bg|size|region)(?:ratio|norm|factor)|norm|tf|transferfactor|a[sb]|"
    r"(?:exposure|exp|time|livetime)ratio|"
    r"(?:t|r|radius|n?pix|time|livetime|exposure|acceptance)(?:off|bkg|bg)"
)
_EFFICIENCY = re.compile(
    r"(?:sig|signal|sel|selection|tot|total|det|detection|trigger|acc[x*×]?|a[x*×]?)?"
    r"(?:eff|effic|efficiency|eps|epsilon|ε|acc|acceptance)(?:sig|signal|tot|total)?%?"
)
#: The names under which an error column may refer to the efficiency.
EFFICIENCY_NAMES = ("eff", "efficiency", "eps", "epsilon", "acc", "acceptance")

_QUALIFIER = (
    r"(?:rel|relative|frac|fractional|abs|absolute|tot|total|up|upper|down|dn|lo|low|lower|hi|high|"
    r"plus|minus|pos|neg|p|m|n|pct|percent|[+%\d])"
)
_ERROR_WORD = (
    r"(?:err|error|unc|uncert|uncertainty|uncertainties|sigma|σ|std|stddev|sd|stat|sys|syst|"
    r"systematic|statistical)s?"
)
_ERROR_PHRASE = rf"{_QUALIFIER}*{_ERROR_WORD}(?:{_QUALIFIER}|{_ERROR_WORD})*"
#: Words for a spread that need not be a standard deviation.
_SPREAD = r"(?:rms|var|variance|sumw2|±|\+/|mcstat(?:err|error|unc)?)"
_SIDE = re.compile(
    r"(?:up|upper|down|dn|lo|low|lower|hi|high|plus|minus|pos|neg|(?<![+/])[+-])[)\]]?$", re.I
)
#: A longer heading is a sentence, on which these patterns would be slow.
_MAX_HEADING_LENGTH = 60


def _key(heading: str) -> str:
    return normalized_name(without_unit(heading))[:_MAX_HEADING_LENGTH]


def suggests_count(heading: str) -> bool:
    """Whether a heading is one for a number of events.

    >>> [suggests_count(name) for name in ("N_obs", "Observed events", "event", "n_hits")]
    [True, True, False, False]
    """
    return _COUNT.fullmatch(_key(heading)) is not None


def mentions_counts(heading: str) -> bool:
    """Whether a heading is one for a number of events of any kind, as src_cts is."""
    return suggests_count(heading) or re.search(_EVENTS, _key(heading)) is not None


def suggests_bins(heading: str) -> bool:
    """Whether a heading is one for the label or the edge of a bin."""
    return _BIN.fullmatch(_key(heading)) is not None


def suggests_event_property(heading: str) -> bool:
    """Whether a heading is a usual one for whole numbers in a list of events, as run is."""
    return _IDENTIFIER.fullmatch(_key(heading)) is not None


def suggests_identifier_or_count(heading: str) -> bool:
    """Whether a heading may number the events of a list, or count those of a bin, as num may."""
    return _IDENTIFIER_OR_COUNT.fullmatch(_key(heading)) is not None


def suggests_bin_position(heading: str) -> bool:
    """Whether a heading is one for where a bin lies, as mass_low is."""
    return suggests_bins(heading) or _BIN_EDGE.fullmatch(_key(heading)) is not None


def suggests_off_count(heading: str) -> bool:
    """Whether a heading is one for the count in an off region."""
    return _OFF_COUNT.fullmatch(_key(heading)) is not None


def suggests_area_ratio(heading: str) -> bool:
    """Whether a heading is one for the size of the source or the background region."""
    return _AREA_RATIO.fullmatch(_key(heading)) is not None


def suggests_inverse_scale(heading: str) -> bool:
    """Whether a heading is one for the off region's size over the on region's, as tau is."""
    pattern = r"tau|τ|.*(?:off|bkg|bg|background)(?:to|over|/)(?:on|src|source).*"
    return re.fullmatch(pattern, _key(heading)) is not None


def suggests_net_count(heading: str) -> bool:
    """Whether a heading is one for a count from which the background has been subtracted."""
    pattern = rf"(?:n|{_EVENTS})?(?:net|excess){_EVENTS}?"
    return re.fullmatch(pattern, _key(heading)) is not None


def suggests_efficiency(heading: str) -> bool:
    """Whether a heading is one for an efficiency or an acceptance."""
    return _EFFICIENCY.fullmatch(_key(heading)) is not None


def suggests_error_of(heading: str, names: Iterable[str]) -> bool:
    """Whether a heading is one for an error of a quantity that goes by any of some names.

    >>> [suggests_error_of(name, ["bkg"]) for name in ("bkg_err_sys", "dBkg", "ra_err")]
    [True, True, False]
    """
    stems = "|".join(re.escape(key) for key in map(_key, names) if key)
    if not stems:
        return False
    details = rf"(?:{_QUALIFIER}|{_ERROR_WORD})*"
    pattern = (
        rf"(?:{_ERROR_PHRASE}|{_SPREAD}|e|d|delta|δ)(?:of|on)?(?:{stems}){details}|"
        rf"(?:{stems})(?:{_ERROR_PHRASE}.*|{_SPREAD}|up|down|plus|minus|pos|neg)"
    )
    # The brackets may hold the word, as in "bkg (syst)", or a unit.
    keys = _key(heading), re.sub(r"[()\[\]]", "", normalized_name(heading)[:_MAX_HEADING_LENGTH])
    return any(re.fullmatch(pattern, key) for key in keys)


def names_error_of(heading: str, names: Iterable[str]) -> bool:
    """Whether a heading is one for the standard deviation of a quantity, and says nothing more.

    >>> [names_error_of(name, ["bkg"]) for name in ("bkg_err_sys", "dBkg", "bkg_err_squared")]
    [True, True, False]
    """
    stems = "|".join(re.escape(key) for key in map(_key, names) if key)
    words = rf"(?:{_ERROR_WORD}|tot|total|abs|absolute)"
    pattern = rf"(?:{words}+|e|d|delta|δ)(?:of|on)?(?:{stems}){words}*|(?:{stems}){words}+"
    return re.fullmatch(pattern, _key(heading)) is not None


def suggests_any_error(heading: str) -> bool:
    """Whether a heading is one for an error, and does not say of what: "stat", "sys,lumi +"."""
    pattern = rf"{_ERROR_PHRASE}(?:,.*)?|(?!var){_SPREAD}"
    return re.fullmatch(pattern, _key(heading)) is not None


def suggests_one_side(heading: str) -> bool:
    """Whether the heading of an error is one for its upper or its lower side."""
    return _SIDE.search(heading[-_MAX_HEADING_LENGTH:]) is not None


def without_side(heading: str) -> str:
    """What the headings of both sides of an error share."""
    return normalized_name(_SIDE.sub("", heading[-_MAX_HEADING_LENGTH:]))


def suggests_total_error(heading: str) -> bool:
    """Whether the heading of an error is one for a sum of others, as "stat+syst" is."""
    return re.search(r"tot|comb|overall|sum|quad|\w ?[+⊕] ?\w", heading, re.IGNORECASE) is not None


def suggests_variance(heading: str) -> bool:
    """Whether the heading of an error is one for its square."""
    return re.search(r"^var|(?:var|variance|sumw2)$", _key(heading)) is not None


def says_relative(text: str) -> bool:
    """Whether a heading or a unit marks an error as relative."""
    return re.search(r"rel(?!ia|ea)|frac|/(?:eff|eps|ε)", text, re.IGNORECASE) is not None


def says_absolute(text: str) -> bool:
    """Whether a heading or a unit marks an error as absolute."""
    return re.search(r"abs(?!orb)|points|\bp\.?p\b", text, re.IGNORECASE) is not None
