"""Sum the runs of one source into a single observation."""

from collections.abc import Mapping, Sequence

from gmpy2 import mpq

from refbelts._base.errors import InputError

#: For each input, its value. An error may have several, which add in quadrature.
Run = Mapping[str, Sequence[mpq]]

_UNEQUAL_SCALES = (
    "the runs differ in scale, so their mean is taken, weighted by the off counts as in gammapy; "
    "that is an approximation"
)
_NO_OFF_COUNTS = (
    "the runs differ in scale and have no off counts, so the plain mean of the scales is taken; "
    "that is an approximation"
)


def stacked(runs: Sequence[Run]) -> tuple[Run, str]:
    """The inputs of the sum, and a note if it is an approximation.

    Run i has the mean signal rate·t_i·ε_i/c_i, for its exposure t, efficiency ε and correction c.
    The summed t, and the means of ε and c that are given, keep the sum of these.
    """

    def each(name: str) -> list[mpq]:
        return [run.get(name, [mpq(1)])[0] for run in runs]

    def mean(values: list[mpq], weights: list[mpq]) -> mpq:
        return sum((v * w for v, w in zip(values, weights, strict=True)), mpq(0)) / sum(weights)

    first, note = runs[0], ""
    total = {k: [sum(each(k), mpq(0))] for k in ("n", "n_on", "n_off", "exposure") if k in first}
    if "background" in first:
        scales = each("background_scale")
        total["background"] = [mean(each("background"), scales) * sum(scales)]
        parts = (run.get("background_error", ()) for run in runs)
        errors = [error * scale for own, scale in zip(parts, scales, strict=True) for error in own]
        total["background_error"] = errors
    if "scale" in first:
        # gammapy then averages over its other energy bins, of which a table has none.
        has_off = any(each("n_off"))
        total["scale"] = [mean(each("scale"), each("n_off") if has_off else [mpq(1)] * len(runs))]
        if len(set(each("scale"))) > 1:
            note = _UNEQUAL_SCALES if has_off else _NO_OFF_COUNTS

    times, efficiencies, corrections = each("exposure"), each("efficiency"), each("correction")
    if "exposure" not in first and len(set(zip(efficiencies, corrections, strict=True))) > 1:
        raise InputError(
            "the runs differ in efficiency or correction, which only their exposures can weight; "
            "give --exposure-column, or --exposure 1 if all are alike"
        )
    weights = [time * efficiency for time, efficiency in zip(times, efficiencies, strict=True)]
    total["efficiency"] = [mean(efficiencies, times)]
    total["correction"] = [1 / mean([1 / correction for correction in corrections], weights)]
    if len({tuple(run.get("efficiency_error", ())) for run in runs}) > 1:
        raise InputError(
            "the runs differ in the efficiency's relative error; give the one that they share to "
            "--efficiency-error"
        )
    total["efficiency_error"] = list(first.get("efficiency_error", ()))
    return total, note
