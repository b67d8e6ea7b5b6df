"""The base year of an imported scenario, to hold against its sources."""

import numpy as np
import pandas as pd

from ....scenarios.scenario import Scenario
from ....stocks.population import biomass_and_ssb


def base_year(scenario: Scenario) -> pd.DataFrame:
    """Return each stock's landings, SSB, F, price and TAC. Stocks with ages come first, then the most valuable."""
    fishery, tables = scenario.fishery, scenario.tables
    stated = ["model", "price", "tac", "ssb_unit"]
    stocks = tables["stocks"].set_index("stock").reindex(index=fishery.stock_names, columns=stated)
    landed = tables["catch_rates"].groupby("stock")["landings"].sum().reindex(stocks.index, fill_value=0.0)
    measured = np.where(fishery.measured, 1.0, np.nan)
    table = stocks.assign(
        landings=landed,
        other_landings=(fishery.base.landings - landed.to_numpy()).round(6).clip(0) * measured,
        ssb=biomass_and_ssb(fishery.biology, fishery.classes.numbers)[1] * measured,
        fbar=fishery.base.f * measured,
    ).iloc[np.lexsort((-landed * stocks["price"], ~fishery.measured))]
    units = ["ssb_unit"] * ("ssb_unit" in tables["stocks"])
    return table[["model", "landings", "other_landings", "ssb", *units, "fbar", "price", "tac"]].reset_index()
