"""What a golden file, or a single result, claims."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from refbelts._base.errors import InputError
from refbelts._certify.suites import BANDS, SUITES
from refbelts._inputs.exact import read_count, read_digits, shown
from refbelts.golden import Case, Suite
from refbelts.golden._catalogue import SPECS
from refbelts.golden._families import FAMILIES
from refbelts.golden._inputs import numbers

_RESULT_FORMAT = 1
_METHODS = [method for family in FAMILIES.values() for method in family.methods]
#: The keys of each kind of result, apart from those that all have.
_COMMON_KEYS = ("format", "model", "digits", "inputs")
_KEYS = {
    "an interval": ("method", "cl", "lower", "upper"),
    "a significance": ("p_value", "z_exact", "z_likelihood_ratio"),
    "a significance of bins": ("z_likelihood_ratio", "asymptotic_p_value"),
    "a sensitivity": ("method", "cl", "mean", "median", "one_sigma", "two_sigma"),
    "a detection limit": ("cl", "threshold", "limit"),
    "a CLs value": ("observed", "expected"),
}
_WHAT_IS_CERTIFIED = (
    "only intervals, significances, sensitivities, detection limits and CLs values, as --json "
    "prints them, can be certified"
)


@dataclass(frozen=True)
class Claim:
    """That a suite's true outputs for some inputs round to the given decimals."""

    label: str
    suite: str
    inputs: Mapping[str, Any]
    #: None claims that the inputs are outside the domain.
    outputs: Mapping[str, Any] | None
    digits: int
    #: Whether the inputs are first rounded to doubles.
    as_doubles: bool = False


@dataclass(frozen=True)
class Group:
    """Claims that share one line of the report."""

    title: str
    claims: tuple[Claim, ...]
    #: How the file's header differs from that of the suite that it names, if it does.
    mismatch: str = ""


def suite_group(suite: Suite, name: str) -> Group:
    """Both answers of every case."""
    digits = read_digits(suite.digits)
    if not suite.cases:
        raise InputError(f"{name} has no cases, so there is nothing to certify")
    count = len(suite.cases)
    source = name if name == suite.name else f"{name}, {suite.name}"
    title = f"{source}, {counted(count, 'case')} at {counted(digits, 'digit')}"
    if mismatch := _header_mismatch(suite):
        return Group(title, (), f"{name}: {mismatch}")
    return Group(title, tuple(claim for case in suite.cases for claim in case_claims(case, digits)))


def case_claims(case: Case, digits: int) -> Iterator[Claim]:
    """The claims of both answers, or of one if the inputs are doubles and the answers are alike."""
    yield Claim(f"{case.id} expected", case.suite, case.inputs, case.expected, digits)
    inputs_are_doubles = all(Decimal(text) == Decimal(float(text)) for text in numbers(case.inputs))
    if not (inputs_are_doubles and case.binary64 == case.expected):
        yield Claim(f"{case.id} binary64", case.suite, case.inputs, case.binary64, digits, True)


def _header_mismatch(suite: Suite) -> str:
    """A proof is chosen by the suite's name, while a person goes by the rest of the header."""
    if (spec := SPECS.get(suite.name)) is None:
        raise InputError(f"this release has no proof for a golden suite {shown(suite.name)}")
    remedy = f"see 'refbelts golden list {spec.name}'"
    if suite.definition != spec.definition:
        return f"its definition is not that of {spec.name}; {remedy}"
    if set(suite.inputs) != set(spec.inputs):
        return f"its inputs are not those that {spec.name} defines; {remedy}"
    return ""


def counted(count: int, noun: str) -> str:
    """A number with its noun, such as "1 case" or "3 cases"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def result_claims(result: Any, label: str) -> tuple[Claim, ...]:
    """The claims of one result, in the form of its `to_dict()`."""
    kind = _kind_of(result)
    inputs, digits = dict(result["inputs"]), read_digits(result["digits"])
    if "cl" in result:
        inputs["cl"] = result["cl"]
    values = {key: as_text(result[key]) for key in _KEYS[kind] if key not in ("method", "cl")}
    if kind in ("a significance", "a significance of bins"):
        # A null claims that the value is infinite, and the proof has no such output.
        finite = {name: value for name, value in values.items() if value is not None}
        is_expected = kind == "a significance of bins" and "counts" not in inputs
        pattern = "{}-expected-significance" if is_expected else "{}-significance"
        return (Claim(label, suite_of(result, pattern), inputs, finite, digits),)
    if kind == "a detection limit":
        return (Claim(label, suite_of(result, "{}-detection-limit"), inputs, values, digits),)
    if kind == "a CLs value":
        expected = dict(zip(BANDS, _list_of(5, "expected", values), strict=True))
        outputs = {"observed": values["observed"], **expected}
        return (Claim(label, suite_of(result, "{}-cls-values"), inputs, outputs, digits),)
    if kind == "an interval":
        return (Claim(label, suite_of(result, "{}-{}"), inputs, values, digits),)
    low, high = _list_of(2, "two_sigma", values)
    rising = low, *_list_of(2, "one_sigma", values), high
    bands = dict(zip(BANDS, (*rising[:2], values["median"], *rising[2:]), strict=True))
    quantiles = Claim(label, suite_of(result, "sensitivity-{}-{}"), inputs, bands, digits)
    if values["mean"] is None:
        return (quantiles,)
    mean = {"mean": values["mean"]}
    return quantiles, Claim(label, suite_of(result, "mean-limit-{}-{}"), inputs, mean, digits)


def check_format(result: Mapping[str, Any]) -> None:
    """Refuse a result or a table of another format than this release writes."""
    version = read_count("format", result.get("format", _RESULT_FORMAT))
    if version != _RESULT_FORMAT:
        remedy = "upgrade refbelts" if version else "compute it again"
        raise InputError(
            f"it has format {version}, and this release reads {_RESULT_FORMAT}; {remedy}"
        )


def _kind_of(result: Any) -> str:
    """The entry of `_KEYS` that a result is. It must have exactly those keys."""
    if not isinstance(result, dict):
        raise InputError(f"it is not a result; {_WHAT_IS_CERTIFIED}")
    check_format(result)
    kind = max(_KEYS, key=lambda name: len(result.keys() & _KEYS[name]))
    keys = (*_COMMON_KEYS, *_KEYS[kind])
    for key in result:
        if key not in (*keys, "notes"):  # Notes are advice in words, and claim no digit.
            raise InputError(f"{shown(key)} is no part of {kind}; {_WHAT_IS_CERTIFIED}")
    for key in keys:
        if key not in result:
            raise InputError(f"it has no {shown(key)}; {_WHAT_IS_CERTIFIED}")
    if not isinstance(result["inputs"], dict) or "cl" in result["inputs"]:
        raise InputError(f"its 'inputs' are not those of {kind}; {_WHAT_IS_CERTIFIED}")
    if "piece" in result["inputs"]:
        raise InputError("it is one piece of a set with gaps; certify the whole interval instead")
    return kind


def suite_of(result: dict[str, Any], pattern: str) -> str:
    """The name of a result's proof: `pattern` with its family and its method."""
    name, method = result["model"], result.get("method")
    families = [family for family in FAMILIES.values() if family.model == name]
    given = {key for family in families for key in family.inputs if key in result["inputs"]}
    for family in families:
        suite = pattern.format(family.name, method)
        is_method = "method" not in result or method in _METHODS
        if is_method and given <= set(family.inputs) and suite in SUITES:
            return suite
    what = f"method {shown(method)}" if "method" in result else "such result"
    raise InputError(f"there is no {what} of a model {shown(name)} with those inputs")


def as_text(value: Any) -> Any:
    """A whole number that has lost its quotes keeps its digits."""
    if isinstance(value, list):
        return [str(entry) if type(entry) is int else entry for entry in value]
    return str(value) if type(value) is int else value


def _list_of(length: int, key: str, values: Mapping[str, Any]) -> list[Any]:
    entries = values[key]
    if not isinstance(entries, list) or len(entries) != length:
        raise InputError(f"{shown(key)} is not a list of {length} numbers")
    return entries
