"""The agent that finds lease prices and makes the trades."""

import math
from typing import NamedTuple

import mesa
import numpy as np

from ..stocks.biology import Flags, Floats, Records
from . import newton, proportional
from .floor import COLDEST, Floor
from .settings import MarketSettings
from .trades import make_trades, positions

ROUNDS = {"newton": 3000, "proportional": 500}


class MarketWarning(UserWarning):
    """A lease market did not clear."""


class Outcome(NamedTuple):
    """How one floor closed in one season. Arrays have an entry for each quota, but for the ledger of `trades`."""

    floor: str
    prices: Floats
    supply: Floats
    demand: Floats
    cap: Floats
    calls: int
    cleared: Flags
    trades: Records

    @property
    def uncleared(self) -> int:
        return self.cleared.tolist().count(False)


class QuotaMarket(mesa.Agent):
    """A Walrasian auctioneer: it calls prices, collects demand, and lets nobody trade until the prices are found."""

    def __init__(self, model: mesa.Model, settings: MarketSettings) -> None:
        super().__init__(model)
        self.settings = settings

    def find_prices(self, floor: Floor) -> None:
        """Move the floor's prices to where its markets clear, or as near as the search gets."""
        settings, again = self.settings, floor.calls > 0
        rounds = settings.rounds or ROUNDS[settings.step]
        if not again:
            free = np.zeros(len(floor.prices))
            demand = floor.ask(free, COLDEST)[0]
            sides = list(zip(demand.tolist(), floor.supply.tolist(), strict=True))
            floor.scale = np.array([max(offered, 1e-3 * wanted) or 1.0 for wanted, offered in sides])
            if all(wanted <= offered for wanted, offered in sides):
                floor.prices = free
                return
        if settings.step == "proportional":
            floor.prices = proportional.search(floor, settings.step_size, rounds, settings.tolerance)
            return
        floor.prices = newton.search(floor, rounds, settings.tolerance, nearby=again)
        self._lower_needless_prices(floor)

    def make_trades(self, floor: Floor, left: Floats, leased: Floats) -> Outcome:
        """Trade at the floor's prices, given the quota `left` to each vessel, and add the trades to `leased`."""
        wanted, priority = np.zeros(left.shape), np.zeros(len(left))
        floor.demand.orders(floor.prices, wanted, priority)
        ranked = floor.vessels[priority[floor.vessels].argsort(kind="stable")]
        spare, demand = positions(ranked, left, wanted)
        cleared = floor.cleared(floor.prices, demand, self.settings.tolerance)
        trades = make_trades(ranked, spare, floor.investors, floor.prices, leased)
        return Outcome(floor.name, floor.prices, floor.supply, demand, floor.cap, floor.calls, cleared, trades)

    def _lower_needless_prices(self, floor: Floor) -> None:
        """Bring each price down to the lowest that leaves demand as it is, where that is not where the search stopped.

        With no quota on offer, every price that puts all buyers off clears the market. And if some will not be put
        off, the search has run the price up for nothing.
        """
        for quota, price in enumerate(floor.prices.tolist()):
            suspect = 0.0 if floor.supply[quota] <= 0.0 else 1e3 * floor.fish_price[quota]
            if not suspect < price < floor.cap[quota]:
                continue
            demand, trial = floor.ask(floor.prices, COLDEST)[0], floor.prices.copy()
            low, high = 0.0, math.log1p(trial[quota] / floor.fish_price[quota])
            for _ in range(36):
                middle = 0.5 * (low + high)
                trial[quota] = math.expm1(middle) * floor.fish_price[quota]
                if (np.abs(floor.ask(trial, COLDEST)[0] - demand) <= floor.slack(0.01 * self.settings.tolerance)).all():
                    floor.prices, high = trial.copy(), middle
                else:
                    low = middle
