"""Kernels for backward induction over quota left (Alzorriz et al. 2019, Eqs. 2.2.1-2.2.5).

The grid always has three axes, of `points` each and `step` tonnes apart; an unused axis has one point. It stops at
zero, and expected overshoot is charged as it occurs. A catch is max(0, normal), independent between stocks, so an
expectation over catches is one short convolution along each axis.

Options that differ only in what is discarded share a `choice`: vessels take the best of those, and err only between
choices. The last choice is to stay in port.
"""

import math
from typing import Annotated

import numpy as np

from ....arrays import Floats, Ints
from ....bundles import Bundle
from ....kernels import kernel, long_kernel, subkernel

REACH = 5.5  # standard deviations beyond which a catch is taken never to fall


class Grid(Bundle):
    points: Annotated[Ints, 3]
    step: Annotated[Floats, 3]
    mean: Annotated[Floats, "season", "option", 3]  # of a season's catch
    sd: Annotated[Floats, "season", "option", 3]
    fee: Annotated[Floats, "season", "option", 3]
    reward: Annotated[Floats, "season", "option"]
    choice: Annotated[Ints, "option and port"]
    sigma: float

    value: Annotated[Floats, "season and the end", "point"]  # V
    future: Annotated[Floats, "season", "option", "point"]  # E[next V]


@kernel
def overshoot(left: float, mean: float, sd: float) -> float:
    """Return E[max(0, catch - left)] for a normal catch."""
    gap = mean - left
    if abs(gap) >= REACH * sd:
        return max(gap, 0.0)
    z = gap / sd
    return gap * 0.5 * math.erfc(-z / math.sqrt(2.0)) + sd * math.exp(-0.5 * z * z) / math.sqrt(2.0 * math.pi)


@subkernel
def _fine(left: float, mean: float, sd: float, fee: float) -> float:
    tonnes = overshoot(left, mean, sd)
    return fee * tonnes if tonnes > 0.0 else 0.0


@subkernel
def _chances(points: int, step: float, mean: float, sd: float) -> tuple[Floats, Floats]:
    """Return the chance of falling j steps, and of more than j. A catch between two points is split between them."""
    falls, further = np.zeros(points), np.zeros(points)
    at_least = 1.0
    for j in range(points - 1):
        if (j + 1) * step <= mean - REACH * sd:
            further[j] = 1.0
        else:
            further[j] = (overshoot(j * step, mean, sd) - overshoot((j + 1) * step, mean, sd)) / step
            further[j] = min(max(further[j], 0.0), at_least)
        falls[j], at_least = at_least - further[j], further[j]
    falls[points - 1] = at_least
    return falls, further


@subkernel
def _add(target: Floats, weight: float, source: Floats) -> None:
    for i in range(len(target)):
        target[i] += weight * source[i]


@subkernel
def _after_catch(source: Floats, points: Ints, step: Floats, mean: Floats, sd: Floats, forward: bool) -> Floats:
    """Return E[source(quota left - catch)], or if `forward`, where vessels spread as `source` are after the catch."""
    inner = len(source)
    for axis in range(3):
        block, inner = inner, inner // points[axis]
        if points[axis] == 1 or mean[axis] + sd[axis] == 0.0:
            continue
        falls, further = _chances(points[axis], step[axis], mean[axis], sd[axis])
        possible, deepest = np.flatnonzero(falls), np.count_nonzero(further)
        target = np.zeros(len(source))
        for start in range(0, len(source), block):
            before, after = source[start : start + block], target[start : start + block]
            for j in possible:
                if forward:
                    _add(after[: block - j * inner], falls[j], before[j * inner :])
                else:
                    _add(after[j * inner :], falls[j], before[: block - j * inner])
            for j in range(deepest):  # The catches that would fall off the grid stop at zero.
                for i in range(inner):
                    if forward:
                        after[i] += further[j] * before[j * inner + i]
                    else:
                        after[j * inner + i] += further[j] * before[i]
        source = target
    return source


@subkernel
def _fines(points: Ints, step: Floats, mean: Floats, sd: Floats, fee: Floats) -> Floats:
    """Return the expected fine of each option (option, axis, point)."""
    fines = np.zeros((len(mean), 3, points.max()))
    for option in range(len(mean)):
        for axis in range(3):
            for i in range(points[axis]):
                fines[option, axis, i] = _fine(i * step[axis], mean[option, axis], sd[option, axis], fee[option, axis])
    return fines


@long_kernel
def induct(grid: Grid) -> None:
    """Fill V, which starts as zeros, from the last season to the first: V = max(reward - fine + E[next V])."""
    points, step, mean, sd, fee, reward = grid.points, grid.step, grid.mean, grid.sd, grid.fee, grid.reward
    value, future, (seasons, options) = grid.value, grid.future, reward.shape
    for t in range(seasons - 1, -1, -1):
        _add(value[t], 1.0, value[t + 1])  # in port
        fines = _fines(points, step, mean[t], sd[t], fee[t])
        for o in range(options):
            expected = _after_catch(value[t + 1], points, step, mean[t, o], sd[t, o], False)
            for i in range(points[0]):
                for j in range(points[1]):
                    net, start = reward[t, o] - fines[o, 0, i] - fines[o, 1, j], (i * points[1] + j) * points[2]
                    best, kept, ahead, last = value[t, start:], future[t, o, start:], expected[start:], fines[o, 2]
                    for k in range(points[2]):
                        kept[k] = ahead[k]
                        best[k] = max(best[k], net - last[k] + ahead[k])


@subkernel
def _logit(utility: Floats, choice: Ints, sigma: float, taken: Ints, chance: Floats) -> None:
    """Fill `chance` with exp((U - best U) / sigma) over its sum (Eq. 2.2.5), and `taken` with each choice's option."""
    best = -math.inf
    for o in range(len(utility)):
        if o == 0 or choice[o] != choice[o - 1] or utility[o] > utility[taken[choice[o]]]:
            taken[choice[o]] = o
        best = max(best, utility[o])
    total = 0.0
    for c in range(len(chance)):
        regret = best - utility[taken[c]]
        chance[c] = 1.0 if regret == 0.0 else math.exp(-regret / sigma) if regret < 40.0 * sigma else 0.0
        total += chance[c]
    for c in range(len(chance)):
        chance[c] /= total


@long_kernel
def spread_forward(grid: Grid, mass: Floats) -> tuple[Floats, Floats]:
    """Return the share of vessels that take each option (season, option + 1), and their fines (season, option, axis).

    `mass` is the share of vessels at each point at the start.
    """
    points, step, mean, sd, fee, reward = grid.points, grid.step, grid.mean, grid.sd, grid.fee, grid.reward
    value, future, choice, sigma, (seasons, options) = grid.value, grid.future, grid.choice, grid.sigma, reward.shape
    shares, paid = np.zeros((seasons, options + 1)), np.zeros((seasons, options, 3))
    utility, taken, chance = np.empty(options + 1), np.zeros(choice[-1] + 1, np.int64), np.empty(choice[-1] + 1)
    for t in range(seasons):
        fines, taking = _fines(points, step, mean[t], sd[t], fee[t]), np.zeros((options + 1, len(mass)))
        point = -1
        for i in range(points[0]):
            for j in range(points[1]):
                for k in range(points[2]):
                    point += 1
                    if mass[point] < 1e-14:
                        continue
                    for o in range(options):
                        utility[o] = reward[t, o] - fines[o, 0, i] - fines[o, 1, j] - fines[o, 2, k]
                        utility[o] += future[t, o, point]
                    utility[options] = value[t + 1, point]
                    _logit(utility, choice, sigma, taken, chance)
                    for c in range(len(chance)):
                        o, share = taken[c], chance[c] * mass[point]
                        taking[o, point] = share
                        shares[t, o] += share
                        if o < options and share > 0.0:
                            paid[t, o, 0] += share * fines[o, 0, i]
                            paid[t, o, 1] += share * fines[o, 1, j]
                            paid[t, o, 2] += share * fines[o, 2, k]
        mass = taking[options]
        for o in range(options if t < seasons - 1 else 0):
            _add(mass, 1.0, _after_catch(taking[o], points, step, mean[t, o], sd[t, o], True))
    return shares, paid


@subkernel
def _corners(points: Ints, step: Floats, left: Floats, v: int, corner: Ints, weight: Floats) -> int:
    """Fill the points around a vessel's quota left and their weights in a linear blend; return how many there are."""
    corner[0], weight[0], count, stride = 0, 1.0, 1, 1
    for axis in range(2, -1, -1):
        if points[axis] > 1:
            position = min(max(left[v, axis], 0.0) / step[axis], points[axis] - 1.0)
            below = min(int(position), points[axis] - 2)
            for c in range(count):
                corner[c] += below * stride
                corner[count + c], weight[count + c] = corner[c] + stride, weight[c] * (position - below)
                weight[c] -= weight[count + c]
            count, stride = 2 * count, stride * points[axis]
    return count


@kernel
def place(points: Ints, step: Floats, left: Floats) -> Floats:
    """Return the share of vessels at each point, given their quota `left` (vessel, axis)."""
    mass, corner, weight = np.zeros(points[0] * points[1] * points[2]), np.empty(8, np.int64), np.empty(8)
    for v in range(len(left)):
        for c in range(_corners(points, step, left, v, corner, weight)):
            mass[corner[c]] += weight[c] / len(left)
    return mass


@kernel
def draw_options(grid: Grid, t: int, left: Floats, draws: Floats) -> Ints:
    """Return each vessel's option for season `t`, given its quota `left` (vessel, axis) and a uniform draw."""
    points, step, mean, sd, fee, reward = grid.points, grid.step, grid.mean[t], grid.sd[t], grid.fee[t], grid.reward[t]
    in_port, future, choice, sigma, options = grid.value[t + 1], grid.future[t], grid.choice, grid.sigma, len(reward)
    utility, taken, chance = np.empty(options + 1), np.zeros(choice[-1] + 1, np.int64), np.empty(choice[-1] + 1)
    chosen, corner, weight = np.empty(len(left), np.int64), np.empty(8, np.int64), np.empty(8)
    for v in range(len(left)):
        corners = _corners(points, step, left, v, corner, weight)
        for o in range(options):
            total = reward[o]
            for c in range(corners):
                total += weight[c] * future[o, corner[c]]
            for axis in range(3):
                if max(left[v, axis], 0.0) < mean[o, axis] + REACH * sd[o, axis]:
                    total -= _fine(max(left[v, axis], 0.0), mean[o, axis], sd[o, axis], fee[o, axis])
            utility[o] = total
        utility[options] = 0.0
        for c in range(corners):
            utility[options] += weight[c] * in_port[corner[c]]
        _logit(utility, choice, sigma, taken, chance)
        c, passed = 0, chance[0]
        while passed <= draws[v] and c < len(chance) - 1:
            c += 1
            passed += chance[c]
        chosen[v] = taken[c]
    return chosen


@kernel
def value_at(grid: Grid, t: int, left: Floats) -> Floats:
    """Return each vessel's V at the start of season `t`, given its quota `left` (vessel, axis)."""
    values, corner, weight = np.zeros(len(left)), np.empty(8, np.int64), np.empty(8)
    for v in range(len(left)):
        for c in range(_corners(grid.points, grid.step, left, v, corner, weight)):
            values[v] += weight[c] * grid.value[t, corner[c]]
    return values
