"""The base-year margins, and the weights, that make the base year a `calibrated` vessel's best plan."""

from typing import Annotated
from weakref import WeakKeyDictionary

import numpy as np

from ...arrays import Flags, Floats
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...stocks.biology import DISCARDED, LANDED, VALUED
from ..base_year import BaseYear
from ..expectations import average_yields
from ..fleet import Fleet, other_revenue_a_day, owner_shares
from ..management.quotas import Quotas

LEAST_MARGIN = 0.05  # of the owner's share of revenue: what stands in for a thinner margin, or a loss


class Calibration(Bundle):
    fleet: Fleet  # as it began
    catchability: Annotated[Floats, "source", "stock"]
    skill: Annotated[Floats, "vessel or none", "stock"]
    lease_price: Annotated[Floats, "stock"]
    in_force: Annotated[Flags, "stock"]  # whether it now has a quota
    on_catch: Annotated[Flags, "stock"]
    crew_shares_costs: bool
    yields: Annotated[Floats, "pattern", 4]  # the base year's mean from one season on

    margin: Annotated[Floats, "season", "activity"]  # m0, over the rest of the base year from each season
    weight: Annotated[Floats, "activity"]  # w
    total_weight: Annotated[Floats, "vessel"]  # W
    pliancy: Annotated[Floats, "activity"]  # b / 2 w

    def __init__(self, fleet: Fleet, base_year: BaseYear, quotas: Quotas, responsiveness: float) -> None:
        self.fleet, self.catchability, self.lease_price = fleet, base_year.catchability, base_year.lease_price
        self.skill = np.ones((0, 0)) if base_year.skill is None else base_year.skill
        self.crew_shares_costs, self.in_force = base_year.crew_shares_costs, quotas.of_stock >= 0
        self.on_catch = base_year.on_catch & self.in_force
        seasons, patterns = base_year.pressure.shape
        self.with_zeros(season=seasons, pattern=patterns, activity=len(fleet.activities), vessel=len(fleet.vessels))
        self._calibrate(base_year.yields, responsiveness)

    @kernel
    def _calibrate(self, yields: Floats, responsiveness: float) -> None:
        """w = b max(m0, 0.05 r0) / responsiveness. Where a metier earned nothing, its costs stand in for r0."""
        for t in range(len(yields)):
            average_yields(yields[t:], self.yields)
            for a in range(len(self.weight)):
                revenue, costs = self._base_day(a)
                self.margin[t, a] = revenue - costs
                if t == 0:
                    scale = max(revenue - costs, LEAST_MARGIN * (revenue if revenue > 0.0 else max(costs, 1.0)))
                    self.weight[a] = self.fleet.activities[a]["base_effort"] * scale / responsiveness
                    self.total_weight[self.fleet.activities[a]["vessel"]] += self.weight[a]
                    self.pliancy[a] = 0.5 * responsiveness / scale

    @subkernel
    def _base_day(self, a: int) -> tuple[float, float]:
        """Return the owner's share of a base-year day's revenue, and its costs, quota at base lease prices included."""
        fleet, activity = self.fleet, self.fleet.activities[a]
        v = activity["vessel"]
        vessel, revenue, leases = fleet.vessels[v], other_revenue_a_day(activity, activity["base_effort"]), 0.0
        for s in range(len(self.lease_price)):
            if self.catchability[activity["source"], s] == 0.0:
                continue
            catchability = self.catchability[activity["source"], s] * (self.skill[v, s] if len(self.skill) else 1.0)
            yields = self.yields[fleet.pattern_of(a, s)]
            revenue += catchability * yields[VALUED] * fleet.prices[vessel["sector"], s]
            if vessel["under_quota"] or not self.in_force[s]:
                counted = yields[LANDED] + (yields[DISCARDED] if self.on_catch[s] else 0.0)
                leases += catchability * counted * self.lease_price[s]
        keeps, bears = owner_shares(vessel, self.crew_shares_costs)
        cost = activity["variable_cost"] + 0.5 * vessel["quadratic_cost"] * fleet.base_days(v)
        return keeps * revenue, bears * cost + leases


_LATEST: WeakKeyDictionary[BaseYear, tuple[object, Calibration]] = WeakKeyDictionary()


def calibrate(fleet: Fleet, base_year: BaseYear, quotas: Quotas, responsiveness: float) -> Calibration:
    """Return the calibration, which the runs of a scenario share. Quotas bear on it only if they had a price."""
    basis = fleet, responsiveness, ((quotas.of_stock >= 0) & (base_year.lease_price != 0.0)).tobytes()
    if (latest := _LATEST.get(base_year)) is None or latest[0] != basis:
        latest = _LATEST[base_year] = basis, Calibration(fleet, base_year, quotas, responsiveness)
    return latest[1]
