"""Each vessel's accounts for a year (Briton et al. 2023)."""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable

from ..stocks.biology import Floats, Records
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
    figures = np.empty((len(Accounts._fields), len(fleet.vessels)))
    _settle(
        fleet.vessels, fleet.activities, fleet.effort, catches.value @ price_level, lease_income,
        catches.landings @ quotas.fixed_lease_price, catches.lease_value, quotas.landed, quotas.left, quotas.fee,
        settings.crew_system == "return", settings.idle_vessels_pay, settings.days_per_fte, figures,
    )  # fmt: skip
    return Accounts(*figures)


@register_jitable
def other_revenue(activities: Records, days: Any) -> Any:
    """Return the revenue from species outside the model (Pascoe et al. 2020, Eq. 17), of one activity or of many."""
    return days * np.maximum(activities["other_revenue"] - activities["other_revenue_decline"] * days, 0.0)


@njit(cache=True, error_model="numpy")
def _settle(
    vessels: Records, activities: Records, days: Floats, sales: Floats, lease_income: Floats,
    fixed_lease: Floats, lease_value: Floats, landed: Floats, left: Floats, fee: Floats,
    crew_shares_costs: bool, idle_vessels_pay: bool, days_per_fte: float, figures: Floats,
) -> None:  # fmt: skip
    for v, vessel in enumerate(vessels):
        effort = base_effort = variable = fees = lease = 0.0
        revenue = sales[v]
        for a in range(vessel["first_activity"], vessel["end_activity"]):
            activity = activities[a]
            effort, base_effort = effort + days[a], base_effort + activity["base_effort"]
            revenue += other_revenue(activity, days[a])
            variable += days[a] * activity["variable_cost"]
        variable += 0.5 * vessel["quadratic_cost"] * effort * effort + vessel["marketing_share"] * revenue
        wages = vessel["crew_share"] * (max(revenue - variable, 0.0) if crew_shares_costs else revenue)

        boats = 1.0 if effort > 0.0 else 0.0
        paying = 1.0 if idle_vessels_pay else boats
        if vessel["behaviour"] == RECURSIVE:
            paying = boats = effort / base_effort if base_effort > 0.0 else boats
        fixed, capital = paying * vessel["fixed_cost"], paying * vessel["capital_cost"]

        for k in range(len(fee)):  # A tonne pays the lease price or the fee, not both.
            lease += lease_value[v, k]
            if left[v, k] < 0.0 and fee[k] < math.inf and landed[v, k] > 0.0:
                fees -= left[v, k] * fee[k]
                lease += lease_value[v, k] * left[v, k] / landed[v, k]

        operating = revenue - wages - variable - fixed - fees - fixed_lease[v]
        gos, fte = operating - lease, vessel["crew"] * effort / days_per_fte
        row = (
            effort, revenue, lease_income[v], operating - capital + lease_income[v], variable, fixed, capital, wages,
            fees, fixed_lease[v], gos, gos - capital, fte, wages / fte if fte > 0.0 else 0.0, boats,
        )  # fmt: skip
        for column in range(len(row)):
            figures[column, v] = row[column]
