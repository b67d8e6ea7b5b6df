"""The page's controls. Each stands for one override; those for settings are made from the settings' schema."""

import math
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, get_args, get_origin

import numpy as np

from ...agents.behaviours.catalogue import BEHAVIOURS
from ...agents.management.rules import FIXED, NONE, RULES
from ...scenarios.inputs.settings import flatten, setting_fields
from ...scenarios.scenario import Scenario

# How the answer is computed, as opposed to what is asked
_NOT_OFFERED = ("market.step", "market.step_size", "market.rounds", "market.tolerance", "fleet.scale")
_TRADE_AND_DISCARDS = ("regime.trade", "regime.discards")


class Control(NamedTuple):
    key: str
    label: str
    value: str  # as the scenario has it, spelt as for --set
    help: str
    choices: tuple[str, ...] = ()
    slider: tuple[float, float] | None = None  # Other values may still be typed.
    models: tuple[str, ...] = ()  # the values of behaviour.model that use it, if not all


class Group(NamedTuple):
    title: str
    shown: list[Control]
    folded: list[Control]
    more: str  # the words that unfold the rest


def control_groups(scenario: Scenario) -> list[Group]:
    fishery, values = scenario.fishery, flatten(scenario.settings.model_dump())
    settings = {key: _setting(key, values[key]) for key in setting_fields() if key not in _NOT_OFFERED}

    def section(*names: str) -> list[Control]:
        return [control for key, control in settings.items() if key.partition(".")[0] in names]

    by_value = np.argsort(-fishery.price * fishery.base.landings, kind="stable").tolist()
    has_quota = np.any([stage.policy["rule"] != NONE for stage in (fishery, *scenario.stages.values())], axis=0)
    with_quota, without = ([_tac(scenario, s) for s in by_value if has_quota[s] == wanted] for wanted in (True, False))
    money = [
        _multiplier(settings["accounts.variable_cost_multiplier"], "Fuel and other costs at sea"),
        _multiplier(settings["prices.multiplier"], "All fish prices"),
    ]
    regime = [settings[key] for key in _TRADE_AND_DISCARDS]
    rules = [control for control in section("regime", "market") if control not in regime]
    model = settings["behaviour.model"]._replace(label="Behaviour")
    habits = [_for_its_models(scenario, each) for each in section("behaviour", "fleet") if each.key != model.key]
    return [
        Group("TACs", with_quota, without, "Stocks with no quota"),
        Group("Costs and prices", money, _prices(scenario, by_value), "Each stock's price"),
        Group("Regime", regime, rules, "More rules"),
        Group("Vessels", [model], habits, "How they choose"),
    ]


def in_use(keys: Mapping[str, Any], controls: Mapping[str, Control]) -> dict[str, Any]:
    """Return `keys` without the settings of behaviours that no vessel has any more, which would be refused."""
    model = keys.get("behaviour.model", controls["behaviour.model"].value)
    unused = {key for key, control in controls.items() if control.models and model not in control.models}
    return {key: value for key, value in keys.items() if key not in unused}


def spelt(value: Any) -> str:
    """Return a value as --set takes it."""
    if value is None or value != value:
        return ""
    if isinstance(value, list | tuple):
        is_nested = any(isinstance(each, list | tuple) for each in value)
        return str([list(each) for each in value]) if is_nested else "+".join(map(spelt, value))
    if isinstance(value, bool):
        return str(value).lower()
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def _setting(key: str, value: Any) -> Control:
    field = setting_fields()[key]
    choices = get_args(field.annotation) if get_origin(field.annotation) is Literal else ()
    choices = ("false", "true") if field.annotation is bool else choices
    bounds = {
        name: getattr(rule, name)
        for rule in field.metadata
        for name in ("ge", "gt", "le", "lt")
        if getattr(rule, name, None) is not None
    }
    is_share = bounds.get("le", bounds.get("lt", math.inf)) <= 1 and bounds.get("ge", bounds.get("gt")) == 0
    label = key.rpartition(".")[2].replace("_", " ").capitalize()
    help = (field.description or "").replace("`", "")
    return Control(key, label, spelt(value), help, choices, (0.0, 1.0) if is_share else None)


def _multiplier(control: Control, label: str, least: float = 0.5) -> Control:
    value = float(control.value)
    return control._replace(label=f"{label}, times", slider=(min(least, value), max(2.0, value)))


def _for_its_models(scenario: Scenario, control: Control) -> Control:
    name = control.key.removeprefix("behaviour.")
    models = tuple(kind.name for kind in BEHAVIOURS if name in kind.Settings.model_fields)
    # Vessels may have a behaviour whatever behaviour.model says: their own, or one that an event gives them.
    others = set(scenario.tables["vessels"].get("behaviour", ()))
    others |= {str(value) for event in scenario.events for value in event.overrides.values()}
    return control if others & set(models) else control._replace(models=models)


def _tac(scenario: Scenario, s: int) -> Control:
    """One TAC for all years is moved in tonnes. One that a rule or an event changes is multiplied."""
    fishery = scenario.fishery
    name, policies = fishery.stock_names[s], [stage.policy[s] for stage in (fishery, *scenario.stages.values())]
    terms = {(int(own["rule"]), spelt(own["tac"]), float(own["tac_multiplier"])) for own in policies}
    rule, _, multiplier = next(iter(terms))
    if len(terms) > 1 or rule not in (NONE, FIXED) or multiplier != 1.0:
        source = f"the rule {RULES[rule]}" if len(terms) == 1 else "the scenario"
        help = f"Multiplies the TAC that {source} sets each year."
        return _multiplier(
            Control(f"stocks.{name}.tac_multiplier", "", spelt(policies[0]["tac_multiplier"]), help), f"{name} TAC", 0.0
        )
    scale = fishery.settings.fleet.scale
    tac, landed = policies[0]["tac"] / scale, fishery.base.landings[s] / scale
    most = float(f"{2 * (tac if tac > 0 else landed):.2g}")
    help = "Tonnes a year. Empty means no quota." + f" The base year landed {landed:,.0f} t." * bool(landed >= 1)
    return Control(f"stocks.{name}.tac", f"{name} TAC, t", spelt(tac), help, slider=(0.0, most) if most else None)


def _prices(scenario: Scenario, stocks: list[int]) -> list[Control]:
    fishery, table = scenario.fishery, scenario.tables["stocks"]
    given = table.reindex(columns=["price_multiplier"])["price_multiplier"].fillna(1.0).tolist()
    controls = []
    for s in stocks:
        name = fishery.stock_names[s]
        help = f"In the base year, {fishery.base_price[s]:,.0f} {fishery.settings.currency} a tonne."
        controls.append(
            _multiplier(Control(f"stocks.{name}.price_multiplier", "", spelt(given[s]), help), f"{name} price")
        )
    return controls
