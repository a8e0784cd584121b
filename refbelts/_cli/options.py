"""The options that several commands share. Numbers stay text until the library reads them."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

from refbelts._cli.model_help import HELP
from refbelts._models import MODELS, gaussian, poisson
from refbelts._models.model import EXPOSURE, Input

F = TypeVar("F", bound=Callable[..., Any])

#: Lets an argument such as -1.5 through, which Click would take for an option.
NEGATIVE_ARGUMENTS = {"ignore_unknown_options": True}
#: In the help of a --method that takes several.
JOIN_METHODS = "Join several with commas, or give all."


class InputOption(click.Option):
    """The flag of a model's input."""

    def __init__(self, *arguments: Any, entry: Input, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.entry = entry


def flag(name: str) -> str:
    """The flag for an argument of the library."""
    return f"--{name.replace('_', '-')}"


def input_option(entry: Input) -> Callable[..., Any]:
    """Add the flag of a model's input."""
    flags = [flag(entry.name)]
    if entry.name == poisson.BACKGROUND.name:
        flags.insert(0, "-b")
    settings: dict[str, Any] = {"metavar": entry.metavar, "help": entry.help}
    if entry.default is not None:
        settings |= {"default": entry.default, "help": f"{entry.help} [default: {entry.default}]"}
    settings["required"] = entry.default is None and not (entry.optional or entry.explains_absence)
    return click.option(*flags, cls=InputOption, entry=entry, **settings)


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


power_option = click.option(
    "--power",
    metavar="P",
    help="The probability with which the signal must be detected. [default: 0.5]",
)


def method_option(model: str, several: bool = False, default: str = "shortest") -> Callable[[F], F]:
    """Add --method, listing the methods of a model. `default` is the library's, for the help."""
    sentences = [f"One of {', '.join(MODELS[model].methods)}."]
    if several:
        sentences.append(JOIN_METHODS)
    sentences += [HELP[model].methods, f"[default: {default}]"]
    text = " ".join(filter(None, sentences))
    callback = None if several else _one_method
    return click.option("--method", metavar="NAME", help=text, callback=callback)


def _one_method(context: click.Context, _: click.Parameter, value: str | None) -> str | None:
    if value and ("," in value or value.strip().lower() == "all"):
        raise click.UsageError(
            f"this command takes one method at a time, so --method {value} does not apply; run it "
            "once for each method",
            context,
        )
    return value


def with_options(function: Callable[..., Any], options: Sequence[Callable[..., Any]]) -> Any:
    """Apply decorators as if they were written above a function, in this order."""
    for option in reversed(options):
        function = option(function)
    return function


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that the user gave, so that the library's defaults serve for the rest."""
    return {name: value for name, value in options.items() if value is not None}
