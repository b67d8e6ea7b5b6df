"""Stocks at age that grow and migrate through the year (Alzorriz et al. 2019)."""

import numpy as np

from ..arrays import Floats
from ..kernels import subkernel


@subkernel
def exposed(numbers: float, natural_mortality: float, mortality: float) -> float:
    """Return the catch in numbers for each unit of F: N (Eq. 2.1.5), or less if F N is more than would survive."""
    surviving = 1.0 - natural_mortality
    return numbers if mortality <= surviving else numbers * surviving / mortality


@subkernel
def survive(numbers: float, natural_mortality: float, mortality: float) -> float:
    """Return the numbers left after a season: N - C - M N (Eq. 2.1.2)."""
    return numbers * max(1.0 - natural_mortality - mortality, 0.0)


@subkernel
def migrate(numbers: Floats, ages: int, rate: float) -> None:
    """Move the share `rate` of the difference between each pair of areas, age by age. Cells run by area, then age."""
    areas = len(numbers) // ages
    for age in range(ages):
        total = 0.0
        for area in range(areas):
            total += numbers[area * ages + age]
        for area in range(areas):
            here = numbers[area * ages + age]
            numbers[area * ages + age] = here + rate * (total - areas * here)


def weight_at_age(age: Floats, asymptotic_length: float, growth_rate: float, factor: float, power: float) -> Floats:
    """Return the weight a L^b of a fish of von Bertalanffy length L = Linf (1 - exp(-K age)) (Eq. 2.1.4)."""
    return factor * (asymptotic_length * -np.expm1(-growth_rate * age)) ** power


def price_at_weight(weight: Floats, slope: float) -> Floats:
    """Return price over the price at mean weight: 1 + slope (w - mean w) / mean w (Eq. 2.2.6), never below zero."""
    return np.maximum(1.0 + slope * (weight / weight.mean() - 1.0), 0.0)
