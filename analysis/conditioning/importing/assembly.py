"""Putting a scenario together from what fleets did and what assessments say."""

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tomli_w

from ....scenarios.errors import InputError
from ....scenarios.inputs.folder import SETTINGS_FILE
from ....scenarios.inputs.settings import FORMAT
from ....scenarios.scenario import Scenario, load
from ....scenarios.tables import UNSTATED, ReadOptions, fold, write_csv
from ..logbooks.catches import listed
from ..logbooks.profiles import SHARE_OF_ALL_VALUE
from .activity import ACTIVITY, Activity, from_assessments, from_logbook, from_totals
from .assessment import AssessedStock
from .costs import activities, cost_ratios, with_costs
from .matching import Names, find_assessments, match
from .mortality import share_mortality

ASSUMED_PRICE = 1000.0
File = Path | str


def import_scenario(
    *,
    logbook: File | None = None,
    effort: File | None = None,
    landings: File | None = None,
    assessments: Sequence[File | tuple[str, File]] = (),
    ranges: File | None = None,
    names: File | None = None,
    prices: File | None = None,
    costs: File | None = None,
    ratios: Mapping[str, float] | None = None,
    columns: Mapping[str, str] | None = None,
    effort_unit: str = "days",
    year: int | None = None,
    assessment_year: int | None = None,
    name: str = "Imported fishery",
    currency: str = "money",
    options: ReadOptions = UNSTATED,
) -> Scenario:
    """Return a scenario whose first year replays the base `year`. Keep it with its `save` method.

    Vessels come from a clustered `logbook`, from tables of `effort` and `landings`, or else from the assessments' own
    fleets. Each of `assessments` is an FLR table or a Report.sso, or a pair of a stock's name and such a file.
    """
    shares = cost_ratios(ratios or {})
    files = [(one[0], Path(one[1])) if isinstance(one, tuple) else ("", Path(one)) for one in assessments]
    readers = find_assessments(files, _path(ranges), options)
    if assessment_year is not None and not readers:
        raise InputError("--assessment-year goes with an --assessment, and none was given.")
    reading = (year, columns or {}, _path(prices), effort_unit, options)
    if logbook and not (effort or landings):
        activity = from_logbook(Path(logbook), *reading)
    elif effort and landings and not logbook:
        activity = from_totals((Path(effort), Path(landings)), *reading)
    elif readers and not (logbook or effort or landings or columns or effort_unit != "days"):
        activity = None
    else:
        raise InputError("Give --logbook, or both --effort and --landings, or just an --assessment.")

    landed = sorted(set(activity.landings["species"])) if activity else None
    matched = match(_path(names), landed, list(readers), options)
    wanted = assessment_year or (activity.year if activity else year)
    assessed = {stock: readers[source](wanted) for source, stock in matched.assessments.items()}
    activity = activity or from_assessments(assessed, _path(prices), options)
    notes = activity.notes
    if unused := [source for source in readers if source not in matched.assessments]:
        notes.append(f"Assessments matched to no stock, and not used: {listed(unused)}.")

    tables = _stock_tables(activity, assessed, matched, notes)
    fished = activities(activity.effort, tables["catch_rates"], notes)
    tables["vessels"], tables["activity"] = with_costs(fished, _path(costs), shares, options, notes)
    tables["catch_rates"] = tables["catch_rates"].groupby([*ACTIVITY, "stock"], as_index=False)[["landings"]].sum()
    notes.append("Vessels are assumed to keep their base-year shares of metiers, and to fish no more days than then.")
    notes.append("A vessel that stays in port all year is assumed to avoid its fixed and capital costs.")
    settings = {
        "format": FORMAT,
        "name": name,
        "notes": notes,
        "currency": currency,
        "start_year": activity.year or max((one.year for one in assessed.values()), default=1),
        "years": 10,
        "observed_years": 1,
        "behaviour": {"model": "metier", "alpha": 0.0},
        "regime": {"trade": "open", "discards": "banned", "allocation": "base_catch"},
        "accounts": {"idle_vessels_pay": False},
    }
    return _checked(settings, tables)


def _path(file: File | None) -> Path | None:
    return Path(file) if file else None


def _stock_tables(
    activity: Activity, assessed: dict[str, AssessedStock], names: Names, notes: list[str]
) -> dict[str, pd.DataFrame]:
    """Return stocks.csv, ages.csv, and the landings by stock with their revenue at the stocks' prices."""
    landings = activity.landings.assign(stock=activity.landings["species"].replace(names.landings))
    tonnes = landings.groupby("stock")["landings"].sum()
    sold = landings.loc[landings["value"] > 0].groupby("stock")[["value", "landings"]].sum()
    stocks = pd.DataFrame(index=pd.Index(sorted({*tonnes.index, *assessed}), name="stock"))
    stocks = stocks.assign(model="static", price=sold["value"] / sold["landings"], tac=np.nan, note="")
    if unpriced := list(stocks.index[stocks["price"].isna()]):
        price = stocks["price"].median() if len(sold) else ASSUMED_PRICE
        stocks.loc[unpriced, ["price", "note"]] = [price, "price assumed; "]
        notes.append(
            f"The price of {listed(unpriced)} is assumed to be {price:,.0f} a tonne. --prices gives real ones."
        )
    landings["revenue"] = landings["landings"] * landings["stock"].map(stocks["price"])

    ages, usual_tacs = [], {}
    for stock, one in assessed.items():
        ages.append(share_mortality(one, stock, tonnes.get(stock, 0.0), notes))
        usual_tacs[stock] = max(one.landings(), tonnes.get(stock, 0.0))
        stocks.loc[[stock], "model"] = "age"
        stocks.loc[[stock], "note"] += f"{one.name} in {one.source}, {one.year}; "
    for note in dict.fromkeys(note for one in assessed.values() for note in one.notes):
        notes.append(f"{', '.join(stock for stock, one in assessed.items() if note in one.notes)}: {note}")
    if not assessed and not names.tacs:
        revenue = landings.groupby("stock")["revenue"].sum().sort_values(ascending=False)
        main = revenue.index[revenue.cumsum() - revenue < SHARE_OF_ALL_VALUE * revenue.sum()]
        usual_tacs = {stock: tonnes[stock] for stock in main}
    if assumed := [stock for stock in usual_tacs if fold(stock) not in names.tacs]:
        stocks.loc[assumed, "note"] += "tac assumed; "
        notes.append(f"The TACs of {listed(assumed)} are assumed to be the base year's landings by all fleets.")
    stocks["tac"] = [names.tacs.get(fold(stock), usual_tacs.get(stock, np.nan)) for stock in stocks.index]
    stocks["note"] = stocks["note"].str.rstrip("; ")
    stocks = stocks.join(
        pd.DataFrame([one.parameters for one in assessed.values()], index=pd.Index(assessed, dtype=str))
    )
    tables = {"stocks": stocks.rename_axis("stock").reset_index(), "catch_rates": landings}
    return tables | ({"ages": pd.concat(ages, ignore_index=True)} if ages else {})


def _checked(settings: dict[str, Any], tables: dict[str, pd.DataFrame]) -> Scenario:
    """Go through the files, so that an imported scenario passes the same checks and calibration as any other."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, SETTINGS_FILE).write_text(tomli_w.dumps(settings), encoding="utf-8")
        for name, table in tables.items():
            write_csv(table, Path(folder, f"{name}.csv"))
        try:
            return load(folder)
        except InputError as error:
            raise InputError("The data would give a scenario with these faults:", *error.problems) from None
