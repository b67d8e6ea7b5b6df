"""Fish prices that respond to landings, and indices of them (Briton et al. 2023)."""

import math

import numpy as np

from ..stocks.biology import Floats
from .settings import PriceSettings


class FishPrices:
    """Each stock's price as a multiple of its base price: the one last paid, and the one that vessels expect."""

    def __init__(self, flexibility: Floats, base_landings: Floats) -> None:
        self.flexibility = flexibility  # (stock whose price moves, stock landed)
        self.base_landings = base_landings
        self.paid = self.expected = np.ones(len(base_landings))

    def respond(self, landings: Floats, settings: PriceSettings) -> None:
        """Set the prices paid for a year's `landings`, and move expectations towards them."""
        if not self.flexibility.any() and self.paid is self.expected:  # Prices have never moved, and cannot.
            return
        self.paid = price_level(landings, self.base_landings, self.flexibility, settings.bound)
        self.expected = self.paid + settings.smoothing * (self.expected - self.paid)


def price_level(landings: Floats, base_landings: Floats, flexibility: Floats, bound: float) -> Floats:
    """Return p / p0 for `landings` (..., stock), where ln(p / p0) = sum of flexibility x ln(L / L0).

    A stock with no base landings moves no price.
    """
    ratio = np.divide(landings, base_landings, out=np.ones(landings.shape), where=base_landings > 0)
    return np.exp(np.log(np.minimum(np.maximum(ratio, 1.0 / bound), bound)) @ flexibility.T)


def price_indices(
    prices: Floats, landings: Floats, base_prices: Floats, base_landings: Floats
) -> tuple[float, float, float]:
    """Return the Laspeyres, Paasche and Fisher indices. Where one basket is empty, the other stands in for it."""
    old, new = base_prices @ base_landings, base_prices @ landings
    laspeyres = prices @ base_landings / old if old > 0 else None
    paasche = prices @ landings / new if new > 0 else None
    laspeyres = float(laspeyres if laspeyres is not None else paasche if paasche is not None else 1.0)
    paasche = float(paasche if paasche is not None else laspeyres)
    return laspeyres, paasche, math.sqrt(laspeyres * paasche)
