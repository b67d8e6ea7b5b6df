"""Stocks from FLR (Kell et al. 2007)."""

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError
from ....scenarios.tables import fold
from ....stocks.age import grow_older
from .assessment import AssessedStock, baranov, chosen_year, most_fished, ratio
from .flr_sources import FlrRows
from .flr_units import in_thousands_and_kilograms, is_unstated, refuse_harvest_rates, refuse_single_fish

RECRUITMENT_YEARS = 10
_SEXES = {"f": "female", "female": "female", "m": "male", "male": "male"}
_NEEDED = ("stock.n", "stock.wt", "m", "mat", "harvest")
_TOTALS = ("stock", "catch", "landings", "discards")
# A state-space assessment lets numbers stray from their cohorts by about this much.
_PROCESS_ERROR = 0.1
_COHORT_ANALYSIS = 0.02


class FlrTable:
    """The stocks of one file. Each is checked only when asked for, since a file may hold others that we can't use."""

    def __init__(self, found: FlrRows) -> None:
        self.source, self.rows, self.ranges = found.source, found.rows, found.ranges
        self.names: list[str] = sorted(set(self.rows["stock"]))

    def assessment(self, name: str, year: int | None) -> AssessedStock:
        own, start = self.rows.loc[self.rows["stock"] == name], f"{self.source}: {name}"
        is_total = own["slot"].isin(_TOTALS) | (own["age"].str.lower() == "all")
        rows = _at_age(start, own.loc[~is_total].copy())
        if lacking := [slot for slot in _NEEDED if slot not in set(rows["slot"])]:
            raise InputError(f"{start} lacks the slots {', '.join(lacking)}.")
        filled = rows.dropna(subset="data").groupby("year")["slot"].agg(set)
        # A forecast year has numbers and F but no catch weights.
        whole = [
            int(y)
            for y, slots in zip(filled.index, filled, strict=True)
            if slots >= {*_NEEDED} and slots & {"landings.wt", "catch.wt"}
        ]
        year = chosen_year(self.source, name, whole, year)
        rows["data"] = in_thousands_and_kilograms(name, rows)
        slots, limits, notes = _slots(rows, year), self.ranges.get(fold(name)), []
        totals = own.loc[is_total & (own["year"] == year)].groupby("slot")["data"].sum()
        if is_unstated(rows, "harvest"):
            refuse_harvest_rates(start, slots)
        if units_assumed := is_unstated(rows, "stock.n", "stock.wt"):
            refuse_single_fish(start, slots, totals)
            notes.append("Units that the table doesn't state are assumed to be thousands and kilograms.")
        ages = _ages(slots, limits, notes)

        first = rows.loc[(rows["slot"] == "stock.n") & (rows["age"] == ages["age"].min()) & (rows["year"] <= year)]
        recruits = first.groupby("year")["data"].sum().loc[lambda numbers: numbers > 0].tail(RECRUITMENT_YEARS)
        if recruits.empty:
            raise InputError(f"{start} has no recruits up to {year}.")
        notes.append(f"Recruitment is assumed constant, at its geometric mean over the last {len(recruits)} years.")
        if len(by_sex := first.loc[first["year"].isin(recruits.index)].groupby("sex")["data"].sum()) > 1:
            ages["recruit_share"] = ages["sex"].map(by_sex / by_sex.sum()).where(ages["age"] == ages["age"].min(), 0)
        parameters = {
            "recruitment": "constant",
            "recruits_thousands": float(np.exp(np.log(recruits).mean())),
            "plus_group": limits is None or not np.isnan(limits["plusgroup"]),
        }
        assessment = AssessedStock(name, self.source, year, ages, parameters, notes=notes, units_assumed=units_assumed)
        assessment.fleets["fleets"] = assessment.landings()
        if totals.get("landings", 0) > 0 and abs(assessment.landings() / totals["landings"] - 1) > _COHORT_ANALYSIS:
            notes.append(
                f"Its numbers, F and weights at age give landings of {assessment.landings():,.0f} t, which are used. "
                f"Its slot of total landings has {totals['landings']:,.0f}."
            )
        if year - 1 in whole:
            _step_into_base_year(assessment, _slots(rows, year - 1).reindex(slots.index))
        return assessment


def _slots(rows: pd.DataFrame, year: int) -> pd.DataFrame:
    return rows.loc[rows["year"] == year].pivot(index=["sex", "age"], columns="slot", values="data")


def _at_age(start: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Return one stock's rows at age, refusing a structure that the model lacks."""
    for column, what in (("season", "seasons"), ("area", "areas")):
        if (count := rows[column].nunique()) > 1:
            raise InputError(f"{start} has {count} {what}, and only one can be imported. In FLR, use simplify().")
    if rows["iter"].nunique() > 1:
        raise InputError(f"{start} has several iterations, and only one can be imported. In FLR, choose with iter().")
    units = set(rows["unit"].str.lower())
    if len(units) > 1 and sorted(_SEXES.get(unit, "") for unit in units) != ["female", "male"]:
        raise InputError(f"{start} has the units {', '.join(sorted(units))}. Only sexes, F and M, can be imported.")
    rows["sex"] = rows["unit"].str.lower().map(_SEXES) if len(units) > 1 else "both"
    _refuse(rows, ~rows["age"].str.fullmatch(r"[0-9]{1,3}(\.0+)?\+?"), "the age must be a whole number")
    _refuse(rows, ~rows["year"].isin(range(10_000)), "the year must be a whole number, such as 2023")
    rows["age"] = rows["age"].str.extract("([0-9]+)", expand=False).astype(int)
    _refuse(rows, rows.duplicated(["slot", "sex", "age", "year"]), "this slot, age and year are given twice")
    return rows


def _refuse(rows: pd.DataFrame, faulty: pd.Series, fault: str) -> None:
    if faulty.any():
        raise InputError(f"{rows['where'][faulty].iloc[0]}: {fault}.")


def _step_into_base_year(stock: AssessedStock, before: pd.DataFrame) -> None:
    """An FLR stock has no forecast or unfished SSB to be held against, so project its last step instead."""
    numbers = (before["stock.n"] * np.exp(-before["m"] - before["harvest"])).to_numpy(copy=True)
    ages = stock.ages["age"].nunique()
    if ages < 2 or len(numbers) % ages or not np.isfinite(numbers).all() or not stock.ssb > 0:
        return
    grow_older(numbers, ages, bool(stock.parameters["plus_group"]))
    numbers[::ages] = stock.ages["numbers_thousands"].to_numpy()[::ages]
    gap = numbers @ stock.output_per_fish() / stock.ssb - 1
    note = (
        f"Projected from {stock.year - 1} at the assessment's own F and M, its SSB in {stock.year} is {gap:+.1%} from "
        "the assessment's."
    )
    if abs(gap) > _PROCESS_ERROR:
        stock.doubts.append(f"{note} The likely cause is process error, a harvest that is not F, or the plus group.")
    else:
        stock.notes.append(note)


def _ages(slots: pd.DataFrame, limits: dict[str, float] | None, notes: list[str]) -> pd.DataFrame:
    """Turn a year's slots (sex and age x slot) into the rows of ages.csv."""

    def slot(name: str, otherwise: np.ndarray | float = np.nan) -> np.ndarray:
        values = slots.reindex(columns=[name]).to_numpy(float)[:, 0]
        return np.where(np.isnan(values), otherwise, values)

    ages = slots.index.to_frame(index=False)
    fishing, age = slot("harvest"), ages["age"].to_numpy()
    landed = slot("landings.n", slot("catch.n", 0) - slot("discards.n", 0))
    # What catch.n holds beyond the landings was discarded, even if discards.n was never filled in.
    caught = slot("catch.n", 0)
    unstated = caught > 1.001 * (landed + slot("discards.n", 0))
    discarded = np.where(unstated, caught - landed, slot("discards.n", 0))
    discard_rate = ratio(discarded, landed + discarded)
    before_spawning = {"f_before_spawning": slot("harvest.spwn", 0), "m_before_spawning": slot("m.spwn", 0)}
    if late := any(share.any() for share in before_spawning.values()):
        notes.append("It spawns after January, so SSB counts the fish that survive each year's F and M until then.")
    in_fbar = (age >= limits["minfbar"]) & (age <= limits["maxfbar"]) if limits else np.zeros(len(age), dtype=bool)
    if not in_fbar.any():
        in_fbar = most_fished(fishing)
        notes.append("With no Fbar range from --ranges, Fbar is assumed to span the ages with half the highest F.")
    if limits is None:
        notes.append("The oldest age is assumed to be a plus group.")
    # A weight is needed only at ages where such fish are caught.
    unneeded = [np.where(fishing * share > 0, np.nan, 0) for share in (1 - discard_rate, discard_rate)]
    discard_weight = slot("discards.wt", slot("catch.wt", unneeded[1]))
    discard_weight = np.where(unstated & (discard_weight == 0), slot("catch.wt", 0), discard_weight)
    # Cohort analysis only approximates Baranov's catch. The weights take up the difference, so tonnes are FLR's.
    implied = baranov(slot("stock.n"), slot("m"), fishing)
    times = ratio(caught, implied) if np.allclose(caught, implied, rtol=_COHORT_ANALYSIS, atol=0) else 1.0
    times = np.where(times > 0, times, 1.0)
    return ages.assign(
        numbers_thousands=slot("stock.n"),
        natural_mortality=slot("m"),
        fishing_mortality=fishing,
        in_fbar=in_fbar.astype(int),
        stock_weight_kg=slot("stock.wt"),
        landed_weight_kg=times * slot("landings.wt", slot("catch.wt", unneeded[0])),
        maturity=slot("mat"),
        discard_rate=discard_rate,
        discard_weight_kg=times * discard_weight,
        **(before_spawning if late else {}),
    )
