"""What a counting experiment could have detected."""

from dataclasses import dataclass
from typing import Any

import mpmath
from gmpy2 import mpq

from refbelts._inputs.exact import Number, read_digits, read_exposure, to_text
from refbelts._inputs.level import Level, read_level
from refbelts._methods.detection import detection
from refbelts._numerics.precision import round_one
from refbelts._numerics.rounding import Rounded
from refbelts._results.observation import Setup
from refbelts._results.result import Inputs, Stored, html_table, record_header, recorded


@dataclass(frozen=True, repr=False)
class DetectionLimit(Stored):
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

    __module__ = "refbelts"
    _ROUNDED = ("_limit",)
    #: "poisson" or "onoff".
    model: str
    #: The level as exact text: "0.9" or "5sigma-one-sided".
    cl: str
    #: How many significant digits the limit has.
    digits: int
    _inputs: Inputs
    #: The least count whose p-value is at most 1 − cl.
    threshold: int
    _limit: Rounded

    @property
    def limit(self) -> mpmath.mpf:
        """The least signal whose count reaches the threshold with the probability `power`."""
        return self._limit.to_mpf()

    def __repr__(self) -> str:
        return f"<DetectionLimit threshold={self.threshold} limit={self._limit}>"

    def _repr_html_(self) -> str:
        return html_table(self.to_dict())

    def to_dict(self) -> dict[str, Any]:
        """Give both figures as decimal strings, beside the level and the inputs.

        Returns
        -------
        dict
            Ready for JSON. The power is among the inputs.

        Examples
        --------
        >>> from refbelts import poisson_detection_limit
        >>> poisson_detection_limit(1.23, cl=0.95).to_dict()["threshold"]
        '4'
        """
        header = record_header(self._inputs, model=self.model, cl=self.cl, digits=self.digits)
        return {**header, "threshold": str(self.threshold), "limit": str(self._limit)}


def detection_limit(
    model: str, setup: Setup, level: Level, power: Number, digits: int, exposure: Number
) -> DetectionLimit:
    """The detection limit of one count."""
    digits, divisor = read_digits(digits), read_exposure(exposure)
    probability = read_level(power, name="power")
    threshold, limit = detection(setup.experiment, level, probability, digits)
    inputs = (*recorded(setup.inputs), ("power", str(probability)))
    if divisor != 1:
        inputs += (("exposure", to_text(mpq(divisor))),)
    rounded = round_one(limit, digits, 1 / divisor)
    return DetectionLimit(model, str(level), digits, inputs, threshold, rounded)
