"""A report's numbers and biology at age, in the base year and those around it."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd

from .....scenarios.errors import InputError
from ..assessment import chosen_year
from .layout import Layout, first_given
from .report_file import ReportFile

YEARS_AHEAD = 10
_FACTORS = ("Fecund", "bodywt", "sel*ret_nums", "sel*ret*wt", "dead_nums", "dead*wt")


class History:
    def __init__(self, report: ReportFile, name: str, year: int | None) -> None:
        self.report = report
        self.series = report.table("TIME_SERIES", "yr", "era", "seas", "spawnbio").dropna(subset="yr")
        assessed = sorted(set(self.series.loc[self.series["era"] == "TIME", "yr"].astype(int)))
        if year is None:  # A last year with no catch shows neither fleets nor selectivity.
            year = next((one for one in reversed(assessed) if self.dead_catch(one) > 0), None)
        self.year = chosen_year(report.source, name, assessed, year)
        self.first_year, self.last_year = assessed[0], assessed[-1]
        self.years = range(max(self.year - 1, self.first_year), self.year + YEARS_AHEAD + 1)
        columns = ("area", "bio_pattern", "sex", "morph", "yr", "seas", "beg/mid", "0")
        rows = report.table("NUMBERS_AT_AGE", *columns, years=self.years)
        rows = rows.loc[rows["beg/mid"] == "B"].dropna(subset=["morph", "seas", "sex", "bio_pattern"])
        if not (rows["yr"] == self.year).any():
            raise InputError(f"{report.source}: NUMBERS_AT_AGE lacks {self.year}. The file is cut short or damaged.")
        self.layout = Layout(report, rows)
        self.numbers = {int(y): self.layout.total(rows.loc[rows["yr"] == y]) for y in sorted(set(rows["yr"]))}
        self.biology = report.table("Biology_at_age_in_endyr", "seas", "morph", "int_age", "m")
        self.parameters = report.parameters()
        self._found: dict[tuple, np.ndarray] = {}

    def january(self, year: int) -> np.ndarray:
        """Return numbers (morph, age) at the start of a year, or of the last year that has any.

        Recruits that settle in a later season are counted as they arrive.
        """
        numbers = self.numbers[max(known for known in self.numbers if known <= year)]
        arrival = np.argmax(numbers > 0, axis=0)
        has_elders = np.cumsum(numbers[0] > 0, axis=1) > 0
        return np.where(has_elders, numbers[0], np.take_along_axis(numbers, arrival[np.newaxis], 0)[0])

    def ssb(self, year: int) -> float:
        return float(self.series.loc[self.series["yr"] == year, "spawnbio"].sum(min_count=1))

    def dead_catch(self, year: int) -> float:
        return float(self.series.loc[self.series["yr"] == year].filter(like="dead(b)").sum().sum())

    def factor(self, name: str, year: int, fleet: int | None = None) -> np.ndarray:
        """Return one of the rows of AGE_SELEX, such as a fleet's "bodywt"."""
        rows = self._factors.get((name, fleet or 0))
        if rows is None:
            return np.full(self.layout.shape, np.nan)
        return self._once((name, fleet, min(year, rows["yr"].max())), lambda: self.layout.in_force(rows, year))

    def weights(self, year: int) -> np.ndarray:
        """Return kilograms at the start of each season."""
        stated = self._once(("weights", year), lambda: self.layout.in_force(self._weights, year))
        return first_given(stated, self.in_last_year("wt_beg"))

    def in_last_year(self, column: str) -> np.ndarray:
        return self._once((column,), lambda: self.layout.by_age(self.biology, column))

    def natural_mortality(self, year: int) -> np.ndarray:
        """Return M (morph, age) over a year.

        Z without fishing is M in every year but the last printed. It is worked out from survivors, so it fails for the
        two oldest ages, whose survivors mix, and by sex where fish change sex.
        """
        usual = np.tensordot(self.layout.durations, np.nan_to_num(self.in_last_year("m")), 1)
        rows = self._unfished_mortality
        if rows.empty or rows["yr"].max() < self.last_year <= year:
            return usual
        stated = self.layout.in_force(rows, year)[0]
        if self.layout.changes_sex:
            change = stated - self.layout.in_force(rows, self.last_year)[0]
            return usual + np.nan_to_num(change[~self.layout.is_male][0, 1]).clip(-usual.min())
        stated[:, -2:] = np.nan
        change = pd.DataFrame(np.where(stated > 0, stated - usual, np.nan)).ffill(axis=1).bfill(axis=1).to_numpy()
        return (usual + np.nan_to_num(change)).round(9).clip(0)

    def _once(self, key: tuple, find: Callable[[], np.ndarray]) -> np.ndarray:
        if key not in self._found:
            self._found[key] = find()
        return self._found[key]

    @cached_property
    def _factors(self) -> dict[tuple[str, int], pd.DataFrame]:
        years = range(self.years[0], 10**5)
        rows = self.report.table_if_any("AGE_SELEX", "factor", "fleet", "yr", "seas", "sex", "0", years=years)
        if rows is None:
            return {}
        rows = rows.loc[rows["factor"].isin(_FACTORS)].fillna({"fleet": 0})
        return {(str(name), int(fleet)): own for (name, fleet), own in rows.groupby(["factor", "fleet"])}  # type: ignore

    @cached_property
    def _weights(self) -> pd.DataFrame:
        # The rows before the first year hold the benchmarks' averages.
        years = range(self.first_year, 10**5)
        rows = self.report.table_if_any("MEAN_BODY_WT", "morph", "yr", "seas", "0", years=years)
        return pd.DataFrame(columns=["morph", "yr", "seas"], dtype=float) if rows is None else rows

    @cached_property
    def _unfished_mortality(self) -> pd.DataFrame:
        # Version 3.24 goes on fishing in the forecast years of this table.
        years = [year for year in self.years if year <= self.last_year or self.report.version >= 3.3]
        rows = self.report.table_if_any("Z_AT_AGE_Annual_1", "bio_pattern", "sex", "yr", "0", years=years)
        if rows is None:
            return pd.DataFrame()
        return rows.merge(self.layout.morphs[["bio_pattern", "sex"]].reset_index()).assign(seas=1)
