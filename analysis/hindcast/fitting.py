"""Fitting a behaviour: a grid that closes in on the least loss, and a bootstrap over vessels for its intervals."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats
from .predicting import Predictor

STEPS = 9  # along each axis of each grid
MOST_GRIDS = 5
RESAMPLES = 1000
TAILS = (0.025, 0.975)
TIE = 1e-6  # of the least loss

Place = Sequence[float]  # from 0 to 1 on each axis. Places crowd where vessels respond little, as real ones mostly do.


def _calibrated(place: Place, margin: float) -> dict[str, float]:
    """Shifts between metiers follow responsiveness / (1 - displacement), which data fix far better than either.

    That ratio is therefore an axis. Otherwise the best points would lie along a ridge, between those of a grid.
    """
    shifting, displacement = 20.0 * place[0] ** 3, 0.95 * place[1]
    return {"responsiveness": max(shifting * (1.0 - displacement), 1e-6), "displacement": displacement}


def _relative(place: Place, margin: float) -> dict[str, float]:
    return {"alpha": place[0] ** 2}


def _logit(place: Place, margin: float) -> dict[str, float]:
    return {"alpha": place[0] ** 2, "sigma": margin * 10.0 ** (4.0 * place[1] - 2.0)}


class Candidate(NamedTuple):
    settings: Mapping[str, str]
    axes: int
    values: Callable[[Place, float], dict[str, float]]  # of the parameters, given also the usual margin of a day


CANDIDATES = {
    "calibrated": Candidate({"model": "calibrated"}, 2, _calibrated),
    "metier": Candidate({"model": "metier", "shares": "relative"}, 1, _relative),
    "logit": Candidate({"model": "metier", "shares": "logit"}, 2, _logit),
}


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


class Fit(NamedTuple):
    overrides: dict[str, Any]
    estimates: dict[str, Estimate]
    loss: float


def resampled(vessels: int, seed: int) -> Floats:
    """Return how often each vessel is drawn in each resample (resample, vessel)."""
    return np.random.default_rng(seed).multinomial(vessels, np.full(vessels, 1.0 / vessels), RESAMPLES).astype(float)


def fit(candidate: Candidate, predictor: Predictor, seed: int) -> Fit:
    """Each grid reaches a step beyond the points that won 95% of the resamples; an interval reaches half a step."""

    def values(place: Any) -> dict[str, float]:
        exact = candidate.values(np.clip(place, 0.0, 1.0).tolist(), predictor.usual_margin)
        return {name: float(f"{value:.4g}") for name, value in exact.items()}

    def overrides(place: Any) -> dict[str, Any]:
        return {f"behaviour.{name}": value for name, value in {**candidate.settings, **values(place)}.items()}

    draws = resampled(int(predictor.trials.vessel.max()) + 1, seed)
    low, high = np.zeros(candidate.axes), np.ones(candidate.axes)
    losses: dict[tuple[float, ...], Floats] = {}
    grids = 0
    while True:
        span, grid = high - low, itertools.product(*np.linspace(low, high, STEPS).round(9).T.tolist())
        if new := [place for place in dict.fromkeys(grid) if place not in losses]:
            losses |= zip(new, predictor.losses([overrides(place) for place in new]), strict=True)
        places, step, grids = np.array(list(losses)), span / (STEPS - 1), grids + 1
        sums = np.vstack([np.ones(draws.shape[1]), draws]) @ np.array(list(losses.values())).T  # the real sample first
        wins = sums <= (1.0 + TIE) * sums.min(axis=1, keepdims=True)
        low, high = np.clip([_interval(wins, at - by, at + by) for at, by in zip(places.T, step, strict=True)], 0, 1).T
        if grids == MOST_GRIDS or (high - low > 0.6 * span).all():  # A further grid would be little finer.
            break

    best, estimates = places[sums[0].argmin()], {}
    corners = list(itertools.product(*zip(-step / 2.0, step / 2.0, strict=True)))
    cells = [[values(place + corner) for corner in corners] for place in places]
    for name, value in values(best).items():
        reach = np.array([[corner[name] for corner in cell] for cell in cells])
        estimates[name] = Estimate(value, *_interval(wins, reach.min(axis=1), reach.max(axis=1)))
    return Fit(overrides(best), estimates, float(sums[0].min()))


def _interval(wins: np.ndarray, lows: Floats, highs: Floats) -> tuple[float, float]:
    """Return bounds that hold the winners (resample, point) of the real sample, and of 95% of the resamples."""
    least, most = np.where(wins, lows, np.inf).min(axis=1), np.where(wins, highs, -np.inf).max(axis=1)
    low, high = np.quantile(least, TAILS[0], method="lower"), np.quantile(most, TAILS[1], method="higher")
    return float(min(low, least[0])), float(max(high, most[0]))
