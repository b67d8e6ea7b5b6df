"""A comparison's measures year by year, for its figures and its report."""

from collections.abc import Sequence

import pandas as pd

from ..cases.tallies import RUN
from .numbers import ComparisonNumbers

SPREAD = (0.05, 0.95)


def over_time(frame: pd.DataFrame, value: str, by: Sequence[str] = ()) -> pd.DataFrame:
    """Return the `mean` of `value` by case, group and year, and the `low` and `high` that hold 90% of replicates."""
    groups = frame.groupby(["case", *by, "year"], sort=False, observed=True)[value]
    table = pd.DataFrame({"mean": groups.mean(), "low": groups.quantile(SPREAD[0]), "high": groups.quantile(SPREAD[1])})
    return table.reset_index().sort_values("year", kind="stable")


def per_vessel(fleet_years: pd.DataFrame) -> pd.DataFrame:
    """Return each fleet's effort and profit as those of its mean vessel, idle ones and lessors included."""
    fleet_years = fleet_years.loc[fleet_years["vessels"] > 0]
    return fleet_years.assign(**{name: fleet_years[name] / fleet_years["vessels"] for name in ("effort", "profit")})


def whole_fishery(yearly: pd.DataFrame, value: str) -> pd.DataFrame:
    """Return the sum of `value` over fleets and stocks."""
    return over_time(yearly.groupby([*RUN, "year"], sort=False)[value].sum().reset_index(), value)


def lease_prices(comparison: ComparisonNumbers) -> pd.DataFrame:
    """Return each quota's lease price at the start of the year; the mean of the fleets' if each has its own market."""
    opening = comparison.markets.loc[comparison.markets["season"] == 1]
    prices = opening.groupby([*RUN, "year", "stock"], sort=False)["lease_price"].mean().reset_index()
    return over_time(prices, "lease_price", ["stock"])


def main_stocks(stock_years: pd.DataFrame) -> list[str]:
    """Return the stocks, those with a quota first, and then by the value of their landings."""
    ranks = stock_years.assign(quota=stock_years["tac"].notna(), value=stock_years["landings"] * stock_years["price"])
    ranks = ranks.groupby("stock", sort=False).agg({"quota": "any", "value": "sum"})
    return list(ranks.sort_values(["quota", "value"], ascending=False, kind="stable").index)


def changing_stocks(comparison: ComparisonNumbers) -> list[str]:
    """Return the stocks whose biomass is modelled, in the order of `main_stocks`."""
    return [stock for stock in main_stocks(comparison.stock_years) if stock in comparison.reference_points.index]
