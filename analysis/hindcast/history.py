"""Several years of effort and landings, and their division into years to fit and years to score."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...scenarios.errors import InputError
from ...scenarios.tables import ReadOptions, Source
from ..conditioning.importing.activity import ACTIVITY, EVERY_YEAR, from_logbook
from ..conditioning.importing.fleet_totals import from_totals
from ..conditioning.logbooks.catches import fill_values, read_prices
from ..conditioning.logbooks.logbook import Logbook
from ..conditioning.logbooks.metiers import Metiers
from ..display.numerals import listed

FEWEST_YEARS = 3  # one to start from, one to fit and one to score
KEYS = ["year", *ACTIVITY]


class History(NamedTuple):
    """Only vessel-metiers with effort have rows."""

    effort: pd.DataFrame  # year, vessel, metier, fleet, effort
    landings: pd.DataFrame  # year, vessel, metier, species, landings, value
    notes: list[str]

    @property
    def years(self) -> range:
        return range(int(self.effort["year"].min()), int(self.effort["year"].max()) + 1)


def read_history(
    logbook: Source | Logbook | Metiers | None,
    tables: tuple[Source | None, Source | None],
    columns: Mapping[str, str],
    prices: Source | None,
    unit: str | None,
    options: ReadOptions,
) -> History:
    """Read a logbook, or the `tables` of effort and landings, as `import` does, but keep every year."""
    effort, landings = tables
    if logbook is not None and effort is None and landings is None:
        activity = from_logbook(logbook, EVERY_YEAR, columns, prices, unit, options)
        activity.notes.append(
            "A logbook's metiers, and any value or effort that it lacks, are worked out from all its years together."
        )
    elif logbook is None and effort is not None and landings is not None:
        activity = from_totals((effort, landings), EVERY_YEAR, columns, None, unit, options)
    else:
        raise InputError("Give --logbook, or both --effort and --landings.")
    for name, table in (("effort", activity.effort), ("landings", activity.landings)):
        if "year" not in table:
            raise InputError(f"The {name} table has no column for the year. Name it with --column year=HEADING.")
    notes, landed = activity.notes, activity.landings.astype({"year": int})
    if logbook is None:
        landed = _valued_year_by_year(landed, read_prices(prices, options), notes)
    fished = activity.effort.loc[activity.effort["effort"] > 0].astype({"year": int})
    fished = fished.groupby(KEYS, as_index=False).agg(fleet=("fleet", "min"), effort=("effort", "sum"))
    landed = landed.groupby([*KEYS, "species"], as_index=False)[["landings", "value"]].sum()
    matched = landed.merge(fished[KEYS])
    if matched.empty:
        raise InputError("No vessel and metier has both effort and landings. Do the two tables name them alike?")
    if (lost := 1.0 - matched["landings"].sum() / landed["landings"].sum()) >= 5e-4:
        notes.append(f"Landings by a vessel in a metier with no effort that year are left out: {lost:.1%} of all.")
    years = _unbroken(sorted(set(matched["year"])))
    return History(fished.loc[fished["year"].isin(years)], matched, notes)


def split_years(years: range, fit_to: int | None) -> tuple[range, range]:
    """Return the years that are predicted in the fit, and those that are scored: by default, the last third."""
    last = years[-1] - max(len(years) // 3, 1) if fit_to is None else fit_to
    if not years[0] < last < years[-1]:
        raise InputError(
            f"--fit-to is {last}, and the data run from {years[0]} to {years[-1]}. The first year is only a start, and "
            f"the last must be left to score, so choose from {years[1]} to {years[-2]}."
        )
    return range(years[1], last + 1), range(last + 1, years[-1] + 1)


def _unbroken(years: list[int]) -> list[int]:
    if len(years) < FEWEST_YEARS:
        raise InputError(
            f"The data have effort and landings only for {listed([str(year) for year in years])}. A hindcast needs "
            f"{FEWEST_YEARS} years in a row: one to start from, one to fit and one to score."
        )
    if missing := sorted(set(range(years[0], years[-1])) - set(years)):
        raise InputError(
            f"The data run from {years[0]} to {years[-1]}, but lack effort or landings for "
            f"{listed([str(year) for year in missing])}. Each year is predicted from the one before, so add those "
            "rows, or keep the years on one side of the gap."
        )
    return years


def _valued_year_by_year(
    landings: pd.DataFrame, prices: dict[tuple[str, float | None], float], notes: list[str]
) -> pd.DataFrame:
    """A mean price over all years would carry later years into the fit."""
    lacking, parts = int((~(landings["value"] > 0)).sum()), []
    for year, rows in landings.astype({"species": "category"}).groupby("year"):
        fill_values(part := rows.copy(), np.full(len(rows), year), prices, [])
        if not (part["value"] > 0).any():
            raise InputError(f"No landings of {year} have a value. Add a column of values, or give --prices.")
        parts.append(part)
    if lacking:
        source = "the price given or else " * bool(prices)
        notes.append(f"Landings with no value, valued at {source}the species' mean price that year: {lacking:,}.")
    return pd.concat(parts).astype({"species": str})
