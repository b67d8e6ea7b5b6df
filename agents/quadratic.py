"""Vessels that fish until the rising cost of a day meets its margin (Thebaud et al. 2017).

The paper's vessels have one metier. One with several divides its days among them as it did in the base year.
"""

import math

import numpy as np
from numba import njit

from ..stocks.biology import Floats, Ints, Records
from .behaviour import Behaviour
from .fleet import total
from .outlook import Outlook, owner_shares


class Quadratic(Behaviour):
    def expect(self, outlook: Outlook, prices: Floats) -> None:
        super().expect(outlook, prices)
        self.curvature = _curvature(
            self.fleet.vessels, self.fleet.activities, self.plans.habit, outlook.crew_shares_costs
        )
        self.done = self.fleet.by_vessel(self.fleet.effort)
        # Demand jumps only if some vessel would sooner discard than pay a price that the market can reach.
        reachable = np.minimum(outlook.fish_price, outlook.quotas.fee) * (1.0 - 1e-9)
        self.jumps = bool(((outlook.day.ceiling < reachable) & (outlook.day.needed > 0.0)).any())

    def plan(self, prices: Floats, temperature: float) -> None:
        self._margins(prices)
        plans = self.plans
        _plan(
            self.rows, self.fleet.vessels, self.curvature, self.done, self.outlook.year_left, plans.habit,
            plans.margin, plans.exposure, plans.effort, plans.response, plans.priority,
        )  # fmt: skip

    def mind_quota(self, prices: Floats, left: Floats, ceiling: Floats) -> None:
        plans = self.plans
        _mind_quota(
            self.rows, self.fleet.vessels, self.curvature, self.done, plans.habit, plans.priority,
            self.outlook.day.needed, ceiling, prices, left, plans.effort,
        )  # fmt: skip


@njit(cache=True)
def _curvature(vessels: Records, activities: Records, habit: Floats, crew_shares_costs: bool) -> Floats:
    """Return how much less each day earns the owner than the one before: c2, and the decline of other species."""
    curvature = np.empty(len(vessels))
    for v, vessel in enumerate(vessels):
        keeps, bears = owner_shares(vessel["crew_share"], vessel["marketing_share"], crew_shares_costs)
        curvature[v] = bears * vessel["quadratic_cost"]
        for a in range(vessel["first_activity"], vessel["end_activity"]):
            curvature[v] += 2.0 * keeps * activities[a]["other_revenue_decline"] * habit[a] ** 2
    return curvature


@njit(cache=True)
def _plan(
    rows: Ints, vessels: Records, curvature: Floats, done: Floats, year_left: float, habit: Floats,
    margin: Floats, exposure: Floats, effort: Floats, response: Floats, priority: Floats,
) -> None:  # fmt: skip
    """Plan the days still worth fishing by Eq. 5, e = (sum of (p - m) q X - c1) / c2, between zero and capacity."""
    for v in rows:
        first, end = vessels[v]["first_activity"], vessels[v]["end_activity"]
        priority[v] = 0.0
        for a in range(first, end):
            priority[v] += habit[a] * margin[a]
        most = vessels[v]["capacity"] * year_left
        days = min(max(priority[v] / curvature[v] - done[v], 0.0), most)
        for a in range(first, end):
            effort[a] = habit[a] * days
        for k in range(exposure.shape[1]):
            slope = 0.0
            if 0.0 < days < most:
                for a in range(first, end):
                    slope -= habit[a] * exposure[a, k] / curvature[v]
            for a in range(first, end):
                response[a, k] = habit[a] * slope


@njit(cache=True)
def _mind_quota(
    rows: Ints, vessels: Records, curvature: Floats, done: Floats, habit: Floats, margin: Floats,
    needed: Floats, ceiling: Floats, prices: Floats, left: Floats, effort: Floats,
) -> None:  # fmt: skip
    """Maximise the kinked profit: a day's margin drops by `loss` for each quota that has run out."""
    kink, loss = np.empty(len(prices)), np.empty(len(prices))
    for v in rows:
        first, end = vessels[v]["first_activity"], vessels[v]["end_activity"]
        for k in range(len(prices)):
            rate = loss[k] = 0.0
            for a in range(first, end):
                tonnes = habit[a] * needed[a, k]
                if tonnes > 0.0:
                    rate += tonnes
                    loss[k] += tonnes * max(ceiling[a, k] - prices[k], 0.0)
            kink[k] = max(left[v, k], 0.0) / rate if rate > 0.0 else math.inf
        days = total(effort, first, end)
        for k in range(len(prices)):
            beyond = margin[v]
            for j in range(len(prices)):
                if kink[j] <= kink[k]:
                    beyond -= loss[j]
            days = min(days, max(kink[k], beyond / curvature[v] - done[v]))
        for a in range(first, end):
            effort[a] = habit[a] * days
