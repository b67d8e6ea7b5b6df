"""The page of each result table that is being filled, and the kernels that write on it."""

import math
from typing import Annotated

import numpy as np

from ...agents.accounts import ACCOUNT
from ...agents.balancing.ledger import COVER
from ...agents.workspace import Workspace
from ...arrays import Flags, Floats, Ints, Records
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...market.fish_prices import FishPrices
from ...market.floor import TradingFloor
from ...stocks.population import stock_fbar, weigh_stock
from .columns import TABLES

_NAMED = ("stock", "vessel", "buyer", "seller", "fleet", "metier", "limited_by", "sex", "area")
_KINDS = dict.fromkeys((*_NAMED, "year", "season", "iterations", "age", "uncleared"), "i4") | {"cleared": "?"}
ROWS = {
    table: np.dtype([(name, _KINDS.get(name, "f8")) for name in ("year", *columns)], align=True)
    for table, columns in TABLES.items()
} | {"vessels": ACCOUNT, "cover": COVER}

STOCKS, VESSELS, ACTIVITY, CATCHES, MARKET, TRADES, FISHERY, AGES, QUOTA_LEFT = range(9)  # in the order of TABLES


class Pages(Bundle):
    """A table that is not kept has a page with no rows. `used` counts the rows written on each."""

    stocks: Annotated[Records, ROWS["stocks"], "row"]
    vessels: Annotated[Records, ROWS["vessels"], "row"]
    activity: Annotated[Records, ROWS["activity"], "row"]
    catches: Annotated[Records, ROWS["catches"], "row"]
    market: Annotated[Records, ROWS["market"], "row"]
    trades: Annotated[Records, ROWS["trades"], "row"]
    fishery: Annotated[Records, ROWS["fishery"], "row"]
    ages: Annotated[Records, ROWS["ages"], "row"]
    quota_left: Annotated[Records, ROWS["quota_left"], "row"]
    cover: Annotated[Records, ROWS["cover"], "row"]  # always empty, as its rows come ready made
    used: Annotated[Ints, "table"]

    measured: Annotated[Flags, "stock"]
    aged_cells: Annotated[Ints, "cell with an age"]
    ages_named: Annotated[Records, ROWS["ages"], "cell with an age"]  # a year's rows, but for their figures
    uncleared_before: int
    landings: Annotated[Floats, "stock"]  # of one vessel at a time
    discards: Annotated[Floats, "stock"]

    @subkernel
    def _next(self, table: int) -> int:
        self.used[table] += 1
        return self.used[table] - 1

    @kernel
    def write_market(self, floor: TradingFloor, work: Workspace, year: int, fleet: int) -> None:
        for k in range(len(floor.prices)):
            row = self.market[self._next(MARKET)]
            row["year"], row["season"] = year, work.plans.expectations.season + 1
            row["stock"], row["fleet"] = work.plans.quotas.codes[k], fleet
            row["lease_price"], row["supply"], row["demand"] = floor.prices[k], floor.supply[k], floor.demand[k]
            row["iterations"], row["cleared"] = floor.calls, floor.cleared[k]
            row["cap"] = floor.cap[k] if floor.cap[k] < math.inf else math.nan

    @kernel
    def write_season(self, work: Workspace, year: int) -> None:
        fleet, quotas, book, season = work.plans.fleet, work.plans.quotas, work.book, work.plans.expectations.season + 1
        for i in range(book.trades if len(self.trades) else 0):
            row, trade = self.trades[self._next(TRADES)], book.ledger[i]
            row["year"], row["season"], row["stock"] = year, season, quotas.codes[trade["quota"]]
            row["seller"], row["buyer"] = trade["seller"], trade["buyer"]
            row["tonnes"], row["lease_price"] = trade["tonnes"], trade["lease_price"]
        for a in range(len(fleet.activities) if len(self.activity) else 0):
            if work.fishing.effort[a] > 0.0:
                fished = self.activity[self._next(ACTIVITY)]
                fished["year"], fished["season"], fished["effort"] = year, season, work.fishing.effort[a]
                fished["vessel"], fished["metier"] = fleet.activities[a]["vessel"], fleet.activities[a]["metier"]
        for v in range(len(fleet.vessels) if len(self.quota_left) else 0):
            for k in range(len(quotas.codes)):
                left = self.quota_left[self._next(QUOTA_LEFT)]
                left["year"], left["season"], left["vessel"] = year, season, v
                left["stock"], left["tonnes"] = quotas.codes[k], quotas.unused(v, k)

    @kernel
    def write_year(
        self, work: Workspace, prices: FishPrices, tac: Floats, other_tac: Floats, year: int, uncleared: int
    ) -> None:
        for s in range(len(tac) if len(self.stocks) else 0):
            self._write_stock(work, prices, s, tac[s], other_tac[s], year)
        for i in range(len(self.aged_cells) if len(self.ages) else 0):
            self._write_age(work, i, year)
        row = self.fishery[self._next(FISHERY)]
        row["year"], row["investor_income"] = year, work.book.investor_income
        row["uncleared"], self.uncleared_before = uncleared - self.uncleared_before, uncleared
        row["laspeyres"], row["paasche"], row["fisher"] = prices.indices()
        row["consumer_surplus"] = prices.consumer_surplus()
        row["effort"] = row["active_vessels"] = row["revenue"] = row["profit"] = row["fees"] = row["ner"] = 0.0
        row["net_wages"] = row["implicit_costs"] = row["fixed_lease_costs"] = 0.0
        for v in range(len(work.accounts)):
            if work.plans.fleet.vessels[v]["active"] or work.plans.fleet.vessels[v]["lessor"]:
                account = work.accounts[v]
                account["year"] = year
                _add_to_fishery(row, account, work.opportunity_wage)
                if len(self.vessels):
                    self.vessels[self._next(VESSELS)] = account
                if len(self.catches):
                    self._write_catches(work, v, year)

    @subkernel
    def _write_stock(
        self, work: Workspace, prices: FishPrices, s: int, tac: float, other_tac: float, year: int
    ) -> None:
        population, catches = work.fishing.population, work.catches
        row, known = self.stocks[self._next(STOCKS)], 1.0 if self.measured[s] else math.nan
        biomass, ssb = weigh_stock(population.biology, s, population.opening_numbers[0])
        fbar = stock_fbar(population.biology, s, population.mortality, population.opening_numbers)
        row["year"], row["stock"], row["tac"], row["other_tac"] = year, s, tac, other_tac
        row["biomass"], row["ssb"], row["fishing_mortality"] = known * biomass, known * ssb, known * fbar
        row["other_landings"], row["other_discards"] = population.other_landings[s], population.other_discards[s]
        row["landings"] = catches.stock_landings[s] + population.other_landings[s]
        row["discards"] = catches.stock_discards[s] + population.other_discards[s]
        row["catch"] = row["landings"] + row["discards"]
        sold = catches.stock_sold[s]
        row["price"] = prices.paid[s] * (catches.stock_value[s] / sold if sold > 0.0 else prices.base_prices[s])

    @subkernel
    def _write_age(self, work: Workspace, i: int, year: int) -> None:
        population, cell, place, mortality = work.fishing.population, self.aged_cells[i], self._next(AGES), 0.0
        for t in range(len(population.mortality)):
            mortality += population.mortality[t, cell]
        self.ages[place] = self.ages_named[i]
        row = self.ages[place]
        row["year"], row["numbers_thousands"] = year, population.opening_numbers[0, cell]
        row["fishing_mortality"], row["catch"] = mortality, population.catch[cell]

    @subkernel
    def _write_catches(self, work: Workspace, v: int, year: int) -> None:
        catches, landings, discards = work.catches, self.landings, self.discards
        fleet, rates, quotas = catches.fleet, catches.rates, catches.quotas
        for a in fleet.activities_of(v):
            if fleet.effort[a] > 0.0:
                for r in rates.of(a):
                    s = rates.stock[r]
                    landings[s] += catches.landings[r]
                    discards[s] += catches.discards[r]
        for s in range(len(landings)):
            k = quotas.of_stock[s]
            if k >= 0 or landings[s] + discards[s] > 0.0:
                row = self.catches[self._next(CATCHES)]
                row["year"], row["vessel"], row["stock"] = year, v, s
                row["catch"], row["landings"], row["discards"] = landings[s] + discards[s], landings[s], discards[s]
                row["allocated"], row["leased"], row["shadow_price"] = math.nan, 0.0, math.nan
                if k >= 0:
                    part = quotas.stock_tac[s] / quotas.tac[k] if quotas.tac[k] > 0.0 else 0.0
                    row["allocated"] = quotas.shares[v, s] * quotas.vessels_tac[s]
                    row["leased"], row["shadow_price"] = quotas.leased[v, k] * part, work.limits.opening_prices[v, k]
                landings[s] = discards[s] = 0.0


@subkernel
def _add_to_fishery(row: Records, account: Records, opportunity_wage: float) -> None:
    row["effort"] += account["effort"]
    row["active_vessels"] += account["boats"]
    row["revenue"] += account["revenue"]
    row["profit"] += account["profit"]
    row["fees"] += account["fees"]
    row["ner"] += account["nos"]
    row["net_wages"] += account["wages"] - opportunity_wage * account["fte"]
    row["implicit_costs"] += account["implicit_costs"]
    row["fixed_lease_costs"] += account["fixed_lease_costs"]
