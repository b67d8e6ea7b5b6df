"""Demand for quota from a value function: hold the x that maximises V(x) - m x.

V has a step for each further trip that quota allows, so identical vessels would all jump at one price and no price
would clear. They are therefore spread over the grid by a logit of V(x) - m x. As the temperature falls this leaves
only the holdings between which they are indifferent, in the proportions that clear the market.
"""

import math

import numpy as np

from ....arrays import Floats, Ints
from ....kernels import kernel, subkernel


@kernel
def bid(points: Ints, step: Floats, value: Floats, prices: Floats, tau: float) -> tuple[Floats, Floats, Floats]:
    """Return the share of vessels at each point, their mean holding, and its slope in prices, -covariance / tau."""
    mass, best, point = np.empty(len(value)), -math.inf, 0
    useless = 1e-12 * abs(value[-1])
    for i in range(points[0]):
        for j in range(points[1]):
            bill = i * step[0] * prices[0] + j * step[1] * prices[1]
            for k in range(points[2]):
                mass[point] = value[point] - bill - k * step[2] * prices[2]
                # Nobody holds quota that adds nothing, even if it is free.
                if (
                    (i > 0 and value[point] - value[point - points[1] * points[2]] <= useless)
                    or (j > 0 and value[point] - value[point - points[2]] <= useless)
                    or (k > 0 and value[point] - value[point - 1] <= useless)
                ):
                    mass[point] = -math.inf
                best = max(best, mass[point])
                point += 1
    holding, mean, squares, total = np.empty(3), np.zeros(3), np.zeros((3, 3)), 0.0
    for point in range(len(mass)):
        if best - mass[point] > 36.0 * tau:
            mass[point] = 0.0
            continue
        mass[point] = math.exp((mass[point] - best) / tau)
        total += mass[point]
        _holding(points, step, point, holding)
        for a in range(3):
            mean[a] += mass[point] * holding[a]
            for b in range(3):
                squares[a, b] += mass[point] * holding[a] * holding[b]
    for a in range(3):
        for b in range(3):
            squares[a, b] = (mean[a] * mean[b] / total - squares[a, b]) / (total * tau)
    return mass / total, mean / total, squares


@kernel
def share_out(points: Ints, step: Floats, mass: Floats, vessels: int) -> Floats:
    """Return holdings (vessel, axis), from least to most, that are spread as `mass` and add up to exactly its mean."""
    wanted, holding = np.zeros((vessels, 3)), np.empty(3)
    vessel, room = 0, 1.0
    for point in range(len(mass)):
        if mass[point] == 0.0:
            continue
        _holding(points, step, point, holding)
        waiting = mass[point] * vessels
        while waiting > 0.0:
            part = waiting if vessel == vessels - 1 else min(waiting, room)
            for axis in range(3):
                wanted[vessel, axis] += part * holding[axis]
            waiting, room = waiting - part, room - part
            if room <= 0.0 and vessel < vessels - 1:
                vessel, room = vessel + 1, 1.0
    return wanted


@subkernel
def _holding(points: Ints, step: Floats, point: int, out: Floats) -> None:
    out[0] = point // (points[1] * points[2]) * step[0]
    out[1] = point // points[2] % points[1] * step[1]
    out[2] = point % points[2] * step[2]
