"""`refbelts coverage`."""

from collections.abc import Callable, Sequence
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
def poisson(
    background: str, theta: str | None, given: str | None, as_json: bool, **settings: Any
) -> None:
    """For a count: at --theta, or its exact infimum and supremum."""
    if theta is None:
        if given is not None:
            raise click.UsageError("--given needs --theta.")
        _show_range(
            "poisson", partial(coverage.poisson_coverage_range, background), as_json, settings
        )
        return
    compute = partial(coverage.poisson_coverage, theta, background)
    if given is not None:
        compute = partial(coverage.poisson_conditional_coverage, theta, given, background)
    _show_value("poisson", compute, as_json, settings, theta=theta, background=background, n=given)


@command.command()
@options.sigma_option
@_range_options
@click.option("--given", metavar="X", help="Conditional coverage, given the measurement X.")
@_shared_options("gaussian")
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
        _show_range("gaussian", partial(coverage.gaussian_coverage_range, sigma), as_json, settings)
        return
    _show_value("gaussian", compute, as_json, settings, theta=theta, sigma=sigma, x=given)


@command.command()
@options.input_option(
    BACKGROUND._replace(default=None, help="The true mean background in the on region.")
)
@options.input_option(SCALE)
@click.option("--theta", metavar="T", help="The true signal. [required]")
@_shared_options("onoff")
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
    conditional = bool(inputs.get("n") or inputs.get("x"))

    def result_of(**chosen: Any) -> _Coverage:
        value = str(compute(**chosen))
        header = show.header(model, chosen, **inputs)
        return _Coverage(**vars(header), conditional=conditional, coverage=value)

    with showing_progress():
        results = for_each_method(MODELS[model], result_of, settings)
    label = "conditional coverage" if conditional else "coverage"
    if names_several(settings):
        fields = [("method", label), *((each.method, each.coverage) for each in results)]
    else:
        fields = [(label, results[0].coverage)]
    _print(results, fields, as_json, names_several(settings))


def _show_range(
    model: str,
    compute: Callable[..., coverage.CoverageRange],
    as_json: bool,
    settings: dict[str, Any],
) -> None:
    settings = options.given(settings)
    with showing_progress():
        results = for_each_method(MODELS[model], compute, settings)
    fields = []
    for result in results:
        prefix = f"{result.method}, " if names_several(settings) else ""
        fields.append((f"{prefix}infimum", str(result.infimum)))
        fields.append((f"{prefix}supremum", str(result.supremum)))
    fields.append(("range", f"0 <= theta <= {results[0].max_theta}"))
    _print(results, fields, as_json, names_several(settings))


def _print(
    results: Sequence[MethodResult], fields: show.Fields, as_json: bool, several: bool
) -> None:
    if several:
        records = [result.to_dict() for result in results] if as_json else None
        show.print_results(results, records, [*fields, *show.setting_fields(results[0])])
    else:
        show.print_result(results[0], [*fields, *show.method_fields(results[0])], as_json)
