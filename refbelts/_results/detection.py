"""What a counting experiment could have detected."""

from dataclasses import dataclass

import mpmath

from refbelts._base.moved import set_module
from refbelts._data.counts import Counts
from refbelts._inputs.exact import Number, read_digits, read_exposure
from refbelts._inputs.level import Level, read_level
from refbelts._methods import notes
from refbelts._methods.detection import detection
from refbelts._numerics.precision import round_one
from refbelts._numerics.rounding import Rounded
from refbelts._results.result import EXPOSURE, Result, optional_inputs, recorded, recorded_setting


@set_module("refbelts")
@dataclass(frozen=True, repr=False, kw_only=True)
class DetectionLimit(Result):
    """The count that would be a detection, and the signal that would give one.

    `poisson_detection_limit` and `onoff_detection_limit` make these. The constructor is not public.

    Attributes
    ----------
    threshold : int
        The least count whose p-value is at most 1 − cl.
    limit : mpf
        The least signal whose count reaches the threshold with the probability `power`.

    Examples
    --------
    >>> from refbelts import poisson_detection_limit
    >>> poisson_detection_limit(1.23, cl=0.95, digits=6)
    <DetectionLimit threshold=4 limit=2.44206>
    """

    _ROUNDED = ("_limit",)
    _FIGURES = ("threshold", "limit")
    #: The level as exact text: "0.9" or "5sigma-one-sided".
    cl: str
    #: The least count whose p-value is at most 1 − cl.
    threshold: int
    _limit: Rounded
    power = recorded_setting("power", None, "The probability of a detection, as exact text.")
    exposure = EXPOSURE

    @property
    def limit(self) -> mpmath.mpf:
        """The least signal whose count reaches the threshold with the probability `power`."""
        return self._limit.to_mpf()

    @classmethod
    def _column_names(cls) -> tuple[str, ...]:
        return "detection_threshold", "detection_limit"


def detection_limit(
    model: str, data: Counts, level: Level, power: Number, digits: int, exposure: Number
) -> DetectionLimit:
    """The detection limit of one count."""
    digits, divisor = read_digits(digits), read_exposure(exposure)
    probability = read_level(power, name="power")
    threshold, limit = detection(data, level, probability, digits)
    return DetectionLimit(
        model=model,
        cl=str(level),
        digits=digits,
        _inputs=(
            *recorded(data.inputs),
            ("power", str(probability)),
            *optional_inputs(None, divisor),
        ),
        threshold=threshold,
        _limit=round_one(limit, digits, 1 / divisor),
        notes=notes.of_exact_test(data),
    )
