"""What held each vessel's effort back: its capacity, profit, or a choke quota."""

import math

import numpy as np
from numba import njit

from ..stocks.biology import Floats, Ints

CAPACITY, PROFIT = -2, -1
NEARLY = 0.995  # Plans rest on a forecast of catch rates, so days can fall a little short of them by chance.
TRIFLE = 2e-3  # of the fish price: a lease price that puts nobody off


def limit_names(quotas: list[str]) -> list[str]:
    """Return the names that the codes of `find_limits` index."""
    return [*quotas, "capacity", "profit"]


@njit(cache=True)
def find_limits(
    effort: Floats, most: Floats, free_effort: Floats, free_need: Floats, fish_price: Floats,
    held: Floats, caught: Floats, lease_price: Floats,
) -> Ints:  # fmt: skip
    """Return for each vessel CAPACITY, PROFIT or a quota, by comparing its year with one of free, unlimited quota.

    If it fished less than it then would, the choke is the quota with the largest lease bill. If none cost anything, it
    is the quota that ran out last, since the vessel fished on past the others; failing that, the one nearest its end.
    Of several that it used up exactly, each in its own metiers, it is the one that fell furthest short of its needs.
    """
    limits = np.full(len(effort), PROFIT)
    for v in range(len(effort)):
        if effort[v] >= NEARLY * most[v]:
            limits[v] = CAPACITY
        elif effort[v] < NEARLY * free_effort[v]:
            dearest, nearest = 0.0, math.inf
            for k in range(len(fish_price)):
                bill = free_need[v, k] * lease_price[v, k]
                if bill > dearest and lease_price[v, k] > TRIFLE * fish_price[k]:
                    limits[v], dearest = k, bill
                elif dearest == 0.0 and free_need[v, k] > max(held[v, k], 0.0):
                    uptake = caught[v, k] / held[v, k] if held[v, k] > 0.0 else 1.0 + 1e6 * (caught[v, k] > 0.0)
                    distance = abs(uptake - 1.0) if uptake >= 1.0 - 1e-6 else 1e9 - uptake
                    if distance <= 1e-6:
                        distance = 1e-6 * held[v, k] / free_need[v, k]
                    if distance < nearest:
                        limits[v], nearest = k, distance
    return limits
