"""Effort by metier that maximises this year's profit, within reach of last year's (Pascoe et al. 2020, 2.3).

Each vessel-metier pair decides alone, with its own part of the vessel's quota. It stands for a number of boats that
follows its effort, so fixed costs are costs a day. One vessel for each metier gives the paper's model.
"""

import math
from functools import cached_property

import numpy as np
from numba import njit
from numba.extending import register_jitable

from ..market.floor import COLDEST
from ..stocks.biology import Floats, Ints, Records
from .behaviour import EDGE, Behaviour, smooth_step
from .outlook import Outlook, owner_shares

# What an activity reckons with. Days are for the rest of the year. A further day beyond USUAL earns its margin less
# OVERHEAD, and each one after it CURVATURE less. For a market to clear, effort must not jump from LEAST to MOST, so
# the curvature is at least STIFFNESS times the market's temperature.
USUAL, LEAST, MOST, OVERHEAD, CURVATURE, STIFFNESS = range(6)

# The lower bound gives way over a tenth of revenue. A sharper edge leaves markets uncleared.
YIELDING = 0.1 / (2.0 * EDGE)


class Recursive(Behaviour):
    stops_itself = True  # Bans bind metier by metier here, which the check at sea cannot see.

    @cached_property
    def unused(self) -> Floats:
        """Tonnes (own activity, quota) allocated to each metier (Eqs. 8 and 9), less what it has landed."""
        quotas, vessel = self.outlook.quotas, self.fleet.activities["vessel"][self.own]
        return (quotas.metier_shares[self.own] * quotas.shares[vessel] * quotas.vessel_tac) @ quotas.covers

    def expect(self, outlook: Outlook, prices: Floats) -> None:
        fleet = self.fleet
        if outlook.season and not outlook.trading:
            self._charge_last_season()
        super().expect(outlook, prices)
        self.fished = fleet.effort[self.own]
        self.terms = _terms(
            self.own, fleet.vessels, fleet.activities, fleet.last_effort, self.fished, outlook.day.revenue,
            self.settings.effort_change, outlook.crew_shares_costs, outlook.trading,
        )  # fmt: skip

    def most_effort(self) -> Floats:
        return self._by_vessel(self.terms[:, MOST] + self.fished)

    def plan(self, prices: Floats, temperature: float) -> None:
        self._margins(prices)
        day, plans = self.outlook.day, self.plans
        _plan(
            self.own, self.fleet.activities, self.terms, day.revenue, day.earnings, temperature,
            plans.margin, plans.exposure, plans.habit, plans.effort, plans.response, plans.priority,
        )  # fmt: skip

    def mind_quota(self, prices: Floats, left: Floats, ceiling: Floats) -> None:
        day, plans, own = self.outlook.day, self.plans, self.own
        # Under trade, quota goes to the metier for which it was leased.
        claim = (
            plans.effort[own, np.newaxis] * day.needed[own] if self.outlook.trading else np.maximum(self.unused, 0.0)
        )
        vessel = self.fleet.activities["vessel"][own]
        claims = self._by_vessel(claim)[np.searchsorted(self.rows, vessel)]
        own_left = np.divide(claim, claims, out=np.zeros_like(claim), where=claims > 0) * np.maximum(left[vessel], 0.0)
        _mind_quota(
            own, self.terms, day.revenue, day.earnings, plans.margin, day.needed, ceiling, self.outlook.quotas.fee,
            prices, own_left, plans.effort, plans.kept,
        )  # fmt: skip

    def _charge_last_season(self) -> None:
        """Take last season's landings, as they were forecast, from each metier's own quota."""
        day, _ = self.outlook.survey(self.rows, self.outlook.forecast[0])
        days = self.fleet.effort[self.own] - self.fished
        self.unused -= days[:, np.newaxis] * day.needed * self.plans.kept[self.own]

    def _by_vessel(self, values: Floats) -> Floats:
        return np.add.reduceat(values, np.searchsorted(self.own, self.fleet.vessels["first_activity"][self.rows]))


@njit(cache=True)
def _terms(
    own: Ints, vessels: Records, activities: Records, last_effort: Floats, fished: Floats, revenue: Floats,
    change: float, crew_shares_costs: bool, trading: bool,
) -> Floats:  # fmt: skip
    """The margin holds the average of what falls with effort, at last year's days. OVERHEAD brings it to the margin."""
    terms = np.zeros((len(own), 6))
    for row in range(len(own)):
        a: int = own[row]
        activity, last = activities[a], last_effort[a]
        vessel, base_days, last_days = vessels[activity["vessel"]], 0.0, 0.0
        for other in range(vessel["first_activity"], vessel["end_activity"]):
            base_days += activities[other]["base_effort"]
            last_days += last_effort[other]
        # No share of nothing would let a metier reopen after a closure, so it starts from a share of its base year.
        step = change * (last if last > 0.0 else activity["base_effort"])
        if step == 0.0 or base_days == 0.0:
            continue
        keeps, bears = owner_shares(vessel["crew_share"], vessel["marketing_share"], crew_shares_costs)
        decline = keeps * activity["other_revenue_decline"]  # Eq. 17
        if activity["other_revenue_decline"] * last >= activity["other_revenue"]:
            decline = 0.0
        rising = bears * vessel["quadratic_cost"]  # on all the vessel's days, whose metiers are taken to move together
        terms[row, USUAL] = last - fished[row]
        terms[row, LEAST] = max(last - step - fished[row], 0.0)
        terms[row, MOST] = max(last + step - fished[row], 0.0)
        fixed = (vessel["fixed_cost"] + vessel["capital_cost"]) / base_days
        terms[row, OVERHEAD] = fixed + decline * last + 0.5 * rising * last_days
        terms[row, CURVATURE] = 2.0 * decline + rising * (last_days / last if last > 0.0 else 1.0)
        terms[row, STIFFNESS] = (EDGE if trading else 1e-4) * revenue[a] / step
    return terms


@register_jitable
def _best_days(margin: float, terms: Floats, temperature: float) -> tuple[float, float]:
    """Return the days at which a further one gains nothing, within the bounds, and their slope in the margin."""
    curvature = max(terms[CURVATURE], temperature * terms[STIFFNESS])
    if curvature <= 0.0:
        return terms[LEAST], 0.0
    days = terms[USUAL] + (margin - terms[OVERHEAD]) / curvature
    if terms[LEAST] < days < terms[MOST]:
        return days, 1.0 / curvature
    return min(max(days, terms[LEAST]), terms[MOST]), 0.0


@njit(cache=True)
def _plan(
    own: Ints, activities: Records, terms: Floats, revenue: Floats, earnings: Floats, temperature: float,
    margin: Floats, exposure: Floats, habit: Floats, effort: Floats, response: Floats, priority: Floats,
) -> None:  # fmt: skip
    """The lower bound gives way only when quota costs more than the whole catch fetches, or no market could clear."""
    for a in own:
        priority[activities[a]["vessel"]] = 0.0
    for row in range(len(own)):
        a: int = own[row]
        days, days_slope = _best_days(margin[a], terms[row], temperature)
        going, going_slope, bill = 1.0, 0.0, earnings[a] - margin[a]
        if bill > revenue[a]:
            tau = max(temperature, YIELDING) * (revenue[a] if revenue[a] > 0.0 else 1.0)
            going, going_slope = smooth_step((revenue[a] - bill) / tau + EDGE)
            going_slope /= tau
        effort[a] = going * days
        for k in range(exposure.shape[1]):
            response[a, k] = -exposure[a, k] * (going * days_slope + days * going_slope)
        priority[activities[a]["vessel"]] += habit[a] * (margin[a] - terms[row, OVERHEAD])


@njit(cache=True)
def _mind_quota(
    own: Ints, terms: Floats, revenue: Floats, earnings: Floats, margin: Floats, needed: Floats, ceiling: Floats,
    fee: Floats, prices: Floats, left: Floats, effort: Floats, kept: Floats,
) -> None:  # fmt: skip
    """Maximise the kinked profit of Eqs. 10-13, and discard what the metier has no quota for (Eq. 10a)."""
    kink = np.empty(len(prices))  # the days for which each quota lasts
    for row in range(len(own)):
        a: int = own[row]
        for k in range(len(prices)):
            kink[k] = left[row, k] / needed[a, k] if needed[a, k] > 0.0 else math.inf
        for k in range(len(prices)):
            if kink[k] < effort[a]:
                beyond = margin[a]
                for j in range(len(prices)):
                    if kink[j] <= kink[k]:
                        beyond -= needed[a, j] * max(ceiling[a, j] - prices[j], 0.0)
                ruinous = beyond < margin[a] and earnings[a] - beyond > revenue[a] * (1.0 + 1e-9)
                days = 0.0 if ruinous else _best_days(beyond, terms[row], COLDEST)[0]
                effort[a] = min(effort[a], max(kink[k], days))
        for k in range(len(prices)):
            kept[a, k] = kink[k] / effort[a] if kink[k] < effort[a] and ceiling[a, k] < fee[k] else 1.0
