"""One season of one stock, of whatever kind: its mortality, what fishing yields, and what is left.

Every array here but `pressure`, `selectivity` and `yields` holds that stock's cells alone.
"""

import math
from typing import Any

from ..arrays import Floats, Records
from ..kernels import subkernel
from . import age, fox, seasonal
from .biology import AGE, DISCARDED, FOX, LANDED, SEASONAL, SPREAD, VALUED


@subkernel
def fishing_mortality(
    stock: Any, cells: Records, selectivity: Floats, pressure: Floats, other_scale: float, out: Floats
) -> None:
    """Fill `out` with each cell's F: the modelled vessels' (B.2), and `other_scale` times other fleets' base F."""
    for cell in range(len(cells)):
        out[cell] = other_scale * cells[cell]["other_mortality"]
    for pattern in range(stock["first_pattern"], stock["end_pattern"]):
        own_pressure = pressure[pattern]
        for cell in range(len(cells)):
            out[cell] += own_pressure * selectivity[pattern, cell]


@subkernel
def exposure(stock: Any, cells: Records, numbers: Floats, mortality: Floats, seasons: int, out: Floats) -> None:
    """Fill `out` with each cell's catch in numbers for each unit of F."""
    for cell in range(len(cells)):
        natural = cells[cell]["natural_mortality"] / seasons
        if stock["model"] == AGE:
            out[cell] = age.exposed(numbers[cell], natural + mortality[cell])
        elif stock["model"] == SEASONAL:
            out[cell] = seasonal.exposed(numbers[cell], natural, mortality[cell])
        elif stock["model"] == FOX:
            growth_rate = stock["growth_rate"] / seasons
            out[cell] = fox.exposed(numbers[cell], growth_rate, stock["carrying_capacity"], mortality[cell])
        else:
            out[cell] = numbers[cell]


@subkernel
def pattern_yields(stock: Any, weights: Records, selectivity: Floats, exposed: Floats, yields: Floats) -> None:
    """Fill the stock's rows of `yields` with what a unit of pressure on each pattern catches (B.22-B.24).

    Each cell's catch varies independently, so their variances add (Alzorriz et al. 2019, after Eq. 2.1.5).
    """
    for pattern in range(stock["first_pattern"], stock["end_pattern"]):
        landed = discarded = valued = squares = 0.0
        for cell in range(len(weights)):
            caught = selectivity[pattern, cell] * exposed[cell]
            landed += caught * weights[cell]["landed"]
            discarded += caught * weights[cell]["discarded"]
            valued += caught * weights[cell]["valued"]
        for cell in range(len(weights) if stock["catch_cv"] > 0.0 else 0):
            squares += (selectivity[pattern, cell] * exposed[cell] * weights[cell]["landed"]) ** 2
        yields[pattern, LANDED] = landed
        yields[pattern, DISCARDED] = discarded
        yields[pattern, VALUED] = valued
        yields[pattern, SPREAD] = stock["catch_cv"] * math.sqrt(squares) / landed if squares > 0.0 else 0.0


@subkernel
def survive(stock: Any, cells: Records, numbers: Floats, mortality: Floats, seasons: int) -> None:
    """Advance `numbers` to the start of the next season, if nothing is discarded but at age."""
    for cell in range(len(cells)):
        numbers[cell] = survivors(stock, cells[cell], numbers[cell], mortality[cell], cells[cell]["released"], seasons)
    if stock["model"] == SEASONAL:
        seasonal.migrate(numbers, stock["ages"], stock["migration"])


@subkernel
def survivors(stock: Any, cell: Any, numbers: float, mortality: float, released: float, seasons: int) -> float:
    """Return what a season leaves of a cell, if the share `released` of its catch lives. A static one loses none."""
    natural = cell["natural_mortality"] / seasons
    if stock["model"] == AGE:
        return numbers * math.exp(-natural - age.lethal_mortality(mortality, released))
    if stock["model"] == SEASONAL:
        caught = mortality * seasonal.exposed(numbers, natural, mortality)
        return seasonal.survive(numbers, natural, mortality) + released * caught
    if stock["model"] == FOX:
        growth_rate, capacity = stock["growth_rate"] / seasons, stock["carrying_capacity"]
        caught = mortality * fox.exposed(numbers, growth_rate, capacity, mortality) if released > 0.0 else 0.0
        return fox.grow(numbers, growth_rate, capacity, mortality * numbers) + released * caught
    return numbers
