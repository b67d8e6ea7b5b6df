"""Keeps what happened in a run, as columns of numbers. A table that is not wanted costs nothing."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numba import njit

from ...agents.accounts import Accounts
from ...agents.fishing import Catches
from ...agents.quotas import Quotas
from ...market.fish_prices import price_indices
from ...market.quota_market import Outcome
from ...stocks.biology import Flags, Floats, Ints
from ...stocks.population import CAUGHT, OTHER_DISCARDED, OTHER_LANDED, Population
from ..building.fishery import Fishery
from ..errors import InputError, suggest
from .columns import TABLES, known_tables
from .labels import labels_of, plain

if TYPE_CHECKING:
    from ..model import FisheryModel

_BEFORE_LIMIT = Accounts._fields.index("profit") + 1  # accounts that precede `limited_by` in the vessels table
_WHOLE = ("year", "season", "iterations", "age", "uncleared")


class Recorder:
    """Names are kept as their places in a list: see `Labels`."""

    def __init__(self, fishery: Fishery, tables: Collection[str]) -> None:
        self._fishery, self._rows = fishery, {name: [] for name in known_tables(tables)}
        self._labels = labels_of(fishery)
        self.totals: dict[str, float] = dict.fromkeys(["year", *TABLES["fishery"]], np.nan)  # of the year last fished
        self._activities = np.array([fishery.fleet.activities[name] for name in ("vessel", "metier")], np.int32)
        self._measured = np.where(fishery.measured, 1.0, np.nan)
        self._other_limits = [len(fishery.quota_names), len(fishery.quota_names) + 1]  # capacity and profit
        self._aged = np.flatnonzero(~np.isnan(fishery.classes.age))
        self._aged_stock = np.searchsorted(fishery.biology.stocks["end_cell"], self._aged, side="right")
        self.uncleared = 0  # markets, in all years so far

    def begin_year(self, year: int, population: Population) -> None:
        self._year, self._uncleared_before = year, self.uncleared
        self._biomass = population.biomass() if "stocks" in self._rows else ()

    def market(self, season: int, quotas: Quotas, outcome: Outcome) -> None:
        self.uncleared += int(np.count_nonzero(~outcome.cleared))
        if "market" in self._rows:
            floor = self._labels.names("market", "fleet").index(outcome.floor)
            cap = np.where(np.isinf(outcome.cap), np.nan, outcome.cap)
            figures = (outcome.prices, outcome.supply, outcome.demand, outcome.calls, outcome.cleared)
            self._add("market", len(cap), season + 1, self._codes(quotas), *figures, floor, cap)
        if "trades" in self._rows:
            trades = outcome.trades
            quota, seller = self._codes(quotas)[trades["quota"]], trades["seller"] % (len(quotas.allocated) + 1)
            buyer, tonnes, price = trades["buyer"], trades["tonnes"], trades["lease_price"]
            self._add("trades", len(trades), season + 1, quota, seller, buyer, tonnes, price)

    def season(self, season: int, effort: Floats, quotas: Quotas) -> None:
        if "activity" in self._rows:
            fished = np.flatnonzero(effort > 0.0)
            self._add("activity", len(fished), season + 1, *self._activities.take(fished, axis=1), effort[fished])
        if "quota_left" in self._rows and self._fishery.settings.seasons > 1:
            if season == 0:
                vessel, quota = np.indices(quotas.allocated.shape, np.int32).reshape(2, -1)
                self._holders = vessel, self._codes(quotas)[quota]
            self._add("quota_left", quotas.allocated.size, season + 1, *self._holders, quotas.left.ravel())

    def end_year(self, model: "FisheryModel", stage: Fishery, f: Floats) -> None:
        accounts, catches, quotas, skippers = model.accounts, model.catches, model.quotas, model.skippers
        assert accounts and catches and quotas and skippers and model.limits is not None
        population, fishery, active = model.population, self._fishery, model.fleet.vessels["active"]
        others = np.add.reduceat(population.catch, fishery.biology.stocks["first_cell"])
        own_landings, own_discards, sold, value = catches.by_stock.T
        landings, level, figures = own_landings + others[:, OTHER_LANDED], model.fish_prices.paid, np.array(accounts)

        self._add_up(
            model, Accounts(*(figures @ active).tolist()), stage.price * level, landings, skippers.investor_income
        )
        if "fishery" in self._rows:
            self._add("fishery", 1, *list(self.totals.values())[1:])
        if "stocks" in self._rows:
            discards = own_discards + others[:, OTHER_DISCARDED]
            price = level * np.divide(value, sold, out=stage.price.copy(), where=sold > 0)
            self._add(
                "stocks", len(f), np.arange(len(f)), *(np.array([*self._biomass, f]) * self._measured),
                model.manager.tac.copy(), landings + discards, landings, discards, price,
                others[:, OTHER_LANDED], others[:, OTHER_DISCARDED], model.manager.reserved.copy(),
            )  # fmt: skip
        if "vessels" in self._rows:
            rows = active.nonzero()[0]
            figures, fleet = figures.take(rows, axis=1), model.fleet.vessels["fleet"][rows]
            limit = np.array([*self._codes(quotas), *self._other_limits])[model.limits[rows]]
            self._add("vessels", len(rows), rows, fleet, *figures[:_BEFORE_LIMIT], limit, *figures[_BEFORE_LIMIT:])
        if "catches" in self._rows:
            self._catches(active, catches, quotas)
        if "ages" in self._rows and len(aged := self._aged):
            at_age = (fishery.classes.age, population.seen[0], population.mortality.sum(axis=0))
            figures = (values[aged] for values in (*at_age, population.catch[:, CAUGHT]))
            self._add("ages", len(aged), self._aged_stock, aged, aged, *figures)

    def columns(self, table: str) -> dict[str, np.ndarray]:
        """Return a table's columns from `year` on, with each name as its place in a list."""
        if table not in self._rows:
            raise InputError(f'The table "{table}" was not kept.{suggest(table, self._rows)}')
        counts, columns = [row[0] for row in self._rows[table]], {}
        for place, name in enumerate(["year", *TABLES[table]], 1):
            kind = (
                np.int32 if name in _WHOLE or self._labels.names(table, name) else bool if name == "cleared" else float
            )
            parts = [row[place] for row in self._rows[table]]
            if parts and isinstance(parts[0], np.ndarray):
                columns[name] = np.concatenate(parts, dtype=kind, casting="unsafe")
            else:
                columns[name] = np.repeat(np.array(parts, kind), counts)
        return columns

    def arrow(self, table: str, replicate: int) -> pa.Table:
        """Return a table from `replicate` on. Names are dictionary-encoded, and empty cells are NaN."""
        columns = {name: self._labels.encode(table, name, values) for name, values in self.columns(table).items()}
        return pa.table({"replicate": np.full(len(columns["year"]), replicate, np.int32), **columns})

    def frame(self, table: str, replicate: int) -> pd.DataFrame:
        return plain(self.arrow(table, replicate)).to_pandas()

    def _add_up(
        self, model: "FisheryModel", total: Accounts, prices: Floats, landings: Floats, investor_income: float
    ) -> None:
        net_wages = total.wages - model.settings.accounts.opportunity_wage * total.fte
        indices = price_indices(prices, landings, self._fishery.price, self._fishery.base.landings)
        figures = (total.effort, total.boats, total.revenue, total.profit, total.fees, investor_income, total.nos)
        values = (self._year, *figures, net_wages, *indices, self.uncleared - self._uncleared_before)
        self.totals = dict(zip(self.totals, map(float, values), strict=True))

    def _add(self, table: str, count: int, *columns: Any) -> None:
        self._rows[table].append((count, self._year, *columns))

    def _codes(self, quotas: Quotas) -> Ints:
        return np.array([self._fishery.quota_names.index(name) for name in quotas.names], np.int32)

    def _catches(self, active: Flags, catches: Catches, quotas: Quotas) -> None:
        figures = (quotas.shares, quotas.vessel_tac, quotas.leased, catches.landings, catches.discards)
        codes, tonnes = _catch_rows(active.copy(), quotas.of_stock, quotas.stock_tac, quotas.tac, *figures)
        self._add("catches", codes.shape[1], *codes, *tonnes)


@njit(cache=True)
def _catch_rows(
    active: Flags, quota_of: Ints, stock_tac: Floats, quota_tac: Floats, shares: Floats, vessel_tac: Floats,
    leased: Floats, landings: Floats, discards: Floats,
) -> tuple[Ints, Floats]:  # fmt: skip
    """Return the columns of the `catches` table: those of names, and those of tonnes."""
    rows = 0
    for s, k in enumerate(quota_of):
        for v in range(len(active)):
            rows += active[v] and (k >= 0 or landings[v, s] + discards[v, s] > 0.0)
    codes, tonnes, row = np.empty((2, rows), np.int32), np.empty((5, rows)), 0
    for v in range(len(active)):
        for s, k in enumerate(quota_of):
            if active[v] and (k >= 0 or landings[v, s] + discards[v, s] > 0.0):
                codes[0, row], codes[1, row], tonnes[0, row], tonnes[1, row] = v, s, np.nan, 0.0
                if k >= 0:
                    part = stock_tac[s] / quota_tac[k] if quota_tac[k] > 0.0 else 0.0
                    tonnes[0, row], tonnes[1, row] = shares[v, s] * vessel_tac[s], leased[v, k] * part
                tonnes[2, row] = landings[v, s] + discards[v, s]
                tonnes[3, row], tonnes[4, row] = landings[v, s], discards[v, s]
                row += 1
    return codes, tonnes
