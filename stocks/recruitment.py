"""Recruitment from spawning biomass (IAM supplement, B.4 and B.5)."""

import math
from typing import Any

from ..kernels import subkernel
from .biology import BEVERTON_HOLT, CONSTANT, HOCKEY_STICK, RICKER, RICKER_POWER


@subkernel
def mean_recruits(stock: Any, ssb: float) -> float:
    """Return the mean recruitment of a STOCK row, shift included.

    Beverton-Holt is 4 h R0 SSB / (SSB0 (1 - h) + SSB (5 h - 1)). The hockey stick rises to R0 at its breakpoint.
    """
    recruits = stock["recruits"] * math.exp(stock["recruitment_shift"])
    if stock["recruitment"] == BEVERTON_HOLT:
        if ssb <= 0.0:
            return 0.0
        h = stock["steepness"]
        return 4.0 * h * recruits * ssb / (stock["unfished_ssb"] * (1.0 - h) + ssb * (5.0 * h - 1.0))
    if stock["recruitment"] == HOCKEY_STICK:
        return recruits * min(ssb / stock["breakpoint"], 1.0)
    if stock["recruitment"] == CONSTANT:
        return recruits
    return recruits * _compensated(stock, max(ssb, 0.0) / stock["unfished_ssb"])


@subkernel
def _compensated(stock: Any, x: float) -> float:
    """Return R / R0 at x = SSB / SSB0, for a compensation ratio k and a shape p.

    Ricker is x k^(1 - x^p). Ricker-power is x k^((1 - x)^p), and 1 above SSB0. Shepherd is k x / (1 + (k - 1) x^p).
    """
    k, p = stock["compensation"], stock["recruitment_shape"]
    if stock["recruitment"] == RICKER:
        return x * k ** (1.0 - x**p)
    if stock["recruitment"] == RICKER_POWER:
        return x * k ** ((1.0 - x) ** p) if x < 1.0 else 1.0
    return k * x / (1.0 + (k - 1.0) * x**p)


@subkernel
def steady_recruits(stock: Any, ssb_per_recruit: float) -> float:
    """Return the recruitment R that replaces itself, R = mean_recruits(R ssb_per_recruit), or zero if none does."""
    recruits = stock["recruits"] * math.exp(stock["recruitment_shift"])
    if stock["recruitment"] == BEVERTON_HOLT:
        if ssb_per_recruit <= 0.0:
            return 0.0
        h = stock["steepness"]
        ssb = (4.0 * h * recruits * ssb_per_recruit - stock["unfished_ssb"] * (1.0 - h)) / (5.0 * h - 1.0)
        return max(ssb, 0.0) / ssb_per_recruit
    if stock["recruitment"] == HOCKEY_STICK and recruits * ssb_per_recruit < stock["breakpoint"]:
        return 0.0
    if stock["recruitment"] in (CONSTANT, HOCKEY_STICK):
        return recruits
    return recruits * _steady_share(stock, recruits * ssb_per_recruit / stock["unfished_ssb"])


@subkernel
def _steady_share(stock: Any, potential: float) -> float:
    """Return the R / R0 that replaces itself under `_compensated`, if R0 would give `potential` times SSB0."""
    k, p = stock["compensation"], stock["recruitment_shape"]
    if k * potential <= 1.0:
        return 0.0
    if stock["recruitment"] == RICKER:
        x = (1.0 + math.log(potential) / math.log(k)) ** (1.0 / p)
    elif stock["recruitment"] == RICKER_POWER:
        x = 1.0 - (-math.log(potential) / math.log(k)) ** (1.0 / p) if potential < 1.0 else potential
    else:
        x = ((k * potential - 1.0) / (k - 1.0)) ** (1.0 / p)
    return x / potential


@subkernel
def deviation(sd: float, draw: float) -> float:
    """Return a lognormal multiplier with mean 1 from a standard normal draw: exp(sd z - sd^2 / 2)."""
    return math.exp(sd * draw - 0.5 * sd * sd)
