"""Faults that take more than one cell to see."""

import numpy as np

from ...agents.behaviours.catalogue import BEHAVIOURS
from ..errors import InputError, Problems
from .cells import Frames, is_blank, with_defaults
from .rows import Cells, Tables, activity_rows, flag, rows_of
from .schema import SCHEMAS, STOCKS, TINY
from .settings import Settings

INVESTORS = "investors"  # the seller's name in the ledger
ROUNDING = 0.005  # by which shares may miss adding up to 1
_CURVE_OF = {"unfished_ssb": "beverton_holt", "steepness": "beverton_holt", "breakpoint": "hockey_stick"}


def behaviours(vessels: Cells, settings: Settings) -> np.ndarray:
    return np.where(is_blank(vessels["behaviour"]), settings.behaviour.model, vessels["behaviour"])


def check_rows(frames: Frames, settings: Settings, problems: Problems) -> Tables:
    """Return the tables with defaults filled in, adding the faults that lie within one row to `problems`."""
    tables = {name: with_defaults(frame, SCHEMAS[name]) for name, frame in frames.items()}
    stocks, vessels, ages, rates = (tables[name] for name in ("stocks", "vessels", "ages", "catch_rates"))
    for name, column in STOCKS.columns.items():
        if column.models:
            applies, blank = np.isin(stocks["model"], column.models), is_blank(frames["stocks"][name])
            flag(stocks, ~applies & ~blank, f"{name} means nothing for a {{model}} stock. Leave it empty.", problems)
            flag(stocks, applies & blank & column.required, f"a {{model}} stock needs {name}.", problems)
    for name, curve in _CURVE_OF.items():
        has_curve, blank = stocks["recruitment"] == curve, is_blank(stocks[name])
        flag(stocks, has_curve & blank, f"{curve} recruitment needs {name}.", problems)
        if name != "unfished_ssb":  # It also sets Blim.
            flag(stocks, ~has_curve & ~blank, f"{name} needs recruitment to be {curve}.", problems)
    for table, faulty, message in (
        (stocks, (stocks["model"] == "fox") & is_blank(stocks["biomass"]), "a fox stock needs biomass."),
        (stocks, stocks["last_age"] < stocks["first_age"], "last_age is below first_age."),
        (stocks, stocks["natural_mortality"] > settings.seasons, "natural_mortality kills more than all in a season."),
        (
            ages,
            ages["other_mortality"] > ages["fishing_mortality"] * (1 + 1e-9),
            "other_mortality is part of fishing_mortality, so it cannot be larger.",
        ),
        (vessels, vessels["vessel"] == INVESTORS, f'"{INVESTORS}" names outside investors. Rename the vessel.'),
        (
            vessels,
            vessels["crew_share"] + vessels["marketing_share"] >= 1,
            "crew_share and marketing_share leave the owner nothing.",
        ),
        (
            rates,
            is_blank(rates["catchability"]) == is_blank(rates["landings"]),
            "give either catchability or landings, not both or neither.",
        ),
    ):
        flag(table, faulty, message, problems)
    _check_needs(vessels, vessels, settings, problems)
    return tables


def _check_needs(vessels: Cells, figures: Cells, settings: Settings, problems: Problems) -> None:
    """Add a fault for each vessel whose behaviour needs one of these `figures` to be above zero, where it is not."""
    for behaviour in BEHAVIOURS:
        for name in behaviour.must_be_positive.keys() & figures.keys():
            lacking = (behaviours(vessels, settings) == behaviour.name) & (figures[name] < TINY)
            flag(vessels, lacking, f"a {behaviour.name} vessel needs {behaviour.must_be_positive[name]}.", problems)


def check_between_rows(tables: Tables, settings: Settings, problems: Problems) -> None:
    """Add the faults that lie between rows or tables. Every cell must be sound, and every name known."""
    for name, key in (("stocks", "stock"), ("vessels", "vessel")):
        if not len(tables[name][key]):
            raise InputError(*problems, f"{name}.csv has no rows. A fishery needs at least one.")
    _check_areas(tables, problems)
    _check_ages(tables, problems)
    _check_fleet(tables, settings, problems)
    _check_holdings(tables, problems)
    vessels, activity = tables["vessels"], tables["activity"]
    owner = rows_of(activity["vessel"], vessels["vessel"])
    base_days = np.bincount(owner, np.nan_to_num(activity["effort"]), len(vessels["vessel"]))
    _check_needs(vessels, {"base_days": base_days}, settings, problems)


def _check_areas(tables: Tables, problems: Problems) -> None:
    stocks, areas = tables["stocks"], tables["areas"]
    owner, model = rows_of(areas["stock"], stocks["stock"]), stocks["model"]
    flag(areas, model[owner] != "seasonal", '"{stock}" is not a seasonal stock, so it has no areas.', problems)
    count, born = np.bincount(owner, minlength=len(model)), np.bincount(owner, areas["recruit_share"], len(model))
    flag(stocks, (count > 0) & (abs(born - 1) > ROUNDING), "its recruit_share in areas.csv must add up to 1.", problems)
    flag(stocks, stocks["migration"] * count > 1, "migration must be at most 1 over the number of areas.", problems)


def _check_ages(tables: Tables, problems: Problems) -> None:
    stocks, ages, selectivity = tables["stocks"], tables["ages"], tables["selectivity"]
    owner = rows_of(ages["stock"], stocks["stock"])
    flag(ages, stocks["model"][owner] != "age", '"{stock}" is not an age stock. Set its model to age.', problems)
    for s in np.flatnonzero(stocks["model"] == "age"):
        own, here = owner == s, np.arange(len(stocks["stock"])) == s
        if not own.any():
            flag(stocks, here, 'the age stock "{stock}" has no rows in ages.csv.', problems)
            continue
        span = np.arange(ages["age"][own].min(), ages["age"][own].max() + 1)
        for sex in dict.fromkeys(ages["sex"][own]):
            rows = own & (ages["sex"] == sex)
            if len(missing := np.setdiff1d(span, ages["age"][rows])):
                flag(ages, rows & (np.cumsum(rows) == 1), f'"{{stock}}" ({{sex}}) lacks age {missing[0]:g}.', problems)
        flag(stocks, here & ~ages["in_fbar"][own].any(), "none of its ages in ages.csv is in_fbar.", problems)
    ageless = ~np.isin(stocks["model"], ("age", "seasonal"))[rows_of(selectivity["stock"], stocks["stock"])]
    flag(selectivity, ageless, '"{stock}" has no ages, so it has no selectivity.', problems)


def _check_fleet(tables: Tables, settings: Settings, problems: Problems) -> None:
    vessels, activity, rates = tables["vessels"], tables["activity"], tables["catch_rates"]
    behaviour, owner = behaviours(vessels, settings), rows_of(activity["vessel"], vessels["vessel"])
    flag(vessels, ~np.isin(vessels["vessel"], activity["vessel"]), '"{vessel}" has no row in activity.csv.', problems)

    no_effort = is_blank(activity["effort"])
    for needs, why in (
        (behaviour[owner] == "recursive", "a recursive vessel starts from it"),
        (np.bincount(owner, ~no_effort, len(behaviour))[owner] > 0, "the vessel's other metiers have one"),
        (settings.observed_years > 0, "observed years replay it"),
        (len(tables["flexibilities"]["stock"]) > 0, "price flexibilities need base-year landings"),
        (settings.regime.allocation == "base_catch", "quota is allocated by base-year catch"),
    ):
        flag(activity, no_effort & needs, f"effort is empty, but {why}. Give the base year's days, or 0.", problems)

    row = activity_rows(rates, activity)
    flag(rates, row < 0, '"{vessel}" has no metier "{metier}" in activity.csv.', problems)
    days = np.append(activity["effort"], 1.0)[row]
    flag(rates, (rates["landings"] > 0) & ~(days > 0), "landings need an effort above zero in activity.csv.", problems)


def _check_holdings(tables: Tables, problems: Problems) -> None:
    holdings, vessels, stocks = tables["holdings"], tables["vessels"], tables["stocks"]
    stray = ~is_blank(holdings["metier"]) & (activity_rows(holdings, tables["activity"]) < 0)
    flag(holdings, stray, '"{vessel}" has no metier "{metier}" in activity.csv.', problems)
    stock = rows_of(holdings["stock"], stocks["stock"])
    shares = holdings["share"] * vessels["count"][rows_of(holdings["vessel"], vessels["vessel"])]
    for s, first in zip(*np.unique(stock, return_index=True), strict=True):
        if abs((total := shares[stock == s].sum()) - 1) > ROUNDING:
            problems.append(
                f'{holdings["where"][first]}: the shares of "{stocks["stock"][s]}" add up to {total:g}, not 1. '
                "Quota that no vessel holds is the stock's investor_share."
            )
