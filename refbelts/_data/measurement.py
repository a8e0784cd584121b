"""A Gaussian measurement (Sec. 4.1)."""

from dataclasses import dataclass

from gmpy2 import mpq

from refbelts._data.base import Data
from refbelts._posteriors.gaussian import Gaussian


@dataclass(frozen=True)
class Measurement(Data):
    """x ~ Normal(θ, 1): both are in units of sigma."""

    x: mpq

    def _new_posterior(self) -> Gaussian:
        return Gaussian(self.x)
