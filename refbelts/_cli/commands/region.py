"""`refbelts region`."""

from typing import Any

import click

from refbelts import gaussian_acceptance_region, poisson_acceptance_region
from refbelts._cli import options
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import header, method_fields, print_results

_theta_option = click.option("--theta", required=True, metavar="T", help="The true signal or mean.")


@click.group("region")
def command() -> None:
    """The acceptance region: the observations that accept a theta.

    \b
    Examples:
      refbelts region poisson --theta 0.5 -b 3 --method feldman-cousins-raw
      refbelts region gaussian --theta 1
    """


@command.command()
@_theta_option
@options.background_option
@options.method_option("poisson")
@options.level_options
@options.json_option
def poisson(theta: str, background: str, as_json: bool, **settings: Any) -> None:
    """The counts n."""
    settings = options.given(settings)
    with showing_progress():
        runs = poisson_acceptance_region(theta, background, **settings)
    result = header("poisson", settings, theta=theta, background=background)
    record = {**result.to_dict(), "counts": runs}
    del record["digits"]
    texts = (f"{first} or more" if last is None else f"{first} to {last}" for first, last in runs)
    fields = [("counts", ", ".join(texts) or "none"), *method_fields(result)]
    print_results([result], record if as_json else None, fields)


@command.command()
@_theta_option
@options.sigma_option
@options.method_option("gaussian")
@options.level_options
@options.digits_option
@options.json_option
def gaussian(theta: str, sigma: str, as_json: bool, **settings: Any) -> None:
    """The measurements x, from x_l(theta) to x_u(theta)."""
    settings = options.given(settings)
    with showing_progress():
        edges = gaussian_acceptance_region(theta, sigma, **settings)
    result = header("gaussian", settings, theta=theta, sigma=sigma)
    lower, upper = (str(edge) for edge in edges)
    record = {**result.to_dict(), "x_lower": lower, "x_upper": upper}
    text = "none" if upper == "-inf" else f"{lower} to {upper}"
    print_results([result], record if as_json else None, [("x", text), *method_fields(result)])
