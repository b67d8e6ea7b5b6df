"""Keeps what happened in a run, as rows of numbers. A table that is not wanted costs nothing."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...agents import Manager
from ...agents.fishers import Fishers
from ...arrays import Records, copy_rows
from ...errors import InputError, suggest
from ...market import QuotaMarket
from ..building.fishery import Fishery
from . import rows
from .columns import TABLES, known_tables
from .labels import ROWS, labels_of, plain


class Recorder:
    """Names are kept as their places in a list: see `Labels`."""

    def __init__(
        self, fishery: Fishery, tables: Collection[str], fishers: Fishers, manager: Manager, market: QuotaMarket
    ) -> None:
        self._fishery, self._labels = fishery, labels_of(fishery)
        self._fishers, self._manager, self._market = fishers, manager, market
        self._blocks: dict[str, list[tuple[int, int, Records]]] = {name: [] for name in known_tables(tables)}
        self.totals: dict[str, float] = dict.fromkeys(["year", *TABLES["fishery"]], np.nan)  # of the year last fished
        self._uncleared_before = 0
        self._one_vessel = tuple(np.zeros((2, len(fishery.stock_names))))  # its landings and its discards

    def record_season(self, year: int, season: int) -> None:
        kept, fishers = self._blocks, self._fishers
        plans, self._when = fishers.plans, (year, season + 1)
        for traders in fishers.traders if "market" in kept else ():
            floor, fleet = traders.floor, self._labels.floors[traders.floor.name]
            self._write("market", len(floor.prices), rows.market_rows, floor, plans.quotas.codes, fleet)
        if "trades" in kept and fishers.traders:
            self._write("trades", fishers.book.trades, rows.trade_rows, fishers.book, plans.quotas.codes)
        if "activity" in kept:
            self._write("activity", len(plans.effort), rows.activity_rows, fishers.fishing)
        if "quota_left" in kept and self._fishery.settings.seasons > 1:
            self._write("quota_left", plans.prices.size, rows.quota_left_rows, plans)

    def record_year(self, year: int) -> None:
        kept, fishers, manager = self._blocks, self._fishers, self._manager
        catches, population = fishers.catches, fishers.expectations.population
        self._add_up(year)
        if "stocks" in kept:
            state = (population, catches, fishers.fish_prices, self._fishery.measured, manager.tac, manager.reserved)
            self._write("stocks", len(manager.tac), rows.stock_rows, *state)
        if "vessels" in kept:
            accounts, active = fishers.accounts, fishers.active
            kept["vessels"].append((year, 0, copy_rows(accounts) if len(active) == len(accounts) else accounts[active]))
        if "catches" in kept:
            quota_stocks = len(manager.tac) - catches.quotas.of_stock.tolist().count(-1)
            most = len(catches.landings) + len(fishers.active) * quota_stocks
            self._write("catches", most, rows.catch_rows, catches, fishers.opening_shadow_prices, *self._one_vessel)
        if "ages" in kept and len(cells := self._labels.aged_cells):
            kept["ages"].append((year, 0, block := copy_rows(self._labels.age_rows)))
            rows.age_rows(block, population, cells)

    def columns(self, table: str) -> dict[str, np.ndarray]:
        """Return a table's columns from `year` on, with each name as its place in a list."""
        if table not in self._blocks:
            raise InputError(f'The table "{table}" was not kept.{suggest(table, self._blocks)}')
        years, seasons, blocks = zip(*self._blocks[table] or [(0, 0, np.zeros(0, ROWS[table]))], strict=True)
        counts = [len(block) for block in blocks]
        whole = np.concatenate([np.frombuffer(block, np.uint8) for block in blocks]).view(blocks[0].dtype)
        columns = {"year": np.array(years, np.int32).repeat(counts)}
        for name in TABLES[table]:
            columns[name] = np.array(seasons, np.int32).repeat(counts) if name == "season" else whole[name].copy()
        if table == "vessels":  # Capacity and profit count back from the end of their list.
            columns["limited_by"] %= len(self._labels.names(table, "limited_by"))
        return columns

    def arrow(self, table: str, replicate: int) -> pa.Table:
        """Return a table from `replicate` on. Names are dictionary-encoded, and empty cells are NaN."""
        columns = {name: self._labels.encode(table, name, values) for name, values in self.columns(table).items()}
        return pa.table({"replicate": np.full(len(columns["year"]), replicate, np.int32), **columns})

    def frame(self, table: str, replicate: int) -> pd.DataFrame:
        return plain(self.arrow(table, replicate)).to_pandas()

    def _add_up(self, year: int) -> None:
        fishers, block = self._fishers, np.zeros(1, ROWS["fishery"])
        wage = fishers.rules.accounts.opportunity_wage
        rows.fishery_row(block, fishers.accounts, fishers.catches, fishers.fish_prices, float(wage))
        block["investor_income"], block["uncleared"] = (
            fishers.book.investor_income,
            self._market.uncleared - self._uncleared_before,
        )
        self.totals = dict(zip(self.totals, map(float, (year, *block.item(0))), strict=True))
        self._uncleared_before = self._market.uncleared
        if "fishery" in self._blocks:
            self._blocks["fishery"].append((year, 0, block))

    def _write(self, table: str, most: int, write: Callable[..., int], *state: Any) -> None:
        """Keep the rows that a kernel writes, given room for the `most` that it could."""
        block = np.empty(most, ROWS[table])
        count = write(block, *state)
        self._blocks[table].append((*self._when, block[:count] if 2 * count > most else copy_rows(block[:count])))
