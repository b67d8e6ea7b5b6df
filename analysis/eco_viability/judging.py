"""Eco-viability (Briton et al. 2023): the targets for F at which stocks, vessels, crews and prices are viable."""

import html
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...scenarios.errors import InputError
from ...scenarios.experiments import Measure, run
from ...scenarios.scenario import Scenario, load
from .constraints import NEEDS, Constraints
from .grid import Grid, first_strategy, strategy_cases, target_grid
from .numbers import ViabilityNumbers
from .probabilities import summarise

if TYPE_CHECKING:
    from matplotlib.figure import Figure

REPLICATES = 100


class Viability(ViabilityNumbers):
    """What `viability` returns. `Viability(folder)` reads one back."""

    def __repr__(self) -> str:
        return f"<Viability: {self.verdict()}>"

    def _repr_html_(self) -> str:
        tables = (table.to_html(index=False) for table in (self.strategies, self.binding()) if len(table))
        return f"<p>{html.escape(self.verdict())}</p>{''.join(tables)}"

    def figures(self) -> dict[str, "Figure"]:
        """Return the figures by name."""
        from .plots import viability_figures

        return viability_figures(self)


def viability(
    scenario: str | Path | Scenario,
    grid: Grid | None = None,
    *,
    steps: int | None = None,
    replicates: int = REPLICATES,
    tables: Iterable[str] = (),
    **options: Any,
) -> Viability:
    """Judge a grid of target F, such as {"cod": [0.1, 0.2], "hake": "0.1:0.5:10"}, by the scenario's constraints.

    Each run is cut down to its verdicts, so no yearly table is kept but those in `tables`. `options` are `run`'s.
    """
    for name in options.keys() & {"cases", "vary", "measure"}:
        raise InputError(f"viability makes its own cases, and takes no `{name}`. Give `grid`.")
    scenario = load(scenario)
    targets, constraints = target_grid(scenario, grid, steps), Constraints.of(scenario)
    for stock in targets.keys() & (options.get("rules") or {}):
        raise InputError(f'"{stock}" has a rule of your own, so its target F would do nothing. Grid another stock.')
    cases, by_case = strategy_cases(scenario, targets)
    managed = first_strategy(scenario, cases, targets)
    points = {stock: _reference_points(scenario, stock) for stock in targets}
    measure = Measure(constraints.judge, NEEDS)
    results = run(scenario, cases=cases, replicates=replicates, tables=tables, measure=measure, **options)
    details = {"targets": targets, "reference_points": points, "first_year": constraints.first_year}
    results.store("viability", summarise(results, managed, constraints, by_case), details)
    return Viability(results)


def _reference_points(scenario: Scenario, stock: str) -> dict[str, float | None]:
    fishery = scenario.fishery
    s = fishery.stock_names.index(stock)
    points = fishery.exploitation(s).reference_points()
    figures = {"base_f": fishery.base.f[s], "f_msy": points.f_msy if points.peaked else np.nan, "f20": points.f20}
    return {name: float(f) if 0.0 < f < np.inf else None for name, f in figures.items()}
