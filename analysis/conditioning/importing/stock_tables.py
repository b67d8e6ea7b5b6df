"""An imported scenario's stocks: their prices, ages and TACs, and the events that change those."""

import warnings
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....scenarios.errors import InputWarning
from ....scenarios.tables import fold
from ..logbooks.catches import listed
from ..logbooks.profiles import SHARE_OF_ALL_VALUE
from .activity import Activity
from .assessment import AssessedStock
from .matching import Names
from .mortality import share_mortality
from .tacs import EVERY_YEAR, schedule

ASSUMED_PRICE = 1000.0


@dataclass
class StockTables:
    """`landings` are those of the activity, with their stock and their revenue at its price."""

    stocks: pd.DataFrame
    ages: pd.DataFrame | None
    landings: pd.DataFrame
    events: dict[int, dict[str, float | str]]


def stock_tables(
    activity: Activity,
    assessed: dict[str, AssessedStock],
    names: Names,
    tacs: dict[str, dict[int, float]],
    start_year: int,
    notes: list[str],
) -> StockTables:
    landings = activity.landings.assign(stock=activity.landings["species"].replace(names.landings))
    tonnes = landings.groupby("stock")["landings"].sum()
    stocks = _priced(landings, sorted({*tonnes.index, *assessed}), notes)
    landings["revenue"] = landings["landings"] * landings["stock"].map(stocks["price"])

    ages, usual_tacs, events = [], {}, defaultdict(dict)
    for stock, one in assessed.items():
        ages.append(share_mortality(one, stock, tonnes.get(stock, 0.0), notes))
        usual_tacs[stock] = max(one.landings(), tonnes.get(stock, 0.0))
        stocks.loc[[stock], "model"] = "age"
        stocks.loc[[stock], "note"] += f"{one.name} in {one.source}, {one.year}; "
        for ahead, change in one.changes.items():
            events[start_year + ahead] |= _cells(stock, one.ages, change)
    _add_notes(assessed, notes)

    stated = {stock: {EVERY_YEAR: names.tacs[fold(stock)]} for stock in stocks.index if fold(stock) in names.tacs}
    stated = {stock: stated.get(stock, {}) | tacs.get(stock, {}) for stock in stocks.index if stock in stated | tacs}
    if not assessed and not stated:
        revenue = landings.groupby("stock")["revenue"].sum().sort_values(ascending=False)
        main = revenue.index[revenue.cumsum() - revenue < SHARE_OF_ALL_VALUE * revenue.sum()]
        usual_tacs = {stock: tonnes[stock] for stock in main}
    left_out = pd.Series(activity.left_out, dtype=float).rename(index=names.landings).groupby(level=0).sum()
    cut = []
    for stock, by_year in stated.items():
        # An assessed stock has other fleets, who take their part of a TAC in the model. A static one has none.
        share = 1.0 if stock in assessed else tonnes[stock] / (tonnes[stock] + left_out.get(stock, 0.0))
        cut += [f"{stock} {share:.1%}"] * bool(share < 1)
        first, later = schedule({year: share * tac for year, tac in by_year.items()}, start_year + 1)
        if first is None:
            usual_tacs.setdefault(stock, tonnes.get(stock, 0.0))
        else:
            stocks.loc[[stock], "tac"] = first
            usual_tacs.pop(stock, None)
        for year, tac in later.items():
            events[year][f"stocks.{stock}.tac"] = "none" if np.isnan(tac) else tac
    if cut:
        notes.append(f"Static stocks' TACs are cut to the share of landings of those not left out: {listed(cut)}.")
    if tacs:
        notes.append("Each TAC given limits landings, and stands until the next year for which one is given.")
    if assumed := list(usual_tacs):
        stocks.loc[assumed, "tac"] = list(usual_tacs.values())
        stocks.loc[assumed, "note"] += "tac assumed; "
        notes.append(f"The TACs of {listed(assumed)} are assumed to be the base year's landings by all fleets.")

    stocks["note"] = stocks["note"].str.rstrip("; ")
    stocks = stocks.join(pd.DataFrame([one.parameters for one in assessed.values()], pd.Index(assessed, dtype=str)))
    at_age = pd.concat(ages, ignore_index=True) if ages else None
    return StockTables(stocks.rename_axis("stock").reset_index(), at_age, landings, dict(sorted(events.items())))


def _priced(landings: pd.DataFrame, names: list[str], notes: list[str]) -> pd.DataFrame:
    sold = landings.loc[landings["value"] > 0].groupby("stock")[["value", "landings"]].sum()
    stocks = pd.DataFrame(index=pd.Index(names, name="stock"))
    stocks = stocks.assign(model="static", price=sold["value"] / sold["landings"], tac=np.nan, note="")
    if unpriced := list(stocks.index[stocks["price"].isna()]):
        price = stocks["price"].median() if len(sold) else ASSUMED_PRICE
        stocks.loc[unpriced, ["price", "note"]] = [price, "price assumed; "]
        notes.append(
            f"The price of {listed(unpriced)} is assumed to be {price:,.0f} a tonne. --prices gives real ones."
        )
    return stocks


def _cells(stock: str, ages: pd.DataFrame, change: pd.DataFrame) -> dict[str, float]:
    """Return the overrides that put `change` in ages.csv: one for a column that is the same at all ages."""
    cells = {}
    for column, values in change.items():
        rows = {f"{stock}.{sex}.{age}": value for sex, age, value in zip(ages["sex"], ages["age"], values, strict=True)}
        rows = {stock: values.iloc[0]} if np.ptp(values) <= 1e-9 * values.max() else rows
        cells |= {f"ages.{row}.{column}": float(f"{value:.6g}") for row, value in rows.items()}
    return cells


def _add_notes(assessed: dict[str, AssessedStock], notes: list[str]) -> None:
    """Say once what holds for several stocks."""
    for note in dict.fromkeys(note for one in assessed.values() for note in one.notes):
        notes.append(f"{', '.join(stock for stock, one in assessed.items() if note in one.notes)}: {note}")
    for stock, one in assessed.items():
        for doubt in one.doubts:
            notes.append(f"{stock}: {doubt}")
            warnings.warn(notes[-1], InputWarning, stacklevel=4)
