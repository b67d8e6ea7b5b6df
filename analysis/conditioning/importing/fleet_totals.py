"""What fleets did, from a table of effort and one of landings."""

import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError, InputWarning, suggest
from ....scenarios.tables import ReadOptions, Source
from ..logbooks.catches import fill_values, long_catches, read_prices
from ..logbooks.columns import Columns, read_columns
from ..logbooks.effort import PER_DAY, check_effort_unit
from ..logbooks.logbook import HEADINGS
from . import standards
from .activity import EVERY_YEAR, Activity, Year, in_base_year

_KEYS = {role: HEADINGS[role] for role in ("fleet", "vessel", "metier", "year", "gear")}
_USUAL = {
    "effort": _KEYS | {"effort": ("days_at_sea", "days", "fishing_days")},
    "landings": _KEYS
    | {role: HEADINGS[role] for role in ("species", "landings", "weight_kg", "value")}
    | {"stock": ()},
}
_HEADINGS = {kind: standards.with_standard_headings(kind, usual) for kind, usual in _USUAL.items()}
_MANY_ROWS = 0.05


def from_totals(
    sources: tuple[Source, Source],
    year: Year,
    columns: Mapping[str, str],
    prices: Source | None,
    unit: str | None,
    options: ReadOptions,
) -> Activity:
    """Read a table of effort and one of landings. Rows with the same keys add up."""
    check_effort_unit(unit, list(PER_DAY))
    tables = {
        kind: read_columns(source, kind, _HEADINGS[kind], _stated(kind, columns), options)
        for kind, source in zip(_HEADINGS, sources, strict=True)
    }
    days, landed = tables.values()
    standard = {kind: name for kind, table in tables.items() if (name := standards.standard_of(kind, table))}
    for kind in standard:
        tables[kind].unknown = (*standards.UNKNOWN, *standards.CONFIDENTIAL)
    if standard:
        _fall_back_on_segments_and_gears(days, landed)
    days.require("fleet or vessel", "metier", "effort")
    unit_role = "vessel" if "vessel" in days and "vessel" in landed else "fleet"
    for table in (days, landed):
        table.require(unit_role, "metier")
    landed.require("species or stock or species_code", "landings or weight_kg")
    landed.found.setdefault("species", landed.found.get("stock") or landed.found.get("species_code", ""))

    notes: list[str] = []
    with_gear = "gear" in days and "gear" in landed
    effort = _keys(days, unit_role, with_gear).assign(effort=days.numbers("effort") / PER_DAY[unit or "days"])
    landings = _keys(landed, unit_role, with_gear).join(long_catches(landed, notes).drop(columns="row"))
    if "species_code" in landed:
        landings["species"] = _first_given(landings["species"], pd.Series(landed.names("species_code")))
    if "stock" in landed and ("stock" in landed.stated or "species" not in landed.stated):
        landings["species"] = _first_given(pd.Series(landed.names("stock")), landings["species"])
    frames = {"effort": effort, "landings": landings}
    for kind, table in tables.items():
        _check_rows(table, frames[kind], named=kind not in standard)
    days.problems.extend(landed.problems)
    days.problems.raise_any()

    for kind in standard:
        for rows in standards.rows_left_out(tables[kind]).values():
            frames[kind] = frames[kind].drop(np.flatnonzero(rows), errors="ignore")
    kept = frames["landings"].copy()
    if blank := kept["landings"].isna().sum():
        notes.append(f"Rows with no landings, counted as zero: {blank:,}.")
    years = kept["year"].to_numpy() if "year" in kept else np.zeros(len(kept))
    if year != EVERY_YEAR:  # A hindcast values each year by itself.
        fill_values(kept, years, read_prices(prices, options), notes)
    activity = in_base_year(f"{days.table.source} and {landed.table.source}", frames["effort"], kept, year, notes)
    activity.notes[:0] = [_account(name, tables[kind], activity.year) for kind, name in standard.items()]
    return activity


def _stated(kind: str, columns: Mapping[str, str]) -> dict[str, str]:
    """Return the headings stated for one table. `metier` is for both, and `effort.metier` for that of effort."""
    stated = {}
    for key in sorted(columns, key=lambda key: "." in key):
        table, _, role = key.rpartition(".")
        roles = {role for own, headings in _HEADINGS.items() if table in ("", own) for role in headings}
        if role not in roles:
            raise InputError(f'--column {key}=...: there is no use for a "{key}".{suggest(role, sorted(roles))}')
        if table in ("", kind) and role in _HEADINGS[kind]:
            stated[role] = columns[key]
    return stated


def _fall_back_on_segments_and_gears(*tables: Columns) -> None:
    """The standards name no fleets. A segment is as much of country, technique and length as both tables have."""
    parts = [role for role in standards.SEGMENT if all(role in table for table in tables)]
    for table in tables:
        if parts:
            table.found.setdefault("fleet", "+".join(table.found[role] for role in parts))
        if any("metier" not in other or other.found["metier"] == other.found.get("gear") for other in tables):
            table.found |= {"metier": table.found["gear"]} if "gear" in table else {}


def _keys(table: Columns, unit_role: str, with_gear: bool) -> pd.DataFrame:
    keys = pd.DataFrame({"vessel": table.names(unit_role), "metier": table.names("metier")})
    keys["fleet"] = table.names("fleet") if "fleet" in table else "all"
    if with_gear:
        keys["gear"] = table.names("gear")
    return keys.assign(year=table.years()) if "year" in table else keys


def _first_given(names: pd.Series, otherwise: pd.Series) -> pd.Series:
    names = names.astype(str)
    return names.mask(names.isin(["", "NA"]), otherwise.astype(str)).astype("category")


def _check_rows(table: Columns, frame: pd.DataFrame, named: bool) -> None:
    """The standards allow a row with no segment or metier, so theirs need not be `named`."""
    for column, values in frame.drop(columns="gear", errors="ignore").items():
        if column in ("effort", "landings", "value"):
            bad, fault = values < 0, "is negative"
        else:
            bad, fault = values.isna() | ((values == "") & (named or column == "species")), "is empty"
        table.problems.extend(f"{table.table.where(row)}: {column} {fault}." for row in np.flatnonzero(bad)[:10])


def _account(standard: str, table: Columns, year: int | None) -> str:
    """Count what a standard table withholds in the base year, and warn if that leaves out much fishing."""
    counted = table.years() == year if year is not None and "year" in table else np.ones(len(table.table), dtype=bool)
    missing = standards.rows_not_given(table)
    marks = missing | standards.rows_left_out(table)
    withheld = np.logical_or.reduce([*missing.values(), np.zeros(len(counted), dtype=bool)])
    marks["rows marked confidential whose figures were used"] = standards.rows_marked_confidential(table) & ~withheld
    counts = [f"; {why}: {count:,}" for why, rows in marks.items() if (count := np.count_nonzero(rows & counted))]
    rows_of = "Rows" if year is None else "Rows in the base year"
    note = f"{table.table.source} was read as {standard}. {rows_of}: {counted.sum():,}{''.join(counts)}."
    lost = sum(np.count_nonzero(rows & counted) for why, rows in missing.items() if "value" not in why)
    if lost > _MANY_ROWS * counted.sum():
        warnings.warn(f"{note} What those rows leave out is missing from the scenario.", InputWarning, stacklevel=4)
    return note
