"""Input that can be used, but looks like a slip of unit or will not do what it seems to."""

import numpy as np

from ...agents.management.rules import RULES
from ...stocks.population import biomass_and_ssb
from ..inputs.rows import Tables, flag
from ..tables import fold
from .balancing import doubts_about_balancing
from .fishery import Fishery
from .ownership import doubts_about_cap, doubts_about_entry


def likely_slips(tables: Tables, fishery: Fishery) -> list[str]:
    """Return a warning for each."""
    settings, ages, found = fishery.settings, tables["ages"], []
    tonnes = biomass_and_ssb(fishery.biology, fishery.classes.numbers)[0] / settings.fleet.scale
    tonnes = np.where(fishery.measured & (tonnes > 0), tonnes, np.nan)
    stocks = tables["stocks"] | {"tonnes": tonnes, "f": fishery.base.f * fishery.measured}
    for suspect, message in (
        ((stocks["price"] > 0) & (stocks["price"] < 50), "price is {price:g} a tonne. Is it for a kg?"),
        (stocks["tac"] > 3 * tonnes, "tac is {tac:g}, but the stock is {tonnes:g} t. Is it in kg?"),
        (tonnes > 5 * stocks["carrying_capacity"], "biomass is far above carrying_capacity. Is it in kg?"),
        (stocks["carrying_capacity"] > 500 * tonnes, "carrying_capacity is far above biomass. Is it in kg?"),
        (stocks["f"] > 3, "base-year effort gives an F of {f:.3g}. Are landings in kg, or effort in hours?"),
        (tonnes > 2e7, "the stock is {tonnes:g} t. Are fish in thousands, weights in kg, and biomass in tonnes?"),
        ((stocks["rule"] == "none") & (stocks["tac"] >= 0), "tac has no effect, as the rule is none."),
    ):
        flag(stocks, suspect, message, found)
    flag(ages, ages["stock_weight_kg"] > 700, "stock_weight_kg is {stock_weight_kg:g}. Is it in grams?", found)
    if (management := settings.management).stocks != "all" and management.rule != "none":
        listed = np.isin([fold(name) for name in stocks["stock"]], [fold(name) for name in management.stocks])
        own = (stocks["rule"] != "") | (stocks["tac"] >= 0)
        exempt = listed & own & (fishery.policy["rule"] != RULES.index(management.rule))
        flag(stocks, exempt, '"{stock}" is in management.stocks, but its own tac or rule comes first.', found)
    if len(tables["holdings"]["share"]) and settings.regime.allocation != "holdings":
        found.append(f"holdings.csv has no effect, as regime.allocation is {settings.regime.allocation}.")

    found += doubts_about_balancing(fishery)
    for behaviour, setup in fishery.setups().items():
        found += behaviour.input_warnings(setup)
    return found + doubts_about_cap(fishery) + doubts_about_entry(fishery)
