"""Vessels that fish until the rising cost of a day meets its margin (Thebaud et al. 2017).

The paper's vessels have one metier. One with several divides its days among them as it did in the base year.
"""

from typing import Annotated, Any

import numpy as np

from ...arrays import Floats
from ...kernels import kernel, subkernel
from ..fleet import owner_shares
from .behaviour import Baseline, Behaviour, Setup
from .kinks import Kinks
from .plans import UNDECIDED, Plans
from .smoothing import step_slope


class Quadratic(Behaviour):
    name = "quadratic"
    must_be_positive = {"quadratic_cost": "a quadratic_cost above zero, or nothing would bound its effort"}
    has_no_capacity = True
    keeps_mix = True
    compiles_search = False  # Its demand is smooth, so the market needs few calls.

    kinks: Kinks
    curvature: Annotated[Floats, "vessel"]  # how much less each day earns the owner than the one before
    days_done: Annotated[Floats, "vessel"]
    avoidable_costs: Annotated[Floats, "vessel"]

    def __init__(self, plans: Plans, settings: Any, baseline: Baseline) -> None:
        super().__init__(plans, settings, baseline)
        self.kinks = Kinks().with_zeros(quota=len(plans.quotas.names))
        self.with_zeros(vessel=len(plans.sailing))

    @classmethod
    def input_warnings(cls, setup: Setup) -> list[str]:
        fleet, vessels = setup.fleet, setup.fleet.vessels
        if not len(unlimited := setup.vessels[np.isinf(vessels["capacity"][setup.vessels])]):
            return []
        prices = fleet.prices[fleet.for_each_activity(vessels["sector"])]
        revenue = (fleet.catchability * setup.base_year.value[fleet.pattern] * prices).sum(axis=1)
        kept = 1.0 - fleet.for_each_activity(vessels["crew_share"] + vessels["marketing_share"])
        margin = fleet.sum_by_vessel(fleet.activities["habit"] * (kept * revenue - fleet.activities["variable_cost"]))
        days = margin[unlimited] / vessels["quadratic_cost"][unlimited]
        return [
            f'With free quota, "{fleet.names[unlimited[v]]}" would fish {days[v]:,.0f} days a year. Give it a '
            "capacity, or check its quadratic_cost and catch rates."
            for v in np.flatnonzero(days > 366)[:1]
        ]

    @kernel
    def expect(self, prices: Floats) -> None:
        """Curvature = c2 + twice the decline of other species' revenue, each at the owner's share."""
        fleet, self.demand_jumps = self.fleet, False
        for v in self.vessels:
            keeps, bears = owner_shares(fleet.vessels[v], self.day.crew_shares_costs)
            curvature = bears * fleet.vessels[v]["quadratic_cost"]
            for a in fleet.activities_of(v):
                activity = fleet.activities[a]
                decline = (
                    activity["other_revenue_decline"] if activity["other_revenue"] > 0.0 or self.as_published else 0.0
                )
                curvature += 2.0 * keeps * decline * activity["habit"] * activity["habit"]
            self.curvature[v], self.days_done[v] = curvature, fleet.total(v, fleet.effort)
            self.avoidable_costs[v] = 0.0 if self.as_published else self.plans.avoidable_costs(v)
            may_tie_up = bool(self.avoidable_costs[v] > 0.0)
            self.demand_jumps = self.demand_jumps or may_tie_up or self.day.may_go_without_quota(v)

    @subkernel
    def averaging_days(self, v: int) -> float:
        return 0.0  # It weighs rising costs at the margin, and not on average.

    @subkernel
    def metier_averaging_days(self, a: int) -> float:
        return 0.0

    @subkernel
    def plan_vessel(self, v: int, prices: Floats, temperature: float) -> None:
        """Sail if the best days earn more than the costs that port would save."""
        plans, margin = self.plans, 0.0
        plans.find_margins(v, prices)
        for a in self.fleet.activities_of(v):
            margin += self.fleet.activities[a]["habit"] * plans.margin[a]
        plans.profit_a_day[v], plans.sailing[v] = margin, 1.0
        days = self._best_days(v, margin)
        if self.avoidable_costs[v] > 0.0:
            days *= plans.decide_to_sail(v, (self._surplus(v, days) / self.avoidable_costs[v] - 1.0) / temperature)
        self._divide_by_habit(v, days)

    @subkernel
    def _best_days(self, v: int, margin: float) -> float:
        """Return the days still worth fishing by Eq. 5, e = (sum of (p - m) q X - c1) / c2, within capacity."""
        return min(max(margin / self.curvature[v] - self.days_done[v], 0.0), self._most_days(v))

    @subkernel
    def _most_days(self, v: int) -> float:
        return self.fleet.vessels[v]["capacity"] * self.expectations.year_left

    @subkernel
    def _surplus(self, v: int, days: float) -> float:
        """Return what the year's first `days` earn: margin x e - c2 e^2 / 2."""
        return (self.plans.profit_a_day[v] - 0.5 * self.curvature[v] * days) * days

    @subkernel
    def _divide_by_habit(self, v: int, days: float) -> None:
        for a in self.fleet.activities_of(v):
            self.plans.effort[a] = self.fleet.activities[a]["habit"] * days

    @subkernel
    def find_slopes(self, v: int, prices: Floats, temperature: float) -> None:
        plans, days = self.plans, self._best_days(v, self.plans.profit_a_day[v])
        by_margin = plans.sailing[v] / self.curvature[v] if days < self._most_days(v) else 0.0
        if self.avoidable_costs[v] > 0.0 and plans.commitment[v] == UNDECIDED:
            by_margin += days * step_slope(plans.sailing[v]) * days / (self.avoidable_costs[v] * temperature)
        for k in range(len(prices)):
            margin_slope = 0.0
            for a in self.fleet.activities_of(v):
                margin_slope += self.fleet.activities[a]["habit"] * plans.margin_slope(a, k, prices)
            for a in self.fleet.activities_of(v):
                plans.slope[a, k] = self.fleet.activities[a]["habit"] * by_margin * margin_slope

    @subkernel
    def cut_to_quota(self, v: int, prices: Floats, heed_bans: bool) -> None:
        plans, kinks, intended = self.plans, self.kinks, self.fleet.total(v, self.plans.effort)
        self._divide_by_habit(v, self._days_with_kinks(v, intended, prices, heed_bans))
        if plans.trading:
            return
        days = self._days_with_kinks(v, intended, prices, True)
        surplus = self._surplus(v, days)
        for k in range(len(prices)):
            plans.shadow_prices[v, k] = 0.0
            surplus -= kinks.loss[k] * (days - kinks.days[k]) if days > kinks.days[k] else 0.0
        gain = plans.profit_a_day[v] - self.curvature[v] * (self.days_done[v] + days) if days < intended else 0.0
        kinks.raise_shadow_prices(days, gain, plans.shadow_prices[v])
        if self.avoidable_costs[v] > 0.0 and surplus < self.avoidable_costs[v]:
            self._divide_by_habit(v, 0.0)

    @subkernel
    def _days_with_kinks(self, v: int, days: float, prices: Floats, heed_bans: bool) -> float:
        """Return the best days up to `days`, when the margin drops as each quota runs out."""
        plans, kinks = self.plans, self.kinks
        for k in range(len(prices)):
            catch = loss = 0.0
            for a in self.fleet.activities_of(v):
                tonnes = self.fleet.activities[a]["habit"] * self.day.forecast_catch[a, k]
                if tonnes > 0.0:
                    catch += tonnes
                    loss += tonnes * max(plans.cost_without_quota(a, k, heed_bans) - prices[k], 0.0)
            kinks.set_kink(k, catch, loss, self.quotas.unused(v, k))
        for k in range(len(prices)):
            days = min(days, max(kinks.days[k], self._best_days(v, kinks.margin_beyond(k, plans.profit_a_day[v]))))
        return days
