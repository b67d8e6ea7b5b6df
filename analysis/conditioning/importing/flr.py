"""Stocks from FLR: the long table that `as.data.frame(FLStock)` gives."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError, Problems
from ....scenarios.tables import ReadOptions, Table, fold, read_table
from .assessment import AssessedStock, chosen_year, most_fished, ratio

RECRUITMENT_YEARS = 10
_NAMES = ("stock", "cname", "name")
_SEXES = {"f": "female", "female": "female", "m": "male", "male": "male"}
_UNSTATED = ("", "na")
_THOUSANDS = {"1": 1e-3, "thousands": 1, "1000": 1, "10^3": 1, "1e3": 1, "millions": 1e3, "10^6": 1e3, "1e6": 1e3}
_KILOGRAMS = {"g": 1e-3, "kg": 1, "t": 1e3, "tonnes": 1e3}
_NEEDED = ("stock.n", "stock.wt", "m", "mat", "harvest")


class FlrTable:
    """The stocks of one file. Each is checked only when asked for, since a file may hold others that we can't use."""

    def __init__(self, path: Path, name: str, ranges: Path | None, options: ReadOptions) -> None:
        table = read_table(path, ("slot", "age", "year", "data", "units", *_NAMES), options=options)
        table.require("slot", "age", "year", "data")
        problems = Problems()
        texts = ("slot", "age", "unit", "season", "area", "iter", "units")
        self.source = table.source
        self.rows = pd.DataFrame(
            {column: table.names(column) if column in table.columns else "" for column in texts}
            | {column: table.numbers(column, problems) for column in ("year", "data")}
            | {"stock": _stock_names(table, name), "line": table.lines}
        )
        self.rows["slot"] = self.rows["slot"].str.lower().str.replace("_", ".")
        self.names: list[str] = sorted(set(self.rows["stock"]))
        self.ranges = _read_ranges(ranges, name, options, problems) if ranges else None
        problems.raise_any()

    def assessment(self, name: str, year: int | None) -> AssessedStock:
        rows = self._at_age(name)
        notes: list[str] = []
        filled = rows.dropna(subset="data").groupby("year")["slot"].agg(set)
        # A forecast year has numbers and F but no catch weights.
        whole = [
            int(y)
            for y, slots in zip(filled.index, filled, strict=True)
            if slots >= {*_NEEDED} and slots & {"landings.wt", "catch.wt"}
        ]
        if lacking := [slot for slot in _NEEDED if slot not in set(rows["slot"])]:
            raise InputError(f"{self.source}: {name} lacks the slots {', '.join(lacking)}.")
        year = chosen_year(self.source, name, whole, year)
        rows["data"] *= self._scales(name, rows, notes)
        slots = rows.loc[rows["year"] == year].pivot(index=["sex", "age"], columns="slot", values="data")
        limits = self._range(name)
        ages = _ages(slots, limits, notes)

        first = rows.loc[(rows["slot"] == "stock.n") & (rows["age"] == ages["age"].min()) & (rows["year"] <= year)]
        recruits = first.groupby("year")["data"].sum().loc[lambda numbers: numbers > 0].tail(RECRUITMENT_YEARS)
        if recruits.empty:
            raise InputError(f"{self.source}: {name} has no recruits up to {year}.")
        notes.append(f"Recruitment is assumed constant, at its geometric mean over the last {len(recruits)} years.")
        parameters = {
            "recruitment": "constant",
            "recruits_thousands": float(np.exp(np.log(recruits).mean())),
            "plus_group": limits is None or not np.isnan(limits["plusgroup"]),
        }
        assessment = AssessedStock(name, self.source, year, ages, parameters, notes=notes)
        assessment.fleets["fleets"] = assessment.landings()
        return assessment

    def _at_age(self, name: str) -> pd.DataFrame:
        """Return one stock's rows at age, refusing a structure that the model lacks."""
        rows = self.rows.loc[(self.rows["stock"] == name) & (self.rows["age"].str.lower() != "all")].copy()
        start = f"{self.source}: {name}"
        for column, what in (("season", "seasons"), ("area", "areas"), ("iter", "iterations")):
            if (count := rows[column].nunique()) > 1:
                raise InputError(f"{start} has {count} {what}, and only one can be imported. Collapse them in FLR.")
        units = set(rows["unit"].str.lower())
        if len(units) > 1 and sorted(_SEXES.get(unit, "") for unit in units) != ["female", "male"]:
            raise InputError(f"{start} has the units {', '.join(sorted(units))}. Only sexes, F and M, can be imported.")
        rows["sex"] = rows["unit"].str.lower().map(_SEXES) if len(units) > 1 else "both"
        self._refuse(rows, ~rows["age"].str.fullmatch(r"[0-9]{1,3}(\.0+)?\+?"), "the age must be a whole number")
        self._refuse(rows, ~rows["year"].isin(range(10_000)), "the year must be a whole number, such as 2023")
        rows["age"] = rows["age"].str.extract("([0-9]+)", expand=False).astype(int)
        self._refuse(rows, rows.duplicated(["slot", "sex", "age", "year"]), "this slot, age and year are given twice")
        return rows

    def _refuse(self, rows: pd.DataFrame, faulty: pd.Series, fault: str) -> None:
        if faulty.any():
            raise InputError(f"{self.source}, line {rows['line'][faulty].iloc[0]}: {fault}.")

    def _scales(self, name: str, rows: pd.DataFrame, notes: list[str]) -> np.ndarray:
        """Return what brings each row to thousands of fish or kilograms."""
        scales = np.ones(len(rows))
        unstated = False
        for members in rows.groupby(["slot", "units"]).indices.values():
            slot, unit = rows["slot"].iloc[members[0]], rows["units"].iloc[members[0]].lower()
            start = f"{self.source}, line {rows['line'].iloc[members[0]]}: {slot} of {name}"
            known = _THOUSANDS if slot.endswith(".n") else _KILOGRAMS if slot.endswith(".wt") else None
            if slot == "harvest" and unit not in ("f", *_UNSTATED):
                raise InputError(f'{start} is a harvest rate ("{unit}"), and only F can be imported. Leave it static.')
            if known and unit not in (*known, *_UNSTATED):
                raise InputError(f'{start} is in "{unit}". Use one of: {", ".join(known)}.')
            if known:
                scales[members] = known.get(unit, 1)
                unstated |= unit in _UNSTATED
        if unstated:
            notes.append("Units that the table doesn't state are assumed to be thousands and kilograms.")
        return scales

    def _range(self, name: str) -> dict[str, float] | None:
        return None if self.ranges is None else self.ranges.get(fold(name))


def _stock_names(table: Table, otherwise: str) -> Iterable[str]:
    column = next((column for column in _NAMES if column in table.columns), None)
    return np.asarray(table.categories(column)) if column else [otherwise] * len(table)


def _read_ranges(path: Path, name: str, options: ReadOptions, problems: Problems) -> dict[str, dict[str, float]]:
    wanted = ("plusgroup", "minfbar", "maxfbar")
    table = read_table(path, (*wanted, *_NAMES), options=options)
    table.require(*wanted)
    columns = {column: table.numbers(column, problems) for column in wanted}
    stocks = enumerate(_stock_names(table, name))
    return {fold(stock): {column: values[row] for column, values in columns.items()} for row, stock in stocks}


def _ages(slots: pd.DataFrame, limits: dict[str, float] | None, notes: list[str]) -> pd.DataFrame:
    """Turn a year's slots (sex and age x slot) into the rows of ages.csv."""

    def slot(name: str, otherwise: np.ndarray | float = np.nan) -> np.ndarray:
        values = slots.reindex(columns=[name]).to_numpy(float)[:, 0]
        return np.where(np.isnan(values), otherwise, values)

    ages = slots.index.to_frame(index=False)
    fishing, natural, age = slot("harvest"), slot("m"), ages["age"].to_numpy()
    landed = slot("landings.n", slot("catch.n", 0) - slot("discards.n", 0))
    discarded = slot("discards.n", (slot("catch.n", landed) - landed).clip(0))
    discard_rate = ratio(discarded, landed + discarded)
    before_spawning = fishing * slot("harvest.spwn", 0) + natural * slot("m.spwn", 0)
    if before_spawning.any():
        notes.append("It spawns after January, so maturity includes survival to spawning and SSB is the assessment's.")
    in_fbar = (age >= limits["minfbar"]) & (age <= limits["maxfbar"]) if limits else np.zeros(len(age), dtype=bool)
    if not in_fbar.any():
        in_fbar = most_fished(fishing)
        notes.append("With no Fbar range from --ranges, Fbar is assumed to span the ages with half the highest F.")
    if limits is None:
        notes.append("The oldest age is assumed to be a plus group.")
    # A weight is needed only at ages where such fish are caught.
    unneeded = [np.where(fishing * share > 0, np.nan, 0) for share in (1 - discard_rate, discard_rate)]
    return ages.assign(
        numbers_thousands=slot("stock.n"),
        natural_mortality=natural,
        fishing_mortality=fishing,
        in_fbar=in_fbar.astype(int),
        stock_weight_kg=slot("stock.wt"),
        landed_weight_kg=slot("landings.wt", slot("catch.wt", unneeded[0])),
        maturity=slot("mat") * np.exp(-before_spawning),
        discard_rate=discard_rate,
        discard_weight_kg=slot("discards.wt", slot("catch.wt", unneeded[1])),
    )
