"""The strategies of a viability analysis: a grid of target fishing mortality for chosen stocks."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...agents.management.rules import F_RULES, NONE
from ...scenarios.errors import InputError, InputWarning, Problems
from ...scenarios.experiments.cases import Cases, as_grid, make_cases
from ...scenarios.inputs.links import named
from ...scenarios.inputs.values import whole_number
from ...scenarios.scenario import Scenario

Grid = Mapping[str, Any] | Iterable[str]

STEPS, MOST_STEPS = 10, 1000
BEYOND = 2.0  # times the larger of base-year F and F_MSY, up to which a default grid runs


def target_grid(scenario: Scenario, grid: Grid | None, steps: int | None) -> dict[str, list[float]]:
    """Return the target F to try for each stock, in rising order. `steps` divides each stock's range anew."""
    if steps is not None and (steps := whole_number("steps", steps, 2)) > MOST_STEPS:
        raise InputError(f"steps is {steps!r}, but it should be a whole number from 2 to {MOST_STEPS:,}.")
    fishery, problems, targets = scenario.fishery, Problems(), {}
    given = grid or scenario.settings.viability.grid or _stocks_with_targets(scenario)
    texts = [given] if isinstance(given, str) else given
    pairs = given.items() if isinstance(given, Mapping) else (str(text).partition("=")[::2] for text in texts)
    for name, values in pairs:
        stock = named("grid", [name.strip()], fishery.stock_names, problems)
        problems.raise_any()
        s = fishery.stock_names.index(stock[0])
        if stock[0] in targets:
            raise InputError(f'grid: "{name}" is there twice. Give all its values at once, as in {name}=0.1,0.2.')
        if fishery.is_static()[s]:
            raise InputError(f'grid: "{name}" is a static stock, which has no F. Choose a stock with dynamics.')
        if values is None or (isinstance(values, str) and not values.strip()):
            top = BEYOND * max(fishery.base.f[s], fishery.exploitation(s).reference_points().f_msy)
            targets[stock[0]] = _spaced(top / (steps or STEPS), top, steps or STEPS)
        else:
            numbers = _numbers(name, as_grid({"grid": values})["grid"])
            targets[stock[0]] = _spaced(numbers[0], numbers[-1], steps) if steps and len(numbers) > 1 else numbers
    return targets


def strategy_cases(scenario: Scenario, targets: Mapping[str, list[float]]) -> tuple[Cases, dict[str, list[float]]]:
    """Return a case for each point of the grid, and each stock's target F in those cases."""
    fishery, constant = scenario.fishery, {}
    for stock in targets:
        if fishery.policy["rule"][fishery.stock_names.index(stock)] not in F_RULES:
            constant |= {f"stocks.{stock}.rule": "constant_f", f"stocks.{stock}.tac": None}
    keys = {stock: f"stocks.{stock}.target_f" for stock in targets}
    points = make_cases(None, {keys[stock]: values for stock, values in targets.items()}).values()
    cases = {", ".join(f"{s}={point[key]:.10g}" for s, key in keys.items()): constant | point for point in points}
    return cases, {stock: [case[key] for case in cases.values()] for stock, key in keys.items()}


def first_strategy(scenario: Scenario, cases: Cases, targets: Mapping[str, list[float]]) -> Scenario:
    """Return the scenario of the first case, having seen that nothing else in it overrules the grid."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # The runner gives them.
        first = scenario.override(next(iter(cases.values())))
    for stock, values in targets.items():
        s = first.fishery.stock_names.index(stock)
        if first.fishery.policy["rule"][s] == NONE:
            raise InputError(f'management.top_species leaves "{stock}" with no TAC, so its target F would do nothing.')
        for year, stage in first.stages.items():
            if stage.policy["rule"][s] not in F_RULES or stage.policy["target_f"][s] != values[0]:
                raise InputError(f'The event of {year} overrules the target F of "{stock}". Take it out of the event.')
    return first


def _stocks_with_targets(scenario: Scenario) -> list[str]:
    fishery = scenario.fishery
    stocks = [fishery.stock_names[s] for s in np.flatnonzero(np.isin(fishery.policy["rule"], F_RULES))]
    if 1 <= len(stocks) <= 2:
        return stocks
    dynamic = [name for name, static in zip(fishery.stock_names, fishery.is_static(), strict=True) if not static]
    if not dynamic:
        raise InputError("Every stock is static, so none has a target F to vary.")
    raise InputError(
        f"Choose the stocks whose target F is to vary, as in --grid {dynamic[0]} or --grid {dynamic[0]}=0.1:0.5:10, "
        f"or with `grid` under [viability] in scenario.toml. Choose from: {', '.join(dynamic)}."
    )


def _numbers(stock: str, values: list[Any]) -> list[float]:
    try:
        numbers = sorted({float(f"{float(value):.10g}") for value in values})
        if all(0.0 <= number < np.inf for number in numbers):
            return numbers
    except (TypeError, ValueError):
        pass
    raise InputError(f'grid: target F of "{stock}" must be numbers, zero or more, as in 0.1,0.2 or 0.1:0.5:10.')


def _spaced(first: float, last: float, steps: int) -> list[float]:
    return sorted({float(f"{value:.4g}") for value in np.linspace(first, last, steps)})
