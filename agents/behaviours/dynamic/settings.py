"""The settings of `dynamic` vessels, and the size of their grid."""

from typing import Any

import numpy as np
from pydantic import Field

from ....errors import InputError
from ...management.rules import NONE
from ..behaviour import ChoiceErrorSettings, Setup
from .solution import AXES, STEPS, grid_bytes, too_large
from .vessel_types import find_types

GRID_BUDGET = 8e6  # points of all types' solutions together, within which the default grid is kept


class DynamicSettings(ChoiceErrorSettings):
    steps: int | None = Field(
        None, ge=1, description="`dynamic`: grid steps for each quota. By default 100, or fewer if types are many."
    )
    tracked: list[str] | None = Field(
        None, max_length=3, description="`dynamic`: quotas on the grid. By default each vessel's three tightest."
    )


def settle_grid(setup: Setup) -> dict[str, Any]:
    """Return the grid's steps and quotas, the same under every regime, or refuse a grid that memory cannot hold."""
    fleet, settings, behaviour = setup.fleet, setup.settings, setup.settings.behaviour
    tracked = behaviour.tracked and setup.find_quotas("behaviour.tracked", behaviour.tracked)
    managed = setup.policy[setup.policy["rule"] != NONE]
    axes = min(len(set(managed["quota"])), AXES if tracked is None else len(tracked))
    leaders = setup.vessels
    if not settings.fleet.catchability_cv:
        leaders = np.array([vessels[0] for vessels in find_types(fleet, setup.vessels)])
    metiers = int((fleet.vessels["end_activity"] - fleet.vessels["first_activity"])[leaders].sum())
    affordable = (GRID_BUDGET / (settings.seasons * metiers * 2**axes)) ** (1.0 / max(axes, 1)) - 1.0
    steps = behaviour.steps or int(min(max(affordable, 5), STEPS))
    options = metiers * 2 ** min(axes, len(set(managed["quota"][~managed["banned"]]))) + len(leaders) - 1
    if reason := too_large(grid_bytes(settings.seasons, options, axes, steps)):
        raise InputError(
            f"behaviour.steps: {steps} steps on {axes} quotas, for {len(leaders):,} types of vessel, make a grid of "
            f"{(steps + 1) ** axes:,} points. {reason} Reduce behaviour.steps or behaviour.tracked."
        )
    return {"steps": steps, "tracked": tracked}


def grid_warnings(setup: Setup) -> list[str]:
    settings, vessels, found = setup.settings, setup.fleet.vessels[setup.vessels], []
    if settings.seasons == 1:
        found.append("With one season, a `dynamic` vessel fishes one metier all year or not at all. Try seasons = 12.")
    quotas = len(set(setup.policy["quota"][setup.policy["rule"] != NONE]))
    tracked = AXES if settings.behaviour.tracked is None else len(settings.behaviour.tracked)
    if quotas > tracked and settings.regime.trade == "none" and settings.behaviour.as_published:
        found.append(
            f"Without trade, `dynamic` vessels plan around only {tracked} of the {quotas} quotas, and may run into the "
            "others. That can overstate the gain from trade."
        )
    if (~vessels["pays_in_port"] & (vessels["fixed_cost"] + vessels["capital_cost"] > 0)).any():
        found.append(
            "`dynamic` vessels choose each season's trip without regard to fixed costs, though a year in port would "
            "save them. Set accounts.idle_vessels_pay to true for accounts that agree with their choices."
        )
    return found
