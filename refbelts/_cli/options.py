"""The options that several commands share. Numbers stay text until the library reads them."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from refbelts._models import MODELS, gaussian, poisson
from refbelts._models.model import EXPOSURE, Input

F = TypeVar("F", bound=Callable[..., Any])

#: Lets an argument such as -1.5 through, which Click would take for an option.
NEGATIVE_ARGUMENTS = {"ignore_unknown_options": True}


def input_option(entry: Input) -> Callable[..., Any]:
    """Add the flag of a model's input."""
    flags = ["-b"] * (entry.name == "background") + [f"--{entry.name.replace('_', '-')}"]
    settings: dict[str, Any] = {"metavar": entry.metavar, "help": entry.help}
    if entry.default is not None:
        settings |= {"default": entry.default, "help": f"{entry.help} [default: {entry.default}]"}
    settings["required"] = entry.default is None and not (entry.optional or entry.explains_absence)
    return click.option(*flags, **settings)


background_option = input_option(poisson.BACKGROUND)
required_background_option = input_option(poisson.BACKGROUND._replace(default=None))
sigma_option = input_option(gaussian.SIGMA)
exposure_option = input_option(EXPOSURE)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
digits_option = click.option(
    "--digits", metavar="D", help="Significant digits, all of them right. [default: 20]"
)
cl_option = click.option(
    "--cl", metavar="LEVEL", help="The level: 0.9, 90%, 3sigma or 3sigma-one-sided. [default: 0.9]"
)
alpha_option = click.option("--alpha", metavar="LEVEL", help="The tail 1 - cl, in place of --cl.")


def level_options(function: F) -> F:
    """Add --cl, --alpha and --upper-cl."""
    text = "For the method conservative: the level of the raised upper end."
    return cl_option(alpha_option(click.option("--upper-cl", metavar="LEVEL", help=text)(function)))


def method_option(model: str, *more: str) -> Callable[[F], F]:
    """Add --method, listing the methods of a model."""
    names = ", ".join([*MODELS[model].methods, *more])
    known_as = " Kraft-Burrows-Nousek is shortest, and CLs is upper." if model == "poisson" else ""
    text = f"One of {names}.{known_as} [default: shortest]"
    return click.option("--method", metavar="NAME", help=text)


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that the user gave, so that the library's defaults serve for the rest."""
    return {name: value for name, value in options.items() if value is not None}
