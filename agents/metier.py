"""Vessels that weigh profit against habit, and fish to capacity or not at all (IAM supplement, B.11-B.19)."""

import math

from numba import njit

from ..market.floor import COLDEST
from ..stocks.biology import Floats, Ints, Records
from .behaviour import Behaviour, smooth_step

SAT_OUT = 0.01  # of capacity: a vessel that fished less than this spreads its fixed costs over its capacity


class Metier(Behaviour):
    def plan(self, prices: Floats, temperature: float) -> None:
        self._plan_after(self.fleet.last_effort, prices, temperature)

    def plan_freely(self, free: Floats) -> None:
        """With free quota, last year's choke would not have left fixed costs to be spread over so few days."""
        self._plan_after(self.fleet.last_effort * ~self.fleet.choked, free, COLDEST)

    def _plan_after(self, last_effort: Floats, prices: Floats, temperature: float) -> None:
        self._margins(prices)
        outlook, plans = self.outlook, self.plans
        sigma = self.settings.sigma if self.settings.shares == "logit" else -1.0
        _plan(
            self.rows, self.fleet.vessels, last_effort, outlook.day.revenue, plans.habit,
            outlook.year_left, sigma, temperature,
            plans.margin, plans.exposure, plans.effort, plans.response, plans.priority,
        )  # fmt: skip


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
