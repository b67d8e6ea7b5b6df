"""A vessel that cannot trade is a market of one: it finds its own shadow prices by the auctioneer's own search."""

import numpy as np

from ...arrays import Floats
from ...kernels import kernel, subkernel
from ...market.auction import find_prices, is_scarce
from ...market.floor import Bidders, TradingFloor, copy_into
from ..fleet import other_revenue_a_day, owner_shares
from .plans import Plans

ROUNDS = 1000
TOLERANCE = 1e-4  # The search ends a thousand times nearer than this.


def own_floor(plans: Plans, is_needed: bool = True) -> TradingFloor:
    """Return a floor that vessels can use in turn."""
    return _new_floor(len(plans.quotas.names)) if is_needed and plans.quotas.names else _EMPTY_FLOOR


def _new_floor(quotas: int) -> TradingFloor:
    floor = TradingFloor("own", np.zeros(1, np.int64), quotas)
    floor.tolerance = TOLERANCE
    return floor


_EMPTY_FLOOR = _new_floor(0)


@kernel
def open_own_market(floor: TradingFloor, plans: Plans, v: int) -> None:
    """The supply is the vessel's unused quota, and no price passes the most that going without would cost it."""
    day = plans.day
    floor.vessels[0], floor.calls = v, 0
    floor.set_fish_prices(day.fish_price)
    for k in range(len(floor.prices)):
        floor.supply[k], floor.cap[k] = max(plans.quotas.unused(v, k), 0.0), 0.0
        for a in plans.fleet.activities_of(v):
            if day.forecast_catch[a, k] > 0.0:
                floor.cap[k] = max(floor.cap[k], day.ceiling[a, k])


@subkernel
def find_own_prices(floor: TradingFloor, bidder: Bidders, prices: Floats) -> bool:
    """Move `prices` to where the vessel on the floor wants what it holds, and return whether any quota is scarce."""
    scarce = is_scarce(floor, bidder)
    if scarce:
        copy_into(floor.prices, prices)
        find_prices(floor, bidder, ROUNDS)
    copy_into(prices, floor.prices)
    return scarce


@subkernel
def gross_earnings(plans: Plans, v: int, averaging_days: float) -> float:
    """Return what the vessel's plan earns before the cost of any quota.

    A day's earnings suppose a year of `averaging_days`. Here other revenue and rising costs are those of the plan.
    """
    day, fleet, vessel = plans.day, plans.fleet, plans.fleet.vessels[v]
    keeps, bears = owner_shares(vessel, day.crew_shares_costs)
    days = fleet.total(v, plans.effort)
    earnings = 0.5 * bears * vessel["quadratic_cost"] * days * (averaging_days - fleet.total(v, fleet.effort) - days)
    for a in fleet.activities_of(v):
        other = other_revenue_a_day(fleet.activities[a], fleet.effort[a] + plans.effort[a])
        earnings += plans.effort[a] * (day.earnings[a] + keeps * (other - day.other_revenue[a]))
    return earnings


@kernel
def earnings_of_plan(plans: Plans, v: int, averaging_days: float) -> float:
    """Return what it earns with the quota that the vessel holds, less what the catch beyond that costs."""
    day, earnings = plans.day, gross_earnings(plans, v, averaging_days)
    for k in range(len(day.fish_price)):
        tonnes = plans.planned_catch(v, k)
        beyond = tonnes - max(plans.quotas.unused(v, k), 0.0)
        if beyond > 0.0 and not plans.quotas.stops_fishing[k]:
            for a in plans.fleet.activities_of(v):
                earnings -= plans.effort[a] * day.believed_catch[a, k] * day.ceiling[a, k] * beyond / tonnes
    return earnings
