"""Vessels that keep their base-year mix of metiers, and fish until a quota runs out whatever it earns them.

These are the fleets of ICES's mixed-fisheries advice, after Fcube (Ulrich et al. 2011). For each quota that a vessel
draws on, some multiple of its base-year days would just use up what it holds. It fishes the least of those multiples,
or the greatest. With no such quota, or if it never stops, it repeats its base year.
"""

import math
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from ...arrays import Flags, Floats, Ints
from ...kernels import kernel, subkernel
from ...market.floor import COLDEST, Call
from ...market.trades import OrderBook
from .behaviour import Baseline, Behaviour, CommonSettings, Setup
from .plans import Plans

USUAL_CAPACITY = 5.0  # times base-year days, as in ICES's forecast for the North Sea in 2022
MOST_REVISIONS = 200


class FixedMixSettings(CommonSettings):
    stop_at: Literal["first", "last", "never"] = Field(
        "first", description="`fixed_mix`: stop when the first quota runs out, or the last; or fish base-year days."
    )
    stop_quotas: list[str] | None = Field(
        None, min_length=1, description="`fixed_mix`: the quotas that count for `stop_at`. By default, all."
    )


class FixedMix(Behaviour):
    name = "fixed_mix"
    Settings = FixedMixSettings
    must_be_positive = {"base_days": "base-year days, whose mix it keeps. Give it effort in activity.csv"}
    keeps_mix = True
    compiles_search = False  # Its bid is its holding, so there is nothing to search for.
    why_no_balancing = "they take no heed of prices"

    counts: Annotated[Flags, "quota"]
    stops_at_last: bool

    def __init__(self, plans: Plans, settings: Any, baseline: Baseline) -> None:
        super().__init__(plans, settings, baseline)
        counted = [] if settings.stop_at == "never" else settings.stop_quotas or plans.quotas.names
        self.counts = np.array([name in counted for name in plans.quotas.names], bool)
        self.stops_at_last, self.demand_jumps = settings.stop_at == "last", False

    @classmethod
    def default_capacity(cls, base_days: Floats) -> Floats:
        return USUAL_CAPACITY * base_days

    @classmethod
    def unused_settings(cls, settings: Any) -> dict[str, str]:
        return {"stop_quotas": "that stops at a quota"} if settings.stop_at == "never" else {}

    @classmethod
    def complete_settings(cls, setup: Setup) -> dict[str, Any]:
        named = setup.settings.behaviour.stop_quotas
        return {"stop_quotas": setup.find_quotas("behaviour.stop_quotas", named)} if named else {}

    @classmethod
    def input_warnings(cls, setup: Setup) -> list[str]:
        trades = setup.settings.regime.trade != "none"
        return ["`fixed_mix` vessels never lease quota in or out, whatever regime.trade says."] * trades

    def bid(self, prices: Floats, book: OrderBook) -> None:
        super().bid(prices, book)
        book.wanted[self.vessels] = np.maximum(book.unused[self.vessels], 0.0)

    def plan_with_free_quota(self, zeros: Floats) -> None:
        self._plan_without_end()

    def most_days(self) -> Floats:
        base_days = self.fleet.sum_by_vessel(self.fleet.activities["base_effort"]).take(self.vessels)
        return super().most_days() if self.counts.any() else np.minimum(base_days, super().most_days())

    def set_sail(self, prices: Floats, draws: Floats) -> None:
        """Catch rates fall with effort, and these vessels aim at a catch, so they revise until the forecast stands.

        Only a fishery of nothing else can, since other vessels have made their plans already.
        """
        expectations = self.expectations
        is_alone = expectations.season == 0 and len(self.vessels) == self.fleet.vessels["active"].sum()
        for _ in range(MOST_REVISIONS if is_alone else 0):
            self.add_planned_pressure(prices)
            if not expectations.revise(np.flatnonzero(self.quotas.of_stock >= 0)):
                break
            self.day.forecast_quota_use(self.vessels, expectations.mean_yields)
        super().set_sail(prices, draws)

    def choose(self, prices: Floats, heed_bans: bool) -> None:
        self.plan(prices, COLDEST)

    @kernel
    def add_demand(self, vessels: Ints, call: Call) -> None:
        """Each wants just what it holds, at any price."""
        for v in vessels:
            for k in range(len(call.prices)):
                call.demand[k] += max(self.quotas.unused(v, k), 0.0)

    @subkernel
    def averaging_days(self, v: int) -> float:
        return self.fleet.base_days(v)

    @subkernel
    def plan_vessel(self, v: int, prices: Floats, temperature: float) -> None:
        least, greatest = math.inf, -math.inf
        for k in range(len(self.counts)):
            tonnes = self._base_catch(v, k)
            if self.counts[k] and tonnes > 0.0:
                multiple = max(self.quotas.unused(v, k), 0.0) / tonnes
                least, greatest = min(least, multiple), max(greatest, multiple)
        chosen = greatest if self.stops_at_last else least
        self._fish(v, chosen if greatest >= 0.0 else self.expectations.year_left)

    @kernel
    def _plan_without_end(self) -> None:
        for v in self.vessels:
            multiple = self.expectations.year_left
            for k in range(len(self.counts)):
                if self.counts[k] and self._base_catch(v, k) > 0.0:
                    multiple = math.inf
            self._fish(v, multiple)

    @subkernel
    def _base_catch(self, v: int, k: int) -> float:
        """Return what its base-year days would take of a quota, at the catch rates now forecast."""
        tonnes = 0.0
        for a in self.fleet.activities_of(v):
            tonnes += self._open_days(a) * self.day.forecast_catch[a, k]
        return tonnes

    @subkernel
    def _open_days(self, a: int) -> float:
        return 0.0 if self.fleet.activities[a]["closed"] else self.fleet.activities[a]["base_effort"]

    @subkernel
    def _fish(self, v: int, multiple: float) -> None:
        most = self.fleet.vessels[v]["capacity"] * self.expectations.year_left / self.fleet.base_days(v)
        for a in self.fleet.activities_of(v):
            self.plans.effort[a] = min(multiple, most) * self._open_days(a)
