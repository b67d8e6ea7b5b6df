"""Fleets: vessels that share out their effort among metiers alike (supplement A.1.3)."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from .medoids import partition
from .profiles import describe

MOST_FLEETS = 8


def find_fleets(hauls: pd.DataFrame, k: int | None, distance: str, seed: int) -> pd.DataFrame:
    """Return each vessel's fleet. Vessels are clustered within the sector in which they spend most effort."""
    effort, by_sector = (
        hauls.groupby(["vessel", key], observed=True)["effort"].sum().unstack(fill_value=0)
        for key in ("metier", "sector")
    )
    shares = effort.div(effort.sum(axis=1), axis=0)
    fleets = np.empty(len(shares), dtype=object)
    for sector, members in shares.groupby(by_sector.idxmax(axis=1), observed=True):
        labels = partition(csr_array(members.to_numpy()), k, MOST_FLEETS, distance, seed).labels
        fleets[shares.index.get_indexer(members.index)] = [
            f"{sector} {label + 1}" if labels.any() else str(sector) for label in labels
        ]
    return pd.DataFrame(
        {
            "vessel": shares.index.astype(str),
            "fleet": fleets,
            "suggested": fleets,
            "effort": effort.sum(axis=1).round(1).to_numpy(),
            "profile": [describe(row) for _, row in shares.iterrows()],
        }
    )
