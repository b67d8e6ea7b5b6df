"""The conditions for cleared markets, as equations that Newton's method can solve.

Write x for price over fish price, u for the cap on x, and z for excess supply over its scale. A market has cleared when
min(x, max(x - u, z)) = 0. Fischer and Burmeister's phi(a, b) = a + b - sqrt(a^2 + b^2) has the sign of min(a, b) and a
smooth square, so it takes the place of both the min and the max.
"""

import math

from numba import njit
from numba.extending import register_jitable

from ..stocks.biology import Floats

ABSURD = 1e12  # times the fish price: where the search gives up on a demand that no price brings down


@register_jitable
def _phi(a: float, b: float) -> tuple[float, float, float]:
    """Return phi(a, b) and its two derivatives, in a form that loses no digits when one argument is tiny."""
    norm = math.hypot(a, b)
    if norm == 0.0:
        return 0.0, 1.0, 1.0
    value = 2.0 * a * b / (a + b + norm) if a + b > 0.0 else a + b - norm
    return value, 1.0 - a / norm, 1.0 - b / norm


@njit(cache=True)
def linearise(
    prices: Floats, supply: Floats, scale: Floats, fish_price: Floats, cap: Floats, answer: Floats, residual: Floats
) -> float:
    """Fill `residual` with phi(x, -phi(u - x, -z)), and return its length.

    `answer` comes with demand in its first row and the slope of demand in the others. It is left with z and the
    residual's Jacobian in x.
    """
    squares = 0.0
    for j in range(len(prices)):
        z = answer[0, j] = (supply[j] - answer[0, j]) / scale[j]
        inner, inner_x, inner_z = z, 0.0, 1.0
        if cap[j] < math.inf:
            inner, inner_x, inner_z = _phi((cap[j] - prices[j]) / fish_price[j], -z)
            inner = -inner
        residual[j], outer_x, outer = _phi(prices[j] / fish_price[j], inner)
        for k in range(len(prices)):
            answer[1 + j, k] *= -outer * inner_z * fish_price[k] / scale[j]
        # More markets than marginal vessels leave the Jacobian singular, hence the small constant.
        answer[1 + j, j] += outer_x + outer * inner_x + 1e-12
        squares += residual[j] ** 2
    return math.sqrt(squares)


@njit(cache=True)
def move(prices: Floats, step: Floats, length: float, fish_price: Floats, cap: Floats) -> None:
    """Take `length` of a step in x, first shortened so that no price moves by more than itself or the fish price."""
    longest = 1.0
    for j in range(len(prices)):
        longest = max(longest, abs(step[j]) / max(1.0, prices[j] / fish_price[j]))
    for j in range(len(prices)):
        prices[j] = min(
            max(prices[j] - length * step[j] * fish_price[j] / longest, 0.0), cap[j], ABSURD * fish_price[j]
        )


@njit(cache=True)
def snap(prices: Floats, excess: Floats, fish_price: Floats, cap: Floats, precision: float) -> None:
    """Put prices that are within rounding of zero or their cap exactly there."""
    for j in range(len(prices)):
        if excess[j] > precision and prices[j] < 10.0 * precision * fish_price[j]:
            prices[j] = 0.0
        elif excess[j] < -precision and cap[j] - prices[j] < 10.0 * precision * fish_price[j]:
            prices[j] = cap[j]
