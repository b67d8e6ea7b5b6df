"""Putting a scenario together from what fleets did and what assessments say."""

import tempfile
import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import tomli_w

from ....scenarios.errors import InputError
from ....scenarios.inputs.folder import SETTINGS_FILE
from ....scenarios.inputs.settings import FORMAT
from ....scenarios.scenario import Scenario, load
from ....scenarios.tables import UNSTATED, ReadOptions, Source, write_csv
from ..arguments import whole_or_none
from ..logbooks.catches import listed
from ..logbooks.logbook import Logbook
from ..logbooks.metiers import Metiers
from .activity import ACTIVITY, from_assessments, from_logbook
from .costs import activities, cost_ratios, with_costs
from .fleet_totals import from_totals
from .matching import find_assessments, match
from .projection import prove
from .static_stocks import static_notes
from .stock_tables import stock_tables
from .tacs import read_tacs

YEARS = 10
Assessments = Source | Sequence[Source | tuple[str, Source]] | Mapping[str, Source]


def import_scenario(
    *,
    logbook: Source | Logbook | Metiers | None = None,
    effort: Source | None = None,
    landings: Source | None = None,
    assessments: Assessments = (),
    ranges: Source | None = None,
    names: Source | None = None,
    prices: Source | None = None,
    costs: Source | None = None,
    tacs: Source | None = None,
    leave_out: Mapping[str, Sequence[str] | str] | None = None,
    ratios: Mapping[str, float] | None = None,
    columns: Mapping[str, str] | None = None,
    effort_unit: str | None = None,
    year: int | None = None,
    assessment_year: int | None = None,
    name: str = "Imported fishery",
    currency: str = "money",
    options: ReadOptions = UNSTATED,
) -> Scenario:
    """Return a scenario whose first year replays the base `year`. Keep it with its `save` method.

    Vessels come from a clustered `logbook`, from tables of `effort` and `landings`, or else from the assessments' own
    fleets. Each of `assessments` is an FLR stock or a Report.sso, or a pair of a stock's name and one of those. Every
    table may be a file or a DataFrame. `leave_out` names gears, metiers, fleets or vessels, as {"gear": ["OTM"]}.
    """
    logbook, effort, landings, ranges = map(_given, (logbook, effort, landings, ranges))
    names, prices, costs, tacs = map(_given, (names, prices, costs, tacs))
    year, assessment_year = whole_or_none("year", year), whole_or_none("assessment_year", assessment_year)
    shares = cost_ratios(ratios or {})
    readers = find_assessments(_named(assessments), ranges, options)
    if assessment_year is not None and not readers:
        raise InputError("--assessment-year goes with an --assessment, and none was given.")
    reading = (year, columns or {}, prices, effort_unit, options)
    if logbook is not None and effort is None and landings is None:
        activity = from_logbook(logbook, *reading)
    elif logbook is None and effort is not None and landings is not None:
        activity = from_totals((effort, landings), *reading)
    elif readers and logbook is effort is landings is None and not columns and effort_unit in (None, "days"):
        activity = None
    else:
        raise InputError("Give --logbook, or both --effort and --landings, or just an --assessment.")

    landed = sorted(set(activity.landings["species"])) if activity else None
    matched = match(names, landed, list(readers), options)
    wanted = assessment_year or (activity.year if activity else year)
    assessed = {stock: readers[source](wanted) for source, stock in matched.assessments.items()}
    for one in assessed.values():
        if one.units_assumed and not activity:
            one.doubts.append("With no units stated and no landings to compare, check that its SSB is in tonnes.")
    activity = (activity or from_assessments(assessed, prices, options)).without(leave_out or {})
    notes = activity.notes
    if unused := [source for source in readers if source not in matched.assessments]:
        notes.append(f"Assessments matched to no stock, and not used: {listed(unused)}.")

    start = activity.year or max((one.year for one in assessed.values()), default=1)
    real_tacs = {} if tacs is None else read_tacs(tacs, matched.stocks(), options)
    built = stock_tables(activity, assessed, matched, real_tacs, start, notes)
    fished = activities(activity.effort, built.landings, notes)
    tables = {"stocks": built.stocks} | ({} if built.ages is None else {"ages": built.ages})
    tables["vessels"], tables["activity"] = with_costs(fished, costs, shares, activity.year, options, notes)
    tables["catch_rates"] = built.landings.groupby([*ACTIVITY, "stock"], as_index=False)[["landings"]].sum()
    notes.append("Vessels are calibrated: the base year is assumed to be their best plan, with quota free then.")
    settings = {
        "format": FORMAT,
        "name": name,
        "currency": currency,
        "start_year": start,
        "years": max(YEARS, max(built.events, default=start) - start + 1),
        "observed_years": 1,
        "behaviour": {"model": "calibrated"},
        "regime": {"trade": "open", "discards": "banned", "allocation": "base_catch"},
        "events": [{"year": when, "set": changes} for when, changes in built.events.items()],
    }
    scenario = through_files(settings, tables)
    notes += static_notes(scenario)
    for stock, one in assessed.items():
        notes += prove(scenario, stock, one)
    return scenario.override({"notes": notes})


def _given(source: Any) -> Any:
    return None if isinstance(source, str) and not source else source


def _named(assessments: Assessments) -> list[tuple[str, Source]]:
    if isinstance(assessments, str | PathLike | pd.DataFrame):
        return [("", assessments)]
    if isinstance(assessments, Mapping):
        return list(assessments.items())
    return [(one[0], one[1]) if isinstance(one, tuple | list) else ("", one) for one in assessments]


def through_files(settings: dict[str, Any], tables: dict[str, pd.DataFrame]) -> Scenario:
    """Go through the files, so that an imported scenario passes the same checks and calibration as any other."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, SETTINGS_FILE).write_text(tomli_w.dumps(settings), encoding="utf-8")
        for name, table in tables.items():
            write_csv(table, Path(folder, f"{name}.csv"))
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*cannot replace itself")  # The proof will refuse it.
                return load(folder)
        except InputError as error:
            raise InputError("The data would give a scenario with these faults:", *error.problems) from None
