"""A stock at age in its base year, whichever program assessed it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError


@dataclass
class Course:
    """Where an assessment says that its stock goes. Each array has a row for the base year, and for each one after."""

    assessed_years: int  # The years after these are its forecast.
    ssb: np.ndarray
    dead_catch: np.ndarray  # tonnes
    numbers: np.ndarray  # (year, sex and age)


@dataclass
class AssessedStock:
    """`ages` has the columns of ages.csv and `parameters` those of stocks.csv.

    `fleets` has the landings in tonnes of the assessment's own fleets, and `notes` what had to be assumed; `doubts`
    are notes that earn a warning. `changes` has columns of `ages` that differ from so many years after the base year.
    `approximations` are what the scenario holds only roughly, and so may explain a gap from the `course`.
    """

    name: str
    source: str
    year: int
    ages: pd.DataFrame
    parameters: dict[str, float | str | bool]
    fleets: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    changes: dict[int, pd.DataFrame] = field(default_factory=dict)
    course: Course | None = None
    unfished_ssb: float | None = None
    approximations: list[str] = field(default_factory=list)
    units_assumed: bool = False

    def __post_init__(self) -> None:
        for column, values in self.ages.select_dtypes("number").items():
            if (bad := ~np.isfinite(values) | (values < 0)).any():
                age = self.ages["age"].iloc[np.argmax(bad)]
                raise InputError(f"{self.source}: {self.name} has no usable {column} at age {age} in {self.year}.")

    @property
    def ssb(self) -> float:
        return float(self.ages["numbers_thousands"] @ self.output_per_fish())

    def output_per_fish(self) -> np.ndarray:
        """Return what each of January's fish adds to the base year's SSB."""
        ages = self.ages
        deaths = ages["fishing_mortality"] * ages.get("f_before_spawning", 0)
        deaths += ages["natural_mortality"] * ages.get("m_before_spawning", 0)
        return np.asarray(ages["maturity"] * ages.get("fecundity", ages["stock_weight_kg"]) * np.exp(-deaths))

    def caught(self, scale: float = 1.0) -> np.ndarray:
        """Return thousands caught at age, by Baranov, with F multiplied by `scale`."""
        numbers, natural, fishing = self.ages[
            ["numbers_thousands", "natural_mortality", "fishing_mortality"]
        ].T.to_numpy()
        return baranov(numbers, natural, scale * fishing)

    def landings(self, scale: float = 1.0) -> float:
        return float(self.caught(scale) @ ((1 - self.ages["discard_rate"]) * self.ages["landed_weight_kg"]))

    def discards(self, scale: float = 1.0) -> float:
        return float(self.caught(scale) @ (self.ages["discard_rate"] * self.ages["discard_weight_kg"]))


def baranov(numbers: np.ndarray, natural: np.ndarray, fishing: np.ndarray) -> np.ndarray:
    """Return the catch in numbers: N F (1 - exp(-Z)) / Z."""
    return numbers * ratio(fishing, natural + fishing) * -np.expm1(-natural - fishing)


def ratio(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """Return part / whole, and zero where the whole is."""
    return np.divide(part, whole, out=np.zeros(np.shape(whole)), where=whole != 0)


def most_fished(fishing: np.ndarray) -> np.ndarray:
    """Mark the ages that stand in for a missing Fbar range: those with at least half the highest F."""
    return fishing >= 0.5 * fishing.max()


def chosen_year(source: str, name: str, years: list[int], wanted: int | None) -> int:
    """Return the year `wanted`, or the last of `years`."""
    if not years:
        raise InputError(f"{source}: {name} has no year with numbers, mortality and catches at age.")
    if wanted is not None and wanted not in years:
        raise InputError(
            f"{source}: {name} is assessed from {min(years)} to {max(years)}, but not in {wanted}. Choose another "
            "--year, or take the stock from a year of its own with --assessment-year."
        )
    return max(years) if wanted is None else wanted
