"""`refbelts significance`."""

import inspect
from typing import Any

import click

from refbelts._cli import options, show
from refbelts._cli.progress import showing_progress
from refbelts._cli.questions import add_model
from refbelts._models import MODELS
from refbelts._models.model import Model
from refbelts._results.result import Result
from refbelts._tables.quadrature import call_with_exact_totals

_LABELS = {
    "p_value": "p-value",
    "z_exact": "z, exact",
    "z_likelihood_ratio": "z, likelihood ratio",
    "asymptotic_p_value": "p-value, asymptotic",
}


@click.group("significance")
def command() -> None:
    """How unlikely the counts are under background alone.

    The p-value is the probability of that count or more, and the exact z is its one-sided number of
    sigmas (Z_Bi for on/off counts). The other z is from the likelihood ratio (Li & Ma, Eq. 17).
    A background B with the error S stands for an off count of (B/S)^2, with the scale S^2/B.

    Bins have only the z of the likelihood ratio, which is pyhf's q0. Their expected z is that of
    counts which equal signal plus background. A file with no counts gives it alone.

    \b
    Examples:
      refbelts significance poisson 10 -b 3
      refbelts significance poisson 9 -b 3 --background-error 0.9
      refbelts significance onoff 523 2327 --scale 0.167 --json
      refbelts significance binned channels.csv
    """


def _fields(result: Result, prefix: str = "") -> show.Fields:
    return [(prefix + _LABELS[name], str(getattr(result, name))) for name in result._FIGURES]


def _show(model: Model, inputs: dict[str, Any], as_json: bool, **flags: Any) -> None:
    assert model.significance is not None
    settings, counts = options.given(flags), model.inputs[0].name
    results: list[Result] = []
    record: dict[str, Any] = {}
    fields: show.Fields = []
    with showing_progress():
        if counts in inputs:
            observed = call_with_exact_totals(model.significance, inputs, **settings)
            results.append(observed)
            record |= observed.to_dict()
            fields += [*_fields(observed), *show.error_fields(observed)]
        if model.expected_significance:
            inputs.pop(counts, None)
            expected = call_with_exact_totals(model.expected_significance, inputs, **settings)
            results.append(expected)
            record["expected_significance"] = expected.to_dict()
            fields += [*_fields(expected, "expected "), ("expected for", "a signal strength of 1")]
    show.print_results(results, record if as_json else None, fields)


for _model in MODELS.values():
    if _model.significance:
        _flags = []
        if "alpha" in inspect.signature(_model.significance).parameters:
            # The function takes it only to say that the flag for astronomers' alpha is --scale.
            _flags.append(click.option("--alpha", hidden=True))
        add_model(command, _model, _model.significance, _flags, _show)
