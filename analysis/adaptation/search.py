"""The search for every local minimum of an adaptation's gap, over multipliers from 0 to 1."""

from collections.abc import Callable

import numpy as np
import pandas as pd

DECIMALS = 3  # of a multiplier
MOST_REFINED = 6  # places on one curve; a noisy one has more, and the others stay as the grid found them
CLOSE = 0.01  # Minima are equally deep if they differ by less than this share of the gap with no adaptation.


def search(gaps: Callable[[list[float]], pd.DataFrame], points: int) -> pd.DataFrame:
    """Return the `gaps` on an even grid, whose steps are then halved again and again where a minimum may lie.

    That is beside each minimum so far, and where mean effort crosses its reference, which can hide a narrow one.
    """
    curve = gaps(np.linspace(0.0, 1.0, points).round(DECIMALS).tolist())
    while True:
        tried, heights = curve["multiplier"].to_numpy(), curve["gap"].to_numpy()
        excess = (curve["effort"] - curve["reference_effort"]).to_numpy().round(6)
        crossings = np.flatnonzero(excess[:-1] * excess[1:] < 0).tolist()[-MOST_REFINED:]
        deepest = sorted(local_minima(heights), key=lambda at: heights[at])[:MOST_REFINED]
        starts = {*crossings, *deepest, *(at - 1 for at in deepest)} - {-1, len(tried) - 1}
        halves = {round(float(tried[at : at + 2].mean()), DECIMALS) for at in starts} - set(tried.tolist())
        if not halves:
            return curve
        curve = pd.concat([curve, gaps(sorted(halves))]).sort_values("multiplier", ignore_index=True)


def local_minima(values: np.ndarray) -> list[int]:
    """Return the places of local minima, those at the ends included. A level stretch counts once, at its last place."""
    steps = np.diff(values)
    moves = np.flatnonzero(np.abs(steps) > 1e-9 * max(values.max(), 1e3))
    ends, rising = np.append(moves, len(steps)), np.append(steps[moves] > 0, True)
    return ends[rising & np.append(True, ~rising[:-1])].tolist()


def minima_of(curve: pd.DataFrame) -> pd.DataFrame:
    """Return a curve's local minima. The `best` asks the least change of gear among the deepest."""
    minima = curve.iloc[local_minima(curve["gap"].to_numpy())]
    deep = minima.loc[minima["gap"] <= minima["gap"].min() + CLOSE * curve["gap"].iloc[-1]]
    return minima.assign(best=minima["multiplier"] == deep["multiplier"].max())
