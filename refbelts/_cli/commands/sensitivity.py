"""`refbelts sensitivity`."""

from typing import Any

import click

from refbelts._cli import options, show
from refbelts._cli.file_options import warn
from refbelts._cli.progress import showing_progress
from refbelts._cli.questions import add_model, allow_no_model
from refbelts._methods.asymptotic_cls import ASYMPTOTIC_CLS
from refbelts._models import MODELS
from refbelts._models.model import Model
from refbelts._tables.quadrature import call_with_exact_totals


@click.group("sensitivity", subcommand_metavar="MODEL [ARGS]...")
def command() -> None:
    """The expected limit and its bands, if there is no signal.

    The median, the bands and the mean are those of the interval's upper end, summed exactly over
    all counts. Only for bins, the method asymptotic-cls takes them from the Asimov data, as pyhf
    does.

    \b
    Examples:
      refbelts sensitivity poisson -b 2.88
      refbelts sensitivity poisson -b 3.2 --background-error 0.8 --method upper --cl 95%
      refbelts sensitivity onoff 15 --scale 0.2 --efficiency-error 10% --digits 4
      refbelts sensitivity binned channels.csv --method upper --json
    """


def _show(model: Model, inputs: dict[str, Any], as_json: bool, **flags: Any) -> None:
    assert model.sensitivity is not None
    settings, counts = options.given(flags), model.inputs[0].name
    if model.row and "method" not in settings:
        warn(
            f"the default method is {ASYMPTOTIC_CLS.name} here, and shortest for the observed "
            "limit; to compare the two limits, give both the same --method"
        )
    elif counts in inputs and settings["method"] != ASYMPTOTIC_CLS.name:
        # An exact sum runs over all counts, so the observed ones play no part.
        del inputs[counts]
    with showing_progress():
        result = call_with_exact_totals(model.sensitivity, inputs, **settings)
    fields = show.expected_limit_fields(result)
    if not model.row:
        mean = result.to_dict()["mean"] or "not computed, since it needs too many intervals here"
        fields.append(("mean limit", mean))
    elif counts in inputs:
        fields.append(show.FITTED_TO_COUNTS)
    show.print_result(result, [*fields, *show.method_fields(result)], as_json)


for _model in MODELS.values():
    if _model.sensitivity:
        _default = ASYMPTOTIC_CLS.name if _model.row else "shortest"
        _flags = [options.method_option(_model.name, default=_default), options.level_options]
        add_model(command, _model, _model.sensitivity, _flags, _show)
allow_no_model(command)
