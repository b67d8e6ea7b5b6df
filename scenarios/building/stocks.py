"""From checked tables to the arrays of stocks and their selectivities."""

import warnings

import numpy as np

from ...arrays import Floats, Records
from ...stocks.age import lethal_over_year
from ...stocks.biology import AGE, CELL, MODELS, RECRUITMENTS, SEASONAL, STOCK, WEIGHT, Biology
from ...stocks.reference import Exploitation
from ...stocks.seasonal import price_at_weight, weight_at_age
from ..errors import InputError, InputWarning, Problems
from ..inputs.cells import is_blank
from ..inputs.rows import Cells, Tables, flag, rows_of
from ..inputs.settings import Settings
from .fishery import Classes

_COMPENSATED = ("ricker", "ricker_power", "shepherd")
_ROUNDING = 0.005


def build_stocks(tables: Tables, settings: Settings, usual: Floats | None) -> tuple[Biology, Classes, np.ndarray]:
    """Return the biology, its cells, and the pattern with which each row of activity.csv fishes each stock.

    After an event, `usual` is the base year's selectivity by cell, which a change in other fleets must not alter.
    """
    table, scale = tables["stocks"], settings.fleet.scale
    _check_biology(table, tables["ages"])
    rows = [{name: cells[s] for name, cells in table.items()} for s in range(len(table["stock"]))]
    kinds = {"age": _at_age, "seasonal": _seasonal}
    each = [kinds.get(row["model"], _pooled)(row, tables, settings.seasons) for row in rows]
    if usual is not None:
        parts = np.split(usual, np.cumsum([len(own.age) for own in each])[:-1])
        each = [own._replace(selectivity=part) for own, part in zip(each, parts, strict=True)]
    classes = Classes(*(np.concatenate(arrays) for arrays in zip(*each, strict=True)))

    stocks = np.zeros(len(rows), STOCK)
    stocks["model"] = rows_of(table["model"], MODELS)
    stocks["recruitment"] = rows_of(table["recruitment"], RECRUITMENTS)
    for name in ("growth_rate", "steepness", "recruitment_sd", "recruitment_shift", "migration", "catch_cv"):
        stocks[name] = np.nan_to_num(table[name])
    for name in ("carrying_capacity", "unfished_ssb", "breakpoint"):
        stocks[name] = scale * np.nan_to_num(table[name])
    stocks["recruits"] = scale * np.nan_to_num(table["recruits_thousands"])
    stocks["discard_survival"] = table["discard_survival"]
    stocks["compensation"] = np.nan_to_num(table["compensation"])
    stocks["recruitment_shape"] = np.nan_to_num(table["recruitment_shape"], nan=1.0)
    stocks["fished_before_spawning"] = [own.cells["f_before_spawning"].any() for own in each]
    stocks["plus_group"] = (table["plus_group"] > 0) & (table["model"] == "age")
    stocks["end_cell"] = np.cumsum([len(own.age) for own in each])
    stocks["first_cell"][1:] = stocks["end_cell"][:-1]
    stocks["first_age"] = [np.nan_to_num(own.age[0]) for own in each]
    stocks["ages"] = [len(np.unique(own.age)) for own in each]

    patterns = [_patterns(row["stock"], own, tables) for row, own in zip(rows, each, strict=True)]
    stocks["end_pattern"] = np.cumsum([len(shapes) for shapes, _ in patterns])
    stocks["first_pattern"][1:] = stocks["end_pattern"][:-1]
    selectivity = np.zeros((stocks["end_pattern"][-1], max(len(own.age) for own in each)))
    for stock, (shapes, _) in zip(stocks, patterns, strict=True):
        selectivity[stock["first_pattern"] : stock["end_pattern"], : shapes.shape[1]] = shapes
    pattern = (np.stack([used for _, used in patterns], axis=1) + stocks["first_pattern"]).astype(np.int32)

    # Joining records drops their alignment.
    cells, weights = classes.cells.astype(CELL), classes.weights.astype(WEIGHT)
    biology = Biology(stocks=stocks, cells=cells, weights=np.ascontiguousarray(weights.T), selectivity=selectivity)
    classes.numbers[:] *= scale
    for s in np.flatnonzero(table["model"] == "seasonal").tolist():
        unfished = Exploitation(biology, s, np.zeros(biology.weights.shape))
        numbers = unfished.steady_numbers(0.0)
        tonnes, wanted = numbers @ unfished.weights[0]["stock"], scale * table["biomass"][s]
        classes.numbers[unfished.own] = numbers * (wanted / tonnes if tonnes > 0 and not np.isnan(wanted) else 1.0)
    if usual is None:
        _warn_of_dying_stocks(table, biology)
    return biology, classes, pattern


def _check_biology(stocks: Cells, ages: Cells) -> None:
    problems, compensated = Problems(), np.isin(stocks["recruitment"], _COMPENSATED)
    for name in ("unfished_ssb", "compensation"):
        flag(stocks, compensated & is_blank(stocks[name]), f"{{recruitment}} recruitment needs {name}.", problems)
    for name in ("compensation", "recruitment_shape"):
        message = f"{name} needs recruitment to be one of {', '.join(_COMPENSATED)}."
        flag(stocks, ~compensated & ~is_blank(stocks[name]), message, problems)
    weightless = (ages["fecundity"] * ages["maturity"] > 0) & (ages["stock_weight_kg"] == 0)
    flag(ages, weightless, "a fish with a fecundity needs a stock_weight_kg above zero.", problems)
    for stock in dict.fromkeys(ages["stock"][~is_blank(ages["recruit_share"])]):
        own, shares = ages["stock"] == stock, np.nan_to_num(ages["recruit_share"])
        older = own & (ages["age"] > ages["age"][own].min())
        flag(ages, older & (shares > 0), "recruit_share belongs to the youngest age. Leave it empty here.", problems)
        if abs(shares[own & ~older].sum() - 1) > _ROUNDING:
            flag(stocks, stocks["stock"] == stock, "its recruit_share in ages.csv must add up to 1.", problems)
    problems.raise_any()


def dying_stocks(biology: Biology) -> list[int]:
    """Return the stocks that cannot replace themselves even unfished."""
    aged, unfished = np.isin(biology.stocks["model"], (AGE, SEASONAL)), np.zeros(biology.weights.shape)
    return [
        s for s in np.flatnonzero(aged).tolist() if not Exploitation(biology, s, unfished).steady_numbers(0.0).any()
    ]


def _warn_of_dying_stocks(table: Cells, biology: Biology) -> None:
    for s in dying_stocks(biology):
        warnings.warn(
            f'{table["where"][s]}: "{table["stock"][s]}" cannot replace itself, and dies out even with no '
            "fishing. Check its recruitment, maturity and natural mortality.",
            InputWarning,
            stacklevel=2,
        )


def _cells(count: int) -> Records:
    cells = np.zeros(count, CELL)
    cells["spawning_survival"] = 1.0
    return cells


def _weights(seasons: int, stock: Floats, landed: Floats, discarded: Floats, price: Floats | float = 1.0) -> Records:
    """Return WEIGHT rows (cell, season) from arrays shaped (cell, 1) or (cell, season)."""
    weights = np.zeros((len(stock), seasons), WEIGHT)
    weights["stock"], weights["landed"], weights["discarded"] = stock, landed, discarded
    weights["valued"] = landed * price
    return weights


def _pooled(row: dict, tables: Tables, seasons: int) -> Classes:
    cells, one, blank = _cells(1), np.ones((1, 1)), np.array([""], dtype=object)
    cells["other_mortality"], cells["maturity"], cells["in_fbar"] = row["other_mortality"], 1.0, True
    cells["released"] = row["discard_rate"] * row["discard_survival"]
    weights = _weights(seasons, one, one * (1.0 - row["discard_rate"]), one * row["discard_rate"])
    numbers = np.array([1.0 if np.isnan(row["biomass"]) else row["biomass"]])
    return Classes(blank, blank, np.array([np.nan]), numbers, np.ones(1), cells, weights)


def _at_age(row: dict, tables: Tables, seasons: int) -> Classes:
    ages: Cells = {name: cells[tables["ages"]["stock"] == row["stock"]] for name, cells in tables["ages"].items()}
    cells, youngest = _cells(len(ages["age"])), ages["age"] == ages["age"][0]
    for name in ("natural_mortality", "other_mortality", "f_before_spawning", "in_fbar"):
        cells[name] = ages[name]
    born = youngest if is_blank(ages["recruit_share"]).all() else np.nan_to_num(ages["recruit_share"])
    cells["recruit_share"] = born / born.sum()
    has_fecundity = ~is_blank(ages["fecundity"]) & (ages["stock_weight_kg"] > 0)
    output_a_kg = np.divide(ages["fecundity"], ages["stock_weight_kg"], out=np.ones(len(cells)), where=has_fecundity)
    cells["maturity"] = ages["maturity"] * output_a_kg * np.exp(-ages["m_before_spawning"] * ages["natural_mortality"])

    def given(name: str, otherwise: Floats | float) -> Floats:
        return np.where(is_blank(ages[name]), otherwise, ages[name])

    landed, rate = given("landed_weight_kg", ages["stock_weight_kg"]), given("discard_rate", row["discard_rate"])
    cells["released"], lethal = rate * row["discard_survival"], ages["fishing_mortality"]
    if cells["released"].any():
        lethal = list(map(lethal_over_year, cells, np.tile(lethal[:, np.newaxis] / seasons, seasons)))
    cells["spawning_survival"] = np.exp(-ages["f_before_spawning"] * lethal)
    columns = (ages["stock_weight_kg"], landed * (1.0 - rate), given("discard_weight_kg", landed) * rate)
    weights = _weights(seasons, *(column[:, np.newaxis] for column in columns))

    # The vessels' own F at age, or failing that everybody's, or failing that no selection; scaled to an Fbar of 1.
    total = ages["fishing_mortality"]
    shapes = (np.where(total - ages["other_mortality"] > 1e-9 * total, total - ages["other_mortality"], 0.0), total)
    shape = next((shape for shape in shapes if shape.any()), np.ones(len(total)))
    selectivity = shape / (shape[cells["in_fbar"]].mean() or shape.max())
    area = np.full(len(cells), "", dtype=object)
    return Classes(ages["sex"], area, ages["age"], ages["numbers_thousands"], selectivity, cells, weights)


def _seasonal(row: dict, tables: Tables, seasons: int) -> Classes:
    own, ages = tables["areas"]["stock"] == row["stock"], np.arange(row["first_age"], row["last_age"] + 1)
    areas, born = (
        (tables["areas"][name][own] for name in ("area", "recruit_share")) if own.any() else ([""], np.ones(1))
    )
    age, area = np.tile(ages, len(areas)), np.repeat(np.array(areas, dtype=object), len(ages))
    cells = _cells(len(age))
    cells["natural_mortality"], cells["maturity"] = row["natural_mortality"], age >= row["mature_age"]
    cells["recruit_share"][:: len(ages)], cells["in_fbar"] = born / born.sum(), True
    midseason = age[:, np.newaxis] + (np.arange(seasons) + 0.5) / seasons
    weight = weight_at_age(
        midseason, row["asymptotic_length"], row["growth_rate"], row["weight_factor"], row["weight_power"]
    )
    rate, price = row["discard_rate"], price_at_weight(weight, row["price_slope"])
    cells["released"] = rate * row["discard_survival"]
    weights = _weights(seasons, weight, weight * (1.0 - rate), weight * rate, price)
    return Classes(
        np.full(len(age), "", dtype=object), area, age, np.zeros(len(age)), np.ones(len(age)), cells, weights
    )


def _patterns(stock: str, own: Classes, tables: Tables) -> tuple[Floats, np.ndarray]:
    """Return the stock's selectivities (pattern, cell), and which of them each row of activity.csv fishes with."""
    activity, metiers, given = tables["activity"], tables["metiers"], _given_selectivities(stock, own, tables)
    if not given and not own.area.any():
        return own.selectivity[np.newaxis], np.zeros(len(activity["vessel"]), np.int64)
    area_of, found, used = dict(zip(metiers["metier"], metiers["area"], strict=True)), {}, []
    for vessel, metier in zip(activity["vessel"], activity["metier"], strict=True):
        key = next((key for key in ((metier, vessel), ("", vessel), (metier, ""), ("", "")) if key in given), None)
        used.append(found.setdefault((key, area_of.get(metier, "") if own.area.any() else ""), len(found)))
    shapes = [given.get(key, own.selectivity) * ((own.area == area) | (not area)) for key, area in found]
    return np.array(shapes), np.array(used)


def _given_selectivities(stock: str, own: Classes, tables: Tables) -> dict[tuple[str, str] | None, Floats]:
    table, given, starts = tables["selectivity"], {}, {}
    for row in np.flatnonzero(table["stock"] == stock):  # Rows for both sexes sort first, so a sex's own prevail.
        key, sex = (table["metier"][row], table["vessel"][row]), table["sex"][row]
        cells = (own.age == table["age"][row]) & ((own.sex == sex) | (not sex))
        if not cells.any():
            raise InputError(f'{table["where"][row]}: "{stock}" has no such age and sex.')
        given.setdefault(key, np.full(len(own.age), np.nan))[cells] = table["selectivity"][row]
        starts.setdefault(key, table["where"][row])
    for key, shape in given.items():
        if np.isnan(shape).any():
            raise InputError(
                f'{starts[key]}: this selectivity for "{stock}" lacks age {own.age[np.isnan(shape)][0]:g}.'
            )
    return given
