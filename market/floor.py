"""A trading floor: those who may trade with each other, as the auctioneer sees them."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from ..stocks.biology import Flags, Floats, Ints

# Demand jumps when a vessel ties up (B.14). The auctioneer smooths each jump over a `temperature`, a share of a day's
# revenue, and cools it in stages. Trades and fishing follow the plans made at the last and coldest.
TEMPERATURES = (0.1, 0.03, 0.009, 0.0027, 8.1e-4, 2.43e-4, 1e-4)
COLDEST = TEMPERATURES[-1]
REWARMED = (0.0027, COLDEST)  # enough when the search starts from last year's prices


class Demand(Protocol):
    """What vessels tell the market. Quantities are tonnes for the rest of the year."""

    @property
    def jumps(self) -> bool:
        """Whether demand depends on the temperature."""
        ...

    def add_total(self, prices: Floats, temperature: float, answer: Floats) -> None:
        """Add the quota wanted to the first row of `answer`, and its slope (quota, price) to the others."""
        ...

    def orders(self, prices: Floats, wanted: Floats, priority: Floats) -> None:
        """Fill each vessel's row of `wanted` (vessel, quota), and of `priority` with its profit a day."""
        ...


def price_range(fish_price: Floats, fee: Floats, banned: Flags) -> tuple[Floats, Floats]:
    """Return the cap on each lease price, and the fish price by which to measure it, even if the fish fetch nothing."""
    prices, fees, bans = fish_price.tolist(), fee.tolist(), banned.tolist()
    cap = [fee if banned else min(price, fee) for price, fee, banned in zip(prices, fees, bans, strict=True)]
    return np.array(cap), np.array([price or max(*prices, 1.0) for price in prices])


@dataclass
class Floor:
    """The lease markets of one group of vessels. Arrays have an entry for each quota, but for `vessels`."""

    name: str
    vessels: Ints
    demand: Demand
    investors: Floats  # quota that investors still offer here
    supply: Floats
    cap: Floats
    fish_price: Floats
    prices: Floats  # where the search starts, and then where it ended
    calls: int = 0
    scale: Floats = field(init=False)  # tonnes against which excess demand is measured; set by the first call

    def ask(self, prices: Floats, temperature: float) -> Floats:
        """Call `prices`; return demand in the first row, and its slope (quota, price) in the others."""
        answer = np.zeros((1 + len(prices), len(prices)))
        self.demand.add_total(prices, temperature, answer)
        self.calls += 1
        return answer

    def slack(self, tolerance: float) -> Floats:
        """Return the tonnes by which demand may miss supply, which must be something even if there is no supply."""
        return tolerance * np.maximum(self.supply, 1e-3 * self.scale)

    def cleared(self, prices: Floats, demand: Floats, tolerance: float) -> Flags:
        """Return for each quota whether demand equals supply, or is less at price zero, or more at the cap."""
        allowed, excess = self.slack(tolerance), demand - self.supply
        return ((excess <= allowed) | (prices >= self.cap)) & ((excess >= -allowed) | (prices <= 0.0))
