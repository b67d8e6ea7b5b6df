"""Vessels that weigh profit against habit, and fish to capacity or not at all (IAM supplement, B.11-B.19)."""

import math

import numpy as np
from numba import njit

from ..market.floor import COLDEST
from ..stocks.biology import Floats, Ints, Records
from .behaviour import Behaviour, add_demand, margins, smooth_step
from .outlook import Outlook

SAT_OUT = 0.01  # of capacity: a vessel that fished less than this spreads its fixed costs over its capacity
_NOT_ASKED = np.zeros((0, 0))


class Metier(Behaviour):
    """Slopes are worked out only for the market, which hears only from vessels that could need quota."""

    def expect(self, outlook: Outlook, prices: Floats) -> None:
        super().expect(outlook, prices)
        self._sigma = self.settings.sigma if self.settings.shares == "logit" else -1.0
        self._bidders = _needing_quota(self.rows, self.own, self.fleet.vessels, outlook.day.needed)

    def plan(self, prices: Floats, temperature: float) -> None:
        self._decide(self.rows, self.own, self.fleet.last_effort, prices, temperature, _NOT_ASKED)

    def plan_freely(self, free: Floats) -> None:
        """With free quota, last year's choke would not have left fixed costs to be spread over so few days."""
        unchoked = self.fleet.last_effort * self.fleet.by_activity(~self.fleet.choked)
        self._decide(self.rows, self.own, unchoked, free, COLDEST, _NOT_ASKED)

    def add_total(self, prices: Floats, temperature: float, answer: Floats) -> None:
        rows, own = self._bidders
        self._decide(rows, own, self.fleet.last_effort, prices, temperature, answer)

    def _decide(
        self, rows: Ints, own: Ints, last_effort: Floats, prices: Floats, temperature: float, answer: Floats
    ) -> None:
        day, plans = self.outlook.day, self.plans
        _plan(
            rows, own, self.fleet.vessels, last_effort, day.revenue, day.earnings, day.charged, day.needed, day.ceiling,
            plans.habit, prices, self.outlook.year_left, self._sigma, temperature,
            plans.margin, plans.exposure, plans.effort, plans.response, plans.priority, answer,
        )  # fmt: skip


@njit(cache=True)
def _needing_quota(rows: Ints, own: Ints, vessels: Records, needed: Floats) -> tuple[Ints, Ints]:
    """Return those of the vessels that could catch a stock under quota, and their activities."""
    rows, own, found, activities = rows.copy(), own.copy(), 0, 0
    for v in rows:
        first, end, tonnes = vessels[v]["first_activity"], vessels[v]["end_activity"], 0.0
        for a in range(first, end):
            own[activities + a - first] = a
            for k in range(needed.shape[1]):
                tonnes += needed[a, k]
        if tonnes > 0.0:
            rows[found] = v
            found, activities = found + 1, activities + end - first
    return rows[:found], own[:activities]


@njit(cache=True, error_model="numpy")
def _plan(
    rows: Ints, own: Ints, vessels: Records, last_effort: Floats, revenue: Floats, earnings: Floats, charged: Floats,
    needed: Floats, ceiling: Floats, habit: Floats, prices: Floats, year_left: float, sigma: float, temperature: float,
    margin: Floats, exposure: Floats, effort: Floats, response: Floats, priority: Floats, answer: Floats,
) -> None:  # fmt: skip
    """Share days by B.13, or by a logit if `sigma` is not negative; then fish or stay in port by B.14.

    Both jump as lease prices move. So tau is added to each centred profit, which also splits ties equally, and the
    vessel plans logistic(profit / tau) of its capacity. If an `answer` is asked for, demand is added to it.
    """
    margins(own, earnings, charged, ceiling, prices, margin, exposure)
    for v in rows:
        vessel = vessels[v]
        first, end, alpha = vessel["first_activity"], vessel["end_activity"], vessel["alpha"]
        takings = fished = 0.0
        worst, lowest, highest = first, math.inf, -math.inf
        for a in range(first, end):
            takings, fished = takings + revenue[a], fished + last_effort[a]
            worst = a if margin[a] < lowest else worst
            lowest, highest = min(lowest, margin[a]), max(highest, margin[a])
        if takings <= 0.0 or vessel["capacity"] <= 0.0:
            for a in range(first, end):
                effort[a] = 0.0
            priority[v] = -math.inf
            continue
        tau = temperature * takings / (end - first)
        usual_days = fished if fished > SAT_OUT * vessel["capacity"] else vessel["capacity"]
        overhead = (vessel["fixed_cost"] + vessel["capital_cost"]) / usual_days

        # For now `effort` holds each metier's weight, and `response` the weight's slope.
        spread, weights, by_profit, by_habit = max(sigma, tau), 0.0, 0.0, 0.0
        for a in range(first, end):
            effort[a] = margin[a] - lowest + tau if sigma < 0.0 else math.exp((margin[a] - highest) / spread)
            weights += effort[a]
            by_profit += effort[a] * margin[a]
            by_habit += habit[a] * margin[a]
        per_weight = 1.0 / weights
        by_profit *= per_weight
        priority[v] = profit = alpha * by_profit + (1.0 - alpha) * by_habit - overhead
        going, going_slope = smooth_step(profit / tau)
        days = vessel["capacity"] * year_left

        if going > 0.0 and len(answer):
            for k in range(len(prices)):
                weights_slope = profit_slope = 0.0
                for a in range(first, end):
                    slope = exposure[worst, k] - exposure[a, k] if sigma < 0.0 else -effort[a] * exposure[a, k] / spread
                    response[a, k] = slope
                    weights_slope += slope
                    share = alpha * effort[a] * per_weight + (1.0 - alpha) * habit[a]
                    profit_slope += alpha * slope * per_weight * (margin[a] - by_profit) - share * exposure[a, k]
                going_change = going_slope * profit_slope / tau
                for a in range(first, end):
                    share = alpha * effort[a] * per_weight + (1.0 - alpha) * habit[a]
                    share_slope = alpha * (response[a, k] - effort[a] * per_weight * weights_slope) * per_weight
                    response[a, k] = days * (going * share_slope + share * going_change)
        for a in range(first, end):
            effort[a] = days * going * (alpha * effort[a] * per_weight + (1.0 - alpha) * habit[a])
    if len(answer):
        add_demand(own, needed, ceiling, effort, response, prices, temperature, answer)
