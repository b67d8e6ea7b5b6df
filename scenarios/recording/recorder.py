"""Keeps what happened in a run, as columns of numbers. A table that is not wanted costs nothing."""

import math
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...agents.accounts import Accounts
from ...agents.fishing import LANDINGS
from ...agents.quotas import Quotas
from ...market.fish_prices import price_indices
from ...market.quota_market import Outcome
from ...stocks.biology import Floats
from ...stocks.population import Population
from ..building.fishery import Fishery
from ..errors import InputError, suggest
from .columns import TABLES, known_tables
from .labels import labels_of, plain
from .rows import catch_rows, stock_rows

if TYPE_CHECKING:
    from ..model import FisheryModel

_BEFORE_LIMIT = 4  # accounts that precede `limited_by` in the vessels table


class Recorder:
    """Names are kept as their places in a list: see `Labels`."""

    def __init__(self, fishery: Fishery, tables: Collection[str]) -> None:
        self._fishery, self._rows = fishery, {name: [] for name in known_tables(tables)}
        self._labels = labels_of(fishery)
        self.totals: dict[str, float] = dict.fromkeys(["year", *TABLES["fishery"]], np.nan)  # of the year last fished
        self._activities = np.array([fishery.fleet.activities[name] for name in ("vessel", "metier")], np.int32)
        self._vessels = np.array([np.arange(len(fishery.fleet.names)), fishery.fleet.vessels["fleet"]], np.int32)
        self._other_limits = [len(fishery.quota_names), len(fishery.quota_names) + 1]  # capacity and profit
        self._aged = aged = np.flatnonzero(~np.isnan(fishery.classes.age))
        stock = fishery.biology.stocks["end_cell"].searchsorted(aged, side="right")
        self._ages = np.array([stock, aged, aged, fishery.classes.age[aged]], np.int32)
        self.uncleared = 0  # markets, in all years so far

    def begin_year(self, year: int, population: Population) -> None:
        self._year, self._uncleared_before = year, self.uncleared
        if "stocks" in self._rows:
            self._biomass = population.biomass()

    def market(self, season: int, quotas: Quotas, outcome: Outcome) -> None:
        self.uncleared += outcome.uncleared
        if "market" in self._rows:
            floor = self._labels.names("market", "fleet").index(outcome.floor)
            cap = np.array([math.nan if most == math.inf else most for most in outcome.cap.tolist()])
            figures = (outcome.prices, outcome.supply, outcome.demand, outcome.calls, outcome.cleared)
            self._add("market", len(cap), season + 1, quotas.codes, *figures, floor, cap)
        if "trades" in self._rows:
            trades = outcome.trades
            quota, seller = quotas.codes[trades["quota"]], trades["seller"] % (len(quotas.allocated) + 1)
            buyer, tonnes, price = trades["buyer"], trades["tonnes"], trades["lease_price"]
            self._add("trades", len(trades), season + 1, quota, seller, buyer, tonnes, price)

    def season(self, season: int, effort: Floats, quotas: Quotas) -> None:
        if "activity" in self._rows:
            fished = (effort > 0.0).nonzero()[0]
            self._add("activity", len(fished), season + 1, self._activities.take(fished, axis=1), effort[fished])
        if "quota_left" in self._rows and self._fishery.settings.seasons > 1:
            if season == 0:
                vessel, quota = np.indices(quotas.allocated.shape, np.int32).reshape(2, -1)
                self._holders = vessel, quotas.codes[quota]
            self._add("quota_left", quotas.allocated.size, season + 1, *self._holders, quotas.left.ravel())

    def end_year(self, model: "FisheryModel", stage: Fishery, f: Floats) -> None:
        accounts, catches, quotas, skippers = model.accounts, model.catches, model.quotas, model.skippers
        assert accounts and catches and quotas and skippers and model.limits is not None
        population, manager, level = model.population, model.manager, model.fish_prices.paid
        active = model.fleet.vessels["active"].nonzero()[0]
        figures = accounts.figures if len(active) == len(model.limits) else accounts.figures.take(active, axis=1)
        landings = catches.by_stock[:, LANDINGS] + population.other_landings()

        self._add_up(model, figures, stage.price * level, landings, skippers.investor_income)
        if "fishery" in self._rows:
            self._add("fishery", 1, *list(self.totals.values())[1:])
        if "stocks" in self._rows:
            state = (self._fishery.measured, *self._biomass, f, manager.tac, manager.reserved)
            block = stock_rows(*state, catches.by_stock, population.others, stage.price, level)
            self._add("stocks", len(f), population.every_stock, block)
        if "vessels" in self._rows:
            names, limit = self._vessels.take(active, axis=1), model.limits[active]
            limit = np.array(quotas.codes.tolist() + self._other_limits)[limit]
            self._add("vessels", len(active), names, figures[:_BEFORE_LIMIT], limit, figures[_BEFORE_LIMIT:])
        if "catches" in self._rows:
            shared = (quotas.of_stock, quotas.stock_tac, quotas.tac, quotas.shares, quotas.vessel_tac, quotas.leased)
            names, tonnes = catch_rows(active, *shared, catches.landings, catches.discards)
            self._add("catches", names.shape[1], names, tonnes)
        if "ages" in self._rows and len(aged := self._aged):
            mortality = np.add.reduce(population.mortality)
            self._add("ages", len(aged), self._ages, population.seen[0][aged], mortality[aged], population.catch[aged])

    def columns(self, table: str) -> dict[str, np.ndarray]:
        """Return a table's columns from `year` on, with each name as its place in a list."""
        if table not in self._rows:
            raise InputError(f'The table "{table}" was not kept.{suggest(table, self._rows)}')
        kinds = self._labels.kinds(table)
        if not self._rows[table]:
            return {name: np.zeros(0, kind) for name, kind in kinds.items()}
        counts, *entries = zip(*self._rows[table], strict=True)
        columns: list[np.ndarray] = []
        for parts in entries:
            whole = (
                np.concatenate(parts, axis=-1) if isinstance(parts[0], np.ndarray) else np.array(parts).repeat(counts)
            )
            columns += [whole] if whole.ndim == 1 else [whole[row] for row in range(len(whole))]
        return {name: each.astype(kinds[name], copy=False) for name, each in zip(kinds, columns, strict=True)}

    def arrow(self, table: str, replicate: int) -> pa.Table:
        """Return a table from `replicate` on. Names are dictionary-encoded, and empty cells are NaN."""
        columns = {name: self._labels.encode(table, name, values) for name, values in self.columns(table).items()}
        return pa.table({"replicate": np.full(len(columns["year"]), replicate, np.int32), **columns})

    def frame(self, table: str, replicate: int) -> pd.DataFrame:
        return plain(self.arrow(table, replicate)).to_pandas()

    def _add_up(
        self, model: "FisheryModel", figures: Floats, prices: Floats, landings: Floats, investor_income: float
    ) -> None:
        total = Accounts(np.add.reduce(figures, axis=1))
        net_wages = total.wages - model.settings.accounts.opportunity_wage * total.fte
        indices = price_indices(prices, landings, self._fishery.price, self._fishery.base.landings)
        sums = (total.effort, total.boats, total.revenue, total.profit, total.fees, investor_income, total.nos)
        values = (self._year, *sums, net_wages, *indices, self.uncleared - self._uncleared_before)
        self.totals = dict(zip(self.totals, map(float, values), strict=True))

    def _add(self, table: str, count: int, *columns: Any) -> None:
        """Add `count` rows. Each of `columns` is a number for them all, a column, or a block (column, row)."""
        self._rows[table].append((count, self._year, *columns))
