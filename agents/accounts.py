"""Each vessel's accounts for a year (Briton et al. 2023)."""

import math
from typing import Any

import numpy as np
from numba import njit
from numba.extending import register_jitable

from ..stocks.biology import Floats, Records
from .fishing import Catches
from .fleet import RECURSIVE, Fleet
from .quotas import Quotas
from .settings import AccountSettings

FIGURES = 15


class _Figure:
    """A row of the accounts."""

    def __init__(self, row: int) -> None:
        self.row = row

    def __get__(self, accounts: "Accounts", owner: type) -> Floats:
        return accounts.figures[self.row]


class Accounts:
    """`figures` has a row for each of these, in the order of the `vessels` table, and a column for each vessel."""

    effort, revenue, lease_income, profit = map(_Figure, range(4))
    variable_costs, fixed_costs, capital_costs, wages, fees, fixed_lease_costs = map(_Figure, range(4, 10))
    gos, nos, fte, wage_per_fte, boats = map(_Figure, range(10, FIGURES))

    def __init__(self, figures: Floats) -> None:
        self.figures = figures


def settle(
    fleet: Fleet, catches: Catches, quotas: Quotas, price_level: Floats, lease_income: Floats, settings: AccountSettings
) -> Accounts:
    """Return the accounts of the year just fished.

    Gross and net operating surplus charge every tonne landed at its lease price, as if the vessel held no quota.
    Profit is the owner's real result, with what it paid and earned in the lease market.
    """
    figures = np.empty((FIGURES, len(fleet.vessels)))
    _settle(
        fleet.vessels, fleet.activities, fleet.effort, catches.value.dot(price_level), lease_income,
        catches.landings.dot(quotas.fixed_lease_price), catches.lease_value, quotas.landed, quotas.left, quotas.fee,
        settings.crew_system == "return", settings.idle_vessels_pay, settings.days_per_fte, figures,
    )  # fmt: skip
    return Accounts(figures)


@register_jitable
def other_revenue(activities: Records, days: Any) -> Any:
    """Return the revenue from species outside the model (Pascoe et al. 2020, Eq. 17), of one activity or of many."""
    return days * np.maximum(activities["other_revenue"] - activities["other_revenue_decline"] * days, 0.0)


@njit(cache=True)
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
