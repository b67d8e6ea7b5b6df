"""Recruitment from spawning biomass (IAM supplement, B.4 and B.5)."""

import math
from typing import Any

from ..kernels import subkernel
from .biology import BEVERTON_HOLT, HOCKEY_STICK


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
    return recruits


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
    return recruits


@subkernel
def deviation(sd: float, draw: float) -> float:
    """Return a lognormal multiplier with mean 1 from a standard normal draw: exp(sd z - sd^2 / 2)."""
    return math.exp(sd * draw - 0.5 * sd * sd)
