"""Copies of a vessel that would want the same quota at any prices, so that one can answer the market for all.

Copies come from `count`, `fleet.scale` and entry. Their holdings may differ, as what a vessel wants does not depend on
what it has.
"""

from typing import Any

import numpy as np

from ...kernels import kernel, subkernel
from ..fleet import owner_shares
from .plans import Plans


@kernel
def find_like_vessels(behaviour: Any) -> None:
    """Fill the plans' `answers_for`. Each vessel is compared with the last copy that answers for itself."""
    plans, fleet = behaviour.plans, behaviour.fleet
    last_copy = np.full(len(fleet.pattern_rows), -1)  # by the row of activity.csv with which it begins
    for v in behaviour.vessels:
        plans.answers_for[v] = 0.0
        if plans.day.needs_quota[v]:
            source = fleet.activities[fleet.vessels[v]["first_activity"]]["source"]
            w = int(last_copy[source])
            if w >= 0 and _have_like_days(plans, v, w) and behaviour.plans_alike(v, w):
                plans.answers_for[v], plans.answers_for[w] = -1.0, plans.answers_for[w] + 1.0
            else:
                last_copy[source] = v


@subkernel
def _have_like_days(plans: Plans, v: int, w: int) -> bool:
    """Return whether two vessels may fish as many days, keep as much of their revenue, and have like metiers."""
    fleet, shares_costs = plans.fleet, plans.day.crew_shares_costs
    vessel, other, own, others = fleet.vessels[v], fleet.vessels[w], fleet.activities_of(v), fleet.activities_of(w)
    alike = len(own) == len(others) and vessel["capacity"] == other["capacity"]
    alike = alike and owner_shares(vessel, shares_costs)[0] == owner_shares(other, shares_costs)[0]
    for a in own:
        alike = alike and _are_like_metiers(plans, a, a - own.start + others.start)
    return alike


@subkernel
def _are_like_metiers(plans: Plans, a: int, b: int) -> bool:
    day, one, other = plans.day, plans.fleet.activities[a], plans.fleet.activities[b]
    alike = day.earnings[a] == day.earnings[b] and day.revenue[a] == day.revenue[b]
    alike = alike and one["habit"] == other["habit"] and one["base_effort"] == other["base_effort"]
    alike = alike and one["other_revenue"] == other["other_revenue"]
    alike = alike and one["other_revenue_decline"] == other["other_revenue_decline"]
    for k in range(len(day.fish_price)):
        alike = alike and day.ceiling[a, k] == day.ceiling[b, k]
        alike = alike and day.believed_catch[a, k] == day.believed_catch[b, k]
        alike = alike and day.forecast_catch[a, k] == day.forecast_catch[b, k]
    return alike
