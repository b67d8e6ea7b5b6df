"""Vessels whose costs are shaped so that the base year is their best plan (positive mathematical programming).

After Howitt (1995). For each metier, b is its base-year days, x its days over b, m the margin of a day now, m0 that in
the base year, and r0 the owner's share of a base-year day's revenue. With rho the `displacement`, a vessel maximises

    V = sum of (m - m0) b x  +  W  -  (1 - rho) sum of w (x - 1)^2  -  rho W (Z - 1)^2

where w = b max(m0, 0.05 r0) / responsiveness, W is the sum of w, and Z is the sum of w x, over W.
"""

import math
from typing import Any

from pydantic import Field

from ...arrays import Floats, Records
from ...kernels import kernel, subkernel
from ...market.floor import COLDEST, TradingFloor, copy_into
from ..fleet import other_revenue_a_day, owner_shares
from .behaviour import Baseline, Behaviour, CommonSettings, Setup
from .calibration import Calibration, calibrate
from .market_of_one import find_own_prices, open_own_market, own_floor
from .plans import Plans


class CalibratedSettings(CommonSettings):
    responsiveness: float = Field(
        1.0,
        ge=1e-6,
        le=1e6,
        description="`calibrated`: how strongly days follow margins. At 1, 10% more margin brings 5% more days.",
    )
    displacement: float = Field(
        0.5, ge=0, le=0.999, description="`calibrated`: how far days lost in one metier go to the others (assumed)."
    )


class Calibrated(Behaviour):
    name = "calibrated"
    Settings = CalibratedSettings
    must_be_positive = {"base_days": "base-year days, to which it is calibrated. Give it effort in activity.csv"}
    has_no_capacity = repeats_base_year = heeds_risk = demand_is_linear = may_be_alike = True
    always_pays_in_port = True  # A base year at a loss could not be the best plan if port saved its fixed costs.

    calibration: Calibration
    displacement: float  # rho
    spread: float  # 1 / (1 - rho)
    floor: TradingFloor

    # Of the vessel last planned
    crowding_slope: float  # the rise of rho (Z - 1) with the sum of b m / 2 over the metiers that are fished
    at_capacity: bool

    def __init__(self, plans: Plans, settings: Any, baseline: Baseline) -> None:
        super().__init__(plans, settings, baseline)
        self.admit_newcomers(baseline)
        self.displacement, self.floor = settings.displacement, own_floor(plans, not plans.trading)
        self.spread = 1.0 / (1.0 - settings.displacement)

    def admit_newcomers(self, baseline: Baseline) -> None:
        first_fleet = baseline.fleet.with_newcomers_of(self.fleet)
        self.calibration = calibrate(first_fleet, baseline.base_year, self.quotas, self.settings.responsiveness)

    @classmethod
    def input_warnings(cls, setup: Setup) -> list[str]:
        fleet, vessels = setup.fleet, setup.vessels
        base_days = fleet.sum_by_vessel(fleet.activities["base_effort"])[vessels]
        return [
            f'"{fleet.names[v]}" has less capacity than base-year days, so it cannot repeat its base year.'
            for v in vessels[fleet.vessels["capacity"][vessels] < base_days * (1.0 - 1e-9)][:1]
        ]

    def choose(self, prices: Floats, heed_bans: bool) -> None:
        if self.plans.trading:
            super().choose(prices, heed_bans)
        else:
            self._plan_without_trade()

    def expect(self, prices: Floats) -> None:
        self.demand_jumps = not self._all_stop_fishing and self._any_may_go_without_quota()

    @kernel
    def _any_may_go_without_quota(self) -> bool:
        found = False
        for v in self.vessels:
            found = found or self.day.may_go_without_quota(v)
        return found

    @subkernel
    def averaging_days(self, v: int) -> float:
        return self.fleet.base_days(v)

    @subkernel
    def metier_averaging_days(self, a: int) -> float:
        return self.fleet.activities[a]["base_effort"]

    @subkernel
    def plan_vessel(self, v: int, prices: Floats, temperature: float) -> None:
        """Maximise V. If that takes more days than there are, find the charge on a day that brings them to capacity."""
        plans, capacity = self.plans, self.fleet.vessels[v]["capacity"] * self.expectations.year_left
        plans.find_margins(v, prices)
        usual_margin = 0.0
        for a in self.fleet.activities_of(v):
            usual_margin += self.fleet.activities[a]["habit"] * plans.margin[a]
        plans.profit_a_day[v] = usual_margin
        charge, low, high, days = 0.0, 0.0, math.inf, self._plan_with_charge(v, 0.0)
        self.at_capacity = days > capacity
        for _ in range(100 if self.at_capacity else 0):  # Newton's method, kept within a bracket
            if abs(days - capacity) <= 1e-13 * capacity:
                return
            low, high = (charge, high) if days > capacity else (low, charge)
            charge += (days - capacity) / self._days_response(v) if days > 0.0 else -math.inf
            charge = charge if low < charge <= high else 0.5 * (low + high) if high < math.inf else low * (1.0 + 1e-12)
            days = self._plan_with_charge(v, charge)

    @subkernel
    def plans_alike(self, v: int, w: int) -> bool:
        weight, margin = self.calibration.weight, self.calibration.margin[self.expectations.season]
        own, others, alike = self.fleet.activities_of(v), self.fleet.activities_of(w), True
        for a in own:
            b = a - own.start + others.start
            alike = alike and margin[a] == margin[b] and weight[a] == weight[b]
        return alike

    @subkernel
    def _plan_with_charge(self, v: int, charge: float) -> float:
        """Plan x = max(0, 1 + (gain - rho (Z - 1)) / (1 - rho)) in each metier, and return the days in all.

        With W the sum of all weights, and F and G those of w and of w x gain over the metiers fished, the `crowding`
        rho (Z - 1) is rho (G - (1 - rho) (W - F)) / ((1 - rho) W + rho F). Dropping a metier raises it, which can only
        drop more, so this ends.
        """
        plans, weight, own, rho = self.plans, self.calibration.weight, self.fleet.activities_of(v), self.displacement
        total_weight, crowding, last_count = self.calibration.total_weight[v], -math.inf, -1
        while True:
            count, days, fished_weight, weighted_gain = 0, 0.0, 0.0, 0.0
            for a in own:
                gain, plans.effort[a] = self._gain(a, charge), 0.0
                if weight[a] > 0.0 and gain - crowding > rho - 1.0:
                    x = 1.0 + (gain - crowding) * self.spread
                    plans.effort[a] = x * self.fleet.activities[a]["base_effort"] * self.expectations.year_left
                    count, days = count + 1, days + plans.effort[a]
                    fished_weight, weighted_gain = fished_weight + weight[a], weighted_gain + weight[a] * gain
            if count == 0 or count == last_count:
                return days
            self.crowding_slope, last_count = rho / ((1.0 - rho) * total_weight + rho * fished_weight), count
            unfished = (1.0 - rho) * (total_weight - fished_weight)
            crowding = max(crowding, self.crowding_slope * (weighted_gain - unfished))

    @subkernel
    def _gain(self, a: int, charge: float) -> float:
        """Return (m - m0 - charge) b / 2 w."""
        base_margin = self.calibration.margin[self.expectations.season, a]
        return (self.plans.margin[a] - base_margin - charge) * self.calibration.pliancy[a]

    @subkernel
    def _effort_response(self, a: int, margin_change: float, summed_change: float) -> float:
        """Return the change in a metier's days, given those in its margin and in the sum of b m over those fished."""
        if self.plans.effort[a] <= 0.0:
            return 0.0
        change = self.calibration.pliancy[a] * margin_change - 0.5 * self.crowding_slope * summed_change
        days = self.fleet.activities[a]["base_effort"] * self.expectations.year_left
        return days * change * self.spread

    @subkernel
    def _base_days_fished(self, v: int) -> float:
        days = 0.0
        for a in self.fleet.activities_of(v):
            days += self.fleet.activities[a]["base_effort"] if self.plans.effort[a] > 0.0 else 0.0
        return days

    @subkernel
    def _days_response(self, v: int) -> float:
        """Return the change in the vessel's days when every margin rises by 1."""
        response, base_days = 0.0, self._base_days_fished(v)
        for a in self.fleet.activities_of(v):
            response += self._effort_response(a, 1.0, base_days)
        return response

    @subkernel
    def responds_to_prices(self, v: int) -> bool:
        return not self.at_capacity or self._base_days_fished(v) > 0.0

    @subkernel
    def find_slopes(self, v: int, prices: Floats, temperature: float) -> None:
        """At capacity, the charge on a day moves too, so as to keep the days in all as they are."""
        plans, own = self.plans, self.fleet.activities_of(v)
        for k in range(len(prices)):
            summed = days_slope = 0.0
            for a in own:
                if plans.effort[a] > 0.0:
                    summed += self.fleet.activities[a]["base_effort"] * plans.margin_slope(a, k, prices)
            for a in own:
                plans.slope[a, k] = self._effort_response(a, plans.margin_slope(a, k, prices), summed)
                days_slope += plans.slope[a, k]
            if self.at_capacity:
                charge_slope, base_days = days_slope / self._days_response(v), self._base_days_fished(v)
                for a in own:
                    plans.slope[a, k] -= charge_slope * self._effort_response(a, 1.0, base_days)

    @kernel
    def _plan_without_trade(self) -> None:
        plans = self.plans
        for v in self.vessels:
            open_own_market(self.floor, plans, v)
            find_own_prices(self.floor, self, plans.prices[v])
            self.plan_vessel(v, plans.prices[v], COLDEST)
            copy_into(plans.shadow_prices[v], plans.prices[v])

    @kernel
    def enter_implicit_costs(self, accounts: Records) -> None:
        """Implicit costs = margin x days - V, with the margin as the accounts have it.

        The accounts' margin differs from m where costs rise or other revenue falls with days, as m holds base-year
        means, and where the crew bears no share of a loss.
        """
        fleet, calibration, rho = self.fleet, self.calibration, self.displacement
        for v in self.vessels:
            account, vessel = accounts[v], fleet.vessels[v]
            keeps, bears = owner_shares(vessel, self.day.crew_shares_costs)
            heeded, total_weight, weighted, squares = keeps * account["sales"], calibration.total_weight[v], 0.0, 0.0
            for a in fleet.activities_of(v):
                activity, weight = fleet.activities[a], calibration.weight[a]
                cost = activity["variable_cost"] + 0.5 * vessel["quadratic_cost"] * fleet.base_days(v)
                other = other_revenue_a_day(activity, activity["base_effort"])
                heeded += fleet.effort[a] * (keeps * other - bears * cost - calibration.margin[0, a])
                if weight > 0.0:
                    change = fleet.effort[a] / activity["base_effort"] - 1.0
                    weighted += weight * change
                    squares += weight * change * change
            if account["effort"] > 0.0 and total_weight > 0.0:
                value = heeded + total_weight - (1.0 - rho) * squares - rho * weighted * weighted / total_weight
                account["implicit_costs"] = account["revenue"] - account["variable_costs"] - account["wages"] - value
