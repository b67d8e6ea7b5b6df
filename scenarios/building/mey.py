"""The effort in each metier that gives the whole fishery its maximum economic yield (Pascoe et al. 2020, Eq. 3).

Profit has several peaks where it may pay to fish one stock out for the sake of another, so the search climbs from
many starts.
"""

import hashlib
import warnings
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import scipy
from threadpoolctl import threadpool_limits

from ...arrays import Flags, Floats
from ...stocks.biology import CONSTANT, HOCKEY_STICK
from ..errors import InputWarning
from .fishery import Fishery
from .long_run import LongRun, Year

SCANNED = np.geomspace(1e-6, 1e6, 49)  # multiples of a metier's usual effort
TRIALS, STARTS = 1000, 16  # random sets of efforts that are tried, and that are climbed from
CLEARANCE = 1e-6  # by which a stock is kept above the breakpoint where its recruitment would fail
REMEMBERED = 32


class Optimum(NamedTuple):
    effort: Floats  # (metier,)
    unbounded: Flags  # (metier,): its profit would rise without end, so it may not exceed its usual effort


_solved: dict[bytes, Optimum] = {}


def find_mey(fishery: Fishery) -> tuple[Year, Flags]:
    """Return a year at MEY, and which metiers are unbounded. Cases that differ only in policy share a search."""
    long_run, key = LongRun(fishery), _fingerprint(fishery)
    if key not in _solved:
        if len(_solved) >= REMEMBERED:
            _solved.clear()
        with threadpool_limits(1):  # On a busy machine, threads make SLSQP's small matrices fifty times slower.
            _solved[key] = _Search(long_run).run()
    effort, unbounded = _solved[key]
    if unbounded.any():
        names = ", ".join(f'"{fishery.fleet.metier_names[metier]}"' for metier in np.flatnonzero(unbounded))
        message = (
            f"Profit would rise without end in {names}, on static stocks or other revenue that effort never depletes. "
            "MEY allows no more than base-year effort there. To find a limit, give other_revenue_decline, or model "
            "those stocks."
        )
        warnings.warn(message, InputWarning, stacklevel=1)
    return long_run.year(effort.copy()), unbounded.copy()


class _Search:
    def __init__(self, long_run: LongRun) -> None:
        self.long_run, usual = long_run, long_run.usual
        stocks = long_run.biology.stocks
        self.cliffs = np.flatnonzero((stocks["recruitment"] == HOCKEY_STICK) & (stocks["breakpoint"] > 0))

        # Each metier on its own shows the scale of its effort, and whether anything bounds it.
        alone = np.array([long_run.profits(SCANNED[:, np.newaxis] * days)[0] for days in np.diag(usual)])
        self.unbounded = alone[:, -1] > np.maximum(alone[:, -2], 0.0) * (1.0 + 1e-9)
        self.most = np.where(self.unbounded, 1.0, SCANNED[-1]) * usual
        alone[self.unbounded[:, np.newaxis] & (SCANNED > 1.0 + 1e-9)] = -np.inf
        self.scale = usual * np.where(alone.max(axis=1) > 0.0, SCANNED[alone.argmax(axis=1)], 1.0)
        self.money = float(alone.max()) if alone.max() > 0.0 else 1.0

    def run(self) -> Optimum:
        peaks = [self._climb(start, self._surviving(start)) for start in self._starts()]
        best = self._highest([np.zeros_like(self.scale), *peaks])
        for flipped in np.eye(len(self.cliffs), dtype=bool):
            best = self._highest([best, self._climb(best, self._surviving(best) ^ flipped)])
        return Optimum(self._highest([best, self._climb(best, self._surviving(best), final=True)]), self.unbounded)

    def _starts(self) -> list[Floats]:
        """Return today's effort, the best of many random mixes of metiers, and some more whatever their profit."""
        random, count = np.random.default_rng(0), len(self.scale)
        mix = random.exponential(size=(TRIALS, count)) * (random.random((TRIALS, count)) < random.random((TRIALS, 1)))
        mix = mix[mix.any(axis=1)]
        level = count ** random.random((len(mix), 1)) * 4.0 ** random.uniform(-1.0, 1.0, (len(mix), 1))
        trials = np.minimum(level * mix / mix.sum(axis=1, keepdims=True) * self.scale, self.most)
        ranked = np.argsort(-self.long_run.profits(trials)[0])
        return [self.long_run.today, self.scale, *trials[ranked[: STARTS // 2]], *trials[: STARTS // 2]]

    def _surviving(self, effort: Floats) -> Flags:
        return self.long_run.profits(effort[np.newaxis])[1][0, self.cliffs] > 0.0

    def _highest(self, efforts: list[Floats]) -> Floats:
        return max(efforts, key=lambda effort: self.long_run.year(effort).profit)

    def _climb(self, start: Floats, surviving: Flags, final: bool = False) -> Floats:
        """Return the peak above `start`, with the stocks in `cliffs` either `surviving` or lost throughout.

        A stock with hockey-stick recruitment vanishes at once past some F, and its best yield may lie on that edge. So
        it keeps its recruits here, under the constraint that it has the spawners for them.
        """
        long_run, kept = self.long_run, self.cliffs[surviving]
        stocks = long_run.biology.stocks.copy()
        stocks["recruitment"][self.cliffs], stocks["recruits"][self.cliffs[~surviving]] = CONSTANT, 0.0
        biology, count, step = long_run.biology.replace(stocks=stocks), len(start), 1e-8 if final else 1e-7
        exact = final and not np.isclose(
            long_run.profits(start[np.newaxis])[0][0], long_run.year(start).profit, rtol=1e-9
        )

        def measure(points: Floats) -> Floats:
            profit, ssb = long_run.profits(points * self.scale, biology, exact)
            return np.column_stack([-profit / self.money, ssb[:, kept] / stocks["breakpoint"][kept] - 1.0 - CLEARANCE])

        @lru_cache(maxsize=1)
        def value(point: tuple[float, ...]) -> Floats:
            return measure(np.array([point]))[0]

        @lru_cache(maxsize=1)
        def slope(point: tuple[float, ...]) -> Floats:
            return np.ascontiguousarray((measure(point + step * np.eye(count)) - value(point)).T / step)

        edges = {"type": "ineq", "fun": lambda x: value(tuple(x))[1:], "jac": lambda x: slope(tuple(x))[1:]}
        found = scipy.optimize.minimize(
            lambda x: value(tuple(x))[0],
            start / self.scale,
            jac=lambda x: slope(tuple(x))[0].copy(),
            method="SLSQP",
            bounds=[(0.0, most) for most in self.most / self.scale],
            constraints=[edges] if len(kept) else [],
            options={"ftol": 1e-14 if final else 1e-6, "maxiter": 100 + 10 * count},
        )
        return np.minimum(np.where(found.x > 1e-9, found.x, 0.0) * self.scale, self.most)


def _fingerprint(fishery: Fishery) -> bytes:
    """Return a digest of all that the long run depends on."""
    fleet, settings, digest = fishery.fleet, fishery.settings, hashlib.sha256()
    arrays: tuple[Any, ...] = (
        *fishery.biology.arrays().values(),
        fishery.classes.numbers,
        fishery.flexibility,
        fishery.base.landings,
        fleet.vessels,
        fleet.activities,
        fleet.catchability_rows,
        fleet.pattern_rows,
        fleet.prices,
        fishery.policy["fixed_lease_price"] * fishery.is_static(),
    )
    for array in arrays:
        for column in [array[name] for name in array.dtype.names] if array.dtype.names else [array]:
            digest.update(repr(column.shape).encode() + column.tobytes())
    digest.update(repr((settings.accounts.crew_system, settings.prices.bound)).encode())
    return digest.digest()
