"""The scenarios of the advice, each as overrides."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...agents.management.rules import NONE
from ...scenarios.errors import InputError, suggest
from ...scenarios.scenario import Scenario
from ...scenarios.tables import fold

MIN, MAX, STATUS_QUO, PLAN, TRADE = STANDING = ("min", "max", "status_quo", "plan", "trade")


def advice_year(scenario: Scenario, year: int | None) -> int:
    """Return the year that the advice is for: by default, the first with TACs."""
    settings = scenario.settings
    first = max(settings.first_managed_year, settings.start_year + settings.observed_years)
    if year is None:
        stages = [first, *(later for later in sorted(scenario.stages) if later > first)]
        year = next((each for each in stages if quotas_in(scenario, each)), first)
    if year < first:
        raise InputError(f"--year is {year}, but the first year with TACs is {first}.")
    if not quotas_in(scenario, year):
        raise InputError(f"The scenario has no TAC in {year}. Give one, as in --set stocks.NAME.tac=1000.")
    return year


def quotas_in(scenario: Scenario, year: int) -> dict[str, list[str]]:
    """Return the quotas in force in a year, each with its stocks."""
    begun = [start for start in scenario.stages if start <= year]
    fishery = scenario.stages[max(begun)] if begun else scenario.fishery
    quotas: dict[str, list[str]] = {}
    for s in np.flatnonzero(fishery.policy["rule"] != NONE):
        quotas.setdefault(fishery.quota_names[fishery.policy["quota"][s]], []).append(fishery.stock_names[s])
    return quotas


def restrictive_among(quotas: Iterable[str], given: Iterable[str] | None) -> list[str]:
    spellings = {fold(name): name for name in quotas}
    if given is None:
        return list(spellings.values())
    names = (given.split(",") if isinstance(given, str) else list(given)) or [""]
    for name in names:
        if fold(str(name)) not in spellings:
            raise InputError(f'restrictive: there is no quota "{name}".{suggest(str(name), spellings.values())}')
    return [name for key, name in spellings.items() if key in {fold(str(each)) for each in names}]


def case_of(quota: str) -> str:
    return f"{quota} quota" if quota in STANDING else quota


def for_advice(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Return a user's overrides ready to load, or refuse those that every scenario of the advice would replace.

    The settings of `calibrated` vessels serve `plan` and `trade`, whatever the scenario's own behaviour.
    """
    calibrated = {"behaviour.model": "calibrated"}
    planning = {"behaviour.responsiveness", "behaviour.displacement"} & keys.keys()
    for key, value in keys.items():
        is_replaced = _is_ours(key) or key == "years" or key.startswith("behaviour.")
        if is_replaced and key not in planning and calibrated.get(key) != value:
            raise InputError(
                f"Each scenario of the advice sets its own {key}, so --set would do nothing. Leave it out."
            )
    return dict(keys) | (calibrated if planning else {})


def advice_cases(scenario: Scenario, year: int, restrictive: list[str]) -> dict[str, dict[str, Any]]:
    """In ICES's scenarios a fleet catches on past any quota but those that stop it. In ours, it keeps within them.

    A quota that is not restrictive gets a fee of zero, so that its catch is still counted, and all is landed.
    """
    tables, quotas = scenario.tables, quotas_in(scenario, year)
    if not scenario.fishery.fleet.activities["base_effort"].any():
        raise InputError("The advice starts from each vessel's base-year days. Give `effort` in activity.csv.")
    for event in (event for event in scenario.events if event.year <= year):
        for key in filter(_is_ours, event.overrides):
            raise InputError(
                f"{event.where}: each scenario of the advice sets its own {key}. Remove it from the event."
            )
    shared: dict[str, Any] = {"years": year - scenario.settings.start_year + 1}
    for table, column in (("vessels", "behaviour"), ("stocks", "discards"), ("stocks", "over_quota_fee")):
        shared |= {f"{table}.*.{column}": ""} if column in tables[table] else {}
    shared |= {"regime.over_quota_fee": None} if scenario.settings.regime.over_quota_fee is not None else {}
    shared |= {
        f"stocks.{stock}.over_quota_fee": 0 for name in quotas if name not in restrictive for stock in quotas[name]
    }
    fixed = shared | {"behaviour.model": "fixed_mix", "regime.trade": "none", "regime.discards": "allowed"}
    planning = shared | {"behaviour.model": "calibrated", "regime.discards": "banned"}

    def stopping(at: str, names: list[str]) -> dict[str, Any]:
        return fixed | {"behaviour.stop_at": at, "behaviour.stop_quotas": names}

    return {
        MIN: stopping("first", restrictive),
        MAX: stopping("last", restrictive),
        STATUS_QUO: fixed | {"behaviour.stop_at": "never"},
        **{case_of(name): stopping("first", [name]) for name in quotas},
        PLAN: planning | {"regime.trade": "none"},
        TRADE: planning | {"regime.trade": "open"},
    }


def _is_ours(key: str) -> bool:
    return key in ("behaviour.model", "regime.trade") or key.endswith((".behaviour", ".discards", ".over_quota_fee"))
