"""From checked tables to a Fishery: stocks, then the base year, the fleet and its management."""

import numpy as np

from ...agents.dynamic.solution import AXES, STEPS, grid_bytes, too_large
from ...agents.dynamic.vessel_types import find_types
from ...agents.fleet import DYNAMIC, Fleet
from ...agents.rules import NONE
from ...stocks.biology import LANDED, VALUED, Biology, Floats
from ...stocks.population import Population
from ..errors import InputError, Problems
from ..inputs.cells import is_blank
from ..inputs.links import named
from ..inputs.rows import Tables, activity_rows, rows_of
from ..inputs.settings import Settings
from .fishery import BaseYear, Fishery
from .fleet import base_pressure, build_fleet, calibrate, copies
from .policy import build_policy, quota_names
from .stocks import build_stocks

GRID_BUDGET = 8e6  # points of all types' solutions together, within which the default grid is kept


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
    fleet = build_fleet(tables, settings, catchability, pattern, base.catchability * base.landed[pattern])

    flexibility, given = np.zeros((len(stocks["stock"]),) * 2), tables["flexibilities"]
    moved, landed = (rows_of(given[column], stocks["stock"]) for column in ("stock", "landings_of"))
    flexibility[moved, landed] = given["flexibility"]
    measured = (stocks["model"] != "static") | ~is_blank(stocks["biomass"])
    names = list(stocks["stock"]), list(dict.fromkeys(quota_names(tables)))
    price = _mean_price(fleet.prices, first.fleet if first else fleet, base.landed)
    fishery = Fishery(settings, *names, biology, classes, measured, price, flexibility, fleet, base)
    fishery.policy = build_policy(tables, fishery)
    _size_grid(fishery)
    return fishery


def _mean_price(prices: Floats, fleet: Fleet, landed: Floats) -> Floats:
    """Return each stock's price over the sectors, weighted by what they land in the base year, or else in a day."""
    sector, a_day = fleet.by_activity(fleet.vessels["sector"]), fleet.catchability * landed[fleet.pattern]
    mean = prices.mean(axis=0)
    for weight in (a_day, a_day * fleet.activities["base_effort"][:, np.newaxis]) if len(prices) > 1 else ():
        np.divide((weight * prices[sector]).sum(axis=0), weight.sum(axis=0), out=mean, where=weight.any(axis=0))
    return mean


def _base_year(
    tables: Tables, settings: Settings, biology: Biology, numbers: Floats, pattern: np.ndarray, catchability: Floats
) -> BaseYear:
    count, owner = copies(tables, settings)
    cells_each = biology.stocks["end_cell"] - biology.stocks["first_cell"]

    def fish(pressure: Floats) -> tuple[Population, Floats]:
        population = Population(biology, numbers)
        return population, np.array([population.fish(season, each) for season, each in enumerate(pressure)])

    by_day = catchability * count[owner, np.newaxis]
    pressure = base_pressure(biology, pattern, by_day * np.nan_to_num(tables["activity"]["effort"])[:, np.newaxis])
    population, yields = fish(pressure)
    landings = np.add.reduceat((pressure * yields[:, :, LANDED]).sum(axis=0), biology.stocks["first_pattern"])
    landings += population.other_landings()

    # A stock that base-year effort leaves unfished takes its pattern from a day in every activity, or from any fishing.
    shape = np.ones_like(population.mortality)
    for trial in (fish(np.full_like(pressure, 1e-3))[0], fish(base_pressure(biology, pattern, by_day))[0], population):
        f = np.repeat(trial.mean_mortality(), cells_each)
        shape = np.divide(trial.mortality, f, out=shape, where=f > 1e-100)
    mean = yields.mean(axis=0)
    return BaseYear(
        catchability, pressure, mean[:, LANDED], mean[:, VALUED], landings, population.mean_mortality(), shape
    )


def _size_grid(fishery: Fishery) -> None:
    """Settle the grid of `dynamic` vessels, the same under every regime, or refuse one that memory cannot hold."""
    fleet, settings, problems = fishery.fleet, fishery.settings, Problems()
    behaviour, rows = settings.behaviour, np.flatnonzero(fleet.vessels["behaviour"] == DYNAMIC)
    if not len(rows):
        return
    tracked = behaviour.tracked and named("behaviour.tracked", behaviour.tracked, fishery.quota_names, problems)
    problems.raise_any()
    managed = fishery.policy[fishery.policy["rule"] != NONE]
    axes = min(len(set(managed["quota"])), AXES if tracked is None else len(tracked))
    leaders = rows if settings.fleet.catchability_cv else np.array([each[0] for each in find_types(fleet, rows)])
    metiers = int((fleet.vessels["end_activity"] - fleet.vessels["first_activity"])[leaders].sum())
    affordable = (GRID_BUDGET / (settings.seasons * metiers * 2**axes)) ** (1.0 / max(axes, 1)) - 1.0
    steps = behaviour.steps or int(min(max(affordable, 5), STEPS))
    options = metiers * 2 ** min(axes, len(set(managed["quota"][~managed["banned"]]))) + len(leaders) - 1
    if reason := too_large(grid_bytes(settings.seasons, options, axes, steps)):
        raise InputError(
            f"behaviour.steps: {steps} steps on {axes} quotas, for {len(leaders):,} types of vessel, make a grid of "
            f"{(steps + 1) ** axes:,} points. {reason} Reduce behaviour.steps or behaviour.tracked."
        )
    resolved = behaviour.model_copy(update={"steps": steps, "tracked": tracked})
    fishery.settings = settings.model_copy(update={"behaviour": resolved})
