"""Compute an interval and print it, for a person or as JSON."""

import json
from collections.abc import Callable
from typing import Any

import click

from refbelts import Interval
from refbelts._cli.options import given
from refbelts._cli.progress import showing_progress
from refbelts._methods.table import DESCRIPTIONS
from refbelts._numerics.exact import read_real, to_text


def level_text(cl: str) -> str:
    """A level as people say it: 90%, 3 sigma, or 1 - 1e-300."""
    if cl.endswith("sigma"):
        return f"{cl.removesuffix('sigma')} sigma (two-sided)"
    level = read_real("cl", cl)
    if cl.startswith("0." + "9" * 12):
        return f"1 - {_scientific(to_text(1 - level))}"
    return _scientific(cl) if "/" in cl or level < 1e-6 else f"{to_text(100 * level)}%"


def _scientific(decimal: str) -> str:
    if "/" in decimal:
        return decimal
    digits = decimal[2:].lstrip("0")
    return f"{digits[0]}{'.' * (len(digits) > 1)}{digits[1:]}e-{len(decimal) - 1 - len(digits)}"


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
    with showing_progress():
        interval = compute(**given(options))
    if as_json:
        print_json(interval.to_dict())
        return
    shape = "upper limit" if interval.lower == 0 else "two-sided"
    print_fields(
        ("interval", str(interval)),
        ("kind", f"{shape}, from the {DESCRIPTIONS[interval.method]}"),
        ("method", interval.method),
        ("level", level_text(interval.cl)),
    )
