"""Notes for results whose digits are right, but whose method does not suit the inputs.

Each threshold comes from a measurement, which the manual gives beside the method. A note is a fixed
sentence, so that a table can count the rows that have it.
"""

from gmpy2 import mpq

from refbelts._data.base import Data
from refbelts._data.counts import Counts
from refbelts._methods.asymptotic_cls import ASYMPTOTIC_CLS
from refbelts._methods.likelihood import Likelihood, guard_bits
from refbelts._methods.procedure import Procedure
from refbelts._methods.profile import BOUNDED, UNBOUNDED
from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.precision import decide

Notes = tuple[str, ...]

FEW_COUNTS_FOR_CLS = (
    "The asymptotic formulae need a mean of about 10 counts at the limit, and here there are "
    "fewer, so the limit may be 10% to 40% too tight; use the method upper."
)
FEW_COUNTS_FOR_BANDS = (
    "Asimov bands need a mean of about 10 counts at the limit, and here there are fewer, so the "
    "lower band may lie below any limit that can occur; for exact bands give the method upper to "
    "binned_sensitivity, or run refbelts sensitivity binned FILE --method upper."
)
FEW_COUNTS_FOR_PROFILE = (
    "The profile likelihood needs a mean of about 8 counts at the upper end, and here there are "
    "fewer, so it may cover well below its level; use the method shortest or upper."
)
FEW_COUNTS_FOR_SIGNIFICANCE = (
    "The asymptotic significance needs about 4 counts where the signal is, and here there are "
    "fewer, so z may be 10% to 20% too high; the poisson significance of one bin is exact."
)
LOW_LEVEL_FOR_BANDS = (
    "The formula for the expected limits needs a level of 50% or more, and below it the upper "
    "bands are too high; give a higher level, or use the sensitivity of the method upper."
)
SMALL_SIDE_COUNT = (
    "An error as large as the background stands for a side count (b/error)^2 of 1 or less, which "
    "at least doubles the mean background of this test; if there was an off region, give its "
    "count and scale to onoff."
)
MANY_SMALL_SIDE_COUNTS = (
    "Many bins have a background from only a few side counts, and intervals then cover far too "
    "seldom; merge such bins, or sum the runs of one source with table --by."
)


def _has_few_counts(data: Counts, theta: Value, least: int) -> bool:
    """Whether one count that tells as much of θ as the bins do would have a mean below `least`.

    That mean is the inverse of the information Σ s²/(sθ + b), and for one bin it is θ + b.
    """
    information, at = 0.0, float(Ball.of(theta, 53))
    for _, signal, background, _ in data.bins:
        share = float(signal)
        mean = share * at + float(background)
        if mean > 0:
            information += share * share / mean
        elif share:
            return True
    # A count of exactly `least` must not depend on rounding errors.
    return information * least > 1 + 1e-6


def _has_many_small_side_counts(data: Counts, credible: bool) -> bool:
    """Whether Σ 1/m reaches 5 over the small side counts m, where no term is above 1."""
    largest = 10 if credible else 4
    counts = (b / scale for _, _, b, scale in data.bins if scale and b <= largest * scale)
    return len(data.bins) > 1 and sum(1 / float(max(m, mpq(1))) for m in counts) >= 5


def of_limit(data: Data, procedure: Procedure, theta: Value) -> Notes:
    """For an interval whose upper end is θ, or an exact expected limit whose median is."""
    if not isinstance(data, Counts):
        return ()
    method, notes = procedure.method, []
    if method is ASYMPTOTIC_CLS and _has_few_counts(data, theta, 10):
        notes.append(FEW_COUNTS_FOR_CLS)
    if (method is BOUNDED or method is UNBOUNDED) and _has_few_counts(data, theta, 8):
        notes.append(FEW_COUNTS_FOR_PROFILE)
    if _has_many_small_side_counts(data, method.credible):
        notes.append(MANY_SMALL_SIDE_COUNTS)
    return tuple(notes)


def of_asimov_bands(data: Counts, procedure: Procedure, median: Value) -> Notes:
    """For the expected limits that `asymptotic-cls` takes from the Asimov data."""
    found = of_limit(data, procedure, median)
    notes = [FEW_COUNTS_FOR_BANDS if note == FEW_COUNTS_FOR_CLS else note for note in found]
    if procedure.level.cl(256) < mpq(1, 2):
        notes.append(LOW_LEVEL_FOR_BANDS)
    return tuple(notes)


def of_exact_test(data: Counts) -> Notes:
    """For the p-value or the detection limit of one count."""
    [(_, _, background, scale)] = data.bins
    is_small = scale and background <= scale and not data.flat_background_prior
    return (SMALL_SIDE_COUNT,) if is_small else ()


def of_asymptotic_test(data: Counts) -> Notes:
    """For the significance of an excess in bins."""

    def best_fit(bits: int) -> Ball:
        return Likelihood(data.bins, bits + guard_bits(data.bins)).best

    notes = []
    # The mean count rises with θ, so most data need no fit.
    if _has_few_counts(data, mpq(0), 4) and _has_few_counts(data, decide(best_fit, 9), 4):
        notes.append(FEW_COUNTS_FOR_SIGNIFICANCE)
    if _has_many_small_side_counts(data, credible=False):
        notes.append(MANY_SMALL_SIDE_COUNTS)
    return tuple(notes)
