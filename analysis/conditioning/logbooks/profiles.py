"""Profiles: each species' share of a haul's value (supplement A, steps 1.1 to 1.3)."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, hstack

from .logbook import Logbook

SHARE_OF_ALL_VALUE = 0.9
SHARE_OF_EACH_HAUL = 0.7
OTHER_SPECIES = "other species"


def value_profiles(logbook: Logbook, hauls: np.ndarray) -> tuple[csr_array, list[str]]:
    """Return the value shares of `hauls` (hauls x main species, then the rest as one) and the columns' names."""
    catches = logbook.catches[np.isin(logbook.catches["haul"], hauls, kind="table")]
    names = catches["species"].cat.categories
    rows, species = np.searchsorted(hauls, catches["haul"]), catches["species"].cat.codes.to_numpy()
    value = catches["value"].to_numpy()
    shares = csr_array((value / np.bincount(rows, value)[rows], (rows, species)), shape=(len(hauls), len(names)))
    main = main_species(shares, np.bincount(species, value, len(names)))
    rest = shares @ (~main).astype(float)
    profiles = csr_array(hstack([shares[:, np.flatnonzero(main)], csr_array(rest[:, None])], format="csr"))
    return profiles, [*names[main], OTHER_SPECIES]


def main_species(shares: csr_array, value: np.ndarray) -> np.ndarray:
    """Mark the species that make 90% of all `value`, and enough more to make 70% of every haul's."""
    order = np.argsort(-value, kind="stable")
    main = np.zeros(len(value), dtype=bool)
    main[order[: np.searchsorted(np.cumsum(value[order]), SHARE_OF_ALL_VALUE * value.sum()) + 1]] = True
    while len(short := np.flatnonzero(shares @ main.astype(float) < SHARE_OF_EACH_HAUL - 1e-12)):
        shares = shares[short]
        main[np.argmax(np.where(main, -1, shares.sum(axis=0)))] = True
    return main


def principal_axes(profiles: csr_array, explained: float) -> np.ndarray:
    """Return the fewest principal axes (columns x axes) that hold the share `explained` of the variance."""
    mean = profiles.mean(axis=0)
    covariance = (profiles.T @ profiles).toarray() / (len(profiles.indptr) - 1) - np.outer(mean, mean)
    variances, axes = np.linalg.eigh(covariance)
    held = np.cumsum(variances[::-1].clip(0))
    return axes[:, ::-1][:, : np.searchsorted(held, explained * held[-1]) + 1]


def describe(shares: pd.Series) -> str:
    """Return a profile in words, such as "cod 61%, haddock 22%"."""
    largest = shares.sort_values(ascending=False, kind="stable")[:4]
    return ", ".join(f"{name} {share:.0%}" for name, share in largest.items() if share >= min(0.05, largest.max()))


def numbered(names: Iterable[str]) -> list[str]:
    """Return `names` with 2, 3, ... after those that repeat, since merging is the user's decision."""
    series = pd.Series(list(names), dtype=object)
    counts = series.groupby(series).cumcount()
    return [f"{name} {count + 1}" if count else name for name, count in zip(series, counts, strict=True)]
