"""The settings that are refused as overrides where they could have no effect.

No key may join these, since what ran before must still run. Those in needs.py earn a warning.
"""

from collections.abc import Iterable

import numpy as np

from ...agents.behaviours.catalogue import BEHAVIOURS, behaviours_in
from ...agents.management.rules import F_RULES, FIXED
from .fishery import Fishery


def idle_settings(keys: Iterable[str], stages: list[Fishery]) -> dict[str, str]:
    """Return those of `keys` that do nothing in any of a run's `stages`, each with the reason."""
    reasons = [_reasons(fishery) for fishery in stages]
    return {key: reasons[0][key] for key in keys if all(key in each for each in reasons)}


def _reasons(fishery: Fishery) -> dict[str, str]:
    settings, rule = fishery.settings, fishery.policy["rule"]
    looks_ahead = fishery.policy["carry_over"].any() or fishery.policy["borrowing"].any()
    needs = (
        ("market.step_size", settings.market.step == "proportional", "market.step is not proportional"),
        ("prices.smoothing", fishery.flexibility.any() or looks_ahead, "there are no price flexibilities"),
        ("prices.bound", fishery.flexibility.any(), "there are no price flexibilities"),
        ("accounts.crew_system", fishery.fleet.vessels["crew_share"].any(), "no vessel has a crew_share"),
        ("accounts.opportunity_wage accounts.days_per_fte", fishery.fleet.vessels["crew"].any(), "there are no crews"),
        (
            "management.rule",
            settings.management.rule in ("none", "fixed") or (rule > FIXED).any(),
            "each stock has a TAC or a rule of its own. Empty the TACs with stocks.*.tac=",
        ),
        ("management.stocks", settings.management.rule != "none", "management.rule is none"),
        ("management.target", np.isin(rule, F_RULES).any(), "no rule has a target F"),
    )
    return _unused_by_behaviours(fishery) | {key: why for keys, met, why in needs if not met for key in keys.split()}


def _unused_by_behaviours(fishery: Fishery) -> dict[str, str]:
    present, section = behaviours_in(fishery.fleet), fishery.settings.behaviour
    wanted_by: dict[str, list[str]] = {}
    used: set[str] = set()
    for behaviour in BEHAVIOURS:
        asleep = behaviour.unused_settings(section)
        for name in behaviour.Settings.model_fields:
            wanted_by.setdefault(name, []).append(f"`{behaviour.name}` {asleep.get(name, '')}".rstrip())
            used |= {name} if behaviour in present and name not in asleep else set()
    return {
        f"behaviour.{name}": f"no vessel is {', or '.join(sorted(kinds))}"
        for name, kinds in wanted_by.items()
        if name not in used
    }
