"""From checked tables to a Fishery: stocks, then the base year, the fleet and its management."""

import numpy as np

from ...agents.base_year import BaseYear, even_pressure
from ...agents.fleet import Fleet
from ...arrays import Floats
from ...stocks.biology import LANDED, Biology
from ...stocks.population import Population
from ..inputs.cells import is_blank
from ..inputs.rows import Tables, activity_rows, rows_of
from ..inputs.settings import Settings
from .fishery import Fishery
from .fleet import build_fleet, calibrate, copies
from .multipliers import multiplied
from .policy import build_policy, quota_names
from .stocks import build_stocks


def build(tables: Tables, settings: Settings, first: Fishery | None = None) -> Fishery:
    """Return the arrays of a scenario. After an event, `first` is the fishery as it began, whose base year stands."""
    stocks = tables["stocks"]
    biology, classes, pattern = build_stocks(tables, settings, first and first.classes.selectivity)
    if first is None:
        catchability = calibrate(tables, settings, Population(biology, classes.numbers), pattern)
        base = _base_year(tables, settings, biology, classes.numbers, pattern, catchability)
    else:
        rates, base, catchability = tables["catch_rates"], first.base, first.base.catchability.copy()
        given = ~is_blank(rates["catchability"])
        at = activity_rows(rates, tables["activity"])[given], rows_of(rates["stock"], stocks["stock"])[given]
        catchability[at] = rates["catchability"][given] / settings.fleet.scale
    base_fleet = build_fleet(tables, settings, catchability, pattern, base.catchability * base.landed[pattern])
    fleet = multiplied(base_fleet, tables, settings)

    flexibility, given = np.zeros((len(stocks["stock"]),) * 2), tables["flexibilities"]
    moved, landed = (rows_of(given[column], stocks["stock"]) for column in ("stock", "landings_of"))
    flexibility[moved, landed] = given["flexibility"]
    measured = (stocks["model"] != "static") | ~is_blank(stocks["biomass"])
    names = list(stocks["stock"]), list(dict.fromkeys(quota_names(tables)))
    price = _mean_price(fleet.prices, first.fleet if first else fleet, base.landed)
    fishery = Fishery(settings, *names, biology, classes, measured, price, flexibility, fleet, base)
    fishery.base_fleet = base_fleet
    fishery.base_price = price if fleet is base_fleet else _mean_price(base_fleet.prices, base_fleet, base.landed)
    fishery.policy = build_policy(tables, fishery)
    for behaviour, setup in fishery.setups().items():
        if completed := behaviour.complete_settings(setup):
            section = fishery.settings.behaviour.model_copy(update=completed)
            fishery.settings = settings.model_copy(update={"behaviour": section})
    return fishery


def _mean_price(prices: Floats, fleet: Fleet, landed: Floats) -> Floats:
    """Return each stock's price over the sectors, weighted by what they land in the base year, or else in a day."""
    copies = np.bincount(fleet.activities["source"])
    rows = np.zeros(len(copies), np.int64)  # one copy of each row of activity.csv
    rows[fleet.activities["source"]] = np.arange(len(fleet.activities))
    activities, mean = fleet.activities[rows], prices.mean(axis=0)
    sector = fleet.vessels["sector"][activities["vessel"]]
    a_day = copies[:, np.newaxis] * fleet.catchability[rows] * landed[fleet.pattern[rows]]
    for weight in (a_day, a_day * activities["base_effort"][:, np.newaxis]) if len(prices) > 1 else ():
        np.divide((weight * prices[sector]).sum(axis=0), weight.sum(axis=0), out=mean, where=weight.any(axis=0))
    return mean


def _base_year(
    tables: Tables, settings: Settings, biology: Biology, numbers: Floats, pattern: np.ndarray, catchability: Floats
) -> BaseYear:
    count, owner = copies(tables, settings)
    cells_each = biology.stocks["end_cell"] - biology.stocks["first_cell"]

    def fish(pressure: Floats) -> tuple[Population, Floats]:
        population = Population(biology, numbers)
        return population, population.fish_all_year(pressure)

    by_day = catchability * count[owner, np.newaxis]
    pressure = even_pressure(biology, pattern, by_day * np.nan_to_num(tables["activity"]["effort"])[:, np.newaxis])
    population, yields = fish(pressure)
    landings = np.add.reduceat((pressure * yields[:, :, LANDED]).sum(axis=0), biology.stocks["first_pattern"])
    landings += population.other_landings

    # A stock that base-year effort leaves unfished takes its pattern from a day in every activity, or from any fishing.
    shape = np.ones_like(population.mortality)
    for trial in (fish(np.full_like(pressure, 1e-3))[0], fish(even_pressure(biology, pattern, by_day))[0], population):
        f = np.repeat(trial.mean_mortality(), cells_each)
        shape = np.divide(trial.mortality, f, out=shape, where=f > 1e-100)
    stocks = tables["stocks"]
    return BaseYear(
        catchability=catchability,
        pressure=pressure,
        yields=yields,
        landings=landings,
        f=population.mean_mortality(),
        pattern=shape,
        lease_price=np.where(
            is_blank(stocks["base_lease_price"]), stocks["fixed_lease_price"], stocks["base_lease_price"]
        ),
        crew_shares_costs=settings.accounts.crew_system == "return",
    )
