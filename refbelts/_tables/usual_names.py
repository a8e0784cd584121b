"""The headings under which each input is found without a flag."""

from refbelts._models.model import Input


def _in_region(region: str) -> tuple[str, ...]:
    forms = ("n_{}", "{}", "{}_counts", "counts_{}", "{}_cts", "cts_{}", "{}_events")
    return tuple(form.format(region) for form in forms)


BACKGROUND_NAMES = ("background", "b", "bg", "bkg", "bkgd")
_COUNT = ("n", "count", "counts", "cts", "n_obs", "observed", "observed_counts", "CtsInSrc")
_BACKGROUND = (*BACKGROUND_NAMES, "n_bkg", "expected_background", "BGInSrc")
_BACKGROUND_ERROR = tuple(
    form.format(name)
    for name in BACKGROUND_NAMES
    for form in ("{}_error", "{}_err", "{}_unc", "{}_uncertainty", "e_{}", "sigma_{}")
)
#: By the input's name, with the plainest heading first. {} stands for the heading of the
#: observation's column. A catalogue's optional inputs always need their flag, so their headings
#: serve only to say that a column is ignored.
_NAMES = {
    "n": _COUNT,
    "background": _BACKGROUND,
    "n_on": (*_in_region("on"), "counts"),
    "n_off": _in_region("off"),
    "scale": ("scale", "alpha", "area_ratio"),
    "x": ("x", "measurement", "measured", "value", "flux"),
    "sigma": (
        *("sigma", "error", "err", "uncertainty", "x_err", "flux_err", "flux_error"),
        *("e_{}", "err_{}", "error_{}", "sigma_{}", "unc_{}"),
        *("{}_err", "{}_error", "{}_unc", "{}_uncertainty"),
    ),
    "counts": (*_COUNT, "obs", "data"),
    "backgrounds": _BACKGROUND,
    "signals": (
        *("signal", "signals", "s", "sig"),
        *("n_sig", "n_signal", "expected_signal", "signal_yield"),
    ),
    "background_errors": _BACKGROUND_ERROR,
    "background_error": _BACKGROUND_ERROR,
    "efficiency_error": (
        *("efficiency_error", "efficiency_err", "eff_error", "eff_err", "e_eff", "sigma_eff"),
    ),
    "exposure": ("exposure", "exposure_time", "exptime", "expo", "livetime"),
    "background_scale": ("background_scale", "area_ratio", "backscal", "scale", "alpha"),
}


def usual_names(entry: Input) -> tuple[str, ...]:
    """The usual headings of an input's column."""
    return _NAMES.get(entry.name, ())
