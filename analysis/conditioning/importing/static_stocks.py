"""Stocks with no assessment, which never run down however much is taken."""

import warnings

import pandas as pd

from ....scenarios.errors import InputWarning
from ....scenarios.model import FisheryModel
from ....scenarios.scenario import Scenario
from ..logbooks.catches import listed

FAR_PAST = 1.5
# A species that is a trifle of the fishery's value can double without misleading anybody.
_LEAST_SHARE_OF_VALUE = 0.001


def static_notes(scenario: Scenario) -> list[str]:
    """Say which stocks are static, and run the scenario once to see whether their landings grow."""
    tables = scenario.tables
    stocks = tables["stocks"].set_index("stock")
    value = tables["catch_rates"].groupby("stock")["landings"].sum().reindex(stocks.index) * stocks["price"]
    static = value[stocks["model"] == "static"].sort_values(ascending=False)
    if static.empty:
        return []
    note = (
        f"Static stocks, with {static.sum() / value.sum():.0%} of the base year's value: {listed(list(static.index))}. "
        "They have no assessment, so a day's fishing catches as much of them however hard they are fished."
    )
    if under_quota := [stock for stock in static.index if "tac" in stocks and stocks["tac"][stock] >= 0]:
        note += f" That is so under a TAC too: {listed(under_quota)}."
    with warnings.catch_warnings(action="ignore"):
        model = FisheryModel(scenario, tables=["stocks"])
        model.run_model()
    grown = overgrown(scenario, model.table("stocks"))
    for warning in grown:
        warnings.warn(warning, InputWarning, stacklevel=3)
    return [note, *grown]


def overgrown(scenario: Scenario, results: pd.DataFrame) -> list[str]:
    """Return a warning if the `results`' table of stocks has a static one landed far past its base year."""
    fishery = scenario.fishery
    stocks = pd.DataFrame({"price": fishery.price, "static": fishery.is_static()}, pd.Index(fishery.stock_names))
    base = pd.Series(fishery.base.landings, stocks.index)
    most = results.groupby("stock", observed=True)["landings"].max().reindex(stocks.index)
    matters = most * stocks["price"] > _LEAST_SHARE_OF_VALUE * (base * stocks["price"]).sum()
    times = (most / base)[stocks["static"] & matters & (base > 0)].sort_values(ascending=False)
    if not (grown := [f"{stock} {ratio:.1f} times" for stock, ratio in times.items() if ratio > FAR_PAST]):
        return []
    return [
        f"Landings of static stocks grow far past the base year's: {listed(grown)}. Real stocks might not bear that, "
        "so give them assessments or TACs."
    ]
