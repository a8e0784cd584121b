"""Why a case is there. Each file repeats the explanations of the tags that it uses."""

from decimal import Decimal

_SIZES = {"small": "below 1,000", "medium": "from 1,000 to a million", "large": "a million or more"}
_DISTANCES = {
    "past-12-sigma-below": "more than 12 standard deviations below",
    "4-to-12-sigma-below": "4 to 12 standard deviations below",
    "within-4-sigma": "within 4 standard deviations of",
    "4-to-12-sigma-above": "4 to 12 standard deviations above",
    "past-12-sigma-above": "more than 12 standard deviations above",
}


def regime_tag(size: Decimal, distance: Decimal) -> str:
    """The tag for a size and a distance. The cases of the first edition have no such tag.

    >>> regime_tag(Decimal("1e7"), Decimal(-5))
    'large-4-to-12-sigma-below'
    """
    size_class = "small" if size < 1000 else "medium" if size < 10**6 else "large"
    if abs(distance) < 4:
        return f"{size_class}-within-4-sigma"
    span = "4-to-12" if abs(distance) <= 12 else "past-12"
    return f"{size_class}-{span}-sigma-{'below' if distance < 0 else 'above'}"


TAGS = {
    # The reasons for which a case was chosen.
    "everyday": "Values that ordinary analyses meet. Every code should get these right.",
    "paper": "An example that Roe and Woodroofe discuss in 'Setting Confidence Belts'.",
    "random": "Drawn from a seed and computed live. No such case is in the files.",
    "given": "Computed for inputs that a user gave. No such case is in the files.",
    "switch": "Just to one side of the switch from an upper limit to a two-sided interval, where "
    "the lower end is 0 or the small difference of large terms.",
    "jump": "theta is just to one side of an interval's end, where the coverage jumps.",
    "kink": "theta is near a point where the coverage changes its formula.",
    "transition": "x is within a few standard deviations of a large a, where the series and the "
    "continued fraction both converge slowly.",
    "near-half": "p is so near 1/2 that the answer keeps its digits only if p - 1/2 is used.",
    "two-peaks": "The posterior has two peaks, so a search that assumes one may stop at the wrong "
    "place.",
    "covering": "One of a design that spreads cases over the size, the distance from the "
    "background, the level and the other inputs, so that every branch of a code is entered.",
    "sweep": "A dense sweep found that a published code is grossly wrong around here.",
    **{
        f"{size}-{distance}": f"The count or a is {size_words}. The count is {distance_words} "
        "the background, or x is as far from a."
        for size, size_words in _SIZES.items()
        for distance, distance_words in _DISTANCES.items()
    },
    # Counts and backgrounds.
    "n-zero": "No events: the density is greatest at theta = 0, and n log(mean) may be 0 log(0).",
    "b-zero": "No background: formulas with log(b), 1/b or b^n break.",
    "b-tiny": "A background above 0 and at most 1e-6, which must not be taken for 0.",
    "n-past-100": "More than 100 events: past fixed tables and search ranges, and near where "
    "mean^n overflows a double.",
    "n-past-170": "More than 170 events: n! overflows a double.",
    "extreme-n": "A count or order of a million or more: sums over counts are slow, and "
    "n log(mean) - mean - log(n!) cancels.",
    "n-not-a-double": "No double equals the count. binary64 is for the nearest one.",
    "b-past-745": "A background past 745: exp(-b) underflows a double.",
    "b-far-above-n": "b is at least n + 10 + 5 sqrt(n): the probability of at most n is tiny, and "
    "subtracting b from a total mean cancels.",
    # Uncertain backgrounds and efficiencies.
    "off-zero": "No events in the off region: the background that fits best can be 0.",
    "off-not-whole": "n_off is not a whole number: formulas with its factorial break.",
    "off-huge": "n_off is a million or more: sums over it are slow, and differences of log-gamma "
    "functions cancel.",
    "extreme-scale": "One region is at least 1,000 times the other.",
    "excess": "The count is above the background, so the signal that fits best is positive.",
    "deficit": "The count is at or below the background, or scale times n_off, so the signal that "
    "fits best is not positive.",
    "efficiency-known": "efficiency_error is 0: only the background is uncertain.",
    "background-known": "background_error is 0: only the efficiency is uncertain.",
    "error-above-background": "background_error exceeds the background: its prior is infinite at "
    "0, and the posterior is not log-concave.",
    "error-tiny": "A relative error is above 0 and at most 1e-6: the prior is a peak that a grid "
    "misses, and its log-gamma functions cancel.",
    "heavy-tail": "efficiency_error is 0.5 or more: the posterior falls as theta^-4 or more "
    "slowly, so no fixed range of theta holds it.",
    # Levels.
    "five-sigma": "1 - cl is at most 5.8e-7, which is 5 sigma or deeper: a tail taken as 1 minus "
    "the rest loses its digits.",
    "low-level": "cl is at most 1/2: the interval is narrow, and its probability may be the small "
    "difference of large terms.",
    # Measurements.
    "x-very-negative": "x is -5 or less: Phi(x) is tiny, and adding x to a quantile cancels.",
    "x-past-underflow": "x is -38.5 or less: Phi(x) underflows a double.",
    "x-large": "x is 8.3 or more: Phi(x) rounds to 1 in a double.",
    "x-near-zero": "|x| is at most 1e-6, at or beside the point where the formulas change.",
    # Constructions.
    "gaps": "The accepted set has a gap, so a search that stops at the first rejected theta "
    "misses an end of the hull.",
    "rule-in-b": "The rule that the upper end must not rise with b changes it here: the suites "
    "poisson-feldman-cousins and poisson-feldman-cousins-raw differ.",
    "raised": "The upper end is above that of the shortest interval.",
    # Events.
    "many-decades": "The positive ratios span a factor of a million or more.",
    "sum-above-product-below": "The sum of the ratios is above b and their product is below it. "
    "The mode is positive, though the paper's test by the product says 0.",
    "sum-below-product-above": "The sum of the ratios is at most b and their product is above it. "
    "The mode is 0, though the paper's test by the product says otherwise.",
    "extreme-ratio": "A ratio is 1e100 or more, or positive and 1e-100 or less: a product of a few "
    "leaves the range of doubles.",
    "zero-ratio": "An event that cannot be signal: log(r) and b/r break.",
    "equal-ratios": "Two or more ratios, all equal, so that the problem reduces to one of counts.",
    # Bins. The tags of counts, backgrounds and errors apply if they hold for any bin.
    "one-bin": "A single bin, so that the problem reduces to that of one count.",
    "many-bins": "A hundred bins or more: the product of their likelihoods underflows a double, "
    "and a numerical fit may have as many parameters.",
    "bins-equal-ratio": "Two bins have the same b/s, so different counts can give the same limit.",
    "bin-no-signal": "A bin has no signal, and says nothing of the signal strength.",
    "bin-no-background": "A bin has no background: formulas with log(b) or s/b break.",
    "bin-no-count": "A bin has no count: n log(mean) may be 0 log(0).",
    "bin-no-error": "A bin's background_errors entry is 0: it has no side count and no prior.",
    "bin-error-small": "A bin's relative error is above 0 and at most 1e-4: its side count is 1e8 "
    "or more, and a numerical fit may stop short of the minimum.",
    "bin-error-large": "A bin's error is as large as its background: its side count is at most 1.",
    "mu-tiny": "mu is above 0 and at most 1e-6: the difference of two log-likelihoods cancels.",
    "asimov-counts": "Every count equals its background, so the best fit is at 0, and the "
    "asymptotic formulae are at the point where they change.",
    "strong-signal": "The signals add up to 10,000 or more: the limit on the signal strength may "
    "be below a fixed absolute tolerance.",
    "weak-signal": "The signals add up to at most a tenth of the square root of the total "
    "background: the limit on the signal strength may be past a fixed bound.",
    # Detection limits.
    "extreme-power": "power is within 1e-6 of 0 or 1.",
    "limit-zero": "Background alone reaches the threshold with the stated power, so the limit "
    "is 0.",
    # Arguments.
    "theta-zero": "theta = 0, the edge of the physical region.",
    "theta-tiny": "theta is above 0 and at most 1e-6: a difference of two distribution functions "
    "cancels, and theta + b loses the digits of theta.",
    "x-zero": "x = 0, where log(x) breaks.",
    "x-small": "x is above 0 and at most 1e-4: 1 - exp(-x) cancels, and x^a may underflow.",
    "a-small": "a is below 1, where the integrand is singular at 0.",
    "a-past-171": "a is past 171.7: Gamma(a) overflows a double.",
    "far-tail": "A probability is below 1e-8: taken as 1 minus the rest, it loses half its digits "
    "or all of them.",
    # Answers.
    "upper-limit": "The lower end is exactly 0.",
    "two-sided": "The lower end is above 0.",
    "negative-end": "The lower end is below 0: the classical interval is not clipped.",
    "underflow": "A value is not 0, and is below the least normal double, about 2.2e-308.",
    "overflow": "A value is above the greatest double, about 1.8e308.",
    "input-sensitive": "Rounding the inputs to doubles moves a value by more than a relative "
    "1e-12, so a double-precision code can match binary64 but not expected.",
    "no-binary64": "Rounding the inputs to doubles leaves the domain, so binary64 is null.",
}
