"""Vessels that weigh profit against habit, and fish to capacity or not at all (IAM supplement, B.11-B.19)."""

import math

import numpy as np
from numba import njit

from ..stocks.biology import Floats, Ints, Records
from .behaviour import Behaviour, smooth_step
from .outlook import Outlook

SAT_OUT = 0.01  # of capacity: a vessel that fished less than this spreads its fixed costs over its capacity


class Metier(Behaviour):
    def expect(self, outlook: Outlook, prices: Floats) -> None:
        super().expect(outlook, prices)
        self.sigma = self.settings.sigma if self.settings.shares == "logit" else -1.0

    def plan(self, prices: Floats, temperature: float) -> None:
        self._margins(prices)
        outlook, plans = self.outlook, self.plans
        _plan(
            self.rows, self.fleet.vessels, self.fleet.last_effort, outlook.day.revenue, plans.habit,
            outlook.year_left, self.sigma, temperature, *plans[:5],
        )  # fmt: skip

    def mind_quota(self, prices: Floats, left: Floats, ceiling: Floats) -> None:
        day, plans = self.outlook.day, self.plans
        arrays = (plans.margin, day.charged, day.needed, ceiling)
        _mind_quota(self.rows, self.fleet.vessels, *arrays, prices, left, plans.effort)


@njit(cache=True, error_model="numpy")
def _plan(
    rows: Ints, vessels: Records, last_effort: Floats, revenue: Floats, habit: Floats,
    year_left: float, sigma: float, temperature: float,
    margin: Floats, exposure: Floats, effort: Floats, response: Floats, priority: Floats,
) -> None:  # fmt: skip
    """Share days by B.13, or by a logit if `sigma` is not negative; then fish or stay in port by B.14.

    Both jump as lease prices move. So tau is added to each centred profit, which also splits ties equally, and the
    vessel plans logistic(profit / tau) of its capacity.
    """
    for v in rows:
        vessel = vessels[v]
        first, end, alpha = vessel["first_activity"], vessel["end_activity"], vessel["alpha"]
        takings = fished = 0.0
        worst = best = first
        for a in range(first, end):
            takings += revenue[a] / (end - first)
            fished += last_effort[a]
            worst = a if margin[a] < margin[worst] else worst
            best = a if margin[a] > margin[best] else best
        if takings <= 0.0 or vessel["capacity"] <= 0.0:
            effort[first:end], priority[v] = 0.0, -math.inf
            continue
        tau = temperature * takings
        usual_days = fished if fished > SAT_OUT * vessel["capacity"] else vessel["capacity"]
        overhead = (vessel["fixed_cost"] + vessel["capital_cost"]) / usual_days

        # For now `effort` holds each metier's weight, and `response` the weight's slope.
        spread, weights = max(sigma, tau), 0.0
        for a in range(first, end):
            effort[a] = (
                margin[a] - margin[worst] + tau if sigma < 0.0 else math.exp((margin[a] - margin[best]) / spread)
            )
            weights += effort[a]
        per_weight, profit = 1.0 / weights, -overhead
        for a in range(first, end):
            profit += (alpha * effort[a] * per_weight + (1.0 - alpha) * habit[a]) * margin[a]
        going, going_slope = smooth_step(profit / tau)
        days, priority[v] = vessel["capacity"] * year_left, profit
        if going == 0.0:
            for a in range(first, end):
                effort[a] = 0.0
            continue

        for k in range(exposure.shape[1]):
            weights_slope = profit_slope = 0.0
            for a in range(first, end):
                slope = exposure[worst, k] - exposure[a, k] if sigma < 0.0 else -effort[a] * exposure[a, k] / spread
                response[a, k] = slope
                weights_slope += slope
            for a in range(first, end):
                share = alpha * effort[a] * per_weight + (1.0 - alpha) * habit[a]
                response[a, k] = alpha * (response[a, k] - effort[a] * per_weight * weights_slope) * per_weight
                profit_slope += response[a, k] * margin[a] - share * exposure[a, k]
            going_change = going_slope * profit_slope / tau
            for a in range(first, end):
                share = alpha * effort[a] * per_weight + (1.0 - alpha) * habit[a]
                response[a, k] = days * (going * response[a, k] + share * going_change)
        for a in range(first, end):
            effort[a] = days * going * (alpha * effort[a] * per_weight + (1.0 - alpha) * habit[a])


@njit(cache=True)
def _mind_quota(
    rows: Ints, vessels: Records, margin: Floats, charged: Floats, needed: Floats, ceiling: Floats,
    prices: Floats, left: Floats, effort: Floats,
) -> None:  # fmt: skip
    """B.20-B.21 where a vessel may go on: a metier stops at the first exhausted quota that leaves it no margin."""
    lasts = np.empty(len(prices))  # the share of the plan for which each quota lasts
    for v in rows:
        first, end = vessels[v]["first_activity"], vessels[v]["end_activity"]
        for k in range(len(prices)):
            tonnes = 0.0
            for a in range(first, end):
                tonnes += effort[a] * needed[a, k]
            lasts[k] = max(left[v, k], 0.0) / tonnes if tonnes > 0.0 else math.inf
        for a in range(first, end):
            stop = 1.0
            for k in range(len(prices)):
                if lasts[k] < stop and charged[a, k] > 0.0 and ceiling[a, k] > prices[k] * (1.0 + 1e-12):
                    beyond = margin[a]
                    for j in range(len(prices)):
                        if lasts[j] <= lasts[k] and charged[a, j] > 0.0:
                            beyond -= charged[a, j] * max(ceiling[a, j] - prices[j], 0.0)
                    stop = lasts[k] if beyond <= 0.0 else stop
            effort[a] *= stop
