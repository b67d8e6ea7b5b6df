"""`sensitivity`: an answer over ranges of the inputs, and which of them it hangs on."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ...scenarios.errors import InputError, InputWarning
from ...scenarios.experiments import Results, run
from ...scenarios.inputs.values import whole_number
from ...scenarios.scenario import Scenario, load
from ..cases.caveats import run_faults
from ..display.sheets import Sheet, as_html
from . import words
from .answers import OF_A_RUN, Question
from .assumed import assumed_inputs
from .designs import Design
from .numbers import SensitivityNumbers
from .points import Points, usable
from .ranges import Input, Ranges, read_ranges

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AS_IT_STANDS = "as it stands"
ROUNDING = 1e-5  # of a measure's level: markets clear only to a tolerance, so a smaller difference has no sign


class Sensitivity(SensitivityNumbers):
    """What `sensitivity` found. `Sensitivity(folder)` opens it again.

    `indices` has a row for each input, and `points` each point's inputs and answer.
    """

    def __repr__(self) -> str:
        return "\n".join([words.caption(self), self.indices.to_string(index=False), *self.findings()])

    def _repr_html_(self) -> str:
        return as_html(words.caption(self), self.findings(), self.sheets(), [*self.notes, *run_faults(self.results)])

    def sheets(self) -> list[Sheet]:
        """Return the tables that the command prints."""
        return words.sheets(self)

    def findings(self) -> list[str]:
        """Return whether the answer's sign holds, and what the answer hangs on."""
        return words.findings(self)

    def figures(self) -> dict[str, "Figure"]:
        from .plots import plot_answers, plot_importance

        return {"sensitivity": plot_importance(self), "answers": plot_answers(self)}


def sensitivity(
    scenario: str | Path | Scenario,
    ranges: Ranges | None = None,
    *,
    assumed: bool = False,
    measure: str = "total_surplus",
    effect: str = "trade",
    method: str = "morris",
    samples: int | None = None,
    **options: Any,
) -> Sensitivity:
    """Find what the `effect` of "trade" or a "ban" on a measure of `compare` hangs on; or with "none", its level.

    `ranges` are by override: {"behaviour.alpha": (0, 1), "vessels.*.fixed_cost": "x0.8:x1.2", KEY: ["a", "b"]}. Without
    them, or with `assumed` as well, the inputs are what the scenario marks as assumed, and its possible behaviours.
    `method` is "morris" or "sobol". `options` are those of `run`.
    """
    scenario, question = load(scenario), Question(measure, effect)
    regimes = question.regimes(scenario.settings.regime.trade)
    inputs, notes = _inputs(scenario, read_ranges(ranges or []), assumed, regimes)
    seed = scenario.settings.seed if options.get("seed") is None else whole_number("seed", options["seed"], 0)
    design, points = Design.of(method, inputs, samples, seed), Points(scenario, inputs)
    places = design.places()
    values = [{each: each.at(place) for each, place in zip(inputs, row, strict=True)} for row in places.tolist()]

    # Points that differ only in a setting that is idle there are run once.
    labels: dict[tuple[Any, ...], str] = {(): AS_IT_STANDS}
    used = [labels.setdefault(tuple(points.overrides(each).items()), f"point {len(labels)}") for each in values]
    cases = {
        f"{label}, {name}": dict(overrides) | regime
        for overrides, label in labels.items()
        for name, regime in regimes.items()
    }
    options.setdefault("tables", [])
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        results = run(scenario, cases=cases, measure=OF_A_RUN, **options)

    answers, level = _answers(results, measure, list(labels.values()), list(regimes))
    table = pd.DataFrame([{each.name: value for each, value in point.items()} for point in values])
    table = table.assign(answer=answers[used].to_numpy(), point=used)
    if gaps := int(table["answer"].isna().sum()):
        notes.append(f"Points with no answer, whose samples are left out of the indices: {gaps:,}.")
    details = question._asdict() | {
        "method": method,
        "as_it_stands": None if np.isnan(answers[AS_IT_STANDS]) else answers[AS_IT_STANDS],
        "trifle": ROUNDING * level,
        "switches": [each.name for each in inputs if each.choices],
        "notes": notes,
    }
    indices = design.indices(places, table["answer"].to_numpy())
    results.store("sensitivity", {"indices": indices, "points": table}, details)
    found = Sensitivity(results)
    if results.folder:
        from ..display.style import save_with

        save_with(results, found.figures())
    return found


def _inputs(
    scenario: Scenario, stated: list[Input], assumed: bool, regimes: Mapping[str, Mapping[str, str]]
) -> tuple[list[Input], list[str]]:
    defaults, notes = assumed_inputs(scenario) if assumed or not stated else ([], [])
    for key in {each.name for each in stated} & {key for regime in regimes.values() for key in regime}:
        raise InputError(f"{key} is what the answer compares, so it cannot have a range. Choose another --effect.")
    names = {each.name for each in stated}
    inputs = usable(scenario, stated, [each for each in defaults if each.name not in names])
    if not inputs:
        raise InputError("Nothing in the scenario is marked as assumed. Give a range, as in stocks.*.price=x0.8:x1.2.")
    if any(each not in stated for each in inputs):
        notes.insert(0, "The default ranges are themselves assumed. Give --range where you know better.")
    return inputs, notes


def _answers(results: Results, measure: str, points: list[str], regimes: list[str]) -> tuple[pd.Series, float]:
    """Return each point's answer, as a mean over the replicates that all its regimes finished, and the usual level."""
    runs = results.read("measures", ["case", "replicate", measure]).pivot(index="case", columns="replicate")
    judged, *baseline = (runs.reindex([f"{point}, {name}" for point in points]).set_axis(points) for name in regimes)
    level = judged.abs().mean(axis=1).dropna()
    return (judged - baseline[0] if baseline else judged).mean(axis=1), float(level.median()) if len(level) else 0.0
