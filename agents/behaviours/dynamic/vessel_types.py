"""Types of `dynamic` vessel: those that face the same year, and so share one solution."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ....arrays import Floats, Ints
from ....kernels import kernel, subkernel
from ....market.trades import OrderBook
from ...fleet import Fleet
from ..plans import Plans
from .bidding import bid, share_out
from .solution import AXES, STEPS, Options, Solution, most_caught, on_axes


class Days(NamedTuple):
    """A day in each season that is left. Arrays are (season, metier), or (season, metier, quota)."""

    revenue: Floats
    earnings: Floats
    catch: Floats
    catch_sd: Floats
    ceiling: Floats


def find_types(fleet: Fleet, vessels: Ints) -> list[Ints]:
    """Return `vessels` in groups with the same catch rates, prices, costs a day and capacity. Holdings may differ."""
    keys = _fingerprints(fleet, vessels)
    order = np.argsort(keys, kind="stable")
    return np.split(vessels[order], np.flatnonzero(np.diff(keys[order])) + 1)


class VesselType:
    """One type's options and their solution, for the seasons from `first_season` on."""

    def __init__(self, vessels: Ints, days: Days, plans: Plans, settings: Any) -> None:
        self.vessels, self._days, self._plans, self._settings = vessels, days, plans, settings
        self.first_season = plans.expectations.season
        self.trip_days: float = plans.fleet.vessels["capacity"][vessels[0]] / len(plans.expectations.pressure)
        self._mean, self._sd = self.trip_days * days.catch, self.trip_days * days.catch_sd
        caught = self._mean.sum(axis=(0, 1)) > 0.0
        self.tracked, self._top = self._choose_grid(most_caught(self._mean, self._sd))
        self.off_grid = caught & ~np.isin(np.arange(len(caught)), self.tracked)
        self.revenue = self.trip_days * days.revenue.max(axis=1).sum()

    def solve(self, charges: Floats) -> None:
        """Solve the rest of the year, if a tonne of each quota off the grid costs its `charges`."""
        days, quotas, self.charges = self._days, self._plans.quotas, charges
        lease = (self._mean[..., self.off_grid] * np.minimum(charges, days.ceiling[..., self.off_grid])).sum(axis=2)
        reward = self.trip_days * days.earnings - lease
        mean, sd, loss = self._mean[..., self.tracked], self._sd[..., self.tracked], days.ceiling[..., self.tracked]
        # Under a ban with no fee a vessel stops when quota runs out, and so loses the rest of the season's reward.
        self.stops_fishing = quotas.stops_fishing[self.tracked]
        lost_reward = np.maximum(reward, 0.0)[..., np.newaxis] / np.maximum(mean, 1e-150)
        loss = np.where(self.stops_fishing, lost_reward, loss)

        # Where it is allowed and beats the fee, discarding a season's catch of a stock to save its quota is an option.
        may_discard = days.ceiling.max(axis=(0, 1))[self.tracked] < quotas.fee[self.tracked]
        ways = np.array(list(product(*([1.0, 0.0] if may else [1.0] for may in may_discard))))
        self.metier = np.repeat(np.arange(mean.shape[1]), len(ways))
        self.kept = np.tile(ways, (mean.shape[1], 1))
        mean, sd, loss, reward = (terms[:, self.metier] for terms in (mean, sd, loss, reward))
        self.reward = reward - (mean * loss * (1.0 - self.kept)).sum(axis=2)
        options = Options(mean * self.kept, sd * self.kept, loss, self.reward, self.metier)
        self.solution = Solution(options, self._top, self._settings.sigma, self._settings.steps or STEPS)

    def unused(self) -> Floats:
        """Return the tonnes (vessel, tracked quota) that its vessels have left."""
        return _unused(self._plans, self.vessels, self.tracked)

    def bid(self, prices: Floats, temperature: float) -> tuple[Floats, Floats, Floats]:
        """Return the share of vessels at each point, one vessel's mean demand for tracked quotas, and its slope."""
        solution, spare_axes = self.solution, AXES - len(self.tracked)
        value, tau = solution.value[self._season], temperature * max(self.revenue, 1e-150)
        mass, mean, slope = bid(solution.grid.points, solution.grid.step, value, on_axes(prices[self.tracked]), tau)
        return mass, mean[spare_axes:], slope[spare_axes:, spare_axes:]

    def enter_bids(self, mass: Floats, book: OrderBook) -> None:
        """Bid for holdings spread as `mass`. Those who have most keep most, so that little changes hands."""
        grid, order = self.solution.grid, np.argsort(self.unused().sum(axis=1), kind="stable")
        holdings = share_out(grid.points, grid.step, mass, len(self.vessels))[:, AXES - len(self.tracked) :]
        book.wanted[np.ix_(self.vessels[order], self.tracked)] = holdings[
            np.argsort(holdings.sum(axis=1), kind="stable")
        ]

    def expected_effort(self, mass: Floats) -> Floats:
        """Return all its vessels' days by (season, option), when they start spread as `mass`."""
        shares, fines = self.solution.spread_forward(mass)
        cut_short = fines[..., self.stops_fishing].max(axis=2, initial=0.0) / np.maximum(self.reward, 1e-150)
        return len(self.vessels) * self.trip_days * np.maximum(shares[:, :-1] - cut_short, 0.0)

    def set_sail(self, draws: Floats) -> None:
        """Send each vessel on the trip that its uniform draw picks, or keep it in port."""
        options = self.solution.draw_options(self._season, self.unused(), draws[self.vessels])
        _sail(self._plans, self.vessels, options, self.metier, self.trip_days, self.tracked, self.kept)

    def enter_shadow_prices(self) -> None:
        """A tracked quota is worth the slope of V. Off the grid it is worth the price at which the type planned."""
        plans = self._plans
        plans.shadow_prices[self.vessels] = plans.prices[self.vessels]
        plans.shadow_prices[np.ix_(self.vessels, self.tracked)] = self.solution.value_slopes(
            self._season, self.unused()
        )

    @property
    def _season(self) -> int:
        return self._plans.expectations.season - self.first_season

    def _choose_grid(self, most: Floats) -> tuple[Ints, Floats]:
        """Return the quotas to track and the top of each axis, given the most caught by (season, quota)."""
        quotas, need = self._plans.quotas, most.sum(axis=0)
        left = np.maximum(_unused(self._plans, self.vessels, np.arange(len(need))).T, 0.0, order="C")
        top, could_bind = left.max(axis=1), left.min(axis=1) < need
        if self._plans.trading:
            # Room for twice an equal share of the whole TAC, and for a season's catch with some to spare
            top = np.maximum(top, np.maximum(2.0 * quotas.tac / len(self.vessels), 1.5 * most.max(axis=0)))
            could_bind = need > 0.0
        if self._settings.tracked is not None:
            could_bind &= np.isin(quotas.names, self._settings.tracked)
        tightness = np.where(could_bind, need / np.maximum(left.mean(axis=1), 1e-9 * need + 1e-150), 0.0)
        tracked = np.sort(np.argsort(-tightness, kind="stable")[: min(AXES, could_bind.sum())])
        return tracked, np.minimum(top, need)[tracked]


@kernel
def _unused(plans: Plans, vessels: Ints, quotas: Ints) -> Floats:
    unused = np.empty((len(vessels), len(quotas)))
    for i in range(len(vessels)):
        for j in range(len(quotas)):
            unused[i, j] = plans.quotas.unused(vessels[i], quotas[j])
    return unused


@kernel
def _sail(plans: Plans, vessels: Ints, options: Ints, metier: Ints, days: float, tracked: Ints, kept: Floats) -> None:
    for i, v in enumerate(vessels):
        for a in plans.fleet.activities_of(v):
            plans.season_effort[a] = 0.0
        if options[i] < len(metier):
            a = plans.fleet.vessels[v]["first_activity"] + metier[options[i]]
            plans.season_effort[a] = days
            for k in range(plans.share_kept.shape[1]):
                plans.share_kept[a, k] = 1.0
            for axis, k in enumerate(tracked):
                plans.share_kept[a, k] = kept[options[i], axis]


@subkernel
def _mix(key: np.uint64, number: float) -> np.uint64:
    key = (key ^ np.float64(number).view(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
    return key ^ (key >> np.uint64(29))


@kernel
def _fingerprints(fleet: Fleet, rows: Ints) -> np.ndarray:
    keys = np.empty(len(rows), np.uint64)
    for i, v in enumerate(rows):
        vessel = fleet.vessels[v]
        key = _mix(np.uint64(1), vessel["sector"] + 0.5 * vessel["under_quota"])
        for number in (vessel["capacity"], vessel["quadratic_cost"], vessel["crew_share"], vessel["marketing_share"]):
            key = _mix(key, number)
        for a in fleet.activities_of(v):
            activity = fleet.activities[a]
            key = _mix(_mix(key, activity["variable_cost"]), activity["other_revenue"])
            key = _mix(_mix(key, activity["other_revenue_decline"] * fleet.last_effort[a]), 1.0 * activity["closed"])
            for s in range(fleet.prices.shape[1]):
                key = _mix(_mix(key, fleet.catchability_of(a, s)), float(fleet.pattern_of(a, s)))
        keys[i] = key
    return keys
