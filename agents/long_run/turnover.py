"""Which vessels leave, and which are copied by newcomers.

A vessel's *cover* is what its fishing earned, with quota charged at its lease price, over its fixed and capital costs.
Like `quadratic` vessels that share a TAC earn c2 e^2 / 2 each, with days e in proportion to 1 / N. So owners reckon
that cover changes by (N / N')^2 when N vessels become N', and a fleet stops at its long-run size without overshooting.
"""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from ...arrays import Flags, Floats, Ints, Records
from ...bundles import Bundle
from ...kernels import kernel
from ...market.settings import Section
from ..fleet import Fleet

ENOUGH = 1.0 - 1e-4  # cover. A market that clears within its tolerance leaves a marginal vessel this near to 1.


class TurnoverSettings(Section):
    exit_years: int | None = Field(
        None, ge=1, description="A vessel leaves after so many years running in which fishing did not cover its costs."
    )
    entry_years: int | None = Field(
        None,
        ge=1,
        description="Newcomers join a fleet whose median vessel has covered its costs so many years running.",
    )
    pace: float = Field(
        0.1, gt=0, le=1, description="Largest share of vessels that leave, or join a fleet, in a year (assumed)."
    )
    licences: int | None = Field(None, ge=1, description="No newcomer enters while the fishery has so many vessels.")


class Turnover(Bundle):
    fleet: Fleet
    pace: float
    cover: Annotated[Floats, "vessel"]  # last year's
    years_of_loss: Annotated[Ints, "vessel"]
    years_of_profit: Annotated[Ints, "fleet"]  # of its median vessel
    has_left: Annotated[Flags, "vessel"]  # for its losses, and not by `Vessel.remove`
    is_gone: Annotated[Flags, "vessel"]  # either way, as far as the register knows
    is_barred: Annotated[Flags, "vessel"]  # whether a copy of it could not fish, for want of quota
    ranking: Annotated[Ints, "vessel"]  # those that were there last year and still are, from the least cover up
    ranked: int  # how many they are
    markets: Annotated[Ints, "fleet"]  # in which each fleet leases

    @kernel
    def review(self, accounts: Records, count: int, trades_by_fleet: bool) -> None:
        """Rank by last year's cover the first `count` vessels, which are those that were there."""
        self.ranked = 0
        for f in range(len(self.markets)):
            self.markets[f] = f if trades_by_fleet else 0
        for v in range(count):
            vessel, account = self.fleet.vessels[v], accounts[v]
            if vessel["active"]:
                # The accounts may spare a vessel its costs in port, but a year there did not cover them.
                borne = account["fixed_costs"] + account["capital_costs"]
                costs = borne if account["effort"] > 0.0 else vessel["fixed_cost"] + vessel["capital_cost"]
                earned = account["nos"] - account["implicit_costs"] + borne
                self.cover[v] = earned / costs if costs > 0.0 else 1.0 if earned >= 0.0 else -math.inf
                self.years_of_loss[v] = self.years_of_loss[v] + 1 if self.cover[v] < ENOUGH else 0
                self.ranking[self.ranked] = v
                self.ranked += 1
        vessels = self.ranking[: self.ranked].copy()
        order = np.argsort(self.cover[vessels], kind="mergesort")
        for place in range(self.ranked):
            self.ranking[place] = vessels[order[place]]

    @kernel
    def let_go(self, years: int) -> Ints:
        """Retire, and return, those with so many `years` of loss that would lose even once the worse had gone."""
        ranking, markets = self.ranking[: self.ranked], self.markets
        sizes, gone = self._sizes(ranking, markets), np.zeros(len(markets), np.int64)
        leaving, count = np.empty(len(ranking), np.int64), 0
        for v in ranking:
            m = markets[self.fleet.vessels[v]["fleet"]]
            if self.years_of_loss[v] >= years and gone[m] < max(int(self.pace * sizes[m] + 1e-9), 1):
                relief = sizes[m] / (sizes[m] - gone[m])
                if self.cover[v] * relief * relief < ENOUGH:
                    leaving[count], self.fleet.vessels[v]["active"] = v, False
                    self.has_left[v] = self.is_gone[v] = True
                    gone[m] += 1
                    count += 1
        return leaving[:count]

    @kernel
    def find_lessors(self, stocks: Ints, can_lease: bool, needs_no_shares: bool) -> bool:
        """Mark those who have left but have quota of the `stocks` to lease out. Return whether any mark changed."""
        changed = False
        for v in range(len(self.has_left)):
            is_lessor = False
            for s in stocks[: len(stocks) if self.has_left[v] and can_lease else 0]:
                is_lessor = is_lessor or needs_no_shares or self.fleet.holdings[v, s] > 0.0
            changed = changed or is_lessor != self.fleet.vessels[v]["lessor"]
            self.fleet.vessels[v]["lessor"] = is_lessor
        return changed

    @kernel
    def models(self, years: int, licences: int) -> Ints:
        """Return the vessel that each newcomer copies: the median one of its fleet. The best fleets are joined first.

        There are so many `licences` free.
        """
        ranking, markets = self.ranking[: self.ranked], self.markets
        fleets = np.arange(len(markets))
        sizes, members = self._sizes(ranking, markets), self._sizes(ranking, fleets)
        seen, come = np.zeros(len(markets), np.int64), np.zeros(len(markets), np.int64)
        copied, count = np.empty(len(ranking), np.int64), 0
        for place in range(len(ranking)):
            v = ranking[len(ranking) - 1 - place]
            f = self.fleet.vessels[v]["fleet"]
            seen[f] += 1
            if seen[f] == members[f] // 2 + 1:
                self.years_of_profit[f] = self.years_of_profit[f] + 1 if self.cover[v] > 1.0 else 0
                is_tempting = self.years_of_profit[f] >= years and not self.is_barred[v]
                for _ in range(max(int(self.pace * members[f] + 1e-9), 1) if is_tempting else 0):
                    crowding = sizes[markets[f]] / (sizes[markets[f]] + come[markets[f]] + 1)
                    if count < licences and self.cover[v] * crowding * crowding >= 1.0:
                        copied[count] = v
                        come[markets[f]] += 1
                        count += 1
        return copied[:count]

    @kernel
    def _sizes(self, vessels: Ints, groups: Ints) -> Ints:
        """Count the `vessels` in each group of fleets."""
        sizes = np.zeros(len(groups), np.int64)
        for v in vessels:
            sizes[groups[self.fleet.vessels[v]["fleet"]]] += 1
        return sizes
