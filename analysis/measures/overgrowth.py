"""Static stocks never run down, so landings far past their base year's cannot be trusted."""

import pandas as pd

from ...scenarios.scenario import Scenario
from ..display.numerals import listed

FAR_PAST = 1.5
# A species that is a trifle of the fishery's value can double without misleading anybody.
_LEAST_SHARE_OF_VALUE = 0.001


def growth_of_static_stocks(scenario: Scenario, landings: pd.DataFrame) -> pd.Series:
    """Return each static stock's greatest `landings` over its base year's, if it matters to the fishery."""
    fishery = scenario.fishery
    stocks = pd.DataFrame({"price": fishery.price, "static": fishery.is_static()}, pd.Index(fishery.stock_names))
    base = pd.Series(fishery.base.landings, stocks.index)
    most = landings.groupby("stock", observed=True)["landings"].max().reindex(stocks.index)
    matters = most * stocks["price"] > _LEAST_SHARE_OF_VALUE * (base * stocks["price"]).sum()
    return (most / base).loc[stocks["static"] & matters & (base > 0)]


def overgrown(growth: pd.Series) -> list[str]:
    """Return a warning if any stock's `growth` is far past 1."""
    times = growth.groupby(level=0).max().sort_values(ascending=False)
    if not (grown := [f"{stock} {ratio:.1f} times" for stock, ratio in times.items() if ratio > FAR_PAST]):
        return []
    return [
        f"Landings of static stocks grow far past the base year's: {listed(grown)}. Real stocks might not bear that, "
        "so give them assessments or TACs."
    ]
