"""The paper's eight figures, drawn from their captions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from gmpy2 import mpq

from refbelts._data.measurement import Measurement
from refbelts._models.gaussian import GAUSSIAN
from refbelts.plot import _curves as curves
from refbelts.plot import _panels as panels
from refbelts.plot._labels import CREDIBILITY
from refbelts.plot._style import STYLES, finish

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CONDITIONAL = "roe-woodroofe-1999"
_CREDIBLE = ("shortest", "conservative")
_XS = curves.linspace(mpq(-3), mpq(4), 140)


def _gaussian_ends(method: str) -> curves.Points:
    return curves.ends(GAUSSIAN.procedure(method), [Measurement(x) for x in _XS])


def _figure_3(ax: Axes) -> Axes:
    xs = list(map(float, _XS))
    for method, style in zip(_CREDIBLE, STYLES, strict=False):
        ends = zip(xs, _gaussian_ends(method), strict=True)
        about_x = [(lower - x, upper - x) for x, (lower, upper) in ends]
        ax.plot(*curves.both_edges(xs, about_x), **style, label=method)
    procedure = GAUSSIAN.procedure("shortest")
    return finish(ax, [procedure], ["Gaussian belt about $x$"], "measured $x$", "$θ - x$")


def _figure_4(ax: Axes) -> Axes:
    panels.gaussian_belt(methods=_CREDIBLE, ax=ax)
    for method, side, style in ((_CONDITIONAL, 1, STYLES[2]), ("feldman-cousins", 0, STYLES[6])):
        label = f"{method}, {'upper' if side else 'lower'} end"
        edge = [pair[side] for pair in _gaussian_ends(method)]
        ax.plot(list(map(float, _XS)), edge, **style, label=label)
    ax.legend(handlelength=3.5)
    # The two added curves are frequentist.
    ax.set_title(ax.get_title().replace(CREDIBILITY, ""))
    return ax


FIGURES: dict[int, Callable[..., Axes]] = {
    1: partial(panels.poisson_belt, 3, methods=(_CONDITIONAL, "feldman-cousins")),
    2: partial(panels.gaussian_belt, methods=(_CONDITIONAL, "feldman-cousins")),
    3: _figure_3,
    4: _figure_4,
    5: partial(panels.gaussian_coverage, methods=_CREDIBLE),
    6: partial(panels.poisson_belt, 3, methods=("shortest", _CONDITIONAL)),
    7: partial(panels.poisson_coverage, 3, methods=_CREDIBLE),
    8: partial(panels.poisson_belt, 3, methods=_CREDIBLE),
}
