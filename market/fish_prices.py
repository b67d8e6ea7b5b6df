"""Fish prices that respond to landings, and indices of them (Briton et al. 2023)."""

import math

import numpy as np
from numba import njit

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
        if self.paid is self.expected and not self.flexibility.any():  # Prices have never moved, and cannot.
            return
        self.paid = price_level(landings[np.newaxis], self.base_landings, self.flexibility, settings.bound)[0]
        self.expected = self.paid + settings.smoothing * (self.expected - self.paid)


@njit(cache=True)
def price_level(landings: Floats, base_landings: Floats, flexibility: Floats, bound: float) -> Floats:
    """Return p / p0 for `landings` (set, stock), where ln(p / p0) = sum of flexibility x ln(L / L0).

    A stock with no base landings moves no price.
    """
    level, change = np.empty(landings.shape), np.zeros(len(base_landings))
    for i in range(len(landings)):
        for s in range(len(change)):
            if base_landings[s] > 0.0:
                change[s] = math.log(min(max(landings[i, s] / base_landings[s], 1.0 / bound), bound))
        for s in range(len(change)):
            moved = 0.0
            for landed in range(len(change)):
                moved += flexibility[s, landed] * change[landed]
            level[i, s] = math.exp(moved)
    return level


def price_indices(
    prices: Floats, landings: Floats, base_prices: Floats, base_landings: Floats
) -> tuple[float, float, float]:
    """Return the Laspeyres, Paasche and Fisher indices. Where one basket is empty, the other stands in for it."""
    old, new = base_prices.dot(base_landings), base_prices.dot(landings)
    laspeyres = prices.dot(base_landings) / old if old > 0 else None
    paasche = prices.dot(landings) / new if new > 0 else None
    laspeyres = float(laspeyres if laspeyres is not None else paasche if paasche is not None else 1.0)
    paasche = float(paasche if paasche is not None else laspeyres)
    return laspeyres, paasche, math.sqrt(laspeyres * paasche)
