"""Effort by metier that maximises this year's profit, within reach of last year's (Pascoe et al. 2020).

Each vessel-metier pair decides alone, with its own part of the vessel's quota. It stands for a number of boats that
follows its effort, so fixed costs are costs a day. One vessel for each metier gives the paper's model.
"""

import math

import numpy as np
from numba import njit

from ..market.floor import COLDEST
from ..stocks.biology import Floats, Ints
from .behaviour import EDGE, Behaviour, smooth_step
from .outlook import Outlook


class Recursive(Behaviour):
    def expect(self, outlook: Outlook, prices: Floats) -> None:
        super().expect(outlook, prices)
        fleet, change = self.fleet, self.settings.effort_change
        vessel, last = fleet.activities["vessel"], fleet.last_effort
        vessels, base_days = fleet.vessels, fleet.by_vessel(fleet.activities["base_effort"])
        overhead = (vessels["fixed_cost"] + vessels["capital_cost"]) / np.maximum(base_days, 1e-300)
        keeps = 1.0 - vessels["crew_share"] - vessels["marketing_share"]
        if outlook.crew_shares_costs:
            keeps = keeps + vessels["crew_share"] * vessels["marketing_share"]
        self.own = fleet.activities_of(self.rows)
        # Other species bring a E - b E^2 (Eq. 17). The margin holds their average at last year's effort, a - b E.
        self.curvature = 2.0 * keeps[vessel] * fleet.activities["other_revenue_decline"]
        self.overhead = overhead[vessel] + 0.5 * self.curvature * last
        self.reach = np.stack([last, (1.0 - change) * last, (1.0 + change) * last], axis=1) - fleet.effort[:, None]
        self.stiffness = np.divide(outlook.day.revenue, change * last, out=np.zeros_like(last), where=last > 0)

    def most_effort(self) -> Floats:
        return (1.0 + self.settings.effort_change) * self.fleet.by_vessel(self.fleet.last_effort)[self.rows]

    def plan(self, prices: Floats, temperature: float) -> None:
        self._margins(prices)
        day, plans = self.outlook.day, self.plans
        terms = (self.reach, self.overhead, self.curvature + temperature * self.stiffness, day.revenue, day.earnings)
        _plan(self.own, *terms, temperature, *plans[:4])
        plans.priority[self.rows] = self.fleet.by_vessel(plans.habit * (plans.margin - self.overhead))[self.rows]

    def choose(self, prices: Floats, heed_bans: bool = False) -> None:
        """Bans bind metier by metier here, which the check at sea cannot see."""
        super().choose(prices, heed_bans=True)

    def mind_quota(self, prices: Floats, left: Floats, ceiling: Floats) -> None:
        fleet, day, plans, quotas = self.fleet, self.outlook.day, self.plans, self.outlook.quotas
        vessel = fleet.activities["vessel"]
        if self.outlook.trading:  # Quota goes to the metier for which it was leased.
            claim = plans.effort[:, np.newaxis] * day.needed
        else:
            claim = (quotas.metier_shares * quotas.shares[vessel] * quotas.vessel_tac) @ quotas.covers
        claims = fleet.by_vessel(claim)[vessel]
        share = np.divide(claim, claims, out=np.zeros_like(claim), where=claims > 0)
        terms = (self.reach, self.overhead, self.curvature + COLDEST * self.stiffness, day.revenue, day.earnings)
        own_left = share * np.maximum(left, 0.0)[vessel]
        _mind_quota(
            self.own, *terms, plans.margin, day.needed, ceiling, quotas.fee, prices, own_left, plans.effort, plans.kept
        )


@njit(cache=True)
def _best_days(gain: float, curvature: float, reach: Floats) -> float:
    """Return the days at which a further one gains nothing, within the bounds. `reach` is last, least and most."""
    days = reach[0] + gain / curvature if curvature > 0.0 else reach[1]
    return max(min(max(days, reach[1]), reach[2]), 0.0)


@njit(cache=True)
def _plan(
    own: Ints, reach: Floats, overhead: Floats, curvature: Floats, revenue: Floats, earnings: Floats,
    temperature: float, margin: Floats, exposure: Floats, effort: Floats, response: Floats,
) -> None:  # fmt: skip
    """The lower bound gives way only when quota costs more than the whole catch fetches, or no market could clear."""
    for a in own:
        days = _best_days(margin[a] - overhead[a], curvature[a], reach[a])
        going, going_slope, tau = 1.0, 0.0, temperature * max(revenue[a], 1e-300)
        if earnings[a] - margin[a] > revenue[a]:
            going, going_slope = smooth_step((revenue[a] - earnings[a] + margin[a]) / tau + EDGE)
        days_slope = 1.0 / curvature[a] if max(reach[a, 1], 0.0) < days < reach[a, 2] else 0.0
        effort[a] = going * days
        for k in range(exposure.shape[1]):
            response[a, k] = -exposure[a, k] * (going * days_slope + days * going_slope / tau)


@njit(cache=True)
def _mind_quota(
    own: Ints, reach: Floats, overhead: Floats, curvature: Floats, revenue: Floats, earnings: Floats,
    margin: Floats, needed: Floats, ceiling: Floats, fee: Floats, prices: Floats, left: Floats,
    effort: Floats, kept: Floats,
) -> None:  # fmt: skip
    """Maximise the kinked profit of Eqs. 10-13, and discard what the metier has no quota for (Eq. 10a)."""
    kink = np.empty(len(prices))
    for a in own:
        for k in range(len(prices)):
            kink[k] = left[a, k] / needed[a, k] if needed[a, k] > 0.0 else math.inf
        for k in range(len(prices)):
            if kink[k] < effort[a]:
                beyond = margin[a]
                for j in range(len(prices)):
                    if kink[j] <= kink[k]:
                        beyond -= needed[a, j] * max(ceiling[a, j] - prices[j], 0.0)
                ruinous = beyond < margin[a] and earnings[a] - beyond > revenue[a] * (1.0 + 1e-9)
                days = 0.0 if ruinous else _best_days(beyond - overhead[a], curvature[a], reach[a])
                effort[a] = min(effort[a], max(kink[k], days))
        for k in range(len(prices)):
            kept[a, k] = kink[k] / effort[a] if kink[k] < effort[a] and ceiling[a, k] < fee[k] else 1.0
