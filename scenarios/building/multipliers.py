"""Costs and fish prices as multiples of the base year's. They apply after calibration, so every vessel responds."""

import numpy as np

from ...agents.fleet import Fleet
from ..inputs.rows import Tables
from ..inputs.settings import Settings


def multiplied(fleet: Fleet, tables: Tables, settings: Settings) -> Fleet:
    """Return the fleet at the costs and prices in force; `fleet` itself if those are the base year's."""
    costs, all_prices = settings.accounts.variable_cost_multiplier, settings.prices.multiplier
    prices = all_prices * tables["stocks"]["price_multiplier"]
    if costs == 1.0 and all_prices == 1.0 and np.all(prices == 1.0):
        return fleet
    fleet = fleet.copy()
    fleet.activities["variable_cost"] *= costs
    fleet.vessels["quadratic_cost"] *= costs
    fleet.activities["other_revenue"] *= all_prices
    fleet.activities["other_revenue_decline"] *= all_prices
    fleet.prices *= prices
    return fleet
