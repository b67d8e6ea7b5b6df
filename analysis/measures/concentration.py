"""How unevenly something, such as revenue, is spread over vessels."""

import math

import numpy as np
from numpy.typing import ArrayLike


def gini(amounts: ArrayLike) -> float:
    """Return the Gini coefficient: 0 if all have the same, 1 - 1/n if one has all, and NaN if nobody has any."""
    ranked = np.sort(np.asarray(amounts, float))
    count, total = len(ranked), ranked.sum()
    return float((2 * np.arange(1, count + 1) - count - 1) @ ranked / (count * total)) if total > 0 else math.nan


def herfindahl(amounts: ArrayLike) -> float:
    """Return the sum of squared shares: 1/n if all have the same, 1 if one has all, and NaN if nobody has any."""
    amounts = np.asarray(amounts, float)
    return float(np.square(amounts / amounts.sum()).sum()) if amounts.sum() > 0 else math.nan
