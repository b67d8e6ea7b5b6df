"""Vessels that look ahead to the end of the year, and each season pick one metier or port (Alzorriz et al. 2019).

Tracked quotas are bid for from the value function. The others are bid for, and paid for, as if any amount could be had
at the lease price, which leaves each season's choice a plain logit.
"""

import math

import numpy as np
from numba import njit

from ...market.floor import COLDEST
from ...stocks.biology import Floats, Ints, Records
from ..behaviour import Behaviour, add_demand, each_demand, stop_when_unprofitable
from ..outlook import Day, Outlook
from .vessel_types import VesselType, find_types


class Dynamic(Behaviour):
    _members: list[Ints] | None = None
    _types: list[VesselType] | None = None

    def expect(self, outlook: Outlook, prices: Floats) -> None:
        super().expect(outlook, prices)
        self._known_prices = prices
        if outlook.season == 0:  # Later seasons follow the plan made in January.
            self._types = None

    @property
    def types(self) -> list[VesselType]:
        if self._types is None:
            self._types = self._solve(self._known_prices)
        return self._types

    def plan(self, prices: Floats, temperature: float) -> None:
        self._margins(prices)
        outlook, plans = self.outlook, self.plans
        seasons, sigma = outlook.season + outlook.seasons_left, self.settings.sigma
        _plan(
            self.rows, self.fleet.vessels, outlook.day.revenue, seasons, outlook.year_left, sigma, temperature,
            plans.margin, plans.exposure, plans.effort, plans.response, plans.priority,
        )  # fmt: skip

    def add_total(self, prices: Floats, temperature: float, answer: Floats) -> None:
        for kind in self.types:
            _, demand, slope = kind.bid(self.outlook.season, prices, temperature)
            answer[0, kind.tracked] += len(kind.rows) * demand
            answer[1 + kind.tracked[:, np.newaxis], kind.tracked] += len(kind.rows) * slope
        if self._off_grid.any():
            self.plan(prices, temperature)
            day, plans = self.outlook.day, self.plans
            arrays = (day.needed * self._off_grid, day.ceiling, plans.effort, plans.response)
            add_demand(self.own, *arrays, prices, temperature, answer)

    def orders(self, prices: Floats, wanted: Floats) -> None:
        day, left = self.outlook.day, self.outlook.quotas.left
        for kind in self.types:
            kind.orders(kind.bid(self.outlook.season, prices, COLDEST)[0], left, wanted)
        self.plan(prices, COLDEST)
        arrays = (day.needed * self._off_grid, day.ceiling, self.plans.effort)
        each_demand(self.rows, self.fleet.vessels, *arrays, prices, wanted)

    def foresee(self, prices: Floats, pressure: Floats) -> None:
        fleet, outlook, left = self.fleet, self.outlook, self.outlook.quotas.left
        for kind in self.types:
            if outlook.trading:
                mass = kind.bid(outlook.season, prices, COLDEST)[0]
            else:
                mass = kind.solution.place(left[kind.rows][:, kind.tracked])
            own = fleet.own(kind.rows[0]).start + kind.metier
            added = kind.expected_effort(mass)[:, :, np.newaxis] * fleet.catchability[own]
            np.add.at(pressure.T, fleet.pattern[own], added.transpose(1, 2, 0))

    def set_out(self, prices: Floats, draws: Floats, effort: Floats) -> None:
        if any((kind.charges != kind.off_grid_charges(self.outlook, prices)).any() for kind in self.types):
            self._types = self._solve(prices)
        left = self.outlook.quotas.left
        for kind in self.types:
            season, own_left = self.outlook.season - kind.first_season, left.take(kind.rows, axis=0)[:, kind.tracked]
            options = kind.solution.draw_options(season, own_left, draws[kind.rows])
            chosen = (options, kind.metier, kind.days, kind.tracked, kind.kept)
            _sail(kind.rows, self.fleet.vessels, *chosen, effort, self.plans.kept)
        if self._off_grid.any():  # The plan does not foresee the end of these quotas, so meet it as it comes.
            day = self.outlook.day
            self._margins(prices)
            ceiling = np.where(self._off_grid & ~self.outlook.quotas.hard, day.ceiling, 0.0)
            arrays = (self.plans.margin, day.charged, day.needed, ceiling, prices, left, effort)
            stop_when_unprofitable(self.rows, self.fleet.vessels, *arrays)

    def _solve(self, prices: Floats) -> list[VesselType]:
        fleet, outlook = self.fleet, self.outlook
        if self._members is None:
            self._members = sorted(find_types(fleet, self.rows), key=lambda rows: rows[0])
        leaders = np.array([rows[0] for rows in self._members])
        by_season = [outlook.survey(leaders, yields)[0] for yields in outlook.forecast]
        days = [np.stack(arrays) for arrays in zip(*by_season, strict=True)]
        types, start, off_grid = [], 0, np.zeros(outlook.quotas.allocated.shape, bool)
        for rows in self._members:
            own = fleet.own(rows[0])
            end = start + own.stop - own.start
            types.append(
                VesselType(rows, Day(*(array[:, start:end] for array in days)), outlook, self.settings, prices)
            )
            off_grid[rows], start = types[-1].off_grid, end
        self._off_grid = fleet.by_activity(off_grid)
        return types


@njit(cache=True)
def _plan(
    rows: Ints, vessels: Records, revenue: Floats, seasons: int, year_left: float, sigma: float, temperature: float,
    margin: Floats, exposure: Floats, effort: Floats, response: Floats, priority: Floats,
) -> None:  # fmt: skip
    """Plan the expected days of a vessel that picks a metier or port by a logit of each season's margin."""
    for v in rows:
        first, end, capacity = vessels[v]["first_activity"], vessels[v]["end_activity"], vessels[v]["capacity"]
        priority[v], takings = -math.inf, 1e-150
        for a in range(first, end):
            priority[v], takings = max(priority[v], margin[a]), max(takings, revenue[a])
        best, spread = max(priority[v], 0.0), max(sigma * seasons / max(capacity, 1e-150), temperature * takings)
        total = math.exp(-best / spread)
        for a in range(first, end):
            effort[a] = math.exp((margin[a] - best) / spread)
            total += effort[a]
        for k in range(exposure.shape[1]):
            mean_exposure = 0.0
            for a in range(first, end):
                mean_exposure += effort[a] / total * exposure[a, k]
            for a in range(first, end):
                response[a, k] = capacity * year_left * effort[a] / total * (mean_exposure - exposure[a, k]) / spread
        for a in range(first, end):
            effort[a] *= capacity * year_left / total


@njit(cache=True)
def _sail(
    rows: Ints, vessels: Records, options: Ints, metier: Ints, days: float, tracked: Ints, option_kept: Floats,
    effort: Floats, kept: Floats,
) -> None:  # fmt: skip
    for i, v in enumerate(rows):
        if options[i] < len(metier):
            a = vessels[v]["first_activity"] + metier[options[i]]
            effort[a] = days
            for k in range(kept.shape[1]):
                kept[a, k] = 1.0
            for axis, k in enumerate(tracked):
                kept[a, k] = option_kept[options[i], axis]
