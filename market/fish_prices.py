"""Fish prices that respond to landings, indices of them, and what consumers gain (Briton et al. 2023)."""

import math
from typing import Annotated

import numpy as np

from ..arrays import Floats
from ..bundles import Bundle
from ..kernels import kernel, subkernel
from .settings import PriceSettings


class FishPrices(Bundle):
    """Each stock's price as a multiple of its base price: the one last paid, and the one that vessels expect."""

    base_prices: Annotated[Floats, "stock"]  # as any events have left them
    first_prices: Annotated[Floats, "stock"]  # before any event
    base_landings: Annotated[Floats, "stock"]
    flexibility: Annotated[Floats, "stock", "stock"]  # of the first one's price to the second one's landings
    bound: float
    smoothing: float

    landings: Annotated[Floats, "stock"]  # in the year last fished
    landings_change: Annotated[Floats, "stock"]  # ln(L / L0), within the bound
    paid: Annotated[Floats, "stock"]
    expected: Annotated[Floats, "stock"]

    def __init__(
        self, base_prices: Floats, base_landings: Floats, flexibility: Floats, settings: PriceSettings
    ) -> None:
        self.base_prices, self.base_landings, self.flexibility = base_prices, base_landings, flexibility
        self.first_prices = base_prices
        self.bound, self.smoothing = settings.bound, settings.smoothing
        self.paid, self.expected = np.ones(len(base_prices)), np.ones(len(base_prices))
        self.with_zeros(stock=len(base_prices))

    @kernel
    def respond(self, landings: Floats, other_landings: Floats) -> None:
        """Set the prices paid for a year's landings, and move expectations towards them."""
        for s in range(len(landings)):
            self.landings[s] = landings[s] + other_landings[s]
        self._find_level(self.landings, self.paid)
        for s in range(len(landings)):
            self.expected[s] = self.paid[s] + self.smoothing * (self.expected[s] - self.paid[s])

    @kernel
    def relative_prices_at(self, landings: Floats) -> Floats:
        """Return the multiples of base prices that each set of `landings` (set, stock) would fetch."""
        levels = np.empty(landings.shape)
        for each in range(len(landings)):
            self._find_level(landings[each], levels[each])
        return levels

    @subkernel
    def _find_level(self, landings: Floats, level: Floats) -> None:
        """ln(p / p0) = sum of flexibility x ln(L / L0). A stock with no base landings moves no price."""
        for s in range(len(landings)):
            ratio = landings[s] / self.base_landings[s] if self.base_landings[s] > 0.0 else 1.0
            self.landings_change[s] = math.log(min(max(ratio, 1.0 / self.bound), self.bound))
        for s in range(len(landings)):
            moved = 0.0
            for landed in range(len(landings)):
                moved += self.flexibility[s, landed] * self.landings_change[landed]
            level[s] = math.exp(moved)

    @subkernel
    def indices(self) -> tuple[float, float, float]:
        """Return the Laspeyres, Paasche and Fisher indices. Where one basket is empty, the other stands in for it."""
        old_then = old_now = new_then = new_now = 0.0
        for s in range(len(self.paid)):
            then, now = self.first_prices[s], self.base_prices[s] * self.paid[s]
            old_then, old_now = old_then + then * self.base_landings[s], old_now + now * self.base_landings[s]
            new_then, new_now = new_then + then * self.landings[s], new_now + now * self.landings[s]
        laspeyres = old_now / old_then if old_then > 0.0 else new_now / new_then if new_then > 0.0 else 1.0
        paasche = new_now / new_then if new_then > 0.0 else laspeyres
        return laspeyres, paasche, math.sqrt(laspeyres * paasche)

    @subkernel
    def consumer_surplus(self) -> float:
        """Return what buyers of fish have gained since the base year: minus the integral of L dp.

        Along the straight way from the base year in log landings, with c = ln(L / L0) and d = ln(p / p0), that is the
        sum over stocks of -p0 L0 d (exp(c + d) - 1) / (c + d).
        """
        gain = 0.0
        for s in range(len(self.paid)):
            price_change = math.log(self.paid[s])
            value_change = self.landings_change[s] + price_change
            mean_value = math.expm1(value_change) / value_change if value_change != 0.0 else 1.0
            gain -= self.base_prices[s] * self.base_landings[s] * price_change * mean_value
        return gain
