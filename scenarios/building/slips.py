"""Input that can be used, but looks like a slip of unit or will not do what it seems to."""

import numpy as np

from ...agents.dynamic.solution import AXES
from ...agents.fleet import DYNAMIC, METIER, RECURSIVE
from ...agents.rules import NONE
from ...stocks.population import weigh
from ..inputs.rows import Tables, flag
from .fishery import Fishery


def likely_slips(tables: Tables, fishery: Fishery) -> list[str]:
    """Return a warning for each."""
    settings, ages, found = fishery.settings, tables["ages"], []
    tonnes = weigh(fishery.biology, fishery.classes.numbers)[0] / settings.fleet.scale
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
    if len(tables["holdings"]["share"]) and settings.regime.allocation != "holdings":
        found.append(f"holdings.csv has no effect, as regime.allocation is {settings.regime.allocation}.")

    return found + _doubts_about_behaviours(fishery)


def _doubts_about_behaviours(fishery: Fishery) -> list[str]:
    settings, fleet, found = fishery.settings, fishery.fleet, []
    vessels, behaviour = fleet.vessels, fleet.vessels["behaviour"]
    sector = fleet.by_activity(vessels["sector"])
    revenue = (fleet.catchability * fishery.base.value[fleet.pattern] * fleet.prices[sector]).sum(axis=1)
    kept = 1.0 - fleet.by_activity(vessels["crew_share"] + vessels["marketing_share"])
    margin = fleet.by_vessel(fleet.habits * (kept * revenue - fleet.activities["variable_cost"]))
    if (endless := np.isinf(vessels["capacity"]) & (margin > 366 * vessels["quadratic_cost"])).any():
        v = int(endless.argmax())
        found.append(
            f'With free quota, "{fleet.names[v]}" would fish {margin[v] / vessels["quadratic_cost"][v]:,.0f} days a '
            "year. Give it a capacity, or check its quadratic_cost and catch rates."
        )
    avoidable = (behaviour == METIER) & (vessels["fixed_cost"] + vessels["capital_cost"] > 0)
    if avoidable.any() and "idle_vessels_pay" not in settings.accounts.model_fields_set:
        found.append(
            "`metier` vessels tie up to avoid their fixed costs, yet pay them in port, which can make trade look "
            "harmful. Set accounts.idle_vessels_pay to false, or to true if that is meant."
        )
    if (behaviour == RECURSIVE).any() and not fleet.activities["base_effort"].any():
        found.append("`recursive` vessels grow from their base-year effort, which is zero, so they will never fish.")
    if (behaviour == DYNAMIC).any() and settings.seasons == 1:
        found.append("With one season, a `dynamic` vessel fishes one metier all year or not at all. Try seasons = 12.")
    quotas = len(set(fishery.policy["quota"][fishery.policy["rule"] != NONE]))
    tracked = AXES if settings.behaviour.tracked is None else len(settings.behaviour.tracked)
    if quotas > tracked and settings.regime.trade == "none" and (behaviour == DYNAMIC).any():
        found.append(
            f"Without trade, `dynamic` vessels plan around only {tracked} of the {quotas} quotas, and may run into the "
            "others. That can overstate the gain from trade."
        )
    return found
