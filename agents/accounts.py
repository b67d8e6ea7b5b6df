"""Each vessel's accounts for a year (Briton et al. 2023)."""

from typing import NamedTuple

import numpy as np

from ..stocks.biology import Floats
from .fishing import Catches
from .fleet import RECURSIVE, Fleet
from .quotas import Quotas
from .settings import AccountSettings


class Accounts(NamedTuple):
    """Arrays by vessel, in the order of the columns of the `vessels` table."""

    effort: Floats
    revenue: Floats
    lease_income: Floats
    profit: Floats
    variable_costs: Floats
    fixed_costs: Floats
    capital_costs: Floats
    wages: Floats
    fees: Floats
    fixed_lease_costs: Floats
    gos: Floats
    nos: Floats
    fte: Floats
    wage_per_fte: Floats
    boats: Floats


def settle(
    fleet: Fleet, catches: Catches, quotas: Quotas, price_level: Floats, lease_income: Floats, settings: AccountSettings
) -> Accounts:
    """Return the accounts of the year just fished.

    Gross and net operating surplus charge every tonne landed at its lease price, as if the vessel held no quota.
    Profit is the owner's real result, with what it paid and earned in the lease market.
    """
    vessels, activities, days = fleet.vessels, fleet.activities, fleet.effort
    effort = fleet.by_vessel(days)
    other_species = days * np.maximum(activities["other_revenue"] - activities["other_revenue_decline"] * days, 0.0)
    revenue = catches.value @ price_level + fleet.by_vessel(other_species)
    variable = fleet.by_vessel(activities["variable_cost"] * days) + 0.5 * vessels["quadratic_cost"] * effort**2
    variable += vessels["marketing_share"] * revenue
    shared = revenue if settings.crew_system == "revenue" else np.maximum(revenue - variable, 0.0)
    wages = vessels["crew_share"] * shared

    boats = (effort > 0.0).astype(float)
    paying = np.ones(len(effort)) if settings.idle_vessels_pay else boats.copy()
    if (recursive := vessels["behaviour"] == RECURSIVE).any():
        base_days = fleet.by_vessel(activities["base_effort"])
        np.divide(effort, base_days, out=boats, where=recursive & (base_days > 0.0))
        paying[recursive] = boats[recursive]
    fixed, capital = paying * vessels["fixed_cost"], paying * vessels["capital_cost"]

    overshoot = np.where(np.isfinite(quotas.fee), np.maximum(-quotas.left, 0.0), 0.0)
    fees = overshoot @ np.where(np.isfinite(quotas.fee), quotas.fee, 0.0)
    lease_value = (catches.lease_value * (1.0 - overshoot / np.maximum(quotas.landed, 1e-300))).sum(axis=1)
    fixed_lease = catches.landings @ quotas.fixed_lease_price

    operating = revenue - wages - variable - fixed - fees - fixed_lease
    gos, fte = operating - lease_value, vessels["crew"] * effort / settings.days_per_fte
    wage_per_fte = np.divide(wages, fte, out=np.zeros(len(fte)), where=fte > 0.0)
    return Accounts(
        effort, revenue, lease_income, operating - capital + lease_income, variable, fixed, capital, wages, fees,
        fixed_lease, gos, gos - capital, fte, wage_per_fte, boats,
    )  # fmt: skip
