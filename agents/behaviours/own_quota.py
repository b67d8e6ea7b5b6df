"""How a vessel that decides by rule of thumb makes the best of quota that it cannot trade."""

from typing import Any

from ...arrays import Floats, Ints
from ...kernels import kernel, subkernel
from ...market.floor import COLDEST, copy_into
from .market_of_one import earnings_of_plan, find_own_prices, open_own_market
from .plans import UNDECIDED

WORTH_A_CHANGE = 1e-3  # of its earnings: the least by which a plan at its own prices must beat the plan at none


@kernel
def plan_without_trade(behaviour: Any, vessels: Ints, heed_bans: bool) -> None:
    """Fish the best plan that each vessel's quota allows, unless it does not pay the costs that port would save."""
    plans = behaviour.plans
    for v in vessels:
        plans.commitment[v], earnings = UNDECIDED, 0.0
        behaviour.plan_vessel(v, plans.no_prices, COLDEST)
        if plans.sailing[v] > 0.0 and plans.day.needs_quota[v]:
            earnings = _plan_around_quota(behaviour, v, heed_bans)
        else:
            copy_into(plans.prices[v], plans.no_prices)
            if plans.sailing[v] > 0.0:
                earnings = _earnings_at(behaviour, v, plans.no_prices, True)
        copy_into(plans.shadow_prices[v], plans.prices[v])
        if earnings <= plans.avoidable_costs(v):
            for a in plans.fleet.activities_of(v):
                plans.effort[a] = 0.0
        plans.commitment[v] = UNDECIDED


@subkernel
def _plan_around_quota(behaviour: Any, v: int, heed_bans: bool) -> float:
    """Plan at the vessel's own prices, as if sure to sail, and return what that earns.

    A rule such as B.13 is no optimum, so prices can lead to a worse plan than none do, with B.21 alone. The vessel
    takes the better.
    """
    plans, prices = behaviour.plans, behaviour.plans.prices[v]
    unpriced = _earnings_at(behaviour, v, plans.no_prices, True)
    open_own_market(behaviour.floor, plans, v)
    if find_own_prices(behaviour.floor, behaviour, prices):
        priced = _earnings_at(behaviour, v, prices, True)
        if priced > unpriced + WORTH_A_CHANGE * abs(unpriced):
            return priced
    _earnings_at(behaviour, v, plans.no_prices, heed_bans)
    return unpriced


@subkernel
def _earnings_at(behaviour: Any, v: int, prices: Floats, heed_bans: bool) -> float:
    """Plan at `prices` as if sure to sail, stop where quota ends, and return what that earns."""
    behaviour.plans.commitment[v] = 1.0
    behaviour.plan_vessel(v, prices, COLDEST)
    behaviour.plans.stop_where_quota_ends(v, prices, heed_bans)
    return earnings_of_plan(behaviour.plans, v, behaviour.averaging_days(v))
