"""The drift check: one year in which nothing has changed, beside the base year."""

import copy
import warnings
from typing import Any, NamedTuple

import pandas as pd

from ...agents import RunError
from ...scenarios.errors import InputError, InputWarning
from ...scenarios.model import FisheryModel
from ...scenarios.scenario import Scenario
from ..cases.caveats import behaviours

FAR = 0.1  # the share by which days or revenue may miss the base year's (assumed)
FAR_MISPLACED = 0.2  # twice what North Sea fleets move between gears from one year to the next


class Drift(NamedTuple):
    """How far a year with nothing changed lies from the base year. Its figures are None if it was `skipped`."""

    days: float | None = None  # over the base year's
    revenue: float | None = None  # over the base year's, if that had any
    misplaced: float | None = None  # the share of days in another vessel-metier than the base year's shares give
    calibrated: bool = False  # whether all vessels are
    skipped: str = ""  # why

    @property
    def is_far(self) -> bool:
        missed = any(abs(ratio - 1.0) > FAR for ratio in (self.days, self.revenue) if ratio is not None)
        return missed or (self.misplaced or 0.0) > FAR_MISPLACED

    def __str__(self) -> str:
        if self.days is None:
            return f"Drift from the base year was not checked, as {self.skipped}."
        text = f"With nothing changed, vessels fish {self.days:.0%} of their base year's days"
        if self.revenue is not None:
            text += f" for {self.revenue:.0%} of its revenue"
        if self.misplaced is not None:
            text += f", with {self.misplaced:.0%} of effort misplaced among vessels and metiers"
        if not self.is_far:
            return f"{text}."
        if self.calibrated:
            return f"{text}. Calibrated vessels should repeat it: is their capacity below their base-year days?"
        return f"{text}. Results mix that drift with the effects of policy. The remedy is behaviour.model=calibrated."


def measure_drift(scenario: Scenario) -> Drift:
    """Let the vessels choose one year at the base year's stocks, prices and costs, and replay that year beside it."""
    if not scenario.fishery.fleet.activities["base_effort"].any():
        return Drift(skipped="activity.csv gives no base-year effort")
    if scenario.tables["activity"]["effort"].isna().any():
        return Drift(skipped="activity.csv gives no base-year effort for some vessels")
    eventless = copy.copy(scenario)
    eventless.events = []
    unchanged = _nothing_changed(scenario)
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            base_days, base_revenue = _fish_a_year(eventless.override(unchanged | {"observed_years": 1}))
            days, revenue = _fish_a_year(eventless.override(unchanged | {"observed_years": 0}))
    except (InputError, RunError) as error:
        return Drift(skipped=f"that year could not be run: {str(error).splitlines()[0].rstrip('.')}")
    moved = (days / days.sum()).sub(base_days / base_days.sum(), fill_value=0.0)
    return Drift(
        days=float(days.sum() / base_days.sum()),
        revenue=revenue / base_revenue if base_revenue > 0 else None,
        misplaced=float(moved.abs().sum() / 2.0) if len(days) else None,
        calibrated=behaviours(scenario) == {"calibrated"},
    )


def _nothing_changed(scenario: Scenario) -> dict[str, Any]:
    """Return the overrides for one year with no quotas, no luck, no change of gear, and the base year's prices."""
    tables, settings = scenario.tables, scenario.settings
    overrides: dict[str, Any] = {"years": 1, "stocks.*.rule": "none"}
    overrides |= {"prices.multiplier": 1, "accounts.variable_cost_multiplier": 1}
    if "base_lease_price" in tables["stocks"]:
        stated = tables["stocks"].set_index("stock")["base_lease_price"].dropna()
        overrides |= {f"stocks.{stock}.fixed_lease_price": price for stock, price in stated.items()}
    for table, column, neutral in (
        ("stocks", "catch_cv", 0),
        ("stocks", "price_multiplier", 1),
        ("catch_rates", "multiplier", 1),
        ("flexibilities", "flexibility", 0),
    ):
        if column in tables.get(table, ()):
            overrides[f"{table}.*.{column}"] = neutral
    if settings.fleet.catchability_cv:
        overrides["fleet.catchability_cv"] = 0
    if settings.fleet.scale > 1:  # The ratios are the same at any scale.
        overrides["fleet.scale"] = 1
    return overrides


def _fish_a_year(scenario: Scenario) -> tuple[pd.Series, float]:
    """Return the days of each vessel-metier that was fished, and the revenue of all."""
    model = FisheryModel(scenario, tables=["activity", "fishery"])
    model.step()
    days = model.table("activity").groupby(["vessel", "metier"])["effort"].sum()
    return days, float(model.table("fishery")["revenue"].sum())
