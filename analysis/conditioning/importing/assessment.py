"""A stock at age in its base year, whichever program assessed it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError


@dataclass
class AssessedStock:
    """`ages` has the columns of ages.csv and `parameters` those of stocks.csv.

    `fleets` has the landings in tonnes of the assessment's own fleets, and `notes` what had to be assumed.
    """

    name: str
    source: str
    year: int
    ages: pd.DataFrame
    parameters: dict[str, float | str | bool]
    fleets: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for column, values in self.ages.select_dtypes("number").items():
            if (bad := ~np.isfinite(values) | (values < 0)).any():
                age = self.ages["age"].iloc[np.argmax(bad)]
                raise InputError(f"{self.source}: {self.name} has no usable {column} at age {age} in {self.year}.")

    @property
    def ssb(self) -> float:
        return float(self.ages[["numbers_thousands", "stock_weight_kg", "maturity"]].to_numpy().prod(axis=1).sum())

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
