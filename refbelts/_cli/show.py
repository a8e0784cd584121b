"""Print results, for a person or as JSON."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import click

from refbelts import CLs, DetectionLimit, Interval, Sensitivity
from refbelts._cli.file_options import warn
from refbelts._cli.model_help import HELP
from refbelts._cli.options import given
from refbelts._inputs.exact import read_digits, read_real, to_text
from refbelts._inputs.level import level_text
from refbelts._models import MODELS
from refbelts._results.result import MethodResult, Result, optional_inputs, settings_of

#: The label and the text of each line.
Fields = list[tuple[str, str]]

#: The line for expected limits of bins that depend on the observed counts.
FITTED_TO_COUNTS = (
    "expected from",
    "asymptotic-cls, with any uncertain backgrounds fitted to the counts at mu = 0",
)


def print_result(result: Result, fields: Fields, as_json: bool) -> None:
    """Print one result, as these lines or as its own JSON record."""
    print_results([result], result.to_dict() if as_json else None, fields)


def print_results(results: Sequence[Result], record: object | None, fields: Fields) -> None:
    """Print the JSON record if there is one, and else the lines. The results' notes follow."""
    if record is None:
        print_fields(*fields)
    else:
        print_json(record)
    print_notes(note for result in results for note in result.notes)


def print_notes(notes: Iterable[str]) -> None:
    """Print each distinct note on standard error."""
    for note in dict.fromkeys(notes):
        warn(f"note: {note}")


def print_fields(*rows: tuple[str, str]) -> None:
    """Print labelled lines."""
    width = max(len(label) for label, _ in rows)
    for label, text in rows:
        click.echo(f"{label:<{width}}  {text}")


def print_json(value: object) -> None:
    """Print one line of JSON."""
    click.echo(json.dumps(value))


def interval_fields(interval: Interval) -> Fields:
    """The lines for one interval."""
    shape = "upper limit" if interval.lower == 0 else "two-sided"
    kind = f"{shape}, from the {MODELS[interval.model].methods[interval.method].summary}"
    return [("interval", str(interval)), ("kind", kind), *method_fields(interval)]


def comparison_fields(intervals: Sequence[Interval]) -> Fields:
    """The lines for the intervals of several methods, as a table."""
    ends = [("method", "lower", "upper")]
    ends += [(each.method, str(each.lower), str(each.upper)) for each in intervals]
    width = max(len(lower) for _, lower, _ in ends)
    rows = [(method, f"{lower:<{width}}  {upper}") for method, lower, upper in ends]
    return [*rows, *setting_fields(intervals[0])]


def expected_limit_fields(expected: Sensitivity) -> Fields:
    """The lines for the median expected limit and its bands."""
    record = expected.to_dict()
    return [
        ("expected limit", f"{record['median']} (median)"),
        ("1 sigma band", " to ".join(record["one_sigma"])),
        ("2 sigma band", " to ".join(record["two_sigma"])),
    ]


def cls_fields(result: CLs) -> Fields:
    """The lines for the observed and the expected CLs."""
    record = result.to_dict()
    expected = record["expected"]
    return [
        ("observed CLs", record["observed"]),
        ("expected CLs", f"{expected[2]} (median)"),
        ("1 sigma band", f"{expected[1]} to {expected[3]}"),
        ("2 sigma band", f"{expected[0]} to {expected[4]}"),
        ("mu", record["inputs"]["mu"]),
    ]


def method_fields(result: MethodResult) -> Fields:
    """The lines that say how a result was made."""
    return [("method", result.method), *setting_fields(result)]


def error_fields(result: Result) -> Fields:
    """The lines for the errors that were used."""
    return [(k.replace("_", " "), str(v)) for k, v in result._inputs if k.endswith("_error")]


def setting_fields(result: MethodResult | DetectionLimit) -> Fields:
    """The lines for the level, and for any errors and exposure."""
    fields = [("level", level_text(result.cl))]
    inputs = dict(result._inputs)
    fields += error_fields(result)
    if "exposure" in inputs:
        fields.append(("exposure", f"{inputs['exposure']}, by which the figures are divided"))
    if meaning := HELP[result.model].parameter:
        fields.append(("parameter", meaning))
    return fields


def header(model: str, options: dict[str, Any], **inputs: str | None) -> MethodResult:
    """What a result object would record, for a library call that returns a bare number."""
    levels = {name: options[name] for name in ("cl", "alpha", "upper_cl") if name in options}
    procedure = MODELS[model].procedure(options.get("method", "shortest"), **levels)
    texts = tuple((name, to_text(read_real(name, text))) for name, text in given(inputs).items())
    digits = read_digits(options.get("digits", 20))
    return MethodResult(
        **settings_of(procedure, digits), _inputs=texts + optional_inputs(procedure)
    )
