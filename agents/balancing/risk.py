"""Holding quota for a catch that is not yet known."""

import math

from ...kernels import subkernel

RAREST = 1e-4  # chance of running out, below which a vessel would not lease more even if quota were free


@subkernel
def margin_of_safety(price: float, loss: float, cv: float, stops_fishing: bool) -> tuple[float, float, float, float]:
    """Return what a planned tonne costs, the tonnes held for it, and the slopes of both in the `price` of quota.

    The vessel holds 1 + cv z, where P(catch > quota held) = 1 - Phi(z) = price / loss, and `loss` is what an uncovered
    tonne costs it. A planned tonne then costs price + loss cv phi(z), but no more than it would with no quota at all.
    Where running out stops it fishing, it would be pointless to plan more than it holds, so z is at least zero.
    """
    chance = RAREST + (1.0 - 2.0 * RAREST) * price / loss
    most = 0.5 if stops_fishing else 1.0 - RAREST
    z, by_price = _upper_quantile(min(chance, most)), (1.0 - 2.0 * RAREST) if chance < most else 0.0
    cost, cost_slope = price + loss * cv * (_density(z) - _density(_upper_quantile(RAREST))), 1.0 + cv * z * by_price
    if cost > loss and not stops_fishing:
        cost, cost_slope = (loss, 0.0) if price < loss else (price, 1.0)
    if cv * z <= -1.0:
        return cost, 0.0, cost_slope, 0.0
    return cost, 1.0 + cv * z, cost_slope, -cv * by_price / (loss * _density(z))


@subkernel
def _density(z: float) -> float:
    return math.exp(-0.5 * z * z) / math.sqrt(2.0 * math.pi)


@subkernel
def _upper_quantile(chance: float) -> float:
    """Return the z that a standard normal passes with this `chance`, by Halley's method from Tukey's approximation."""
    z = 4.91 * ((1.0 - chance) ** 0.14 - chance**0.14)
    for _ in range(3):
        step = (0.5 * math.erfc(z / math.sqrt(2.0)) - chance) / _density(z)
        z += step / (1.0 - 0.5 * z * step)
    return z
