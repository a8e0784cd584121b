"""Print results, for a person or as JSON."""

import json
from collections.abc import Callable
from typing import Any

import click

from refbelts import InputError, Interval
from refbelts._cli.options import given
from refbelts._cli.progress import showing_progress
from refbelts._inputs.exact import read_digits, read_real, to_text
from refbelts._inputs.level import level_text
from refbelts._models import MODELS
from refbelts._results.result import Result, optional_inputs


def print_fields(*rows: tuple[str, str]) -> None:
    """Print labelled lines."""
    width = max(len(label) for label, _ in rows)
    for label, text in rows:
        click.echo(f"{label:<{width}}  {text}")


def print_json(value: object) -> None:
    """Print one line of JSON."""
    click.echo(json.dumps(value))


def show_interval(compute: Callable[..., Interval], as_json: bool, options: dict[str, Any]) -> None:
    """Call `compute` with the options that were given, and print the result."""
    options = given(options)
    with showing_progress():
        every = _every_method(compute, options) if options.get("method") == "all" else None
        interval = every[0] if every else compute(**options)
    if as_json:
        print_json([each.to_dict() for each in every] if every else interval.to_dict())
    elif every:
        ends = [
            ("method", "lower", "upper"),
            *((i.method, *str(i)[1:-1].split(", ")) for i in every),
        ]
        width = max(len(lower) for _, lower, _ in ends)
        rows = [(method, f"{lower:<{width}}  {upper}") for method, lower, upper in ends]
        print_fields(*rows, *_setting_fields(interval))
    else:
        shape = "upper limit" if interval.lower == 0 else "two-sided"
        kind = f"{shape}, from the {MODELS[interval.model].methods[interval.method].summary}"
        print_fields(("interval", str(interval)), ("kind", kind), *method_fields(interval))


def _every_method(compute: Callable[..., Interval], options: dict[str, Any]) -> list[Interval]:
    """Every method of the model. One whose own limit is passed is left out, with a warning."""
    shared = {name: value for name, value in options.items() if name not in ("method", "upper_cl")}
    intervals = [compute(**shared)]
    methods = MODELS[intervals[0].model].methods_for(dict(intervals[0]._inputs))
    for method, rule in list(methods.items())[1:]:
        if rule.takes_upper_cl:
            intervals.append(compute(**{**options, "method": method}))
            continue
        try:
            intervals.append(compute(**shared, method=method))
        except InputError as error:
            click.echo(f"refbelts: left out: {error}", err=True)
    return intervals


def method_fields(result: Result) -> list[tuple[str, str]]:
    """The lines that say how a result was made."""
    return [("method", result.method), *_setting_fields(result)]


def _setting_fields(result: Result) -> list[tuple[str, str]]:
    exposure = dict(result._inputs).get("exposure")
    rate = [("exposure", f"{exposure}, by which the figures are divided")] if exposure else []
    errors = [(k.replace("_", " "), str(v)) for k, v in result._inputs if k.endswith("_error")]
    return [("level", level_text(result.cl)), *errors, *rate]


def header(model: str, options: dict[str, Any], **inputs: str | None) -> Result:
    """What a result object would record, for a library call that returns a bare number."""
    levels = {name: options[name] for name in ("cl", "alpha", "upper_cl") if name in options}
    procedure = MODELS[model].procedure(options.get("method", "shortest"), **levels)
    texts = tuple((name, to_text(read_real(name, text))) for name, text in given(inputs).items())
    digits = read_digits(options.get("digits", 20))
    level = str(procedure.level)
    return Result(model, procedure.method, level, digits, texts + optional_inputs(procedure))
