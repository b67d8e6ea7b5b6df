"""The `cover` table's columns as people read them, and its sums over vessels."""

import pandas as pd

from ...scenarios.experiments import Results
from .tallies import RUN, read_kept, summed

WAYS = {  # which add up to the catch
    "by_quota": "by quota",
    "by_transformation": "by other quotas",
    "by_borrowing": "by borrowing",
    "by_fee": "by fee",
    "discarded": "discarded",
}
FLOWS = {"transformed_out": "given for other quotas", "lapsed": "lapsed"}
BALANCES = ("banked", "owed")  # at the end of a year
AMOUNTS = ("catch", *WAYS, *FLOWS, *BALANCES)
TRIFLE = 1e-6  # of the catch, or of a tonne


def cover_by_quota(results: Results, cases: list[str]) -> pd.DataFrame:
    """Return the `AMOUNTS` of each run, year and quota. Only years with a balancing rule have rows."""
    keys = [*RUN, "year", "stock"]
    if "cover" not in results.tables:
        return read_kept(results, "cover", [*keys, *AMOUNTS])
    parts = results.read_parts("cover", [*keys, *AMOUNTS], case=cases)
    return summed(pd.concat(summed(part, keys) for part in parts), keys)


def in_use(cover: pd.DataFrame, columns: list[str]) -> list[str]:
    """Return the columns that hold more than rounding."""
    least = TRIFLE * cover["catch"].clip(lower=1.0)
    return [name for name in columns if (cover[name].abs() > least).any()]
