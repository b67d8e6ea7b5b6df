"""What each vessel's catch of a quota is like, by which the ladder prices a discard and a margin of safety."""

import math

from ...arrays import Ints
from ...kernels import kernel, subkernel
from ...stocks.biology import SPREAD, VALUED
from ..behaviours.plans import Plans
from ..fleet import owner_shares
from .ladder import Ladder


@kernel
def summarise_usual_catch(ladder: Ladder, vessels: Ints, heeds_risk: bool) -> None:
    """Fill the ladder's figures of the vessels' catch, once their days are valued. Metiers count by habit."""
    day, fleet, quotas = ladder.plans.day, ladder.plans.fleet, ladder.plans.quotas
    for v in vessels:
        for k in ladder.own_quotas[v, : ladder.own_count[v]]:
            tonnes, value = _usual_day(ladder.plans, v, k)
            ladder.fish_value[v, k] = 0.0 if day.discards_earn else value
            ladder.usual_catch[v, k] = tonnes * max(fleet.base_days(v), 1.0)
            ceiling = quotas.fee[k] if quotas.banned[k] else min(ladder.fish_value[v, k], quotas.fee[k])
            ladder.catch_cv[v, k] = 0.0
            if heeds_risk and tonnes > 0.0:
                loss = _usual_earnings(ladder.plans, v, k) / tonnes if quotas.stops_fishing[k] else ceiling
                ladder.uncovered_cost[v, k] = loss
                ladder.catch_cv[v, k] = _usual_spread(ladder.plans, v, k) / tonnes if loss > 0.0 else 0.0
            if quotas.banned[k] and not quotas.stops_fishing[k]:  # A de minimis spares part of the fee.
                for a in fleet.activities_of(v):
                    day.ceiling[a, k] = ceiling - ladder.terms[k]["de_minimis"] * max(ceiling - value, 0.0)


@subkernel
def _usual_pressure(plans: Plans, a: int, r: int) -> float:
    return (plans.fleet.activities[a]["habit"] + 1e-9) * plans.day.rates.catchability[r]


@subkernel
def _usual_day(plans: Plans, v: int, k: int) -> tuple[float, float]:
    """Return a day's tonnes of a quota, and the owner's share of their price."""
    day, quotas, yields, vessel = plans.day, plans.quotas, plans.expectations.mean_yields, plans.fleet.vessels[v]
    tonnes = value = 0.0
    for a in plans.fleet.activities_of(v):
        for r in day.rates.under_quota(a):
            s, g, pressure = day.rates.stock[r], day.rates.pattern[r], _usual_pressure(plans, a, r)
            if quotas.of_stock[s] == k:
                tonnes += pressure * quotas.counted_tonnes(s, yields, g)
                value += pressure * yields[g, VALUED] * day.expected_price(vessel["sector"], s)
    return tonnes, owner_shares(vessel, day.crew_shares_costs)[0] * value / tonnes if tonnes > 0.0 else 0.0


@subkernel
def _usual_earnings(plans: Plans, v: int, k: int) -> float:
    """Return the part of a day's earnings that would end with a quota."""
    day, earnings = plans.day, 0.0
    for a in plans.fleet.activities_of(v):
        if day.forecast_catch[a, k] > 0.0:
            earnings += plans.fleet.activities[a]["habit"] * max(day.earnings[a], 0.05 * day.revenue[a])
    return earnings


@subkernel
def _usual_spread(plans: Plans, v: int, k: int) -> float:
    """Return the standard deviation of a day's tonnes, averaged over the rest of the year. Luck is drawn by stock."""
    rates, quotas, yields, variance = plans.day.rates, plans.quotas, plans.expectations.mean_yields, 0.0
    for s in range(len(quotas.of_stock)):
        spread = 0.0
        for a in plans.fleet.activities_of(v) if quotas.of_stock[s] == k else range(0):
            for r in rates.under_quota(a):
                if rates.stock[r] == s:
                    g = rates.pattern[r]
                    spread += _usual_pressure(plans, a, r) * quotas.counted_tonnes(s, yields, g) * yields[g, SPREAD]
        variance += spread * spread
    return math.sqrt(variance / plans.expectations.seasons_left)
