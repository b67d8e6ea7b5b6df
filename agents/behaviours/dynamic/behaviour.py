"""Vessels that look ahead to the end of the year, and each season pick one metier or port (Alzorriz et al. 2019).

Tracked quotas are bid for from the value function. The others are bid for, and paid for, as if any amount could be had
at their price, which leaves each season's choice a plain logit. Without trade that is the type's own shadow price.
"""

import math
from typing import Any

import numpy as np

from ....arrays import Floats, Ints
from ....bundles import Bundle
from ....kernels import kernel, subkernel
from ....market.floor import COLDEST, Call
from ....market.settings import LARGEST
from ....market.trades import OrderBook
from ....stocks.biology import SPREAD
from ..behaviour import Baseline, Behaviour, Setup
from ..market_of_one import find_own_prices, open_own_market, own_floor
from ..plans import Plans
from .settings import DynamicSettings, grid_warnings, settle_grid
from .vessel_types import Days, VesselType, find_types

SPENT = 0.01  # of its allocation: as published, so little quota left that a vessel plans as if it had none


class Dynamic(Behaviour):
    name = "dynamic"
    Settings = DynamicSettings
    needs_random_draws = True
    why_no_balancing = "their grid values a quota only by one fee or loss for running out of it"
    compiles_search = False
    seconds_a_season = 2e-3

    sigma: float
    error_scale: float  # of the vessel last planned, in money a day

    def __init__(self, plans: Plans, settings: Any, baseline: Baseline) -> None:
        super().__init__(plans, settings, baseline)
        filled = ("revenue", "other_revenue", "earnings", "believed_catch", "ceiling", "fish_price")
        self.sigma, self._floor = settings.sigma, own_floor(plans)
        self._one_season = plans.day.replace(**{name: getattr(plans.day, name).copy() for name in filled})
        self.begin_year()

    @property
    def parts(self) -> list[Bundle]:
        return [self, self._one_season]

    @classmethod
    def complete_settings(cls, setup: Setup) -> dict[str, Any]:
        return settle_grid(setup)

    @classmethod
    def input_warnings(cls, setup: Setup) -> list[str]:
        return grid_warnings(setup)

    def begin_year(self) -> None:
        self._members: list[Ints] | None = None
        self._types: list[VesselType] | None = None

    def expect(self, prices: Floats) -> None:
        self._known_prices = prices.copy()
        if self.expectations.season == 0:  # Later seasons follow the plan made in January.
            self._types = None

    @property
    def types(self) -> list[VesselType]:
        if self._types is None:
            self._types = self._solve(self._known_prices)
        return self._types

    def add_demand(self, vessels: Ints, call: Call) -> None:
        for kind in self.types:
            _, demand, slope = kind.bid(call.prices, call.temperature)
            call.demand[kind.tracked] += len(kind.vessels) * demand
            call.slope[kind.tracked[:, np.newaxis], kind.tracked] += len(kind.vessels) * slope
        if self._off_grid.any():
            self.add_logit_demand(self.vessels, self.day.forecast_catch * self._off_grid, call)

    def bid(self, prices: Floats, book: OrderBook) -> None:
        types = self.types
        self.plan(prices, COLDEST)
        self.plans.enter_bids(self.vessels, self.day.forecast_catch * self._off_grid, prices, book)
        for kind in types:
            kind.enter_bids(kind.bid(prices, COLDEST)[0], book)

    def add_planned_pressure(self, prices: Floats) -> None:
        fleet, catchability, pattern = self.fleet, self.fleet.catchability, self.fleet.pattern
        for kind in self.types:
            mass = kind.bid(prices, COLDEST)[0] if self.plans.trading else kind.solution.place(kind.unused())
            own = fleet.rows_of(kind.vessels[0]).start + kind.metier
            added = kind.expected_effort(mass)[:, :, np.newaxis] * catchability[own]
            np.add.at(self.expectations.planned_pressure.T, pattern[own], added.transpose(1, 2, 0))

    def set_sail(self, prices: Floats, draws: Floats) -> None:
        if any((kind.charges != self._charges(kind.vessels, kind.off_grid, prices)).any() for kind in self.types):
            self._types = self._solve(prices)
        for kind in self.types:
            kind.set_sail(draws)
            if not self.plans.trading and self.expectations.season == 0:
                kind.enter_shadow_prices()
        if self._off_grid.any():  # The plan does not foresee the end of these quotas, so meet it as it comes.
            ceiling = np.where(self._off_grid, self.day.ceiling, 0.0)
            _stop_off_grid(
                self.plans.replace(day=self.day.replace(ceiling=ceiling), effort=self.plans.season_effort),
                self.plans,
                self.vessels,
                prices,
            )

    def _solve(self, prices: Floats) -> list[VesselType]:
        if self._members is None:
            self._members = sorted(find_types(self.fleet, self.vessels), key=lambda vessels: vessels[0])
        days = self._days_by_season(np.array([vessels[0] for vessels in self._members]))
        types, start, off_grid = [], 0, np.zeros(self.quotas.allocated.shape, bool)
        for vessels in self._members:
            own = self.fleet.rows_of(vessels[0])
            end = start + own.stop - own.start
            kind = VesselType(vessels, Days(*(array[:, start:end] for array in days)), self.plans, self.settings)
            kind.solve(self._charges(vessels, kind.off_grid, prices))
            off_grid[vessels], start = kind.off_grid, end
            types.append(kind)
        self._off_grid = self.fleet.for_each_activity(off_grid)
        return types

    def _days_by_season(self, leaders: Ints) -> Days:
        day, own, seasons = self._one_season, self.fleet.rows_of_all(leaders), []
        for yields in self.expectations.yields[self.expectations.season :]:
            self.value_days(leaders, day, yields)
            sd = _catch_sd(self.plans, own, yields)
            seasons.append((day.revenue[own], day.earnings[own], day.believed_catch[own], sd, day.ceiling[own]))
        return Days(*map(np.stack, zip(*seasons, strict=True)))

    def _charges(self, vessels: Ints, off_grid: np.ndarray, prices: Floats) -> Floats:
        """Return what a tonne of each quota off the grid costs a type of vessel."""
        if self.plans.trading or not off_grid.any():
            return prices[off_grid]
        unused = self.quotas.all_unused()[vessels]
        spent = (unused <= SPENT * self.quotas.allocated[vessels]).all(axis=0)
        own_prices = np.zeros(len(prices))
        if not self.as_published:  # The type is a market of one, with its vessels' mean holding.
            open_own_market(self._floor, self.plans, vessels[0])
            self._floor.supply[:] = np.maximum(unused, 0.0).mean(axis=0)
            find_own_prices(self._floor, _OffGrid(self, self.day.forecast_catch * off_grid), own_prices)
            self.plans.prices[vessels] = own_prices
        return np.where(spent, LARGEST, own_prices)[off_grid]

    @kernel
    def add_logit_demand(self, vessels: Ints, catch: Floats, call: Call) -> None:
        for v in vessels:
            self.plan_vessel(v, call.prices, call.temperature)
            self.find_slopes(v, call.prices, call.temperature)
            self.plans.add_vessel_demand(v, catch, call, True, 1.0)

    @subkernel
    def plan_vessel(self, v: int, prices: Floats, temperature: float) -> None:
        """Plan the expected days of a vessel that picks a metier or port by a logit of each season's margin."""
        plans, own, capacity = self.plans, self.fleet.activities_of(v), self.fleet.vessels[v]["capacity"]
        plans.find_margins(v, prices)
        highest, revenue = -math.inf, 1e-150
        for a in own:
            highest, revenue = max(highest, plans.margin[a]), max(revenue, self.day.revenue[a])
        plans.profit_a_day[v], best = highest, max(highest, 0.0)
        scale = max(self.sigma * len(self.expectations.pressure) / max(capacity, 1e-150), temperature * revenue)
        total, self.error_scale = math.exp(-best / scale), scale
        for a in own:
            total += math.exp((plans.margin[a] - best) / scale)
        for a in own:
            plans.effort[a] = (
                capacity * self.expectations.year_left * math.exp((plans.margin[a] - best) / scale) / total
            )

    @subkernel
    def find_slopes(self, v: int, prices: Floats, temperature: float) -> None:
        """A logit's slope is days x (the margin's slope - the mean slope over all choices) / the scale of errors."""
        plans, own = self.plans, self.fleet.activities_of(v)
        days = max(self.fleet.vessels[v]["capacity"] * self.expectations.year_left, 1e-150)
        for k in range(len(prices)):
            mean_slope = 0.0
            for a in own:
                mean_slope += plans.effort[a] / days * plans.margin_slope(a, k, prices)
            for a in own:
                plans.slope[a, k] = plans.effort[a] * (plans.margin_slope(a, k, prices) - mean_slope) / self.error_scale


class _OffGrid:
    """The bidder in a type's market of one, which is only for the quotas that it does not track."""

    demand_jumps = True

    def __init__(self, behaviour: Dynamic, catch: Floats) -> None:
        self._behaviour, self._catch = behaviour, catch

    def add_demand(self, vessels: Ints, call: Call) -> None:
        self._behaviour.add_logit_demand(vessels, self._catch, call)


@kernel
def _catch_sd(plans: Plans, activities: Ints, yields: Floats) -> Floats:
    """Return the standard deviation of a day's catch (activity, quota). Stocks vary independently."""
    rates, sd = plans.day.rates, np.zeros((len(activities), len(plans.quotas.fee)))
    for row in range(len(activities)):
        for r in rates.under_quota(activities[row]):
            g, k = rates.pattern[r], plans.quotas.of_stock[rates.stock[r]]
            charged = plans.quotas.counted_tonnes(rates.stock[r], yields, g)
            sd[row, k] = math.hypot(sd[row, k], rates.catchability[r] * charged * yields[g, SPREAD])
    return sd


@kernel
def _stop_off_grid(off_grid: Plans, plans: Plans, vessels: Ints, prices: Floats) -> None:
    """Cut the season's days, in plans that see a cost only in going without the quotas that are off the grid."""
    for v in vessels:
        plans.find_margins(v, prices)
        off_grid.stop_where_quota_ends(v, prices, False)
