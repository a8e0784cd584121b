"""Every limit on input. docs/accuracy.md has the same table."""

DIGITS = 10_000
#: Counts, backgrounds, |x|/sigma and the arguments of the special functions reach 10^this.
SIZE_EXPONENT = 30
#: Neither cl nor 1 − cl may be below 10^−this.
TAIL_EXPONENT = 1000
#: Any number that is not zero lies between 10^−this and 10^this in magnitude.
MAGNITUDE_EXPONENT = 1000
#: The longest number, in characters as text or in digits as a ratio of integers.
NUMBER_LENGTH = 25_000

#: The longest line of a text table and the longest cell, in characters.
LINE_LENGTH = 2_000_000
CELL_LENGTH = 1_000_000
#: A file that must be held whole, as JSON must, has at most this many bytes once it is unpacked.
WHOLE_FILE = 256 * 2**20
#: Each value of such a file takes about 100 bytes of memory, however short its text is.
WHOLE_FILE_VALUES = 10**7

EVENTS = 10**6
#: Pairs (events, digits): a list longer than the first allows no more digits than the second.
EVENT_DIGITS = ((10**5, 100), (10**3, 300))
#: Pairs (events, exponent): a list longer than the first allows no tail below 10^−exponent.
EVENT_TAILS = ((10**5, 50), (10**3, 300))
#: The longest list whose symmetric polynomials are given as exact fractions.
EXACT_SYMMETRIC = 2_000

BINS = 10**4
#: More bins than the first, or for a credible method more counts in all, allow no more digits than
#: the second, and no tail below 10^−third.
MANY_BINS = (1000, 300, 300)
#: With more bins with errors than the first, `asymptotic-cls` allows no cl below 10^−second.
CLS_SMALL_LEVEL = (100, 300)
#: The most counts in all, for a credible method on several bins with any error.
UNCERTAIN_BIN_COUNTS = 10**4
#: For the exact expected limit of bins, take the likeliest sets of counts that hold all but
#: 10^−first of the probability. They may number the second, and each may hold the third in all.
BIN_OUTCOMES = (5, 30_000, 200)
#: It gives up after this many sets, or at one of this many counts, which only a near tie needs.
BIN_OUTCOMES_IN_ALL = (200_000, 400)

#: With an uncertain background or efficiency, a count above the first allows no more digits than
#: the second, and no tail below 10^−third.
UNCERTAIN_COUNT = (1000, 300, 300)
#: The scale of an off region lies between 10^−this and 10^this.
SCALE_EXPONENT = 100

#: The largest count, and the most digits, of `roe-woodroofe-1999`.
CONDITIONAL_COUNT = 1000
CONDITIONAL_DIGITS = 1000

#: Coverage, sensitivity and acceptance regions for counts need an interval for every count in
#: reach. These bound b + θ, the same for `roe-woodroofe-1999`, the level's tails, and the digits of
#: a sensitivity or of a coverage range.
BELT_MEAN = 10_000
CONDITIONAL_BELT_MEAN = 100
BELT_TAIL_EXPONENT = 30
BELT_DIGITS = 50
#: A sensitivity sums over counts far past b, which the 1999 procedure makes costly.
CONDITIONAL_SENSITIVITY_BACKGROUND = 25
#: With an error, the mean of the upper end is given while b + 50σ²/b is at most the first of these
#: and the efficiency's error is at most the second, in percent.
UNCERTAIN_MEAN_LIMIT = (1000, 90)
#: The coverage of on/off counts needs the mean on count and the mean off count to be at most these.
ONOFF_COVERAGE = (100, 1000)
#: It allows no cl below 10^−this.
ONOFF_COVERAGE_CL_EXPONENT = 1
#: It is refused once it is known to be below 10^−this, as only absurd off counts add to it.
ONOFF_LEAST_COVERAGE_EXPONENT = 1000
#: The most intervals that a plot of that coverage may need, for one method.
ONOFF_CURVE_INTERVALS = 25_000
#: The range of Gaussian coverage for `roe-woodroofe-1999` allows no tail below 10^−this.
CONDITIONAL_RANGE_TAIL_EXPONENT = 7
#: That for `equal-tailed` allows no cl below 10^−this, since the curve is then almost flat.
TAILED_RANGE_CL_EXPONENT = 2
#: Where b + θ is at most the first of these, the digits may reach the second.
SMALL_BELT = (100, 1000)
