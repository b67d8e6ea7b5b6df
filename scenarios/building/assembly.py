"""From checked tables to a Fishery: stocks, then the base year, the fleet and its management."""

from dataclasses import replace

import numpy as np

from ...agents.base_year import BaseYear, pressure_by_season
from ...agents.fleet import Fleet
from ...arrays import Floats
from ...stocks.biology import AGE, LANDED, Biology
from ...stocks.population import Population
from ..inputs.cells import is_blank
from ..inputs.rows import Tables, activity_rows, rows_of
from ..inputs.settings import Settings
from .closures import close
from .fishery import Fishery
from .fleet import build_fleet, calibrate, copies, refuse_if_too_large
from .multipliers import multiplied
from .policy import build_policy, quota_names
from .stocks import build_stocks


def build(tables: Tables, settings: Settings, first: Fishery | None = None) -> Fishery:
    """Return the arrays of a scenario.

    After an event, `first` is the fishery as it began. What its base year did stands: the landings, the calibration of
    catchability, and shares of quota. What base-year effort would do, on which reference points rest, is found anew.
    """
    stocks = tables["stocks"]
    refuse_if_too_large(tables, settings)
    biology, classes, pattern = build_stocks(tables, settings, first and first.classes.selectivity)
    if first is None:
        catchability = calibrate(tables, settings, Population(biology, classes.numbers), pattern)
        base = history = _base_year(tables, settings, biology, classes.numbers, pattern, catchability)
    else:
        rates, history, catchability = tables["catch_rates"], first.base, first.base.catchability.copy()
        given = ~is_blank(rates["catchability"])
        at = activity_rows(rates, tables["activity"])[given], rows_of(rates["stock"], stocks["stock"])[given]
        catchability[at] = rates["catchability"][given] / settings.fleet.scale
        now = _base_year(tables, settings, biology, classes.numbers, pattern, catchability)
        base = replace(history, pressure=now.pressure, yields=now.yields, f=now.f, pattern=now.pattern)
    base_fleet = build_fleet(tables, settings, catchability, pattern, history.catchability * history.landed[pattern])
    fleet = multiplied(base_fleet, tables, settings)

    flexibility, given = np.zeros((len(stocks["stock"]),) * 2), tables["flexibilities"]
    moved, landed = (rows_of(given[column], stocks["stock"]) for column in ("stock", "landings_of"))
    flexibility[moved, landed] = given["flexibility"]
    measured = (stocks["model"] != "static") | ~is_blank(stocks["biomass"])
    names = list(stocks["stock"]), list(dict.fromkeys(quota_names(tables)))
    price = _mean_price(fleet.prices, first.fleet if first else fleet, history.landed)
    fishery = Fishery(settings, *names, biology, classes, measured, price, flexibility, fleet, base)
    fishery.base_fleet = base_fleet
    fishery.base_price = price if fleet is base_fleet else _mean_price(base_fleet.prices, base_fleet, history.landed)
    fishery.policy = build_policy(tables, fishery, base.f if first is None else _f_as_now_counted(history, biology))
    fishery.restated = np.zeros(len(stocks["stock"]), bool)
    close(fishery, tables)
    for behaviour, setup in fishery.setups().items():
        if completed := behaviour.complete_settings(setup):
            section = fishery.settings.behaviour.model_copy(update=completed)
            fishery.settings = settings.model_copy(update={"behaviour": section})
    return fishery


def _f_as_now_counted(history: BaseYear, biology: Biology) -> Floats:
    """Return the F that each stock bore in the base year, over the ages that now count in its Fbar."""
    counted, starts = biology.cells["in_fbar"].astype(float), biology.stocks["first_cell"]
    mean = np.add.reduceat(history.pattern.sum(axis=0) * counted, starts) / np.add.reduceat(counted, starts)
    return history.f * np.where(biology.stocks["model"] == AGE, mean, 1.0)


def _mean_price(prices: Floats, fleet: Fleet, landed: Floats) -> Floats:
    """Return each stock's price over the sectors, weighted by what they land in the base year, or else in a day."""
    copies = np.bincount(fleet.activities["source"])
    rows = np.zeros(len(copies), np.int64)  # one copy of each row of activity.csv
    rows[fleet.activities["source"]] = np.arange(len(fleet.activities))
    activities, mean = fleet.activities[rows], prices.mean(axis=0)
    sector = fleet.vessels["sector"][activities["vessel"]]
    a_day = copies[:, np.newaxis] * fleet.catchability_rows * landed[fleet.pattern_rows]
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
    pressure = pressure_by_season(biology, pattern, by_day * np.nan_to_num(tables["activity"]["effort"])[:, np.newaxis])
    population, yields = fish(pressure)
    landings = np.add.reduceat((pressure * yields[:, :, LANDED]).sum(axis=0), biology.stocks["first_pattern"])
    landings += population.other_landings

    # A stock that base-year effort leaves unfished takes its pattern from a day in every activity, or from any fishing.
    shape = np.ones_like(population.mortality)
    for trial in (
        fish(np.full_like(pressure, 1e-3))[0],
        fish(pressure_by_season(biology, pattern, by_day))[0],
        population,
    ):
        f = np.repeat(trial.fbar(), cells_each)
        shape = np.divide(trial.mortality, f, out=shape, where=f > 1e-100)
    stocks = tables["stocks"]
    return BaseYear(
        catchability=catchability,
        pressure=pressure,
        yields=yields,
        landings=landings,
        f=population.fbar(),
        pattern=shape,
        lease_price=np.where(
            is_blank(stocks["base_lease_price"]), stocks["fixed_lease_price"], stocks["base_lease_price"]
        ),
        on_catch=np.where(is_blank(stocks["quota_basis"]), settings.regime.quota_basis, stocks["quota_basis"])
        == "catch",
        crew_shares_costs=settings.accounts.crew_system == "return",
    )
