"""Shares of quota that change hands without payment: those of vessels that leave, and those above an owner's cap."""

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...kernels import kernel
from ..fleet import Fleet

DUST = 1e-12  # of a TAC


def share_out(fleet: Fleet, leavers: Flags) -> None:
    """Pass the `leavers`' shares to the other vessels, in proportion to their own. If none is left, nothing moves."""
    active, holdings = fleet.vessels["active"], fleet.holdings
    if active.any():
        weights = holdings[active]
        if (unheld := ~weights.any(axis=0)).any():
            catchers = _catchers(fleet)[active]
            weights[:, unheld] = np.where(catchers.any(axis=0), catchers, 1.0)[:, unheld]
        holdings[active] += weights * (holdings[leavers].sum(axis=0) / weights.sum(axis=0))
        holdings[leavers] = 0.0


def enforce_cap(fleet: Fleet, owners: Ints, stocks: Ints, cap: float) -> None:
    """Take from each owner what it holds above the cap, and give it to vessels whose owners have room.

    It goes in proportion to their holdings, and then equally to those that can catch the stock. What is still left
    belongs to no vessel, and so to outside investors.
    """
    for s in _stocks_over_cap(fleet, owners, stocks, cap).tolist():
        shares, active = fleet.holdings[:, s], fleet.vessels["active"]
        total = shares.sum()
        shares *= cap / np.maximum(np.bincount(owners, shares), cap)[owners]
        for weights in (shares * active, 1.0 * (_catchers(fleet)[:, s] & active)):
            _fill(shares, weights, owners, total, cap)


def needs_no_quota(fleet: Fleet, stocks: Ints) -> Flags:
    """Return whether each vessel catches none of the `stocks`."""
    return fleet.sum_by_vessel(fleet.catchability.take(stocks, axis=1).sum(axis=1)) == 0.0


def _fill(shares: Floats, weights: Floats, owners: Ints, total: float, cap: float) -> None:
    """Raise `shares` to their `total` by `weights`. Each round either does so, or brings an owner to the cap."""
    while (spare := total - shares.sum()) > DUST:
        room = cap - np.bincount(owners, shares)
        if not (weights := weights * (room > DUST)[owners]).any():
            return
        offered = spare * weights / weights.sum()
        shares += offered * np.clip(room / np.maximum(np.bincount(owners, offered), 1e-300), 0.0, 1.0)[owners]


def _catchers(fleet: Fleet) -> Flags:
    """Return whether each vessel can catch each stock."""
    return fleet.sum_by_vessel(fleet.catchability) > 0.0


@kernel
def _stocks_over_cap(fleet: Fleet, owners: Ints, stocks: Ints, cap: float) -> Ints:
    over, count = np.empty(len(stocks), np.int64), 0
    for s in stocks:
        held, most = np.zeros(len(owners)), 0.0
        for v in range(len(owners)):
            held[owners[v]] += fleet.holdings[v, s]
            most = max(most, held[owners[v]])
        over[count] = s
        count += most > cap + DUST
    return over[:count]
