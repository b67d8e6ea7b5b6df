"""Types of `dynamic` vessel: those that face the same year, and so share one solution."""

from itertools import product

import numpy as np
from numba import njit

from ...market.settings import LARGEST
from ...stocks.biology import Floats, Ints, Records
from ..fleet import Fleet
from ..outlook import Day, Outlook
from ..settings import BehaviourSettings
from .bidding import bid, share_out
from .solution import AXES, STEPS, Solution, most_caught, on_axes

SPENT = 0.01  # of its allocation: so little quota left that a vessel plans as if it had none


def find_types(fleet: Fleet, rows: Ints) -> list[Ints]:
    """Return `rows` in groups with the same catch rates, prices, costs a day and capacity. Holdings may differ."""
    keys = _fingerprints(rows, fleet.vessels, fleet.activities, fleet.last_effort, fleet.catchability, fleet.pattern)
    order = np.argsort(keys, kind="stable")
    return np.split(rows[order], np.flatnonzero(np.diff(keys[order])) + 1)


class VesselType:
    """One type's options and their solution, for the seasons from `first_season` on."""

    def __init__(self, rows: Ints, days: Day, outlook: Outlook, settings: BehaviourSettings, prices: Floats) -> None:
        """`days` has the type's Day for each season left, in arrays shaped (season, metier, ...)."""
        self.rows, self.first_season = rows, outlook.season
        quotas = outlook.quotas
        self.days: float = outlook.fleet.vessels["capacity"][rows[0]] / (outlook.season + outlook.seasons_left)
        mean, sd = self.days * days.needed, self.days * days.spread
        caught = mean.sum(axis=(0, 1)) > 0.0
        self.tracked, top = self._choose_grid(most_caught(mean, sd), outlook, settings)
        self.off_grid = caught & ~np.isin(np.arange(len(caught)), self.tracked)
        self.revenue = self.days * days.revenue.max(axis=1).sum()

        self.charges = self.off_grid_charges(outlook, prices)
        lease = (mean[..., self.off_grid] * np.minimum(self.charges, days.ceiling[..., self.off_grid])).sum(axis=2)
        reward = self.days * days.earnings - lease
        mean, sd, loss = mean[..., self.tracked], sd[..., self.tracked], days.ceiling[..., self.tracked]
        # Under a ban with no fee a vessel stops when quota runs out, and so loses the rest of the season's reward.
        self.hard = quotas.hard[self.tracked]
        lost_reward = np.maximum(reward, 0.0)[..., np.newaxis] / np.maximum(mean, 1e-150)
        loss = np.where(self.hard, lost_reward, loss)

        # Where it is allowed and beats the fee, discarding a season's catch of a stock to save its quota is an option.
        may_discard = days.ceiling.max(axis=(0, 1))[self.tracked] < quotas.fee[self.tracked]
        ways = np.array(list(product(*([1.0, 0.0] if may else [1.0] for may in may_discard))))
        self.metier = np.repeat(np.arange(mean.shape[1]), len(ways))
        self.kept = np.tile(ways, (mean.shape[1], 1))
        mean, sd, loss, reward = (terms[:, self.metier] for terms in (mean, sd, loss, reward))
        reward = reward - (mean * loss * (1.0 - self.kept)).sum(axis=2)
        self.reward = reward
        terms = (mean * self.kept, sd * self.kept, loss, reward)
        self.solution = Solution(*terms, self.metier, top, settings.sigma, settings.steps or STEPS)

    def off_grid_charges(self, outlook: Outlook, prices: Floats) -> Floats:
        """Return what a tonne of each quota off the grid costs: its lease price, unless none can be had any more."""
        if outlook.trading or not self.off_grid.any():
            return prices[self.off_grid]
        quotas = outlook.quotas
        spent = (quotas.left[self.rows] <= SPENT * quotas.allocated[self.rows]).all(axis=0)
        return np.where(spent, LARGEST, 0.0)[self.off_grid]

    def bid(self, season: int, prices: Floats, temperature: float) -> tuple[Floats, Floats, Floats]:
        """Return the share of vessels at each point, one vessel's mean demand for tracked quotas, and its slope."""
        solution, unused = self.solution, AXES - len(self.tracked)
        value, tau = solution.value[season - self.first_season], temperature * max(self.revenue, 1e-150)
        mass, mean, slope = bid(solution.points, solution.step, value, on_axes(prices[self.tracked]), tau)
        return mass, mean[unused:], slope[unused:, unused:]

    def orders(self, mass: Floats, left: Floats, wanted: Floats) -> None:
        """Fill `wanted` with holdings spread as `mass`. Those who have most keep most, so that little changes hands."""
        solution = self.solution
        order = np.argsort(left[np.ix_(self.rows, self.tracked)].sum(axis=1), kind="stable")
        holdings = share_out(solution.points, solution.step, mass, len(self.rows))[:, AXES - len(self.tracked) :]
        wanted[np.ix_(self.rows[order], self.tracked)] = holdings[np.argsort(holdings.sum(axis=1), kind="stable")]

    def expected_effort(self, mass: Floats) -> Floats:
        """Return all its vessels' days by (season, option), when they start spread as `mass`."""
        shares, fines = self.solution.spread_forward(mass)
        cut_short = fines[..., self.hard].max(axis=2, initial=0.0) / np.maximum(self.reward, 1e-150)
        return len(self.rows) * self.days * np.maximum(shares[:, :-1] - cut_short, 0.0)

    def _choose_grid(self, most: Floats, outlook: Outlook, settings: BehaviourSettings) -> tuple[Ints, Floats]:
        """Return the quotas to track and the top of each axis, given the most caught by (season, quota)."""
        quotas, need = outlook.quotas, most.sum(axis=0)
        left = np.maximum(quotas.left.take(self.rows, axis=0).T, 0.0, order="C")
        top, could_bind = left.max(axis=1), left.min(axis=1) < need
        if outlook.trading:
            # Room for twice an equal share of the whole TAC, and for a season's catch with some to spare
            top = np.maximum(top, np.maximum(2.0 * quotas.tac / len(self.rows), 1.5 * most.max(axis=0)))
            could_bind = need > 0.0
        if settings.tracked is not None:
            could_bind &= np.isin(quotas.names, settings.tracked)
        tightness = np.where(could_bind, need / np.maximum(left.mean(axis=1), 1e-9 * need + 1e-150), 0.0)
        tracked = np.sort(np.argsort(-tightness, kind="stable")[: min(AXES, could_bind.sum())])
        return tracked, np.minimum(top, need)[tracked]


@njit(cache=True)
def _mix(key: np.uint64, number: float) -> np.uint64:
    key = (key ^ np.float64(number).view(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
    return key ^ (key >> np.uint64(29))


@njit(cache=True)
def _fingerprints(
    rows: Ints, vessels: Records, activities: Records, last_effort: Floats, catchability: Floats, pattern: Ints
) -> np.ndarray:
    keys = np.empty(len(rows), np.uint64)
    for i, v in enumerate(rows):
        vessel = vessels[v]
        key = _mix(np.uint64(1), vessel["sector"])
        for number in (vessel["capacity"], vessel["quadratic_cost"], vessel["crew_share"], vessel["marketing_share"]):
            key = _mix(key, number)
        for a in range(vessel["first_activity"], vessel["end_activity"]):
            activity = activities[a]
            key = _mix(_mix(key, activity["variable_cost"]), activity["other_revenue"])
            key = _mix(key, activity["other_revenue_decline"] * last_effort[a])
            for s in range(catchability.shape[1]):
                key = _mix(_mix(key, catchability[a, s]), pattern[a, s])
        keys[i] = key
    return keys
