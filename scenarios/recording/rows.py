"""Kernels that write a season's or a year's rows of the result tables. Each returns how many it wrote."""

import math

from ...agents.behaviours.plans import Plans
from ...agents.catches import Catches
from ...agents.fishing import Fishing
from ...arrays import Codes, Flags, Floats, Ints, Records
from ...kernels import kernel
from ...market.fish_prices import FishPrices
from ...market.floor import Floor
from ...market.trades import OrderBook
from ...stocks.population import Population, stock_fbar, weigh_stock


@kernel
def market_rows(rows: Records, floor: Floor, quota_codes: Codes, fleet: int) -> int:
    for k in range(len(floor.prices)):
        row = rows[k]
        row["stock"], row["fleet"], row["iterations"], row["cleared"] = (
            quota_codes[k],
            fleet,
            floor.calls,
            floor.cleared[k],
        )
        row["lease_price"], row["supply"], row["demand"] = floor.prices[k], floor.supply[k], floor.demand[k]
        row["cap"] = floor.cap[k] if floor.cap[k] < math.inf else math.nan
    return len(floor.prices)


@kernel
def trade_rows(rows: Records, book: OrderBook, quota_codes: Codes) -> int:
    """Investors come after the last vessel in the list of sellers."""
    for i in range(book.trades):
        row, trade = rows[i], book.ledger[i]
        row["stock"], row["buyer"] = quota_codes[trade["quota"]], trade["buyer"]
        row["seller"] = trade["seller"] if trade["seller"] >= 0 else len(book.priority)
        row["tonnes"], row["lease_price"] = trade["tonnes"], trade["lease_price"]
    return book.trades


@kernel
def activity_rows(rows: Records, fishing: Fishing) -> int:
    count = 0
    for a in range(len(fishing.effort)):
        if fishing.effort[a] > 0.0:
            row, activity = rows[count], fishing.plans.fleet.activities[a]
            row["vessel"], row["metier"], row["effort"] = activity["vessel"], activity["metier"], fishing.effort[a]
            count += 1
    return count


@kernel
def quota_left_rows(rows: Records, plans: Plans) -> int:
    count = 0
    for v in range(len(plans.fleet.vessels)):
        for k in range(len(plans.quotas.codes)):
            row = rows[count]
            row["vessel"], row["stock"], row["tonnes"] = v, plans.quotas.codes[k], plans.quotas.unused(v, k)
            count += 1
    return count


@kernel
def stock_rows(
    rows: Records,
    population: Population,
    catches: Catches,
    prices: FishPrices,
    measured: Flags,
    tac: Floats,
    other_tac: Floats,
) -> int:
    for s in range(len(rows)):
        row, known = rows[s], 1.0 if measured[s] else math.nan
        biomass, ssb = weigh_stock(population.biology, s, population.opening_numbers[0])
        row["stock"], row["biomass"], row["ssb"] = s, known * biomass, known * ssb
        row["fishing_mortality"] = known * stock_fbar(
            population.biology, s, population.mortality, population.opening_numbers
        )
        row["tac"], row["other_tac"] = tac[s], other_tac[s]
        row["other_landings"], row["other_discards"] = population.other_landings[s], population.other_discards[s]
        row["landings"] = catches.stock_landings[s] + population.other_landings[s]
        row["discards"] = catches.stock_discards[s] + population.other_discards[s]
        row["catch"] = row["landings"] + row["discards"]
        sold = catches.stock_sold[s]
        row["price"] = prices.paid[s] * (catches.stock_value[s] / sold if sold > 0.0 else prices.base_prices[s])
    return len(rows)


@kernel
def catch_rows(rows: Records, catches: Catches, shadow_prices: Floats, landings: Floats, discards: Floats) -> int:
    """`landings` and `discards` (stock,) hold one vessel's at a time. They come as zeros, and are left so."""
    fleet, rates, quotas, count = catches.fleet, catches.rates, catches.quotas, 0
    for v in range(len(fleet.vessels)):
        if not fleet.vessels[v]["active"]:
            continue
        for a in fleet.activities_of(v):
            for r in rates.of(a):
                landings[rates.stock[r]] += catches.landings[r]
                discards[rates.stock[r]] += catches.discards[r]
        for s in range(len(landings)):
            k = quotas.of_stock[s]
            if k >= 0 or landings[s] + discards[s] > 0.0:
                row = rows[count]
                row["vessel"], row["stock"], row["catch"] = v, s, landings[s] + discards[s]
                row["landings"], row["discards"] = landings[s], discards[s]
                row["allocated"], row["leased"], row["shadow_price"] = math.nan, 0.0, math.nan
                if k >= 0:
                    part = quotas.stock_tac[s] / quotas.tac[k] if quotas.tac[k] > 0.0 else 0.0
                    row["allocated"] = quotas.shares[v, s] * quotas.vessels_tac[s]
                    row["leased"], row["shadow_price"] = quotas.leased[v, k] * part, shadow_prices[v, k]
                landings[s] = discards[s] = 0.0
                count += 1
    return count


@kernel
def age_rows(rows: Records, population: Population, cells: Ints) -> int:
    """The rows come with their names and ages."""
    for i in range(len(cells)):
        row, cell, mortality = rows[i], cells[i], 0.0
        for t in range(len(population.mortality)):
            mortality += population.mortality[t, cell]
        row["numbers_thousands"], row["fishing_mortality"] = population.opening_numbers[0, cell], mortality
        row["catch"] = population.catch[cell]
    return len(cells)


@kernel
def fishery_row(rows: Records, accounts: Records, catches: Catches, prices: FishPrices, opportunity_wage: float) -> int:
    """The row comes as zeros."""
    row = rows[0]
    for v in range(len(accounts)):
        if catches.fleet.vessels[v]["active"]:
            account = accounts[v]
            row["effort"] += account["effort"]
            row["active_vessels"] += account["boats"]
            row["revenue"] += account["revenue"]
            row["profit"] += account["profit"]
            row["fees"] += account["fees"]
            row["ner"] += account["nos"]
            row["net_wages"] += account["wages"] - opportunity_wage * account["fte"]
            row["implicit_costs"] += account["implicit_costs"]
            row["fixed_lease_costs"] += account["fixed_lease_costs"]
    row["laspeyres"], row["paasche"], row["fisher"] = prices.indices()
    row["consumer_surplus"] = prices.consumer_surplus()
    return 1
