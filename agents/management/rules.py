"""Harvest rules: from the manager's view of a stock to its TAC (IAM supplement, B.7-B.10; Pascoe et al. 2020)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import get_args

from ...arrays import Floats, record
from ...errors import RunError
from ...stocks.reference import Exploitation
from .settings import RuleName

RULES: tuple[str, ...] = get_args(RuleName)
NONE, FIXED, CONSTANT_F, HOCKEY_STICK, LINEAR, YIELD_PER_RECRUIT, ICES = range(7)
F_RULES = (CONSTANT_F, HOCKEY_STICK, LINEAR, ICES)  # those that aim at a target F

BALANCING = ("carry_over", "borrowing", "borrowing_penalty", "transformation", "exchange_rate", "transformation_cap")
BALANCING += ("de_minimis", "use_cap", "transaction_cost")

# How a stock is managed. A figure that the scenario neither gives nor implies is NaN.
POLICY = record(
    whole="rule quota",
    real="tac target_f target_biomass limit_biomass base_f over_quota_fee investor_share fixed_lease_price "
    f"tac_multiplier steepest_fee {' '.join(BALANCING)}",
    flags="banned on_catch",
)


@dataclass(frozen=True)
class Assessment:
    """What the manager believes of one stock in January of the year for which it sets the TAC. Masses are tonnes."""

    stock: str
    year: int
    biomass: float
    ssb: float
    last_tac: float | None
    _exploitation: Exploitation = field(repr=False)
    _numbers: Floats = field(repr=False)

    def landings_at(self, f: float) -> float:
        """Return what a fishing mortality of `f` would land this year, spread over ages as last year's was (B.9)."""
        if not 0.0 <= f < math.inf:
            raise RunError(
                f'The harvest rule for "{self.stock}" asked for landings at an F of {f} in {self.year}. '
                "F is a finite number, zero or more."
            )
        return self._exploitation.landings(self._numbers, float(f))


HarvestRule = Callable[[Assessment], float]


def control_rule(rule: int, ssb: float, target_f: float, target_biomass: float, limit_biomass: float) -> float:
    """Return the F that a rule allows (Pascoe et al. 2020, Fig. 1).

    The hockey stick and the linear rule rise from zero at the limit to the target F at the target biomass. There the
    hockey stick levels off. A target at or below the limit leaves them no slope, so they step up at the limit.
    ICES's rule is the target F x min(1, SSB / Btrigger), with the target biomass for Btrigger.
    """
    if rule == CONSTANT_F:
        return target_f
    if rule == ICES:
        return target_f if ssb >= target_biomass else target_f * ssb / target_biomass
    if ssb <= limit_biomass:
        return 0.0
    if target_biomass <= limit_biomass:
        return target_f
    rise = (ssb - limit_biomass) / (target_biomass - limit_biomass)
    return target_f * (rise if rule == LINEAR else min(rise, 1.0))


def limit_change(tac: float, last_tac: float | None, max_change: float | None) -> float:
    """Return `tac`, kept within the share `max_change` of the last. A closed fishery may reopen at any level."""
    if max_change is None or not last_tac:
        return tac
    return min(max(tac, (1.0 - max_change) * last_tac), (1.0 + max_change) * last_tac)
