"""Data envelopment analysis: ranking cases on several outcomes without weighting them (Pascoe et al. 2020, Eq. 16)."""

import warnings

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linprog

from ...arrays import Floats
from ...scenarios.errors import InputError, InputWarning

_TIE = 1e-9  # of an outcome's size: a smaller difference is rounding


def dea_efficiency(desirable: ArrayLike, undesirable: ArrayLike) -> Floats:
    """Return each case's efficiency 1 / theta, from two arrays shaped (case, output).

    Theta is the most by which some weighted average of the cases multiplies all of this one's desirable outcomes
    while adding to none of its undesirable ones. A score of 1 means that none does better.

    Undesirable outcomes may have any sign. A multiple of a loss is no gain, so a desirable outcome that is negative in
    some case is counted from its worst case, with a warning.
    """
    good, bad = _outcomes("desirable", desirable), _outcomes("undesirable", undesirable)
    if not good.size:
        raise InputError("desirable is empty. DEA needs at least one case and one desirable outcome.")
    if len(bad) != len(good):
        raise InputError(f"desirable has {len(good)} cases and undesirable has {len(bad)}. Give each case a row.")
    if (good < 0.0).any():
        message = (
            "A desirable outcome is negative in some case, so DEA counts it from its worst case. "
            "Scores below 1 depend on that origin."
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    good = good - np.minimum(good.min(axis=0), 0.0)
    # The solver's tolerances are absolute, and scores do not depend on units.
    good, bad = (each / np.where(each.any(axis=0), np.abs(each).max(axis=0), 1.0) for each in (good, bad))
    return np.array([_efficiency(good, bad, case) for case in range(len(good))])


def _efficiency(good: Floats, bad: Floats, case: int) -> float:
    if good[case].max() > _TIE:
        gain = _most_gain(good, bad, case, good[case] / good[case].max()) / good[case].max()
        return 1.0 / (1.0 + gain) if gain > _TIE else 1.0
    # Any gain on nothing is an infinite multiple.
    on_offer = good.any(axis=0).astype(float)
    return 0.0 if on_offer.any() and _most_gain(good, bad, case, on_offer) > _TIE else 1.0


def _most_gain(good: Floats, bad: Floats, case: int, direction: Floats) -> float:
    """Return how far along `direction` a mix of cases can lift this one's desirable outcomes."""
    limits = np.block([[direction[:, None], (good[case] - good).T], [np.zeros((bad.shape[1], 1)), (bad - bad[case]).T]])
    limits[np.abs(limits) < _TIE] = 0.0
    gain = np.eye(1, len(good) + 1)
    found = linprog(-gain[0], A_ub=limits, b_ub=np.zeros(len(limits)), A_eq=1.0 - gain, b_eq=[1.0])
    if not found.success:
        raise ArithmeticError(f"DEA found no score for row {case}: {found.message}")
    return float(found.x[0])


def _outcomes(name: str, values: ArrayLike) -> Floats:
    try:
        table = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold only numbers, shaped (case, output).") from None
    table = table[:, np.newaxis] if table.ndim == 1 else table
    if table.ndim != 2:
        raise InputError(f"{name} is shaped {table.shape}, and must be shaped (case, output).")
    for case, output in np.argwhere(~np.isfinite(table)):
        raise InputError(f"{name}[{case}, {output}] is {table[case, output]}. Leave that case out, or give a number.")
    return table
