"""Which settings could have no effect on a scenario, so that none is silently ignored."""

from collections.abc import Iterable

import numpy as np

from ...agents.behaviours.catalogue import BEHAVIOURS, behaviours_in
from ...agents.management.rules import F_RULES, FIXED
from ..inputs.cells import Frames, is_blank
from .fishery import Fishery

_REPLACED_BY = {
    "behaviour.model": ("vessels", "behaviour"),
    "behaviour.alpha": ("vessels", "alpha"),
    "regime.discards": ("stocks", "discards"),
    "regime.over_quota_fee": ("stocks", "over_quota_fee"),
    "regime.investor_share": ("stocks", "investor_share"),
}


def idle_settings(keys: Iterable[str], stages: list[Fishery]) -> dict[str, str]:
    """Return those of `keys` that do nothing in any of a run's `stages`, each with the reason."""
    reasons = [_reasons(fishery) for fishery in stages]
    return {key: reasons[0][key] for key in keys if all(key in each for each in reasons)}


def _reasons(fishery: Fishery) -> dict[str, str]:
    settings, rule = fishery.settings, fishery.policy["rule"]
    needs = (
        ("market.step_size", settings.market.step == "proportional", "market.step is not proportional"),
        ("prices.smoothing prices.bound", fishery.flexibility.any(), "there are no price flexibilities"),
        ("accounts.crew_system", fishery.fleet.vessels["crew_share"].any(), "no vessel has a crew_share"),
        ("accounts.opportunity_wage accounts.days_per_fte", fishery.fleet.vessels["crew"].any(), "there are no crews"),
        ("management.rule", settings.management.rule in ("none", "fixed") or (rule > FIXED).any(),
         "each stock has a TAC or a rule of its own. Empty the TACs with stocks.*.tac="),
        ("management.stocks", settings.management.rule != "none", "management.rule is none"),
        ("management.target", np.isin(rule, F_RULES).any(), "no rule has a target F"),
    )  # fmt: skip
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


# A user's own rule, or the other regimes of a comparison, may give these an effect, so they only earn a warning.
def doubtful_settings(keys: list[str], stages: list[Fishery], frames: Frames) -> dict[str, str]:
    """Return those of `keys` that do nothing in the scenario as it stands, each with the reason."""
    needs = (
        ("management.interval management.max_change management.observation_cv management.observation_bias "
         "management.observation_lag", any((stage.policy["rule"] > FIXED).any() for stage in stages),
         "no built-in rule sets a TAC"),
        ("accounts.idle_vessels_pay", any(
            stage.settings.accounts.idle_vessels_pay or not stage.fleet.vessels["pays_in_port"].all()
            for stage in stages
         ), "vessels that are calibrated to their base year bear their fixed costs in port too"),
        ("behaviour.discards_earn", any(
            not stage.settings.behaviour.discards_earn
            or (stage.settings.regime.trade == "none" and not stage.policy["banned"].all()) for stage in stages
         ), "it acts only where there is no trade and discards are allowed"),
    )  # fmt: skip
    reasons = {key: why for names, met, why in needs if not met for key in names.split()}
    for key, (table, column) in _REPLACED_BY.items():
        if key in keys and not is_blank(frames[table][column]).any():
            reasons[key] = f"every row of {table}.csv has its own {column}"
    return {key: reasons[key] for key in keys if key in reasons}
