"""Vessels that weigh profit against habit, and fish to capacity or not at all (IAM supplement, B.11-B.19).

Four things differ from the paper, unless `as_published`. Fixed costs count only if port would save them, and against
the days now planned. Other species' revenue is that of the days planned, and not of last year's. A metier is dropped
once its quota costs more than it earns. And a vessel that cannot trade plans by the same rule, at its own prices.
"""

import math
from typing import Annotated, Any, Literal

from pydantic import Field

from ...arrays import Floats
from ...kernels import kernel, subkernel
from ...market.floor import COLDEST, TradingFloor
from ..fleet import other_revenue_a_day, owner_shares
from .behaviour import Baseline, Behaviour, ChoiceErrorSettings, Setup
from .market_of_one import own_floor
from .own_quota import plan_without_trade
from .plans import UNDECIDED, Plans
from .smoothing import EDGE, smooth_step, step_slope

SAT_OUT = 0.01  # of capacity: as published, a vessel that fished less spreads its fixed costs over its capacity


class MetierSettings(ChoiceErrorSettings):
    alpha: float = Field(1.0, ge=0, le=1, description="`metier`: the weight of profit against habit.")
    shares: Literal["relative", "logit"] = Field(
        "relative", description="`metier`: share days by relative profit (B.13), or by a logit of profit."
    )


class Metier(Behaviour):
    name = "metier"
    Settings = MetierSettings
    knows_stocks = False
    may_be_alike = may_waver = True

    uses_logit: bool
    sigma: float
    floor: TradingFloor

    overhead: Annotated[Floats, "vessel"]  # fixed costs a day
    weight: Annotated[Floats, "activity"]
    profit_share: Annotated[Floats, "activity"]  # of days, if profit alone decided
    share: Annotated[Floats, "activity"]  # of days, with habit
    pursued: Annotated[Floats, "activity"]  # 1, or 0 for a metier that its quota has made unprofitable
    margin_slope: Annotated[Floats, "activity"]  # in one price
    weight_slope: Annotated[Floats, "activity"]

    # Of the vessel last planned
    tau: float  # the temperature, in money a day
    worst: int  # its least profitable activity
    total_weight: float

    def __init__(self, plans: Plans, settings: Any, baseline: Baseline) -> None:
        super().__init__(plans, settings, baseline)
        self.uses_logit, self.sigma = settings.shares == "logit", settings.sigma
        self.floor = own_floor(plans, not self.as_published)
        self.with_zeros(vessel=len(plans.sailing), activity=len(plans.effort), quota=len(plans.quotas.names))

    @classmethod
    def unused_settings(cls, settings: Any) -> dict[str, str]:
        return {} if settings.shares == "logit" else {"sigma": "with shares = logit"}

    @classmethod
    def input_warnings(cls, setup: Setup) -> list[str]:
        vessels, settings = setup.fleet.vessels, setup.settings
        if not settings.behaviour.as_published or "idle_vessels_pay" in settings.accounts.model_fields_set:
            return []
        return [
            "As published, `metier` vessels tie up to avoid their fixed costs, yet pay them in port. Set "
            "accounts.idle_vessels_pay to false, or to true if that is meant."
        ] * bool((vessels["fixed_cost"] + vessels["capital_cost"])[setup.vessels].any())

    @kernel
    def expect(self, prices: Floats) -> None:
        self._spread_fixed_costs(False)

    def choose(self, prices: Floats, heed_bans: bool) -> None:
        plans, heed_bans = self.plans, heed_bans or (self.expectations.seasons_left > 1 and not self.as_published)
        if self.as_published:
            super().choose(prices, heed_bans)
        elif not plans.trading:
            plan_without_trade(self, self.vessels, heed_bans)
        else:
            super().choose(prices, False)
            if plans.any_marginal:  # Whoever found no room in the market makes the best of the quota that it holds.
                commitment = plans.commitment[self.vessels]
                left_out = self.vessels[(commitment != UNDECIDED) & (commitment < 1.0)]
                plan_without_trade(self, left_out, heed_bans)
                plans.note_lease_prices(left_out, prices)

    @kernel
    def plan_with_free_quota(self, zeros: Floats) -> None:
        self._spread_fixed_costs(True)
        self.plan(zeros, COLDEST)
        self._spread_fixed_costs(False)

    @subkernel
    def _spread_fixed_costs(self, as_if_never_choked: bool) -> None:
        """Overhead = avoidable costs / the days that are left. B.11 has all fixed costs / last year's days."""
        fleet = self.fleet
        for v in self.vessels:
            vessel = fleet.vessels[v]
            if self.as_published:
                fished = 0.0 if as_if_never_choked and fleet.choked[v] else fleet.total(v, fleet.last_effort)
                days = fished if fished > SAT_OUT * vessel["capacity"] else vessel["capacity"]
                self.overhead[v] = (vessel["fixed_cost"] + vessel["capital_cost"]) / days
            else:
                self.overhead[v] = self.plans.avoidable_costs(v) / (vessel["capacity"] * self.expectations.year_left)

    @subkernel
    def metier_averaging_days(self, a: int) -> float:
        """Last year's days would make a metier look good after each rest and poor after each full year."""
        if self.as_published:
            return self.fleet.last_effort[a]
        activity = self.fleet.activities[a]
        return activity["habit"] * self.fleet.vessels[activity["vessel"]]["capacity"]

    @subkernel
    def plan_vessel(self, v: int, prices: Floats, temperature: float) -> None:
        """Fish to capacity if the mean margin covers the overhead, and otherwise stay in port (B.14)."""
        plans, own, capacity = self.plans, self.fleet.activities_of(v), self.fleet.vessels[v]["capacity"]
        plans.find_margins(v, prices)
        self.tau = temperature * self.fleet.total(v, self.day.revenue) / len(own)
        if self.tau <= 0.0 or capacity <= 0.0:
            plans.profit_a_day[v], plans.sailing[v] = -math.inf, 0.0
            for a in own:
                plans.effort[a] = 0.0
            return
        self._share_days(v)
        profit = -self.overhead[v]
        for a in own:
            self.pursued[a] = self._pursued(a)
            profit += self.share[a] * self.pursued[a] * self._planned_margin(v, a)[0]
        plans.profit_a_day[v] = profit
        days = capacity * self.expectations.year_left * plans.decide_to_sail(v, profit / self.tau)
        for a in own:
            plans.effort[a] = days * self.share[a] * self.pursued[a]

    @subkernel
    def plans_alike(self, v: int, w: int) -> bool:
        vessels = self.fleet.vessels
        return self.overhead[v] == self.overhead[w] and vessels[v]["alpha"] == vessels[w]["alpha"]

    @subkernel
    def _planned_margin(self, v: int, a: int) -> tuple[float, float]:
        """Return a metier's mean margin over the days that it would get, and the margin of one day more."""
        margin, activity = self.plans.margin[a], self.fleet.activities[a]
        if self.as_published or activity["other_revenue_decline"] == 0.0:
            return margin, margin
        days = self.fleet.vessels[v]["capacity"] * self.share[a] * self.pursued[a]
        keeps = owner_shares(self.fleet.vessels[v], self.day.crew_shares_costs)[0]
        other = other_revenue_a_day(activity, days)
        margin += keeps * (other - self.day.other_revenue[a])
        return margin, margin - (keeps * activity["other_revenue_decline"] * days if other > 0.0 else 0.0)

    @subkernel
    def _share_days(self, v: int) -> None:
        """Share = alpha x weight / the sum of weights + (1 - alpha) x habit (B.13)."""
        margin, own, alpha = self.plans.margin, self.fleet.activities_of(v), self.fleet.vessels[v]["alpha"]
        if len(own) == 1:
            self.profit_share[own.start] = self.share[own.start] = 1.0
            self.worst, self.total_weight = own.start, 1.0
            return
        activities, worst, lowest, highest, total = self.fleet.activities, own.start, math.inf, -math.inf, 1e-300
        for a in own:
            if not activities[a]["closed"]:
                worst = a if margin[a] < lowest else worst
                lowest, highest = min(lowest, margin[a]), max(highest, margin[a])
        for a in own:
            self.weight[a] = 0.0 if activities[a]["closed"] else self._weight(margin[a], lowest, highest)
            total += self.weight[a]
        for a in own:
            self.profit_share[a] = self.weight[a] * (1.0 / total)
            self.share[a] = alpha * self.profit_share[a] + (1.0 - alpha) * activities[a]["habit"]
        self.worst, self.total_weight = worst, total

    @subkernel
    def _weight(self, margin: float, lowest: float, highest: float) -> float:
        """Return the margin above the worst metier's, plus tau, which splits ties equally; or exp(margin / sigma)."""
        if self.uses_logit:
            return math.exp((margin - highest) / max(self.sigma, self.tau))
        return margin - lowest + self.tau

    @subkernel
    def _pursued(self, a: int) -> float:
        """A metier is dropped if quota takes its margin below zero, or below what habit already puts up with."""
        earnings, margin = self.day.earnings[a], self.plans.margin[a]
        if self.as_published or margin == earnings:
            return 1.0
        return smooth_step((margin - min(earnings - EDGE * self.tau, 0.0)) / self.tau)

    @subkernel
    def responds_to_prices(self, v: int) -> bool:
        if self.plans.sailing[v] == 0.0:
            return False
        own = self.fleet.activities_of(v)
        responds = self.plans.sailing[v] < 1.0 or (len(own) > 1 and self.fleet.vessels[v]["alpha"] > 0.0)
        for a in range(0) if responds else own:
            responds = responds or 0.0 < self.pursued[a] < 1.0
        return responds

    @subkernel
    def find_slopes(self, v: int, prices: Floats, temperature: float) -> None:
        """Effort is days x sailing x share x pursued, so its slope has a term for each of the last three.

        The slope of a share is alpha (its weight's slope - its profit share x the total's slope) / the total weight.
        """
        plans, own, vessel = self.plans, self.fleet.activities_of(v), self.fleet.vessels[v]
        share, pursued, profit_share, slope = self.share, self.pursued, self.profit_share, plans.slope
        margin_slope, weight_slope = self.margin_slope, self.weight_slope
        by_weight = vessel["alpha"] / self.total_weight
        days, sailing = vessel["capacity"] * self.expectations.year_left, plans.sailing[v]
        is_marginal = sailing < 1.0 and plans.commitment[v] == UNDECIDED
        for k in range(len(prices)):
            total_slope, profit_slope = self._find_weight_slopes(v, k, prices), 0.0
            for a in own:
                fished_slope = by_weight * (weight_slope[a] - profit_share[a] * total_slope) * pursued[a]
                if pursued[a] < 1.0:
                    fished_slope += share[a] * step_slope(pursued[a]) * margin_slope[a] / self.tau
                if is_marginal:
                    profit_slope += (
                        fished_slope * self._planned_margin(v, a)[1] + share[a] * pursued[a] * margin_slope[a]
                    )
                slope[a, k] = days * sailing * fished_slope
            if is_marginal:
                for a in own:
                    slope[a, k] += days * share[a] * pursued[a] * step_slope(sailing) * profit_slope / self.tau

    @subkernel
    def _find_weight_slopes(self, v: int, k: int, prices: Floats) -> float:
        """Fill the slopes of each metier's margin and weight in one price, and return the sum of the weights'."""
        worst_slope, total_slope = self.plans.margin_slope(self.worst, k, prices), 0.0
        for a in self.fleet.activities_of(v):
            margin_slope = self.margin_slope[a] = self.plans.margin_slope(a, k, prices)
            weight_slope = margin_slope - worst_slope if self.profit_share[a] > 0.0 else 0.0
            if self.uses_logit:
                weight_slope = self.profit_share[a] * self.total_weight * margin_slope / max(self.sigma, self.tau)
            self.weight_slope[a] = weight_slope
            total_slope += weight_slope
        return total_slope
