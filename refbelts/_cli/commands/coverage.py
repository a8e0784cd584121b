"""`refbelts coverage`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import click
import mpmath

from refbelts import coverage
from refbelts._cli import options, show
from refbelts._cli.advice import ONOFF_COVERAGE_RANGE
from refbelts._cli.progress import showing_progress
from refbelts._cli.several_methods import for_each_method, names_several
from refbelts._models import MODELS
from refbelts._models.onoff import SCALE
from refbelts._models.poisson import BACKGROUND
from refbelts._results.result import MethodResult


@dataclass(frozen=True, repr=False, kw_only=True)
class _Coverage(MethodResult):
    """The coverage at one point, which the library gives as a bare number."""

    _FIGURES = ("conditional", "coverage")
    conditional: bool
    coverage: str


def _shared_options(model: str) -> Callable[..., Any]:
    method = options.method_option(model, several=True)
    flags = [options.level_options, options.digits_option, options.json_option]
    return partial(options.with_options, options=[method, *flags])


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
      refbelts coverage poisson -b 3 --method shortest,feldman-cousins
      refbelts coverage gaussian --method conservative --max-theta 10
      refbelts coverage poisson -b 3 --theta 5 --given 7
      refbelts coverage onoff -b 1.5 --scale 0.5 --theta 4
    """


@command.command()
@options.background_option
@_range_options
@click.option("--given", metavar="N", help="With --theta: conditional coverage, given the count N.")
@_shared_options("poisson")
def poisson(background: str, theta: str | None, given: str | None, **settings: Any) -> None:
    """For a count: at --theta, or its exact infimum and supremum."""
    if theta is None and given is not None:
        raise click.UsageError("--given needs --theta.")
    inputs = {"theta": theta, "background": background}
    if theta is None:
        _show("poisson", partial(coverage.poisson_coverage_range, background), settings)
    elif given is None:
        _show_point("poisson", coverage.poisson_coverage, settings, **inputs)
    else:
        _show_point("poisson", coverage.poisson_conditional_coverage, settings, **inputs, n=given)


@command.command()
@options.sigma_option
@_range_options
@click.option("--given", metavar="X", help="Conditional coverage, given the measurement X.")
@_shared_options("gaussian")
def gaussian(sigma: str, theta: str | None, given: str | None, **settings: Any) -> None:
    """For a Gaussian: at --theta, or its exact infimum and supremum."""
    if given is not None:
        if theta is not None:
            raise click.UsageError("conditional coverage does not depend on --theta; leave it out.")
        function = coverage.gaussian_conditional_coverage
        _show_point("gaussian", function, settings, sigma=sigma, x=given)
    elif theta is not None:
        _show_point("gaussian", coverage.gaussian_coverage, settings, theta=theta, sigma=sigma)
    else:
        _show("gaussian", partial(coverage.gaussian_coverage_range, sigma), settings)


@command.command()
@options.input_option(
    BACKGROUND._replace(default=None, help="The true mean background in the on region.")
)
@options.input_option(SCALE)
@click.option("--theta", metavar="T", help="The true signal. [required]")
@_shared_options("onoff")
def onoff(background: str, scale: str | None, theta: str | None, **settings: Any) -> None:
    """For on and off counts, both of which vary: at --theta."""
    if theta is None:
        raise click.UsageError(ONOFF_COVERAGE_RANGE)
    inputs = {"theta": theta, "background": background, "scale": scale}
    _show_point("onoff", coverage.onoff_coverage, settings, **inputs)


def _show_point(
    model: str, function: Callable[..., mpmath.mpf], flags: dict[str, Any], **inputs: str | None
) -> None:
    if flags.get("max_theta") is not None:
        raise click.UsageError("--max-theta is for a range; leave out either it or the point.")

    def compute(**settings: Any) -> _Coverage:
        value = str(function(**inputs, **settings))
        header = vars(show.header(model, settings, **inputs))
        return _Coverage(**header, conditional="n" in inputs or "x" in inputs, coverage=value)

    _show(model, compute, flags)


def _show(model: str, compute: Callable[..., Any], flags: dict[str, Any]) -> None:
    settings = options.given(flags)
    as_json = settings.pop("as_json")
    with showing_progress():
        results = for_each_method(MODELS[model], compute, settings)
    first, several, fields = results[0], names_several(settings), []
    for result in results:
        prefix = f"{result.method}, " if several else ""
        fields += [(prefix + label, text) for label, text in _figures(result)]
    if isinstance(first, coverage.CoverageRange):
        fields.append(("range", f"0 <= theta <= {first.max_theta}"))
    if several:
        records = [result.to_dict() for result in results] if as_json else None
        show.print_results(results, records, [*fields, *show.setting_fields(first)])
    else:
        show.print_result(first, [*fields, *show.method_fields(first)], as_json)


def _figures(result: _Coverage | coverage.CoverageRange) -> show.Fields:
    if isinstance(result, _Coverage):
        return [("conditional coverage" if result.conditional else "coverage", result.coverage)]
    return [("infimum", str(result.infimum)), ("supremum", str(result.supremum))]
