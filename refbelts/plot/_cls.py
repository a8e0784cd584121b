"""CLs against the signal strength."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

from gmpy2 import mpq

from refbelts._data.counts import Bin
from refbelts._inputs.exact import Number, input_error
from refbelts._inputs.level import DEFAULT_CL, Level
from refbelts._methods import notes
from refbelts._methods.asymptotic_cls import (
    ASYMPTOTIC_CLS,
    SIGMAS,
    asimov_data,
    cls_at,
    cls_values,
    expected_root,
)
from refbelts._methods.likelihood import Likelihood, guard_bits
from refbelts._models.binned import BINNED, read_bins
from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.precision import decide
from refbelts._numerics.rounding import Rounded, round_value
from refbelts.plot._curves import linspace, refined
from refbelts.plot._labels import check_labels, input_labels, significant
from refbelts.plot._style import axes, check_scale, draw_expected, finish, legend_above, notes_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CLS = r"$\mathrm{CL}_s$"
#: Limits that differ by more than this factor are drawn on a logarithmic axis.
_MAX_LINEAR_RATIO = 50
#: CLs is drawn on a logarithmic axis if 1 − cl is below this.
_MIN_LINEAR_TAIL = 0.01
#: More bins than this get a coarser curve.
_MANY_BINS = 500


def binned_cls(
    counts: Iterable[Number],
    backgrounds: Iterable[Number],
    signals: Iterable[Number],
    *,
    background_errors: Iterable[Number] | None = None,
    cl: Number = DEFAULT_CL,
    alpha: Number | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the asymptotic CLs against the signal strength μ, over its expected median and bands.

    The limit is where the observed curve crosses the line at 1 − cl. The range of μ is chosen to
    hold that limit and all the expected ones.

    Parameters
    ----------
    counts, backgrounds, signals : sequence of number
        As in `refbelts.binned_interval`.
    background_errors, cl, alpha : optional
        As in `refbelts.binned_interval`.
    title : str, optional
        Replaces the title, and is shown as it is typed. "" gives none.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> bins = [51, 48], [50, 52], [12, 11]
    >>> ax = binned_cls(*bins, background_errors=[3, 7], cl=0.95, ax=Figure().subplots())
    >>> ax.get_legend().texts[-1].get_text()
    'limit, $μ$ < 1.01'
    """
    check_labels(title=title)
    procedure = BINNED.procedure(ASYMPTOTIC_CLS.name, cl, alpha)
    tail = float(procedure.level.tail(64))
    if not 1e-200 <= tail <= 0.99:
        complaint = "is too near 0 or 1 to draw; give one from 0.01 to 1 - 1e-200"
        raise input_error("the level", str(procedure.level), complaint)
    data = read_bins(counts, backgrounds, signals, background_errors)
    scale, level = check_scale("1/sum(signals)", data.factor), procedure.level
    procedure.check_limits(data, 6)

    def rounded_limit(bits: int) -> list[Rounded]:
        upper = procedure.ends(data, bits)[1]
        return [round_value(upper, digits, scale) for digits in (3, 6)]

    for_label, for_point = decide(rounded_limit, 6)
    limit_label, limit = significant(for_label), _exactly(for_point)
    curves = _Curves(data.bins)
    expected = curves.expected_limits(level)
    crossings = [limit, *(theta * scale for theta in expected)]
    log_x, log_y = max(crossings) > _MAX_LINEAR_RATIO * min(crossings), tail < _MIN_LINEAR_TAIL
    bottom = tail / 100 if log_y else 0

    @cache
    def values(mu: mpq) -> list[float]:
        """The observed CLs and the five expected ones. None is far below the picture."""
        return [max(value, bottom / 100) for value in curves.at(mu / scale)]

    def observed_height(mu: mpq) -> float:
        return math.log(values(mu)[0]) if log_y else values(mu)[0]

    steps = 50 if len(data.bins) <= _MANY_BINS else 20
    mus = list(refined(observed_height, _strengths(crossings, steps, log_x), 2 / steps))
    xs, [seen, *quantiles] = list(map(float, mus)), zip(*map(values, mus), strict=True)
    ax = axes(ax)
    notes_of(ax).extend(notes.of_limit(data, procedure, limit / scale))
    notes_of(ax).extend(notes.of_asimov_bands(data, procedure, expected[2]))
    bands = draw_expected(ax, xs, quantiles)
    [curve] = ax.plot(xs, seen, color="black", linewidth=1.6, label="observed")
    line = ax.axhline(tail, color="#c00000", linewidth=1, label="1 − CL")
    label = f"limit, $μ$ < {limit_label}"
    [point] = ax.plot([float(limit)], [tail], "o", color="#c00000", markersize=5, label=label)
    ax.set(xscale="log" if log_x else "linear", yscale="log" if log_y else "linear")
    ax.set(xlim=(xs[0], xs[-1]), ylim=(bottom, 1))
    subject = f"Asymptotic {_CLS}", *input_labels(data.inputs, BINNED.row)
    finish(ax, [procedure], subject, "signal strength $μ$", _CLS, title)
    # On a logarithmic axis of μ the curves fill both upper corners, so the legend lies flat.
    layout = {"ncols": 3, "fontsize": "small"} if log_x else {}
    tops = list(map(max, seen, quantiles[-1]))
    legend_above(ax, xs, tops, handles=[curve, *bands, line, point], framealpha=0.9, **layout)
    ax.set_yticks([tick for tick in ax.get_yticks() if bottom <= tick <= 1])
    return ax


class _Curves:
    """CLs for drawing. One fit serves every point, and it is in doubles wherever they suffice."""

    def __init__(self, bins: Sequence[Bin]) -> None:
        self._bins, self._prec = bins, 64 + 2 * guard_bits(bins)
        self._observed = Likelihood(bins, self._prec).rough
        self._asimov = Likelihood(asimov_data(bins), self._prec).rough

    def expected_limits(self, level: Level) -> list[mpq]:
        """About the θ at which each expected CLs is 1 − cl."""
        rises = [expected_root(level, k, self._prec) ** 2 / 2 for k in SIGMAS]
        # With no background, −ln L is θ itself.
        thetas = rises if self._asimov.is_linear else map(self._asimov.locate_upper, rises)
        return [Ball.of(theta, 24).exact_mid() for theta in thetas]

    def at(self, theta: mpq) -> list[float]:
        """The observed CLs and the five expected ones."""
        with suppress(Undecided):
            values = cls_at(self._observed, self._asimov, Ball.of(theta, self._prec))
            if min(value.accuracy for value in values) > 16:
                return list(map(float, values))
        return decide(lambda bits: list(map(float, cls_values(self._bins, theta, bits))), 4)


def _exactly(number: Rounded) -> mpq:
    return number.coefficient * mpq(10) ** number.exponent


def _strengths(crossings: list[mpq], steps: int, logarithmic: bool) -> list[mpq]:
    """Values of μ from near 0 to a little past every crossing of 1 − cl, and those crossings."""
    least, most = min(crossings), max(crossings)
    if not logarithmic:
        # The lowest band falls fastest, so the points crowd to the left.
        return [*crossings, *(most * t * t * 5 / 4 for t in linspace(mpq(0), mpq(1), steps))]
    # Each curve falls from 1 to 0 within about two decades below its crossing.
    factors = [mpq(10 ** float(k)) for k in linspace(mpq(-2), mpq(3, 10), steps // 2)]
    return [*crossings, *(mu * factor for mu in (least, crossings[-1], most) for factor in factors)]
