"""`refbelts plot`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from refbelts import plot
from refbelts._cli import limits_plot, options
from refbelts._cli.figures import (
    FORMATS,
    SIZE,
    dpi_option,
    label_options,
    output_option,
    save_figure,
)
from refbelts._cli.model_help import HELP
from refbelts._cli.models import model_command
from refbelts._models import MODELS
from refbelts._models.binned import BINNED
from refbelts._models.model import Model
from refbelts._models.onoff import SCALE
from refbelts.plot._multiples import overlay_or_panels
from refbelts.plot._style import MAX_OVERLAID, WIDE

_max_theta_option = click.option("--max-theta", metavar="M", help="The largest theta to draw.")
_title_options = label_options("title")


def _shared(function: Callable[..., Any]) -> Any:
    """Add the options of every plot that compares methods."""
    text = "A method, or all. Repeat it, or use commas, for several. [default: shortest]"
    method_option = click.option("--method", multiple=True, metavar="NAME", help=text)
    flags = [output_option, dpi_option, method_option, options.level_options, _title_options]
    return options.with_options(function, flags)


def _save(
    draw: Callable[..., object], output: Path, method: tuple[str, ...], dpi: int, **settings: Any
) -> None:
    names = [name.strip() for text in method for name in text.split(",")] or ["shortest"]
    size = WIDE if "all" in names or len(names) > MAX_OVERLAID else SIZE
    save_figure(output, partial(draw, methods=names, **options.given(settings)), size, dpi)


@click.group("plot")
def command() -> None:
    """Draw limits, CLs, posteriors, belts, coverage and the paper's figures.

    \b
    Examples:
      refbelts plot limits search.csv --against mass --method upper --cl 95% -o limits.pdf
      refbelts plot cls channels.csv --cl 95% -o cls.pdf
      refbelts plot belt poisson -b 3 --method shortest,feldman-cousins -o belt.png
      refbelts plot coverage gaussian --method shortest,conservative -o coverage.pdf
      refbelts plot posterior poisson 7 -b 3 -o posterior.svg
      refbelts plot paper -o figures
    """


@command.group()
def belt() -> None:
    """Both ends of the interval against the observation."""


@belt.command("poisson")
@options.background_option
@click.option("--max-n", metavar="N", help="The largest count to draw.")
@options.exposure_option
@_shared
def poisson_belt(**settings: Any) -> None:
    """For a count."""
    _save(partial(overlay_or_panels, plot.poisson_belt, "poisson"), **settings)


@belt.command("gaussian")
@options.sigma_option
@click.option("--min-x", metavar="X", help="The least x to draw. [default: -3 sigma]")
@click.option("--max-x", metavar="X", help="The largest x to draw. [default: 4 sigma]")
@_shared
def gaussian_belt(**settings: Any) -> None:
    """For a Gaussian."""
    _save(partial(overlay_or_panels, plot.gaussian_belt, "gaussian"), **settings)


@command.group()
def coverage() -> None:
    """Coverage against the true value."""


@coverage.command("poisson")
@options.background_option
@_max_theta_option
@_shared
def poisson_coverage(**settings: Any) -> None:
    """For a count."""
    # Each curve is a sawtooth, and three of them on one axis cannot be told apart.
    _save(partial(overlay_or_panels, plot.poisson_coverage, "poisson", max_overlaid=2), **settings)


@coverage.command("onoff")
@click.option(
    "-b",
    "--background",
    metavar="B",
    required=True,
    help="The true mean background in the on region.",
)
@options.input_option(SCALE)
@_max_theta_option
@_shared
def onoff_coverage(**settings: Any) -> None:
    """For on and off counts, both of which vary."""
    _save(partial(overlay_or_panels, plot.onoff_coverage, "onoff"), **settings)


@coverage.command("gaussian")
@options.sigma_option
@_max_theta_option
@_shared
def gaussian_coverage(**settings: Any) -> None:
    """For a Gaussian."""
    _save(partial(overlay_or_panels, plot.gaussian_coverage, "gaussian"), **settings)


@command.group()
def posterior() -> None:
    """A posterior density with its interval shaded."""


def _save_posterior(model: Model, inputs: dict[str, Any], **settings: Any) -> None:
    _save(partial(plot.posterior, model.posterior(**inputs)), **settings)


for _model in MODELS.values():
    _flags = [options.exposure_option, _shared] if _model.gives_rates else [_shared]
    _run = partial(_save_posterior, _model)
    posterior.add_command(model_command(_model, HELP[_model.name].observation, _flags, _run))


def _save_cls(inputs: dict[str, Any], output: Path, dpi: int, **settings: Any) -> None:
    save_figure(output, partial(plot.binned_cls, **inputs, **options.given(settings)), dpi=dpi)


_CLS_HELP = """CLs against the signal strength, with its expected bands.

    FILE has one bin a row, and is read as `refbelts binned` reads it.

    \b
    Example:
      refbelts plot cls channels.csv --cl 95% -o cls.pdf
    """
_CLS_FLAGS = [output_option, dpi_option, options.cl_option, options.alpha_option, _title_options]
_cls = model_command(
    replace(BINNED, inputs=BINNED.arguments_of(plot.binned_cls)), _CLS_HELP, _CLS_FLAGS, _save_cls
)
_cls.name = "cls"
command.add_command(_cls)
command.add_command(limits_plot.command)


@command.command()
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder to write figure-1 to figure-8 in.",
)
@click.option("--format", "kind", type=click.Choice(FORMATS), default="png", show_default=True)
@dpi_option
def paper(output: Path, kind: str, dpi: int) -> None:
    """The paper's Figures 1 to 8, drawn from their captions."""
    output.mkdir(parents=True, exist_ok=True)
    for number in range(1, 9):
        path = output / f"figure-{number}.{kind}"
        save_figure(path, partial(plot.paper_figure, number), dpi=dpi)
        click.echo(path)
