"""Stocks at age and sex (IAM supplement, B.1 and B.22)."""

import math
from typing import Any

from ..arrays import Floats
from ..kernels import subkernel


@subkernel
def exposed(numbers: float, total_mortality: float) -> float:
    """Return the catch in numbers for each unit of F, by Baranov: N (1 - exp(-Z)) / Z."""
    if total_mortality <= 0.0:
        return numbers
    return -numbers * math.expm1(-total_mortality) / total_mortality


@subkernel
def lethal_mortality(mortality: float, released: float) -> float:
    """Return the F that kills as many as a season's `mortality`, if the share `released` of its catch lives.

    Released fish are not caught again that season, so exp(-lethal F) = exp(-F) + released (1 - exp(-F)).
    """
    if released <= 0.0:
        return mortality
    return -math.log(released + (1.0 - released) * math.exp(-mortality))


@subkernel
def lethal_over_year(cell: Any, mortality: Floats) -> float:
    """Return a CELL's lethal F, from its `mortality` in each season, if nothing is discarded but at age."""
    lethal = 0.0
    for t in range(len(mortality)):
        lethal += lethal_mortality(mortality[t], cell["released"])
    return lethal


@subkernel
def survival_to_spawning(cell: Any, lethal: float) -> float:
    """Return the share of a CELL's fish that a year's lethal F spares until they spawn: exp(-F x its share by then)."""
    return math.exp(-cell["f_before_spawning"] * lethal)


@subkernel
def grow_older(numbers: Floats, ages: int, plus_group: bool) -> None:
    """Move the survivors of each sex or area up an age, leaving the first age empty. The oldest gather, or die."""
    for youngest in range(0, len(numbers), ages):
        oldest = youngest + ages - 1
        staying = numbers[oldest] if plus_group else 0.0
        for cell in range(oldest, youngest, -1):
            numbers[cell] = numbers[cell - 1]
        numbers[youngest] = 0.0
        numbers[oldest] += staying
