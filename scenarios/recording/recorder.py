"""Keeps what happened in a run, as rows of numbers. A table that is not wanted costs nothing."""

from collections.abc import Collection

import numpy as np
import pandas as pd
import pyarrow as pa

from ...agents import Manager
from ...agents.fishers import Fishers
from ...arrays import Records, copy_rows
from ...errors import InputError, suggest
from ...market import QuotaMarket
from ..building.fishery import Fishery
from .columns import TABLES, known_tables
from .labels import labels_of, plain
from .pages import ROWS, Pages

PAGE_BYTES = 2**22  # A page has room for the rest of the run, if that takes no more than this.


class Recorder:
    """Kernels write each table's rows on a page that the recorder gives them. Names are codes: see `Labels`."""

    def __init__(
        self, fishery: Fishery, tables: Collection[str], fishers: Fishers, manager: Manager, market: QuotaMarket
    ) -> None:
        self._fishery, self._labels = fishery, labels_of(fishery)
        self._fishers, self._manager, self._market = fishers, manager, market
        self._full_pages: dict[str, list[Records]] = {name: [] for name in known_tables(tables)}
        self._pages = Pages(measured=fishery.measured, aged_cells=self._labels.aged_cells, ages_named=self._labels.ages)
        self._pages.with_zeros(row=0, table=len(TABLES), stock=len(fishery.stock_names))
        self._room = np.zeros(len(TABLES), np.int64)  # rows on each page
        self._most, self._most_for = self._room.copy(), None  # rows that a year could write, and on what basis

    @property
    def totals(self) -> tuple[float, ...]:
        """The `fishery` table's row for the year last fished, from `year` on."""
        count = self._pages.used.item(_FISHERY)
        return self._pages.fishery.item(count - 1) if count else (np.nan,) * (1 + len(TABLES["fishery"]))

    def record_season(self, year: int) -> None:
        fishers, pages = self._fishers, self._pages
        if fishers.expectations.season == 0:
            self._make_room(year)
        for traders in fishers.traders if "market" in self._full_pages else ():
            pages.write_market(traders.floor, fishers.work, year, self._labels.floors[traders.floor.name])
        pages.write_season(fishers.work, year)

    def record_year(self, year: int) -> None:
        fishers, manager = self._fishers, self._manager
        self._pages.write_year(
            fishers.work, fishers.fish_prices, manager.tac, manager.reserved, year, self._market.uncleared
        )
        if "cover" in self._full_pages and (ledger := fishers.work.ledger) and ledger.keeps_books:
            self._full_pages["cover"].append(rows := ledger.cover.take(fishers.groups.active, axis=0).ravel())
            rows["year"] = year

    def columns(self, table: str) -> dict[str, np.ndarray]:
        """Return a table's columns from `year` on, with each name as its place in a list."""
        if table not in self._full_pages:
            raise InputError(f'The table "{table}" was not kept.{suggest(table, self._full_pages)}')
        self._labels = self._labels.with_vessels(self._fishers.fleet.names)
        pages = [*self._full_pages[table], self._written(table)]
        columns = {name: np.concatenate([page[name] for page in pages]) for name in ("year", *TABLES[table])}
        if table == "vessels":  # Capacity and profit count back from the end of their list.
            columns["limited_by"] %= len(self._labels.names(table, "limited_by"))
        if table == "trades":  # So do investors.
            columns["seller"] %= len(self._labels.names(table, "seller"))
        return columns

    def arrow(self, table: str, replicate: int) -> pa.Table:
        """Return a table from `replicate` on. Names are dictionary-encoded, and empty cells are NaN."""
        columns = {name: self._labels.encode(table, name, values) for name, values in self.columns(table).items()}
        return pa.table({"replicate": np.full(len(columns["year"]), replicate, np.int32), **columns})

    def frame(self, table: str, replicate: int) -> pd.DataFrame:
        return plain(self.arrow(table, replicate)).to_pandas()

    def _written(self, table: str) -> Records:
        return getattr(self._pages, table)[: self._pages.used[_NUMBERS[table]]]

    def _make_room(self, year: int) -> None:
        """Turn each page that the year could fill to one with room for the most that the coming years could write."""
        fishers, pages = self._fishers, self._pages
        sizes = len(fishers.accounts), len(fishers.fleet.effort), len(fishers.work.catches.landings)
        if fishers.fleet.copied:  # A fleet that grows is reckoned in round numbers, which last some years.
            sizes = tuple(1 << size.bit_length() for size in sizes)
        if (basis := (fishers.quotas, fishers.rules, sizes)) != self._most_for:
            most, self._most_for = self._most_rows_a_year(*sizes), basis
            self._most[:] = [most.get(table, 0) * (table in self._full_pages or table == "fishery") for table in TABLES]
        for number in (pages.used + self._most > self._room).nonzero()[0].tolist():
            table, rows = _NAMES[number], self._most.item(number)
            if pages.used.item(number) and table in self._full_pages:
                page, written = getattr(pages, table), self._written(table)
                self._full_pages[table].append(written if 2 * len(written) > len(page) else copy_rows(written))
            years = min(self._fishery.settings.last_year + 1 - year, PAGE_BYTES // (rows * ROWS[table].itemsize))
            self._room[number], pages.used[number] = rows * max(years, 1), 0
            setattr(pages, table, np.empty(rows * max(years, 1), ROWS[table]))

    def _most_rows_a_year(self, vessels: int, activities: int, rates: int) -> dict[str, int]:
        plans, seasons = self._fishers.work.plans, self._fishery.settings.seasons
        stocks, quotas, floors = len(plans.quotas.of_stock), len(plans.no_prices), len(self._fishers.groups.all_traders)
        quota_stocks = stocks - plans.quotas.of_stock.tolist().count(-1)
        return {
            "stocks": stocks,
            "vessels": vessels,
            "activity": seasons * activities,
            "catches": min(rates + vessels * quota_stocks, vessels * stocks),
            "market": seasons * floors * quotas,
            "trades": seasons * (vessels + floors) * quotas * plans.trading,
            "fishery": 1,
            "ages": len(self._labels.aged_cells),
            "quota_left": seasons * vessels * quotas if seasons > 1 else 0,
        }


_NUMBERS = {table: number for number, table in enumerate(TABLES)}
_NAMES = list(TABLES)
_FISHERY = _NUMBERS["fishery"]
