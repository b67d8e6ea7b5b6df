"""What a scenario holds, as quotasim understood it."""

import html
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ...agents.behaviours.catalogue import NAMES
from ...agents.management.rules import NONE, RULES
from ...scenarios.building.fishery import Fishery
from ...scenarios.building.stocks import dying_stocks
from ...scenarios.errors import InputWarning
from ...scenarios.inputs.overrides import Overrides
from ...scenarios.scenario import Scenario, load
from ...stocks.biology import MODELS
from ...stocks.population import biomass_and_ssb
from ..cases.stocks import static_note, units_note
from ..display.numerals import listed
from ..drift import Drift, measure_drift


@dataclass(frozen=True, repr=False)
class Checkup:
    """What `check` returns. Masses are tonnes."""

    scenario: Scenario
    summary: str
    stocks: pd.DataFrame
    fleets: pd.DataFrame
    reference_points: pd.DataFrame
    warnings: list[str]  # those that loading gives
    drift: Drift

    def __repr__(self) -> str:
        drift = "Warning: " * self.drift.is_far + str(self.drift)
        return "\n".join([self.summary, *(f"Warning: {warning}" for warning in self.warnings), drift])

    def _repr_html_(self) -> str:
        tables = (self.stocks, self.fleets, self.reference_points)
        return f"<pre>{html.escape(repr(self))}</pre>" + "".join(t.to_html(index=False, na_rep="") for t in tables)


def check(scenario: str | Path | Scenario, overrides: Overrides | None = None) -> Checkup:
    """Return a summary of a scenario, with its drift and any warnings. Raises InputError with all its faults."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        scenario = load(scenario, overrides)
    notes = list(dict.fromkeys(str(each.message) for each in caught if issubclass(each.category, InputWarning)))
    stocks, fleets, points = _stocks(scenario.fishery), _fleets(scenario.fishery), scenario.reference_points()
    return Checkup(scenario, _summary(scenario), stocks, fleets, points, notes, measure_drift(scenario))


def verdict(checkup: Checkup) -> str:
    fishery, count = checkup.scenario.fishery, len(checkup.warnings)
    stages = (fishery, *checkup.scenario.stages.values())
    if dying := sorted({fishery.stock_names[s] for stage in stages for s in dying_stocks(stage.biology)}):
        return f"The scenario loads, but {listed(dying)} would die out even unfished. Mend that before using results."
    return "The scenario is valid" + (f", with {count} warning{'s' * (count > 1)}." if count else ".")


def _summary(scenario: Scenario) -> str:
    settings, fleet, regime = scenario.settings, scenario.fishery.fleet, scenario.settings.regime
    names = {
        "stock": scenario.fishery.stock_names,
        "vessel": fleet.names,
        "fleet": fleet.fleet_names,
        "metier": fleet.metier_names,
    }
    observed = f", the first {settings.observed_years} observed" * (settings.observed_years > 0)
    seasons = f", in {settings.seasons} seasons each" * (settings.seasons > 1)
    steps = scenario.fishery.settings.behaviour.steps
    lines = [
        settings.name,
        ", ".join(f"{len(each):,} {name}{'s' * (len(each) != 1)}" for name, each in names.items()) + ".",
        f"Years {settings.start_year} to {settings.last_year}{seasons}{observed}.",
        f"Trade: {regime.trade}. Discards: {regime.discards}. Discount rate: {100 * settings.discount_rate:g}%.",
        *[f"Dynamic vessels plan on a grid of {steps} steps for each quota."] * bool(steps),
        *[f"Events in {', '.join(map(str, scenario.stages))}."] * bool(scenario.stages),
        *[f"Regimes for compare --regimes: {', '.join(scenario.regimes)}."] * bool(scenario.regimes),
        *filter(None, [static_note(scenario), units_note(scenario)]),
        *(f"Note: {note}" for note in settings.notes),
    ]
    return "\n".join(lines)


def _stocks(fishery: Fishery) -> pd.DataFrame:
    policy = fishery.policy
    biomass, ssb = (
        np.where(fishery.measured, each, np.nan) for each in biomass_and_ssb(fishery.biology, fishery.classes.numbers)
    )
    columns = {
        "stock": fishery.stock_names,
        "model": np.array(MODELS)[fishery.biology.stocks["model"]],
        "rule": np.where(policy["rule"] == NONE, "no quota", np.array(RULES)[policy["rule"]]),
        "biomass": biomass,
        "ssb": ssb,
        "base_landings": np.where(fishery.base.landings.any(), fishery.base.landings, np.nan),
        "tac": policy["tac_multiplier"] * policy["tac"],
        "target_f": policy["target_f"],
        "price": fishery.price,
    }
    return pd.DataFrame(columns)


def _fleets(fishery: Fishery) -> pd.DataFrame:
    fleet = fishery.fleet
    columns = {
        "fleet": np.array(fleet.fleet_names)[fleet.vessels["fleet"]],
        "behaviour": np.array(NAMES)[fleet.vessels["behaviour"]],
        "vessels": 1,
        "base_days": fleet.sum_by_vessel(np.nan_to_num(fleet.activities["base_effort"])),
    }
    return pd.DataFrame(columns).groupby(["fleet", "behaviour"]).sum().reset_index()
