"""Stocks with no assessment, which never run down however much is taken."""

import warnings

from ....scenarios.errors import InputWarning
from ....scenarios.model import FisheryModel
from ....scenarios.scenario import Scenario
from ...measures.overgrowth import growth_of_static_stocks, overgrown
from ..logbooks.catches import listed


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
    grown = overgrown(growth_of_static_stocks(scenario, model.table("stocks")))
    for warning in grown:
        warnings.warn(warning, InputWarning, stacklevel=3)
    return [note, *grown]
