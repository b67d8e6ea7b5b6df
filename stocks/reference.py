"""One stock under multiples of one exploitation pattern: its landings, its equilibria and its reference points."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy  # which imports its slow `optimize` only when that is used

from ..arrays import Floats
from . import age, equilibrium
from .biology import FOX, Biology

LIMIT_SHARE = 0.2  # Blim over unfished spawning biomass, and the depletion that defines F20
FLAT_TOP = 0.95
_SEARCHED = np.geomspace(1e-3, 20.0, 40)


class ReferencePoints(NamedTuple):
    """Equilibrium reference points (IAM supplement, C.1). Biomasses are of spawners, in tonnes."""

    f_msy: float
    msy: float
    b_msy: float
    f20: float
    unfished_ssb: float
    peaked: bool  # false if yield rises with F for ever, so that `f_msy` only gives FLAT_TOP of the most


class Exploitation:
    """A stock fished with F by (season, cell) in proportion to `pattern`. Methods take the multiple of it, `f`."""

    def __init__(self, biology: Biology, stock: int, pattern: Floats) -> None:
        self.stock = biology.stocks[stock]
        self.own = slice(self.stock["first_cell"], self.stock["end_cell"])
        self.cells = biology.cells[self.own]
        self.weights = np.ascontiguousarray(biology.weights[:, self.own])
        self.pattern = np.ascontiguousarray(pattern[:, self.own])

    def landings(self, numbers: Floats, f: float) -> float:
        """Return a year's landings from `numbers`, the stock's own cells in January."""
        mortality = f * self.pattern
        return equilibrium.landings(self.stock, self.cells, self.weights, numbers, mortality, mortality)

    def ssb(self, numbers: Floats, f: float) -> float:
        before = self.cells["f_before_spawning"] * f * self.pattern.sum(axis=0)
        if self.stock["fished_before_spawning"] and self.stock["discard_survival"]:
            before = self.cells["f_before_spawning"] * list(map(age.lethal_over_year, self.cells, f * self.pattern.T))
        spawners = numbers * np.exp(-before)
        return float(spawners @ (self.weights[0]["stock"] * self.cells["maturity"]))

    def steady_numbers(self, f: float) -> Floats:
        if self.stock["model"] == FOX:  # Its closed form needs nothing compiled.
            return np.array([equilibrium.fox_equilibrium(self.stock, self.cells, (f * self.pattern).sum())])
        return equilibrium.steady_numbers(self.stock, self.cells, self.weights, np.ones(1), f * self.pattern)

    def steady_ssb(self, f: float) -> float:
        return self.ssb(self.steady_numbers(f), f)

    def steady_landings(self, f: float) -> float:
        return self.landings(self.steady_numbers(f), f)

    def yield_per_recruit(self, f: float) -> float:
        return self.landings(equilibrium.per_recruit(self.stock, self.cells, f * self.pattern), f)

    def f_max(self) -> float:
        """Return the f with the highest yield per recruit."""
        return _peak(self.yield_per_recruit)[0]

    def unfished_ssb(self) -> float:
        """Return K, or SSB0 if the scenario gives it, or else the equilibrium without fishing."""
        given = self.stock["carrying_capacity" if self.stock["model"] == FOX else "unfished_ssb"]
        return float(given) if given > 0 else self.steady_ssb(0.0)

    def reference_points(self) -> ReferencePoints:
        """Return the reference points in multiples of the pattern, which are Fbar if the pattern's Fbar is 1."""
        unfished = self.unfished_ssb()
        if self.stock["model"] == FOX and (killed := 1.0 - self.cells["released"][0]) > 0.0:
            f_msy, peaked = float(self.stock["growth_rate"] / (killed * self.pattern.sum())), True
            f20 = -f_msy * float(np.log(LIMIT_SHARE))
        else:
            f_msy, peaked = _peak(self.steady_landings)
            f20 = _root(lambda f: LIMIT_SHARE * unfished - self.steady_ssb(f))
        return ReferencePoints(f_msy, self.steady_landings(f_msy), self.steady_ssb(f_msy), f20, unfished, peaked)


def _peak(curve: Callable[[float], float]) -> tuple[float, bool]:
    """Return the f at which `curve` is highest, and whether it has a peak at all.

    A coarse scan comes first, as yield is flat past collapse. If fish spawn and grow before they are caught, yield can
    rise for ever; the f that gives nearly all of it then stands in.
    """
    heights = [curve(f) for f in _SEARCHED]
    best = int(np.argmax(heights))
    if heights[-1] >= heights[best] * (1.0 - 1e-9):
        return _root(lambda f: curve(f) - FLAT_TOP * heights[-1]), False
    bounds = (_SEARCHED[best - 1] if best else 0.0, _SEARCHED[best + 1])
    found = scipy.optimize.minimize_scalar(
        lambda f: -curve(f), bounds=bounds, method="bounded", options={"xatol": 1e-9}
    )
    return float(found.x), True  # pyright: ignore[reportAttributeAccessIssue]


def _root(rising: Callable[[float], float]) -> float:
    """Return the f at which `rising` passes zero, or the end of the searched range that is nearest to doing so."""
    if rising(0.0) >= 0.0:
        return 0.0
    if rising(_SEARCHED[-1]) <= 0.0:
        return float(_SEARCHED[-1])
    return float(scipy.optimize.brentq(rising, 0.0, _SEARCHED[-1], xtol=1e-14))  # pyright: ignore[reportArgumentType]
