"""The options that several commands share. Numbers stay text until the library reads them."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from refbelts._methods.table import METHODS

F = TypeVar("F", bound=Callable[..., Any])

#: Lets an argument such as -1.5 through, which Click would take for an option.
NEGATIVE_ARGUMENTS = {"ignore_unknown_options": True}

background_option = click.option(
    "-b", "--background", default="0", metavar="B", help="The known mean background. [default: 0]"
)
required_background_option = click.option(
    "-b", "--background", required=True, metavar="B", help="The known mean background."
)
sigma_option = click.option(
    "--sigma", default="1", metavar="S", help="The standard deviation of x. [default: 1]"
)
exposure_option = click.option(
    "--exposure", metavar="T", help="Divide both ends by this, to give a rate."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
digits_option = click.option(
    "--digits", metavar="D", help="Significant digits, all of them right. [default: 20]"
)


def level_options(function: F) -> F:
    """Add --cl, --alpha and --upper-cl."""
    for name, text in (
        ("--upper-cl", "For the method conservative: the level of the raised upper end."),
        ("--alpha", "The tail 1 - cl, in place of --cl."),
        ("--cl", "The level: 0.9, 90% or 3sigma. [default: 0.9]"),
    ):
        function = click.option(name, metavar="LEVEL", help=text)(function)
    return function


def method_option(model: str, *more: str) -> Callable[[F], F]:
    """Add --method, listing the methods of a model."""
    names = ", ".join([*METHODS[model], *more])
    known_as = " Kraft-Burrows-Nousek is shortest, and CLs is upper." if model == "poisson" else ""
    text = f"One of {names}.{known_as} [default: shortest]"
    return click.option("--method", metavar="NAME", help=text)


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that the user gave, so that the library's defaults serve for the rest."""
    return {name: value for name, value in options.items() if value is not None}
