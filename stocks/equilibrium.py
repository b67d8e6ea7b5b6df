"""Where a stock settles under constant fishing, and what a given fishing mortality lands.

`mortality` is F by (season, cell). Like every array here, it holds the cells of one stock alone.
"""

import math
from typing import Any

import numpy as np

from ..arrays import Floats, Records
from ..kernels import kernel, subkernel
from . import age, season
from .biology import AGE, FOX, SEASONAL
from .recruitment import steady_recruits


@kernel
def landings(stock: Any, cells: Records, weights: Records, numbers: Floats, mortality: Floats, part: Floats) -> float:
    """Return the tonnes that `part` of the mortality lands in a year that starts with `numbers` (IAM, B.9)."""
    numbers, exposed, landed = numbers.copy(), np.empty(len(cells)), 0.0
    for t in range(len(mortality)):
        season.exposure(stock, cells, numbers, mortality[t], len(mortality), exposed)
        for cell in range(len(cells)):
            landed += part[t, cell] * exposed[cell] * weights[t, cell]["landed"]
        season.survive(stock, cells, numbers, mortality[t], len(mortality))
    return landed


@kernel
def per_recruit(stock: Any, cells: Records, mortality: Floats) -> Floats:
    """Return January's numbers in an age-structured or seasonal stock that has had one recruit every year."""
    numbers, ages = np.zeros(len(cells)), stock["ages"]
    if stock["model"] == SEASONAL:  # Fish move between areas, so follow them for a lifetime.
        for _ in range(ages):
            for t in range(len(mortality)):
                season.survive(stock, cells, numbers, mortality[t], len(mortality))
            age.grow_older(numbers, ages, False)
            for cell in range(len(cells)):
                numbers[cell] += cells[cell]["recruit_share"]
        return numbers
    arriving = 0.0
    for cell in range(len(cells)):
        survival = math.exp(-cells[cell]["natural_mortality"] - age.lethal_over_year(cells[cell], mortality[:, cell]))
        numbers[cell] = cells[cell]["recruit_share"] if cell % ages == 0 else arriving
        arriving = numbers[cell] * survival
        if stock["plus_group"] and cell % ages == ages - 1:
            numbers[cell] /= max(1.0 - survival, 1e-12)
    return numbers


@kernel
def steady_numbers(stock: Any, cells: Records, weights: Records, numbers: Floats, mortality: Floats) -> Floats:
    """Return January's numbers at equilibrium. A static stock keeps `numbers`."""
    if stock["model"] == AGE or stock["model"] == SEASONAL:
        cohort, ssb = per_recruit(stock, cells, mortality), 0.0
        for cell in range(len(cells)):
            spawners = cohort[cell]
            if stock["fished_before_spawning"]:
                spawners *= age.survival_to_spawning(cells[cell], age.lethal_over_year(cells[cell], mortality[:, cell]))
            ssb += spawners * weights[0, cell]["stock"] * cells[cell]["maturity"]
        return cohort * steady_recruits(stock, ssb)
    steady = numbers.copy()
    if stock["model"] == FOX:
        f = 0.0
        for t in range(len(mortality)):
            f += mortality[t, 0]
        steady[0] = fox_equilibrium(stock, cells, f)
    return steady


@subkernel
def fox_equilibrium(stock: Any, cells: Records, f: float) -> float:
    """Return the biomass at which a Fox stock settles: K exp(-lethal F / r)."""
    return stock["carrying_capacity"] * math.exp(-f * (1.0 - cells[0]["released"]) / stock["growth_rate"])
