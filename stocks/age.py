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
def survival_to_spawning(cell: Any, fishing_mortality: float) -> float:
    """Return the share of a CELL's fish that a year's F spares until they spawn: exp(-F x its share before then)."""
    return math.exp(-cell["f_before_spawning"] * fishing_mortality)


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
