"""Surplus production (Fox 1970)."""

import math

from ..kernels import subkernel


@subkernel
def grow(biomass: float, growth_rate: float, capacity: float, catch: float) -> float:
    """Return next year's biomass: B (1 + r ln(K / B)) - C, and never below zero."""
    if biomass <= 0.0:
        return 0.0
    return max(biomass * (1.0 + growth_rate * (math.log(capacity) - math.log(biomass))) - catch, 0.0)


@subkernel
def exposed(biomass: float, growth_rate: float, capacity: float, mortality: float) -> float:
    """Return the catch for each unit of F: B, or less if F B is more than the stock has to give."""
    available = grow(biomass, growth_rate, capacity, 0.0)
    return biomass if mortality * biomass <= available else available / mortality
