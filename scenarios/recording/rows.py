"""A year's rows of the tables that take some working out, as blocks (column, row) in the order of `columns.py`."""

import numpy as np
from numba import njit

from ...agents.fishing import DISCARDS, LANDINGS, SOLD, VALUE
from ...stocks.biology import DISCARDED, LANDED, Flags, Floats, Ints


@njit(cache=True)
def stock_rows(
    measured: Flags, biomass: Floats, ssb: Floats, f: Floats, tac: Floats, other_tac: Floats,
    own: Floats, others: Floats, base_price: Floats, price_level: Floats,
) -> Floats:  # fmt: skip
    """Return the `stocks` table from `biomass` on, given the vessels' `own` catch and that of `others`."""
    block = np.empty((11, len(f)))
    for s in range(len(f)):
        known = 1.0 if measured[s] else np.nan
        landings, discards = own[s, LANDINGS] + others[LANDED, s], own[s, DISCARDS] + others[DISCARDED, s]
        price = price_level[s] * (own[s, VALUE] / own[s, SOLD] if own[s, SOLD] > 0.0 else base_price[s])
        row = (
            known * biomass[s], known * ssb[s], known * f[s], tac[s], landings + discards, landings, discards, price,
            others[LANDED, s], others[DISCARDED, s], other_tac[s],
        )  # fmt: skip
        for column in range(len(row)):
            block[column, s] = row[column]
    return block


@njit(cache=True)
def catch_rows(
    active: Ints, quota_of: Ints, stock_tac: Floats, quota_tac: Floats, shares: Floats, vessel_tac: Floats,
    leased: Floats, landings: Floats, discards: Floats,
) -> tuple[Ints, Floats]:  # fmt: skip
    """Return the `catches` table: its columns of names, and those of tonnes."""
    rows = 0
    for v in active:
        for s in range(len(quota_of)):
            rows += (quota_of[s] >= 0) | (landings[v, s] + discards[v, s] > 0.0)
    codes, tonnes, row = np.empty((2, rows), np.int32), np.empty((5, rows)), 0
    for v in active:
        for s in range(len(quota_of)):
            k, catch = quota_of[s], landings[v, s] + discards[v, s]
            if k >= 0 or catch > 0.0:
                codes[0, row], codes[1, row], tonnes[0, row], tonnes[1, row] = v, s, np.nan, 0.0
                if k >= 0:
                    part = stock_tac[s] / quota_tac[k] if quota_tac[k] > 0.0 else 0.0
                    tonnes[0, row], tonnes[1, row] = shares[v, s] * vessel_tac[s], leased[v, k] * part
                tonnes[2, row], tonnes[3, row], tonnes[4, row] = catch, landings[v, s], discards[v, s]
                row += 1
    return codes, tonnes
