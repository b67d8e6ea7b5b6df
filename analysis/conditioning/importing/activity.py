"""What fleets did in the base year: effort and landings by vessel and metier, from a logbook or from totals."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError, InputWarning, suggest
from ....scenarios.tables import ReadOptions, fold
from ..logbooks.catches import fill_values, long_catches, read_prices
from ..logbooks.columns import Columns, read_columns
from ..logbooks.folder import open_metiers
from ..logbooks.logbook import HEADINGS, PER_DAY, check_effort_unit, read_logbook
from ..logbooks.totals import totals
from .assessment import AssessedStock

ACTIVITY = ["vessel", "metier"]
ASSUMED_DAYS = 200.0
_PARTIAL_YEAR = 0.7
_KEYS = {role: HEADINGS[role] for role in ("fleet", "vessel", "metier", "year")}
_EFFORT = _KEYS | {"effort": ("days_at_sea", "days", "fishing_days")}
_LANDINGS = _KEYS | {role: HEADINGS[role] for role in ("species", "landings", "weight_kg", "value")} | {"stock": ()}


@dataclass
class Activity:
    """`effort` has fleet, vessel, metier and effort (days); `landings` has species, landings (t) and value instead."""

    year: int | None
    effort: pd.DataFrame
    landings: pd.DataFrame
    notes: list[str]


def from_logbook(
    path: Path, year: int | None, columns: Mapping[str, str], prices: Path | None, unit: str, options: ReadOptions
) -> Activity:
    """Read a folder from `quotasim metiers`, as edited, or a logbook that names its own metiers."""
    if path.is_dir():
        if columns or prices or unit != "days":
            raise InputError(f"{path} is clustered already. Give --column, --prices and --effort-unit to `metiers`.")
        metiers = open_metiers(path, options=options)
        logbook, hauls = metiers.logbook, metiers.hauls
    else:
        logbook = read_logbook(path, columns=columns, prices=prices, effort_unit=unit, options=options)
        if "metier" not in (hauls := logbook.hauls):
            raise InputError(f"{path.name} has no metier column. Run `quotasim metiers` on it, and import that folder.")
        hauls = hauls if "fleet" in hauls else hauls.assign(fleet="all")
    effort, landings = totals(hauls, logbook.catches)
    notes = [f"Logbook rows set aside ({why}): {count:,}." for why, count in logbook.reasons.items()]
    return _base_year(path.name, effort, landings, year, notes + logbook.notes)


def from_totals(
    paths: tuple[Path, Path],
    year: int | None,
    columns: Mapping[str, str],
    prices: Path | None,
    unit: str,
    options: ReadOptions,
) -> Activity:
    """Read a table of effort and one of landings. Rows with the same keys add up."""
    check_effort_unit(unit, [name for name in PER_DAY if name != "dates"])
    for role in columns.keys() - _EFFORT.keys() - _LANDINGS.keys():
        raise InputError(f'--column {role}=...: there is no use for a "{role}".{suggest(role, _EFFORT | _LANDINGS)}')
    days, landed = (
        read_columns(path, headings, {role: columns[role] for role in columns if role in headings}, options)
        for path, headings in zip(paths, (_EFFORT, _LANDINGS), strict=True)
    )
    days.require("fleet or vessel", "metier", "effort")
    unit_role = "vessel" if "vessel" in days and "vessel" in landed else "fleet"
    for table in (days, landed):
        table.require(unit_role, "metier")
    landed.require("species or stock", "landings or weight_kg")
    landed.found.setdefault("species", landed.found.get("stock", ""))

    notes: list[str] = []
    effort = _keys(days, unit_role).assign(effort=days.numbers("effort") / PER_DAY[unit])
    landings = _keys(landed, unit_role).join(long_catches(landed, notes).drop(columns="row"))
    if "stock" in landed and ("stock" in columns or "species" not in columns):
        stock = pd.Series(landed.names("stock")).astype(str)
        landings["species"] = stock.mask(stock.isin(["", "NA"]), landings["species"].astype(str)).astype("category")
    for table, frame in ((days, effort), (landed, landings)):
        _check_rows(table, frame)
    days.problems.extend(landed.problems)
    days.problems.raise_any()
    years = landings["year"].to_numpy() if "year" in landings else np.zeros(len(landings))
    if blank := landings["landings"].isna().sum():
        notes.append(f"Rows with no landings, counted as zero: {blank:,}.")
    fill_values(landings, years, read_prices(prices, options) if prices else {}, notes)
    return _base_year(f"{days.table.source} and {landed.table.source}", effort, landings, year, notes)


def from_assessments(assessed: dict[str, AssessedStock], prices: Path | None, options: ReadOptions) -> Activity:
    """With no other data, each of an assessment's own fleets becomes a vessel that catches just that stock."""
    price, rows = read_prices(prices, options) if prices else {}, []
    for stock, one in assessed.items():
        each = price.get((fold(stock), one.year), price.get((fold(stock), None), 0.0))
        for fleet, tonnes in one.fleets.items():
            vessel = fleet if len(assessed) == 1 else f"{stock} {fleet}"
            rows.append((fleet, vessel, stock, stock, tonnes, tonnes * each))
    landings = pd.DataFrame(rows, columns=["fleet", *ACTIVITY, "species", "landings", "value"])
    effort = landings[["fleet", *ACTIVITY]].assign(effort=ASSUMED_DAYS)
    notes = [f"With no logbook or effort, each assessed fleet is one vessel, assumed to fish {ASSUMED_DAYS:g} days."]
    source = " and ".join(dict.fromkeys(one.source for one in assessed.values()))
    return _base_year(source, effort, landings, max(one.year for one in assessed.values()), notes)


def _keys(table: Columns, unit_role: str) -> pd.DataFrame:
    keys = pd.DataFrame({"vessel": table.names(unit_role), "metier": table.names("metier")})
    keys["fleet"] = table.names("fleet") if "fleet" in table else "all"
    return keys.assign(year=table.years()) if "year" in table else keys


def _check_rows(table: Columns, frame: pd.DataFrame) -> None:
    for column, values in frame.items():
        if column in ("effort", "landings", "value"):
            bad, fault = values < 0, "is negative"
        else:
            bad, fault = values.isna() | (values == ""), "is empty"
        table.problems.extend(f"{table.table.where(row)}: {column} {fault}." for row in np.flatnonzero(bad)[:10])


def _base_year(
    source: str, effort: pd.DataFrame, landings: pd.DataFrame, year: int | None, notes: list[str]
) -> Activity:
    """Keep one year, by default the last that both tables have, and spell each name one way in both."""
    if dated := [set(frame["year"].astype(int)) for frame in (effort, landings) if "year" in frame]:
        years = sorted(set.intersection(*dated))
        if not years or (year is not None and year not in years):
            held = f"Choose --year from {', '.join(map(str, years))}." if years else "They have no year in common."
            raise InputError(f"{source}: no effort and landings{f' for {year}' if year else ''}. {held}")
        if year is None:
            year = years[-1]
            _warn_if_partial(landings, years[-1])
    effort, landings = (
        frame.loc[frame["year"] == year].drop(columns="year") if "year" in frame else frame
        for frame in (effort, landings)
    )
    landings = landings.loc[landings["landings"] > 0].astype({"species": str})
    if landings.empty:
        raise InputError(
            f"{source}: nothing was landed{f' in {year}' if year else ''}, so there is no fishery to build."
        )
    for key in ("fleet", *ACTIVITY):
        names = sorted({*effort[key], *landings[key]}, reverse=True)
        spelling = {fold(name): name or "unnamed" for name in names}
        one_way = {name: spelling[fold(name)] for name in names}
        effort, landings = (frame.assign(**{key: frame[key].astype(str).map(one_way)}) for frame in (effort, landings))
    return Activity(year, effort, landings, notes)


def _warn_if_partial(landings: pd.DataFrame, year: int) -> None:
    """Logbooks often run a few weeks into a year, which would then pass for a very quiet one."""
    tonnes = landings.groupby("year")["landings"].sum() if "year" in landings else pd.Series()
    if tonnes.get(year, 0) < _PARTIAL_YEAR * tonnes.get(year - 1, 0):
        warnings.warn(
            f"The base year, {year}, has {tonnes[year] / tonnes[year - 1]:.0%} of the landings of the year before. "
            f"If its data are incomplete, give --year {year - 1}.",
            InputWarning,
            stacklevel=2,
        )
