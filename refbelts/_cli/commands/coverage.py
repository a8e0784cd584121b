"""`refbelts coverage`."""

from collections.abc import Callable
from functools import partial
from typing import Any

import click
import mpmath

from refbelts import coverage
from refbelts._cli import options
from refbelts._cli.advice import ONOFF_COVERAGE_RANGE
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import header, method_fields, print_fields, print_json
from refbelts._models.onoff import SCALE
from refbelts._models.poisson import BACKGROUND


def _range_options(function: options.F) -> options.F:
    text = "Without --theta, find the extremes over 0 <= theta <= M. [default: 50]"
    function = click.option("--max-theta", metavar="M", help=text)(function)
    return click.option("--theta", metavar="T", help="The true signal or mean.")(function)


@click.group("coverage")
def command() -> None:
    """How often a method's interval holds the true value.

    \b
    Examples:
      refbelts coverage poisson -b 3 --theta 2 --json
      refbelts coverage poisson -b 3
      refbelts coverage gaussian --method conservative --max-theta 10
      refbelts coverage poisson -b 3 --theta 5 --given 7
      refbelts coverage onoff -b 1.5 --scale 0.5 --theta 4
    """


@command.command()
@options.background_option
@_range_options
@click.option("--given", metavar="N", help="With --theta: conditional coverage, given the count N.")
@options.method_option("poisson")
@options.level_options
@options.digits_option
@options.json_option
def poisson(
    background: str, theta: str | None, given: str | None, as_json: bool, **settings: Any
) -> None:
    """For a count: at --theta, or its exact infimum and supremum."""
    if theta is None:
        if given is not None:
            raise click.UsageError("--given needs --theta.")
        _show_range(partial(coverage.poisson_coverage_range, background), as_json, settings)
        return
    compute = partial(coverage.poisson_coverage, theta, background)
    if given is not None:
        compute = partial(coverage.poisson_conditional_coverage, theta, given, background)
    _show_value("poisson", compute, as_json, settings, theta=theta, background=background, n=given)


@command.command()
@options.sigma_option
@_range_options
@click.option("--given", metavar="X", help="Conditional coverage, given the measurement X.")
@options.method_option("gaussian")
@options.level_options
@options.digits_option
@options.json_option
def gaussian(
    sigma: str, theta: str | None, given: str | None, as_json: bool, **settings: Any
) -> None:
    """For a Gaussian: at --theta, or its exact infimum and supremum."""
    if given is not None:
        if theta is not None:
            raise click.UsageError("conditional coverage does not depend on --theta; leave it out.")
        compute = partial(coverage.gaussian_conditional_coverage, given, sigma)
    elif theta is not None:
        compute = partial(coverage.gaussian_coverage, theta, sigma)
    else:
        _show_range(partial(coverage.gaussian_coverage_range, sigma), as_json, settings)
        return
    _show_value("gaussian", compute, as_json, settings, theta=theta, sigma=sigma, x=given)


@command.command()
@options.input_option(
    BACKGROUND._replace(default=None, help="The true mean background in the on region.")
)
@options.input_option(SCALE)
@click.option("--theta", metavar="T", help="The true signal. [required]")
@options.method_option("onoff")
@options.level_options
@options.digits_option
@options.json_option
def onoff(
    background: str, scale: str | None, theta: str | None, as_json: bool, **settings: Any
) -> None:
    """For on and off counts, both of which vary: at --theta."""
    if theta is None:
        raise click.UsageError(ONOFF_COVERAGE_RANGE)
    compute = partial(coverage.onoff_coverage, theta, background, scale)
    _show_value(
        "onoff", compute, as_json, settings, theta=theta, background=background, scale=scale
    )


def _show_value(
    model: str,
    compute: Callable[..., mpmath.mpf],
    as_json: bool,
    settings: dict[str, Any],
    **inputs: str | None,
) -> None:
    settings = options.given(settings)
    if "max_theta" in settings:
        raise click.UsageError("--max-theta is for a range; leave out either it or the point.")
    with showing_progress():
        value = compute(**settings)
    result = header(model, settings, **inputs)
    text, conditional = str(value), bool(inputs.get("n") or inputs.get("x"))
    if as_json:
        print_json({**result.to_dict(), "conditional": conditional, "coverage": text})
    else:
        label = "conditional coverage" if conditional else "coverage"
        print_fields((label, text), *method_fields(result))


def _show_range(
    compute: Callable[..., coverage.CoverageRange], as_json: bool, settings: dict[str, Any]
) -> None:
    with showing_progress():
        result = compute(**options.given(settings))
    if as_json:
        print_json(result.to_dict())
        return
    print_fields(
        ("infimum", str(result.infimum)),
        ("supremum", str(result.supremum)),
        ("range", f"0 <= theta <= {result.max_theta}"),
        *method_fields(result),
    )
