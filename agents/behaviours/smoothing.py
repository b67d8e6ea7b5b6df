"""Jumps in a vessel's choices, smoothed over the market's temperature so that some price clears it."""

import math

from ...kernels import subkernel

EDGE = 12.0  # temperatures from its middle at which a smoothed jump is complete
_TAIL = 1.0 / (1.0 + math.exp(EDGE))


@subkernel
def smooth_step(z: float) -> float:
    """Return the logistic function, stretched to reach 0 and 1 so that a vessel can stay in port."""
    if abs(z) >= EDGE:
        return 1.0 if z > 0.0 else 0.0
    return (1.0 / (1.0 + math.exp(-z)) - _TAIL) / (1.0 - 2.0 * _TAIL)


@subkernel
def step_slope(step: float) -> float:
    """Return the slope of `smooth_step` where its value is `step`."""
    if step <= 0.0 or step >= 1.0:
        return 0.0
    logistic = _TAIL + step * (1.0 - 2.0 * _TAIL)
    return logistic * (1.0 - logistic) / (1.0 - 2.0 * _TAIL)


@subkernel
def share_demanded(price: float, ceiling: float, temperature: float) -> tuple[float, float]:
    """Return the share of its catch for which a vessel wants quota, and the slope: all, up to its ceiling."""
    if price <= ceiling:
        return 1.0, 0.0
    width = 5.0 * temperature * (ceiling if ceiling > 0.0 else 1.0)
    if price >= ceiling + width:
        return 0.0, 0.0
    past = (price - ceiling) / width
    return 1.0 - past * past * (3.0 - 2.0 * past), -6.0 * past * (1.0 - past) / width
