"""The conditions for cleared markets, as equations that Newton's method can solve.

Write x for price over fish price, u for the cap on x, and z for excess supply over its scale. A market has cleared when
min(x, max(x - u, z)) = 0. Fischer and Burmeister's phi(a, b) = a + b - sqrt(a^2 + b^2) has the sign of min(a, b) and a
smooth square, so it takes the place of both the min and the max.
"""

import math

from ..kernels import kernel, subkernel
from .floor import TradingFloor, copy_into

ABSURD = 1e12  # times the fish price: where the search gives up on a demand that no price brings down


@subkernel
def _phi(a: float, b: float) -> tuple[float, float, float]:
    """Return phi(a, b) and its two derivatives, in a form that loses no digits when one argument is tiny."""
    norm = math.sqrt(a * a + b * b)
    if norm == 0.0:
        return 0.0, 1.0, 1.0
    value = 2.0 * a * b / (a + b + norm) if a + b > 0.0 else a + b - norm
    return value, 1.0 - a / norm, 1.0 - b / norm


@kernel
def evaluate_residual(floor: TradingFloor) -> float:
    """Fill the trial's residual, phi(x, -phi(u - x, -z)), and its Jacobian in x. Return its gap, and note a record."""
    call, squares = floor.trial, 0.0
    for j in range(len(call.prices)):
        z = call.surplus[j] = (floor.supply[j] - call.demand[j]) / floor.scale[j]
        inner, inner_x, inner_z = z, 0.0, 1.0
        if floor.cap[j] < math.inf:
            inner, inner_x, inner_z = _phi((floor.cap[j] - call.prices[j]) / floor.fish_price[j], -z)
            inner = -inner
        call.residual[j], outer_x, outer = _phi(call.prices[j] / floor.fish_price[j], inner)
        nearest_bound = min(call.prices[j], floor.cap[j] - call.prices[j]) / floor.fish_price[j]
        if floor.demand_is_linear and abs(z) < 0.2 * nearest_bound:  # phi is then nearly z, which one step solves.
            call.residual[j], outer_x, outer, inner_x, inner_z = z, 0.0, 1.0, 0.0, 1.0
        per_tonne = -outer * inner_z / floor.scale[j]
        for k in range(len(call.prices)):
            call.jacobian[j, k] = per_tonne * call.slope[j, k] * floor.fish_price[k]
        # More markets than marginal vessels leave the Jacobian singular, hence the small constant.
        call.jacobian[j, j] += outer_x + outer * inner_x + 1e-12
        squares += call.residual[j] * call.residual[j]
    call.gap = math.sqrt(squares)
    if call.temperature == floor.coldest and call.gap < floor.best_gap:
        floor.best_gap = call.gap
        copy_into(floor.best_prices, call.prices)
        copy_into(floor.best_surplus, call.surplus)
    return call.gap


@kernel
def accept_trial(floor: TradingFloor) -> None:
    """Make the trial the call from which steps are taken."""
    current, trial = floor.current, floor.trial
    current.gap = trial.gap
    for j in range(len(trial.prices)):
        current.prices[j], current.surplus[j] = trial.prices[j], trial.surplus[j]
        current.residual[j] = trial.residual[j]
        for k in range(len(trial.prices)):
            current.jacobian[j, k] = trial.jacobian[j, k]


@kernel
def solve_for_step(floor: TradingFloor, damping: float) -> float:
    """Solve (Jacobian + damping I) step = residual by Gaussian elimination, and return the length of the step."""
    matrix, step, size = floor.elimination, floor.step, len(floor.step)
    for j in range(size):
        step[j] = floor.current.residual[j]
        for k in range(size):
            matrix[j, k] = floor.current.jacobian[j, k]
        matrix[j, j] += damping
    for column in range(size):
        pivot = column
        for j in range(column + 1, size):
            pivot = j if abs(matrix[j, column]) > abs(matrix[pivot, column]) else pivot
        step[column], step[pivot] = step[pivot], step[column]
        for k in range(column, size):
            matrix[column, k], matrix[pivot, k] = matrix[pivot, k], matrix[column, k]
        if matrix[column, column] == 0.0:
            matrix[column, column] = 1e-12
        for j in range(column + 1, size):
            if matrix[j, column] != 0.0:
                factor = matrix[j, column] / matrix[column, column]
                step[j] -= factor * step[column]
                for k in range(column + 1, size):
                    matrix[j, k] -= factor * matrix[column, k]
    squares = 0.0
    for j in range(size - 1, -1, -1):
        for k in range(j + 1, size):
            step[j] -= matrix[j, k] * step[k]
        step[j] /= matrix[j, j]
        squares += step[j] * step[j]
    return math.sqrt(squares)


@kernel
def move_prices(floor: TradingFloor, length: float) -> None:
    """Try `length` of the step, first shortened so that no price moves by more than itself or the fish price."""
    prices, step, fish_price, longest = floor.current.prices, floor.step, floor.fish_price, 1.0
    for j in range(len(prices)):
        longest = max(longest, abs(step[j]) / max(1.0, prices[j] / fish_price[j]))
    for j in range(len(prices)):
        moved = prices[j] - length * step[j] * fish_price[j] / longest
        floor.trial.prices[j] = min(max(moved, 0.0), min(floor.cap[j], ABSURD * fish_price[j]))


@kernel
def assess_step(floor: TradingFloor) -> tuple[float, float, bool]:
    """Return how far the trial moved, its surprise, and whether it went with the flow of excess demand.

    The surprise is the share of the gap by which the residual missed what the Jacobian foretold. A move goes with the
    flow if it set out that way, and turned out much as foretold or has not yet gone past.
    """
    current, trial = floor.current, floor.trial
    distance = missed = along_before = along_after = 0.0
    for j in range(len(trial.prices)):
        foretold = current.residual[j]
        for k in range(len(trial.prices)):
            foretold -= current.jacobian[j, k] * (current.prices[k] - trial.prices[k]) / floor.fish_price[k]
        moved = (current.prices[j] - trial.prices[j]) / floor.fish_price[j]
        distance += moved * moved
        missed += (trial.residual[j] - foretold) * (trial.residual[j] - foretold)
        along_before += moved * current.residual[j]
        along_after += moved * trial.residual[j]
    surprise = math.sqrt(missed) / current.gap
    return math.sqrt(distance), surprise, along_before > 0.0 and (surprise < 0.5 or along_after > 0.0)
