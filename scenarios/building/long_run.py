"""Where a fishery settles under constant effort in each metier, and its profit there (Pascoe et al. 2020, Eqs. 1-3).

A metier's days are spread over its vessels as in the base year. Boats follow effort, whatever their behaviour.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from ...agents.accounts import ACCOUNT, settle
from ...agents.behaviours.behaviour import DAYS_A_YEAR
from ...agents.fleet import owner_shares
from ...arrays import Floats, Records
from ...kernels import kernel
from ...market.fish_prices import FishPrices
from ...stocks import age, season
from ...stocks.biology import LANDED, VALUED, Biology
from ...stocks.equilibrium import steady_numbers
from ...stocks.population import Population, biomass_and_ssb, fbar
from .fishery import Fishery


class Year(NamedTuple):
    """A year's fishing with given effort."""

    effort: Floats  # (metier,)
    boats: Floats  # (metier,)
    revenue: Floats  # (metier,)
    unmodelled: Floats  # (metier,): the part of it from static stocks, and from other species at a constant rate
    f: Floats  # (stock,): Fbar, other fleets' included (Eq. 5)
    ssb: Floats  # (stock,)
    landings: Floats  # (stock,), other fleets' included
    by_activity: Floats  # (activity, stock): landings
    accounts: Records
    population: Population  # as the year leaves it

    @property
    def profit(self) -> float:
        return float(self.accounts["profit"].sum())


class LongRun:
    """`year` gives all the figures for one set of efforts, and `profits` only the profit, for many sets at once."""

    def __init__(self, fishery: Fishery) -> None:
        self.fishery, self.biology, self.numbers = fishery, fishery.biology, fishery.classes.numbers
        fleet = self.fleet = fishery.fleet.copy()
        vessel, days, capacity = fleet.activities["vessel"], fleet.activities["base_effort"], fleet.vessels["capacity"]
        self.metier, self.catchability, self.pattern = fleet.activities["metier"], fleet.catchability, fleet.pattern
        self.today = self._by_metier(days)

        # A boat that did not fish in the base year is taken to fish its capacity.
        boat_days = fleet.sum_by_vessel(days)
        boat_days = np.where(
            boat_days > 0, boat_days, np.where((capacity > 0) & (capacity < np.inf), capacity, DAYS_A_YEAR)
        )
        weight = np.where(self.today[self.metier] > 0, days, (boat_days / np.bincount(vessel))[vessel])
        self.usual = self._by_metier(weight)  # today's days, or where there are none, those that its vessels could give
        self.share, self.boat_days = weight / self.usual[self.metier], boat_days[vessel]
        fleet.activities["base_effort"] = fleet.activities["habit"] * self.boat_days
        fleet.vessels["boats_follow_effort"] = True
        self.fish_prices = FishPrices(
            fishery.price, fishery.base.landings, fishery.flexibility, fishery.settings.prices
        )

        # Lease payments are transfers, but for a static stock they are all that stands for the cost of depleting it.
        self.lease_price = np.where(fishery.is_static(), fishery.policy["fixed_lease_price"], 0.0)
        self._add_up_by_metier()

    def year(self, effort: Floats, numbers: Floats | None = None) -> Year:
        """Return a year with `effort` (metier,), from January's `numbers` or else once the stocks have settled."""
        fleet, biology, days = self.fleet, self.biology, effort[self.metier] * self.share
        pressure, seasons = effort @ self.pressure, len(biology.weights)
        population = Population(biology, self._settled(biology, effort[None])[0][0] if numbers is None else numbers)
        yields = population.fish_all_year(np.tile(pressure / seasons, (seasons, 1))).mean(axis=0)
        # Late spawners have now borne this F.
        ssb = biomass_and_ssb(population.biology, population.opening_numbers[0])[1]

        fished = days[:, np.newaxis] * self.catchability
        landed, value = fished * yields[self.pattern, LANDED], fished * yields[self.pattern, VALUED] * self.prices
        landings = landed.sum(axis=0) + population.other_landings
        paid = self._price_level(landings)

        other, constant = _other_revenue(fleet.activities, days), fleet.activities["other_revenue_decline"] == 0
        revenue = self._by_metier(value @ paid + other)
        unmodelled = self._by_metier(value @ (paid * self.fishery.is_static()) + other * constant)
        return Year(
            effort=effort,
            boats=self._by_metier(days / self.boat_days),
            revenue=revenue,
            unmodelled=unmodelled,
            f=population.fbar(),
            ssb=ssb,
            landings=landings,
            by_activity=landed,
            accounts=self._accounts(days, landed, value, paid),
            population=population,
        )

    def profits(self, efforts: Floats, biology: Biology | None = None, exact: bool = False) -> tuple[Floats, Floats]:
        """Return the settled profit (set,) and spawning biomass (set, stock) of `efforts` (set, metier).

        Crews who share the return bear no share of a loss. That takes a sum for each vessel, made only if `exact`.
        """
        biology = biology or self.biology
        stocks = biology.stocks
        numbers, spared, yields, landings = self._settled(biology, efforts)
        spawners = numbers * spared * (biology.weights[0]["stock"] * biology.cells["maturity"])
        ssb = np.add.reduceat(spawners, stocks["first_cell"], axis=1)
        if exact:
            return np.array([self.year(*each).profit for each in zip(efforts, numbers, strict=True)]), ssb
        value = np.add.reduceat((efforts @ self.kept) * yields[:, :, VALUED], stocks["first_pattern"], axis=1)
        value *= self._price_level(landings)
        other = _other_revenue(self.others, efforts[:, self.others["metier"]] * self.others_share) @ self.others_kept
        costs = efforts @ self.daily_cost + ((efforts @ self.rising_cost) * efforts).sum(axis=1)
        costs += ((efforts @ self.leased) * yields[:, :, LANDED]).sum(axis=1)
        return value.sum(axis=1) + other - costs, ssb

    def metier_f(self, year: Year) -> Floats:
        """Return each metier's part (metier, stock) of the year's Fbar (Eq. 4)."""
        biology, seen = self.biology, year.population.opening_numbers
        stocks, cells, selectivity = biology.stocks, biology.cells, biology.selectivity
        f = np.zeros((len(year.effort), len(stocks)))
        for metier, pressure in enumerate(year.effort[:, np.newaxis] * self.pressure / len(seen)):
            mortality = np.empty_like(seen)
            for stock in stocks:
                own = slice(stock["first_cell"], stock["end_cell"])
                season.fishing_mortality(stock, cells[own], selectivity, pressure, 0.0, mortality[0, own])
            mortality[1:] = mortality[0]
            f[metier] = fbar(biology, mortality, seen)
        return f

    def _price_level(self, landings: Floats) -> Floats:
        return self.fish_prices.relative_prices_at(landings.reshape(-1, landings.shape[-1])).reshape(landings.shape)

    def _settled(self, biology: Biology, efforts: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        return _equilibria(biology, self.numbers, efforts @ self.pressure)

    def _accounts(self, days: Floats, landed: Floats, value: Floats, paid: Floats) -> Records:
        fleet, settings = self.fleet, self.fishery.settings.accounts
        fleet.effort[:], accounts = days, np.zeros(len(fleet.vessels), ACCOUNT)
        accounts["sales"] = fleet.sum_by_vessel(value @ paid)
        accounts["fixed_lease_costs"] = fleet.sum_by_vessel(landed @ self.lease_price)
        settle(accounts, fleet, settings.crew_system == "return", float(settings.days_per_fte))
        return accounts

    def _add_up_by_metier(self) -> None:
        """Sum the vessels' rates for a day in each metier, so that a larger fleet does not slow the search."""
        fleet, share = self.fleet, self.share
        activities, vessel = fleet.activities, fleet.activities["vessel"]
        vessels, shape = fleet.vessels[vessel], (len(self.today), len(self.biology.selectivity))
        system = self.fishery.settings.accounts.crew_system == "return"
        keeps, bears = owner_shares(vessels, system)

        def by_pattern(rates: Floats) -> Floats:
            at = np.repeat(self.metier, rates.shape[1]), self.pattern.ravel()
            return coo_array(((share[:, np.newaxis] * rates).ravel(), at), shape).toarray()

        self.prices = fleet.prices[vessels["sector"]]
        self.pressure = by_pattern(self.catchability)
        self.kept = by_pattern(self.catchability * self.prices * keeps[:, np.newaxis])
        self.leased = by_pattern(self.catchability * self.lease_price)

        bends = activities["other_revenue_decline"] > 0
        self.others, self.others_share, self.others_kept = activities[bends], share[bends], keeps[bends]
        daily = bears * activities["variable_cost"] + (vessels["fixed_cost"] + vessels["capital_cost"]) / self.boat_days
        self.daily_cost = self._by_metier(share * (daily - keeps * activities["other_revenue"] * ~bends))
        root = coo_array((share * np.sqrt(0.5 * bears * vessels["quadratic_cost"]), (vessel, self.metier)))
        self.rising_cost = (root.T @ root).toarray()

    def _by_metier(self, values: Floats) -> Floats:
        return np.bincount(self.metier, values, len(self.fleet.metier_names)).astype(float)


def _other_revenue(activities: Records, days: Floats) -> Floats:
    """Return `other_revenue_a_day` times days, for many activities and sets of days at once."""
    return days * np.maximum(activities["other_revenue"] - activities["other_revenue_decline"] * days, 0.0)


@kernel
def _equilibria(biology: Biology, start: Floats, pressures: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Return January's numbers, their survival to spawning, mean yields and landings, for each row of `pressures`."""
    stocks, cells, weights, selectivity = biology.stocks, biology.cells, biology.weights, biology.selectivity
    sets, seasons = len(pressures), len(weights)
    numbers, landings = np.empty((sets, len(cells))), np.zeros((sets, len(stocks)))
    spared = np.empty_like(numbers)
    yields, this_season = np.zeros((sets, len(selectivity), 4)), np.zeros((len(selectivity), 4))
    for s in range(len(stocks)):
        stock = stocks[s]
        own = slice(stock["first_cell"], stock["end_cell"])
        own_cells, own_weights = cells[own], np.ascontiguousarray(weights[:, own])
        mortality, exposed = np.empty((seasons, len(own_cells))), np.empty(len(own_cells))
        for row in range(sets):
            for t in range(seasons):
                season.fishing_mortality(stock, own_cells, selectivity, pressures[row], 1.0, mortality[t])
            mortality /= seasons
            alive = steady_numbers(stock, own_cells, own_weights, start[own], mortality)
            for cell in range(len(own_cells)):
                numbers[row, own.start + cell] = alive[cell]
                lethal = age.lethal_over_year(own_cells[cell], mortality[:, cell])
                spared[row, own.start + cell] = age.survival_to_spawning(own_cells[cell], lethal)
            for t in range(seasons):
                season.exposure(stock, own_cells, alive, mortality[t], seasons, exposed)
                season.pattern_yields(stock, own_weights[t], selectivity, exposed, this_season)
                for pattern in range(stock["first_pattern"], stock["end_pattern"]):
                    for kind in (LANDED, VALUED):
                        yields[row, pattern, kind] += this_season[pattern, kind] / seasons
                for cell in range(len(own_cells)):
                    landings[row, s] += mortality[t, cell] * exposed[cell] * own_weights[t, cell]["landed"]
                if t + 1 < seasons:
                    season.survive(stock, own_cells, alive, mortality[t], seasons)
    return numbers, spared, yields, landings
