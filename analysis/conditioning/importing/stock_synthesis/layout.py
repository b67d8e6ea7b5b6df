"""How a model divides its stock and its year, and how that collapses to ours.

Stock Synthesis follows *morphs*: the fish of one sex, growth pattern, platoon and time of settlement. Arrays here are
(season, morph, age), summed over areas. `pool` makes them a run of sexes and ages, as in ages.csv.
"""

import numpy as np
import pandas as pd

from .....scenarios.errors import InputError
from ..assessment import ratio
from .report_file import ReportFile

_MOST_SEASONS, _MOST_CELLS = 52, 1_000_000


class Layout:
    def __init__(self, report: ReportFile, numbers: pd.DataFrame) -> None:
        """Read the layout off rows of NUMBERS_AT_AGE."""
        self.source = report.source
        self.ages = [column for column in numbers.columns if isinstance(column, int)]
        self.morphs = numbers.drop_duplicates("morph").set_index("morph").sort_index()
        seasons = numbers["seas"].nunique()
        if len(self.ages) < 2 or not 0 < seasons <= _MOST_SEASONS or seasons * self.morphs.size > _MOST_CELLS:
            raise InputError(f"{self.source}: its NUMBERS_AT_AGE table is damaged or cut short.")
        self.shape = (seasons, len(self.morphs), len(self.ages))
        self.durations = np.array(report.numbers("Season_Durations")[:seasons] or np.full(seasons, 1 / seasons))
        if len(self.durations) < seasons or abs(self.durations.sum() - 1) > 0.05:
            raise InputError(
                f"{self.source}: a year of this model lasts {12 * self.durations.sum():.3g} months, so its ages and "
                "rates are not by the year, and quotasim's are. Import a run with calendar years."
            )
        self.changes_sex = report.has(r"\d+ Herm_")
        self.is_male = (self.morphs["sex"] == 2).to_numpy()
        # Our sexes never mix, so fish that change sex are kept as one.
        apart = self.is_male.any() and not self.changes_sex
        self.sexes = ["female", "male"] if apart else ["both"]
        self._members = np.array([~self.is_male, self.is_male] if apart else [np.ones(len(self.morphs))], dtype=float)
        counts = {
            "seasons": seasons,
            "areas": numbers["area"].nunique(),
            "growth patterns": numbers["bio_pattern"].nunique(),
            "platoons": numbers["platoon"].nunique() if "platoon" in numbers else 1,
        }
        counts["settlements"] = (
            len(self.morphs) // numbers.groupby(["sex", "bio_pattern"]).ngroups // counts["platoons"]
        )
        self.divisions = [f"{count} {kind}" for kind, count in counts.items() if count > 1]
        self.divisions += ["sexes, between which fish change"] * self.changes_sex

    def total(self, rows: pd.DataFrame) -> np.ndarray:
        """Return the sum of rows of numbers."""
        sums = np.zeros(self.shape)
        seasons, morphs, values = self._placed(rows)
        np.add.at(sums, (seasons, morphs), values)
        return sums

    def in_force(self, rows: pd.DataFrame, year: int) -> np.ndarray:
        """Return rows of weights or rates as they stand in `year`, with NaN where there is none.

        What never changes is printed once, so take the latest row up to the year, or else the first after it. Rows of
        zeros stand for years that the model did not work out.
        """
        found = np.full(self.shape, np.nan)
        rows = rows.loc[(rows.reindex(columns=self.ages) > 0).any(axis=1)]
        distance = np.where(rows["yr"] <= year, year - rows["yr"], 1e6 + rows["yr"])
        for season, morph, values in zip(*self._placed(rows.iloc[np.argsort(-distance, kind="stable")]), strict=True):
            found[season, morph] = values
        return found

    def by_age(self, biology: pd.DataFrame, column: str) -> np.ndarray:
        """Return a column of Biology_at_age, which has a row for each age."""
        if column not in biology:
            return np.full(self.shape, np.nan)
        rows = biology.pivot_table(column, ["seas", "morph"], "int_age", "first").reset_index()
        return self.in_force(rows.assign(yr=0), 0)

    def pool(self, values: np.ndarray) -> np.ndarray:
        """Sum (morph, age) within each sex."""
        return (self._members @ values).ravel()

    def mean(self, values: np.ndarray, numbers: np.ndarray) -> np.ndarray:
        """Average (morph, age) over the fish of each sex and age, or over the morphs where there are none."""
        weighed = ratio(self.pool(np.where(numbers > 0, values * numbers, 0)), self.pool(numbers))
        plain = self.pool(np.nan_to_num(values)) / self.pool(np.ones(values.shape))
        return np.where(self.pool(numbers) > 0, weighed, plain)

    def _placed(self, rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        morphs = self.morphs.index.get_indexer(pd.Index(rows["morph" if "morph" in rows else "sex"]))
        known = (morphs >= 0) & rows["seas"].isin(range(1, self.shape[0] + 1)).to_numpy()
        values = rows.reindex(columns=self.ages).to_numpy(float)
        return rows["seas"].to_numpy()[known].astype(int) - 1, morphs[known], values[known]


def first_given(*choices: np.ndarray) -> np.ndarray:
    """Return in each place the first of `choices` that is a number there."""
    values = choices[0]
    for otherwise in choices[1:]:
        values = np.where(np.isfinite(values), values, otherwise)
    return values
