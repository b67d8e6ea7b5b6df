"""Vessels that weigh profit against habit, and fish to capacity or not at all (IAM supplement, B.11-B.19).

Four things differ from the paper, unless `as_published`. Fixed costs count only if port would save them, and against
the days now planned. Other species' revenue is that of the days planned, and not of last year's. A metier is dropped
once its quota costs more than it earns. And a vessel that cannot trade plans by the same rule, at its own prices.
"""

import math
from typing import Annotated, Any, Literal

from pydantic import Field

from ...arrays import Floats, Ints
from ...kernels import kernel, subkernel
from ...market.floor import COLDEST, Floor, copy_into
from ..fleet import other_revenue_a_day, owner_shares
from .behaviour import Behaviour, ChoiceErrorSettings, Origins, Setup
from .market_of_one import earnings_of_plan, find_own_prices, open_own_floor, own_floor
from .plans import UNDECIDED, Plans
from .smoothing import EDGE, smooth_step, step_slope

SAT_OUT = 0.01  # of capacity: as published, a vessel that fished less spreads its fixed costs over its capacity
WORTH_A_CHANGE = 1e-3  # of its earnings: the least by which one plan must beat a simpler one


class MetierSettings(ChoiceErrorSettings):
    alpha: float = Field(1.0, ge=0, le=1, description="`metier`: the weight of profit against habit.")
    shares: Literal["relative", "logit"] = Field(
        "relative", description="`metier`: share days by relative profit (B.13), or by a logit of profit."
    )


class Metier(Behaviour):
    name = "metier"
    Settings = MetierSettings
    knows_stocks = False

    uses_logit: bool
    sigma: float
    floor: Floor
    best_prices: Annotated[Floats, "quota"]  # of one vessel without trade: those of the best plan so far
    entry_prices: Annotated[Floats, "vessel", "quota"]  # of its market of one, while port is still a choice

    overhead: Annotated[Floats, "vessel"]  # fixed costs a day
    profit_share: Annotated[Floats, "activity"]  # of days, if profit alone decided
    share: Annotated[Floats, "activity"]  # of days, with habit
    pursued: Annotated[Floats, "activity"]  # 1, or 0 for a metier that its quota has made unprofitable
    share_slope: Annotated[Floats, "activity"]  # in one price

    # Of the vessel last planned
    tau: float  # the temperature, in money a day
    worst: int  # its least profitable activity
    total_weight: float

    def __init__(self, plans: Plans, settings: Any, origins: Origins) -> None:
        super().__init__(plans, settings, origins)
        self.uses_logit, self.sigma, self.floor = settings.shares == "logit", settings.sigma, own_floor(plans)
        self.with_zeros(vessel=len(plans.sailing), activity=len(plans.effort), quota=len(plans.quotas.names))

    @classmethod
    def unused_settings(cls, settings: Any) -> dict[str, str]:
        return {} if settings.shares == "logit" else {"sigma": "with shares = logit"}

    @classmethod
    def doubts(cls, setup: Setup) -> list[str]:
        vessels, settings = setup.fleet.vessels[setup.vessels], setup.settings
        if not settings.behaviour.as_published or "idle_vessels_pay" in settings.accounts.model_fields_set:
            return []
        return [
            "As published, `metier` vessels tie up to avoid their fixed costs, yet pay them in port. Set "
            "accounts.idle_vessels_pay to false, or to true if that is meant."
        ] * bool((vessels["fixed_cost"] + vessels["capital_cost"]).any())

    @kernel
    def expect(self, prices: Floats) -> None:
        self._spread_fixed_costs(False)

    def choose(self, prices: Floats, heed_bans: bool) -> None:
        plans, heed_bans = self.plans, heed_bans or (self.expectations.seasons_left > 1 and not self.as_published)
        if self.as_published:
            super().choose(prices, heed_bans)
        elif not plans.trading:
            self._plan_without_trade(self.vessels, heed_bans)
        else:
            super().choose(prices, False)
            if (
                plans.any_marginal
            ):  # Whoever found no room in the market makes the best of the quota that it still holds.
                commitment = plans.commitment[self.vessels]
                left_out = self.vessels[(commitment != UNDECIDED) & (commitment < 1.0)]
                self._plan_without_trade(left_out, heed_bans)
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
    def usual_metier_days(self, a: int) -> float:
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
    def _planned_margin(self, v: int, a: int) -> tuple[float, float]:
        """Return a metier's mean margin over the days that it would get, and the margin of one day more."""
        margin, activity = self.plans.margin[a], self.fleet.activities[a]
        if self.as_published or activity["other_revenue_decline"] == 0.0:
            return margin, margin
        days = self.fleet.vessels[v]["capacity"] * self.share[a] * self.pursued[a]
        keeps, other = (
            owner_shares(self.fleet.vessels[v], self.day.crew_shares_costs)[0],
            other_revenue_a_day(activity, days),
        )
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
        worst = best = own.start
        for a in own:
            worst = a if margin[a] < margin[worst] else worst
            best = a if margin[a] > margin[best] else best
        total = 0.0
        for a in own:
            total += self._weight(margin[a], margin[worst], margin[best])
        for a in own:
            self.profit_share[a] = self._weight(margin[a], margin[worst], margin[best]) * (1.0 / total)
            self.share[a] = alpha * self.profit_share[a] + (1.0 - alpha) * self.fleet.activities[a]["habit"]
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
        own = self.fleet.activities_of(v)
        responds = self.plans.sailing[v] < 1.0 or (len(own) > 1 and self.fleet.vessels[v]["alpha"] > 0.0)
        for a in own:
            responds = responds or 0.0 < self.pursued[a] < 1.0
        return responds

    @subkernel
    def find_slopes(self, v: int, prices: Floats, temperature: float) -> None:
        """Effort is days x sailing x share x pursued, so its slope has a term for each of the last three."""
        plans, own, share, pursued = self.plans, self.fleet.activities_of(v), self.share, self.pursued
        days, sailing = self.fleet.vessels[v]["capacity"] * self.expectations.year_left, plans.sailing[v]
        sailing_slope = step_slope(sailing) / self.tau if plans.commitment[v] == UNDECIDED else 0.0
        for k in range(len(prices)):
            self._find_share_slopes(v, k, prices)
            profit_slope = 0.0
            for a in own:
                margin_slope = plans.margin_slope(a, k, prices)
                fished_slope = self.share_slope[a] * pursued[a]
                if 0.0 < pursued[a] < 1.0:
                    fished_slope += share[a] * step_slope(pursued[a]) * margin_slope / self.tau
                if sailing_slope > 0.0:
                    profit_slope += fished_slope * self._planned_margin(v, a)[1] + share[a] * pursued[a] * margin_slope
                plans.slope[a, k] = days * sailing * fished_slope
            for a in own if sailing_slope > 0.0 else range(0):
                plans.slope[a, k] += days * share[a] * pursued[a] * sailing_slope * profit_slope

    @subkernel
    def _find_share_slopes(self, v: int, k: int, prices: Floats) -> None:
        """The slope of weight / total is (the weight's slope - profit share x the total's slope) / total."""
        own, total_slope = self.fleet.activities_of(v), 0.0
        for a in own:
            total_slope += self._weight_slope(a, k, prices)
        factor = self.fleet.vessels[v]["alpha"] / self.total_weight
        for a in own:
            self.share_slope[a] = factor * (self._weight_slope(a, k, prices) - self.profit_share[a] * total_slope)

    @subkernel
    def _weight_slope(self, a: int, k: int, prices: Floats) -> float:
        margin_slope = self.plans.margin_slope(a, k, prices)
        if self.uses_logit:
            return self.profit_share[a] * self.total_weight * margin_slope / max(self.sigma, self.tau)
        return margin_slope - self.plans.margin_slope(self.worst, k, prices)

    @kernel
    def _plan_without_trade(self, vessels: Ints, heed_bans: bool) -> None:
        """Fish the best plan that the vessel's quota allows, unless it does not pay the costs that port would save."""
        plans = self.plans
        for v in vessels:
            plans.commitment[v] = UNDECIDED
            self.plan_vessel(v, plans.no_prices, COLDEST)
            if self.day.needs_quota[v] and plans.sailing[v] > 0.0:
                earnings = self._plan_around_quota(v, heed_bans)
            else:
                copy_into(plans.prices[v], plans.no_prices)
                earnings = self._earnings_at(v, plans.no_prices) if plans.sailing[v] > 0.0 else 0.0
            copy_into(plans.shadow_prices[v], plans.prices[v])
            if earnings <= plans.avoidable_costs(v):
                for a in self.fleet.activities_of(v):
                    plans.effort[a] = 0.0
            plans.commitment[v] = UNDECIDED

    @subkernel
    def _plan_around_quota(self, v: int, heed_bans: bool) -> float:
        """Plan at the vessel's own prices, and return what that earns.

        B.13 is no optimum, so a price can lead to a worse plan than B.21 alone. The vessel takes the best of its plans
        at no price, at the prices of its market of one, and at those of that market once it is sure to sail.
        """
        plans = self.plans
        copy_into(self.best_prices, plans.no_prices)
        best = self._earnings_at(v, plans.no_prices)
        for commitment in (UNDECIDED, 1.0):
            plans.commitment[v] = commitment
            open_own_floor(self.floor, plans, v)
            prices = plans.prices[v] if commitment > 0.0 else self.entry_prices[v]
            find_own_prices(self.floor, self, prices)
            self.plan_vessel(v, prices, COLDEST)
            is_sure = plans.sailing[v] == 1.0 or self.overhead[v] == 0.0
            earnings = self._earnings_at(v, prices)
            if earnings > best + WORTH_A_CHANGE * abs(best):
                best = earnings
                copy_into(self.best_prices, prices)
            if is_sure:
                copy_into(plans.prices[v], prices)
                break
        plans.commitment[v] = 1.0
        self.plan_vessel(v, self.best_prices, COLDEST)
        plans.stop_where_quota_ends(v, self.best_prices, heed_bans)
        return best

    @subkernel
    def _earnings_at(self, v: int, prices: Floats) -> float:
        """Plan at `prices` as if sure to sail, stop where quota ends, and return what that earns."""
        self.plans.commitment[v] = 1.0
        self.plan_vessel(v, prices, COLDEST)
        self.plans.stop_where_quota_ends(v, prices, True)
        return earnings_of_plan(self.plans, v, self.usual_days(v))
