"""Effort by metier that maximises this year's profit, within reach of last year's (Pascoe et al. 2020, 2.3).

Each vessel-metier pair decides alone, with its own part of the vessel's quota. It stands for a number of boats that
follows its effort, so fixed costs are costs a day. One vessel for each metier gives the paper's model.
"""

from typing import Annotated, Any

from pydantic import Field

from ...arrays import Floats, Records, record
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...market.floor import COLDEST
from ..expectations import DayAtSea
from ..fleet import owner_shares
from .behaviour import Baseline, Behaviour, CommonSettings, Setup
from .kinks import Kinks
from .plans import Plans
from .smoothing import EDGE, smooth_step, step_slope

# What an activity reckons with. Days are for the rest of the year. A further day beyond the `usual` earns its margin
# less the `overhead`, and each one after it `curvature` less. For a market to clear, effort must not jump from `least`
# to `most`, so the curvature is at least `stiffness` times the market's temperature.
TERMS = record(real="fished usual least most overhead curvature stiffness")

# The lower bound gives way over a tenth of revenue. A sharper edge leaves markets uncleared.
YIELDING = 0.1 / (2.0 * EDGE)


class RecursiveSettings(CommonSettings):
    effort_change: float = Field(
        0.2, gt=0, le=1, description="`recursive`: the most that effort in a metier changes in a year, as a share."
    )


class Recursive(Behaviour):
    name = "recursive"
    Settings = RecursiveSettings
    boats_follow_effort = True

    effort_change: float
    kinks: Kinks
    this_season: DayAtSea
    terms: Annotated[Records, TERMS, "activity"]
    unused: Annotated[Floats, "activity", "quota"]  # without trade: the metier's own tonnes, less what it has landed
    claims: Annotated[Floats, "quota"]  # of all one vessel's metiers together

    def __init__(self, plans: Plans, settings: Any, baseline: Baseline) -> None:
        super().__init__(plans, settings, baseline)
        quotas, self.effort_change = len(plans.quotas.names), settings.effort_change
        self.kinks = Kinks().with_zeros(quota=quotas)
        self.this_season = plans.day.replace(
            forecast_catch=plans.day.forecast_catch.copy(), needs_quota=plans.day.needs_quota.copy()
        )
        self.with_zeros(activity=len(plans.effort), quota=quotas)

    @property
    def parts(self) -> list[Bundle]:
        return [self, self.this_season]

    @classmethod
    def input_warnings(cls, setup: Setup) -> list[str]:
        if setup.fleet.activities["base_effort"].any():
            return []
        return ["`recursive` vessels grow from their base-year effort, which is zero, so they will never fish."]

    def begin_year(self) -> None:
        """Divide each vessel's quota among its metiers (Eqs. 8 and 9)."""
        fleet, quotas = self.fleet, self.quotas
        if quotas.names and not self.plans.trading:
            own = fleet.rows_of_all(self.vessels)
            source, vessel = fleet.activities["source"][own], fleet.activities["vessel"][own]
            parts = fleet.metier_holdings[source] if quotas.metier_shares is None else quotas.metier_shares[own]
            self.unused[own] = (parts * quotas.shares[vessel] * quotas.vessels_tac) @ quotas.covers

    def expect(self, prices: Floats) -> None:
        if self.expectations.season and not (self.plans.trading or self.plans.has_ladder):
            self._charge_last_season()
        self._set_terms()

    def choose(self, prices: Floats, heed_bans: bool) -> None:
        """Bans bind metier by metier here, which the check at sea cannot see, so they are always heeded."""
        super().choose(prices, True)
        if self.expectations.seasons_left > 1:
            self.this_season.forecast_quota_use(self.vessels, self.expectations.yields[self.expectations.season])

    def most_days(self) -> Floats:
        return self.fleet.sum_by_vessel(self.terms["most"] + self.terms["fished"]).take(self.vessels)

    @subkernel
    def averaging_days(self, v: int) -> float:
        return self.fleet.total(v, self.fleet.last_effort)

    @kernel
    def _charge_last_season(self) -> None:
        """Take last season's landings, as they were forecast, from each metier's own quota."""
        for v in self.vessels:
            for a in self.fleet.activities_of(v):
                days = self.fleet.effort[a] - self.terms[a]["fished"]
                for k in range(len(self.claims)):
                    self.unused[a, k] -= days * self.this_season.forecast_catch[a, k] * self.plans.share_kept[a, k]

    @kernel
    def _set_terms(self) -> None:
        """A further day gains margin - overhead - curvature x (days - usual days), between the least and the most.

        The margin holds the mean, at last year's days, of what falls with effort; the overhead has the rest of that and
        the fixed costs. Where there is no curvature, a little `stiffness` stands in, so that demand has a slope.
        """
        fleet = self.fleet
        for v in self.vessels:
            vessel, base_days, last_days = fleet.vessels[v], fleet.base_days(v), self.averaging_days(v)
            keeps, bears = owner_shares(vessel, self.day.crew_shares_costs)
            rising = bears * vessel["quadratic_cost"]  # on all its days: its metiers are taken to move together
            for a in fleet.activities_of(v):
                activity = fleet.activities[a]
                terms = self.terms[a]
                last = fleet.last_effort[a]
                fished = fleet.effort[a]
                terms["fished"] = fished
                # No share of nothing would let a metier reopen after a closure, so it starts from its base year.
                step = self.effort_change * (last if last > 0.0 else activity["base_effort"])
                if step == 0.0 or base_days == 0.0 or activity["closed"]:
                    terms["least"] = terms["most"] = terms["overhead"] = terms["curvature"] = terms["stiffness"] = 0.0
                    continue
                is_spent = activity["other_revenue_decline"] * last >= activity["other_revenue"]
                decline = 0.0 if is_spent else keeps * activity["other_revenue_decline"]  # Eq. 17
                fixed = (vessel["fixed_cost"] + vessel["capital_cost"]) / base_days
                terms["usual"] = last - fished
                terms["least"], terms["most"] = max(last - step - fished, 0.0), max(last + step - fished, 0.0)
                terms["overhead"] = fixed + decline * last + 0.5 * rising * last_days
                terms["curvature"] = 2.0 * decline + rising * (last_days / last if last > 0.0 else 1.0)
                terms["stiffness"] = (
                    (EDGE if self.plans.trading or self.plans.has_ladder else 1e-4) * self.day.revenue[a] / step
                )

    @subkernel
    def plan_vessel(self, v: int, prices: Floats, temperature: float) -> None:
        plans = self.plans
        plans.find_margins(v, prices)
        plans.profit_a_day[v] = 0.0
        for a in self.fleet.activities_of(v):
            plans.effort[a] = self._pursued(a, temperature) * self._best_days(a, plans.margin[a], temperature)
            plans.profit_a_day[v] += self.fleet.activities[a]["habit"] * (plans.margin[a] - self.terms[a]["overhead"])

    @subkernel
    def _curvature(self, a: int, temperature: float) -> float:
        return max(self.terms[a]["curvature"], temperature * self.terms[a]["stiffness"])

    @subkernel
    def _best_days(self, a: int, margin: float, temperature: float) -> float:
        """Return the days at which a further one gains nothing, within the bounds."""
        terms, curvature = self.terms[a], self._curvature(a, temperature)
        if curvature <= 0.0:
            return terms["least"]
        return min(max(terms["usual"] + (margin - terms["overhead"]) / curvature, terms["least"]), terms["most"])

    @subkernel
    def _tau(self, a: int, temperature: float) -> float:
        return max(temperature, YIELDING) * (self.day.revenue[a] if self.day.revenue[a] > 0.0 else 1.0)

    @subkernel
    def _pursued(self, a: int, temperature: float) -> float:
        """The lower bound yields only when quota costs more than the whole catch fetches, or no market would clear."""
        shortfall = self.day.earnings[a] - self.plans.margin[a] - self.day.revenue[a]
        return smooth_step(EDGE - shortfall / self._tau(a, temperature)) if shortfall > 0.0 else 1.0

    @subkernel
    def find_slopes(self, v: int, prices: Floats, temperature: float) -> None:
        plans = self.plans
        for a in self.fleet.activities_of(v):
            days, pursued = self._best_days(a, plans.margin[a], temperature), self._pursued(a, temperature)
            by_margin = days * step_slope(pursued) / self._tau(a, temperature)
            if self.terms[a]["least"] < days < self.terms[a]["most"]:
                by_margin += pursued / self._curvature(a, temperature)
            for k in range(len(prices)):
                plans.slope[a, k] = by_margin * plans.margin_slope(a, k, prices)

    @subkernel
    def _claim(self, a: int, k: int) -> float:
        """Under trade, quota goes to the metier for which it was leased."""
        return (
            self.plans.effort[a] * self.day.forecast_catch[a, k] if self.plans.trading else max(self.unused[a, k], 0.0)
        )

    @subkernel
    def cut_to_quota(self, v: int, prices: Floats, heed_bans: bool) -> None:
        """Give each metier its part of the vessel's unused quota, and let it make the best of that."""
        day, own = self.day, self.fleet.activities_of(v)
        for k in range(len(prices)):
            self.claims[k], self.plans.shadow_prices[v, k] = 0.0, prices[k]
            for a in own:
                self.claims[k] += self._claim(a, k)
        for a in own:
            for k in range(len(prices)):
                part = self._claim(a, k) / self.claims[k] if self.claims[k] > 0.0 else 0.0
                catch = day.forecast_catch[a, k]
                loss = catch * max(day.ceiling[a, k] - prices[k], 0.0) if catch > 0.0 else 0.0
                self.kinks.set_kink(k, catch, loss, part * max(self.quotas.unused(v, k), 0.0))
            self._stop_at_kinks(v, a)

    @subkernel
    def _stop_at_kinks(self, v: int, a: int) -> None:
        """Maximise the kinked profit of Eqs. 10-13, and discard what the metier has no quota for (Eq. 10a)."""
        plans, day, kinks, terms = self.plans, self.day, self.kinks, self.terms[a]
        days, margin = plans.effort[a], plans.margin[a]
        for k in range(len(kinks.days)):
            if kinks.days[k] < days:
                beyond = kinks.margin_beyond(k, margin)
                ruinous = beyond < margin and day.earnings[a] - beyond > day.revenue[a] * (1.0 + 1e-9)
                days = min(days, max(kinks.days[k], 0.0 if ruinous else self._best_days(a, beyond, COLDEST)))
        for k in range(len(kinks.days)):
            discards = kinks.days[k] < days and day.ceiling[a, k] < self.quotas.fee[k]
            plans.share_kept[a, k] = kinks.days[k] / days if discards else 1.0
        if not plans.trading:
            gain = margin - terms["overhead"] - terms["curvature"] * (days - terms["usual"])
            kinks.raise_shadow_prices(days, gain if days < plans.effort[a] else 0.0, plans.shadow_prices[v])
        plans.effort[a] = days
