"""Net present values."""

from collections.abc import Sequence

import pandas as pd


def present_value(
    table: pd.DataFrame,
    rate: float,
    first_year: int,
    column: str = "profit",
    by: Sequence[str] = ("case", "replicate"),
) -> pd.Series:
    """Return the sum of `column` / (1 + rate)^(year - first_year) for each group, from `first_year` on.

    A group whose cells are all empty has an empty sum.
    """
    counted = table[table["year"] >= first_year]
    discounted = counted[column] * (1.0 + rate) ** (first_year - counted["year"].astype(float))
    return discounted.groupby([counted[key] for key in by], observed=True, sort=False).sum(min_count=1).rename("npv")
