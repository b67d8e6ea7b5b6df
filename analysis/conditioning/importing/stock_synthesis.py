"""A stock from Stock Synthesis (Methot and Wetzel 2013), checked against the report's own totals."""

from pathlib import Path

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError
from ....scenarios.tables import ReadOptions
from .assessment import AssessedStock, baranov, chosen_year, most_fished, ratio
from .report_file import ReportFile

TOLERANCE = 0.02
_CONSTANT, _BEVERTON_HOLT = 4, 3
_OTHER_CURVES = {2: "Ricker", 5: "hockey-stick", 6: "flat-topped Beverton-Holt", 7: "survivorship", 8: "Shepherd"}


def read_report(path: Path, name: str, year: int | None, options: ReadOptions) -> AssessedStock:
    """Return the stock at the start of `year`, by default the last one assessed, with that year's F."""
    report = ReportFile(path, options)
    numbers = report.table("NUMBERS_AT_AGE", "area", "bio_pattern", "sex", "morph", "yr", "seas", "beg/mid", "0")
    _refuse_other_structures(report, numbers)
    series = report.table("TIME_SERIES", "yr", "era", "spawnbio", "recruit_0")
    years = series.loc[series["era"] == "TIME", "yr"].dropna().astype(int).tolist()
    year = chosen_year(report.source, name, years, year)
    totals = series.loc[series["yr"] == year].iloc[0]
    ages = [int(column) for column in numbers.columns if isinstance(column, int)]
    sexes = [1, 2] if (numbers["sex"] == 2).any() else [1]
    at_age = _AtAge(report, year, sexes, ages)

    alive = at_age(numbers.loc[numbers["beg/mid"] == "B"], "numbers")
    _refuse_other_recruits(report, alive[:: len(ages)], totals["recruit_0"])
    natural = _natural_mortality(report, at_age, max(years))
    selection = report.table("AGE_SELEX", "factor", "fleet", "yr", "sex", "0")
    (dead, landed, landed_t, dead_t), fleets = _catches(report, at_age, selection, totals)
    fishing = _fishing_mortality(alive, natural, dead)
    weight = at_age(report.table("MEAN_BODY_WT", "morph", "yr", "0").rename(columns={"morph": "sex"}), "weights")
    notes = ["Fbar is assumed to span the ages with half the highest F."]
    maturity = ratio(_fecundity(at_age, selection), weight)
    maturity *= np.exp(-(natural + fishing) * report.number(r"spawntiming as frac\. of year|Spawn_timing_in_season", 0))
    if len(sexes) == 1:
        # A one-sex model may or may not count only its females as spawners, and doesn't say which.
        female = report.number(r"\d+ FracFemale_GP_1", 0.5)
        maturity *= min(1, female, key=lambda share: abs(share * alive @ (weight * maturity) - totals["spawnbio"]))
    unit = maturity.max() if maturity.max() > 1 + TOLERANCE else 1.0
    if unit > 1:
        notes.append(f"Spawning output is not a weight: multiply SSB by {unit:.6g} for the report's units.")

    table = {
        "sex": np.repeat(["female", "male"] if len(sexes) == 2 else ["both"], len(ages)),
        "age": np.tile(ages, len(sexes)),
        "numbers_thousands": alive,
        "natural_mortality": natural,
        "fishing_mortality": fishing,
        "in_fbar": most_fished(fishing).astype(int),
        "stock_weight_kg": weight,
        "landed_weight_kg": np.where(landed > 0, ratio(landed_t, landed), weight),
        "maturity": np.minimum(maturity / unit, 1),
        "discard_rate": ratio(dead - landed, dead).clip(0, 1),
        "discard_weight_kg": ratio(dead_t - landed_t, dead - landed).clip(0),
    }
    parameters = _recruitment(report, series, unit)
    assessment = AssessedStock(name, report.source, year, pd.DataFrame(table), parameters, fleets, notes)
    _check_against_report(assessment, unit, totals)
    return assessment


class _AtAge:
    """Picks a year's rows from a table by age, and joins the sexes end to end."""

    def __init__(self, report: ReportFile, year: int, sexes: list[int], ages: list[int]) -> None:
        self.source, self.year, self.sexes, self.ages = report.source, year, sexes, ages

    def __call__(self, table: pd.DataFrame, what: str, sexes: list[int] | None = None) -> np.ndarray:
        """What never changes is printed once, so take the latest row up to the year, or else the first after it."""
        parts = []
        for sex in sexes or self.sexes:
            rows = table.loc[table["sex"] == sex].sort_values("yr", kind="stable").reindex(columns=["yr", *self.ages])
            if rows.empty:
                raise InputError(f"{self.source}: no {what} at age for sex {sex}. Is the file whole?")
            parts.append(rows.to_numpy(float)[max(np.count_nonzero(rows["yr"] <= self.year) - 1, 0), 1:])
        return np.concatenate(parts)


def _refuse_other_structures(report: ReportFile, numbers: pd.DataFrame) -> None:
    kinds = {
        "areas": ("N_areas", "area"),
        "seasons": ("N_seasons", "seas"),
        "growth patterns": ("N_bio_patterns", "bio_pattern"),
        "platoons": ("N_platoons", "platoon"),
        "settlement events": ("N_settlements", "settlement"),
    }
    counts = {
        kind: int(max(report.number(label, 1), numbers[column].nunique() if column in numbers else 1))
        for kind, (label, column) in kinds.items()
    }
    found = [f"{count} {kind}" for kind, count in counts.items() if count > 1]
    if report.has(r"\d+ Herm_"):
        found.append("hermaphroditism")
    if (curve := _curve(report)) not in (_CONSTANT, _BEVERTON_HOLT):
        found.append(f"{_OTHER_CURVES.get(curve, 'other')} recruitment (function {curve})")
    if found:
        raise InputError(
            f"{report.source}: this model has {' and '.join(found)}, which quotasim cannot represent. It imports "
            "one area, season and growth pattern, with Beverton-Holt or constant recruitment."
        )


def _refuse_other_recruits(report: ReportFile, youngest: np.ndarray, recruits: float) -> None:
    start = f"{report.source}: this model has"
    if abs(youngest.sum() - recruits) > TOLERANCE * recruits:
        raise InputError(f"{start} recruits that settle after January of age 0, which quotasim cannot represent.")
    if np.ptp(youngest) > TOLERANCE * recruits:
        raise InputError(f"{start} an unequal sex ratio among recruits, which quotasim cannot represent.")


def _curve(report: ReportFile) -> int:
    return int(report.number(r"SPAWN_RECRUIT.*Function|SPAWN_RECRUIT.*(?=\n\d+ # SR_Function)"))


def _recruitment(report: ReportFile, series: pd.DataFrame, unit: float) -> dict[str, float | str | bool]:
    unfished = series.iloc[0]
    parameters = {
        "recruitment": "constant",
        "recruits_thousands": float(unfished["recruit_0"]),
        "recruitment_sd": report.number(r"\d+ SR_sigmaR"),
        "unfished_ssb": float(unfished["spawnbio"] / unit),
        "plus_group": True,
    }
    if _curve(report) == _BEVERTON_HOLT:
        parameters |= {"recruitment": "beverton_holt", "steepness": report.number(r"\d+ SR_BH_steep")}
    return parameters


def _natural_mortality(report: ReportFile, at_age: _AtAge, last_year: int) -> np.ndarray:
    if at_age.year == last_year:
        biology = report.table("Biology_at_age_in_endyr\\w*", "sex", "int_age", "m")
        table = biology.drop_duplicates(["sex", "int_age"]).pivot(index="sex", columns="int_age", values="m")
        return at_age(table.reset_index().assign(yr=last_year), "natural mortality")
    # Z without fishing is M, for every year but not for the plus group.
    table = report.table("Z_AT_AGE_Annual_1", "sex", "yr", "0")
    return pd.Series(at_age(table, "natural mortality")).ffill().to_numpy()


def _fecundity(at_age: _AtAge, selection: pd.DataFrame) -> np.ndarray:
    females = at_age(selection.loc[selection["factor"] == "Fecund"], "fecundity", [1])
    return np.pad(females, (0, len(females) * (len(at_age.sexes) - 1)))


def _catches(
    report: ReportFile, at_age: _AtAge, selection: pd.DataFrame, totals: pd.Series
) -> tuple[np.ndarray, dict[str, float]]:
    """Return thousands killed and landed, tonnes landed and killed, each at age, and each fleet's landings."""
    caught = report.table("CATCH_AT_AGE", "fleet", "sex", "yr", "0")
    names = report.table("CATCH", "fleet", "fleet_name")
    name = dict(zip(names["fleet"], names["fleet_name"], strict=True))
    sums, fleets = np.zeros((4, len(at_age.sexes) * len(at_age.ages))), {}
    for fleet, rows in caught.loc[caught["yr"] == at_age.year].groupby("fleet"):
        dead = at_age(rows, "catch")
        if not dead.any():
            continue

        def factor(kind: str, fleet: object = fleet) -> np.ndarray:
            return at_age(selection.loc[(selection["factor"] == kind) & (selection["fleet"] == fleet)], kind)

        if totals.get(f"retain(b):_{fleet:g}") == totals.get(f"dead(b):_{fleet:g}"):
            landed, landed_t = dead, dead * factor("bodywt")
            dead_t = landed_t
        else:
            per_selected = ratio(dead, factor("dead_nums"))
            landed, landed_t, dead_t = (per_selected * factor(k) for k in ("sel*ret_nums", "sel*ret*wt", "dead*wt"))
        sums += dead, landed, landed_t, dead_t
        fleets[name.get(fleet, f"fleet {fleet:g}")] = float(landed_t.sum())
    return sums, fleets


def _fishing_mortality(alive: np.ndarray, natural: np.ndarray, dead: np.ndarray) -> np.ndarray:
    """Find by bisection the F that gives the catch at age. That suits Pope's approximation and continuous F alike."""
    low, high = np.zeros(len(alive)), np.full(len(alive), 20.0)
    for _ in range(60):
        middle = (low + high) / 2
        short = baranov(alive, natural, middle) < dead
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return np.where(np.isnan(dead), np.nan, low)


def _check_against_report(assessment: AssessedStock, unit: float, totals: pd.Series) -> None:
    """A feature that went unnoticed would show here, so nothing is imported that the report contradicts."""
    landed, dead = (np.nansum(totals.filter(like=kind).to_numpy(float)) for kind in ("retain(b)", "dead(b)"))
    pairs = {
        "spawning output": (assessment.ssb * unit, totals["spawnbio"]),
        "landings": (assessment.landings(), landed),
        "dead catch": (assessment.landings() + assessment.discards(), dead),
    }
    for what, (ours, theirs) in pairs.items():
        if not abs(ours - theirs) <= TOLERANCE * theirs:
            raise InputError(
                f"{assessment.source}: the numbers at age give {ours:,.6g} for {what} in {assessment.year}, but "
                f"TIME_SERIES has {theirs:,.6g}. The model has a feature that quotasim cannot represent, such as "
                "retention or spawning that changes with time, or the file is damaged."
            )
