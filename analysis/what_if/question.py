"""One setting of the page's controls: the comparison that it asks for, and the command that repeats it."""

import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...errors import InputError, InputWarning, RunError
from ...scenarios.experiments import run
from ...scenarios.scenario import Scenario, load
from ..cases.regimes import regimes
from ..compare.running import NEEDED, compare
from ..comparison import Comparison
from ..display.quoting import typed
from ..drift import Drift, measure_drift
from .controls import spelt

Regime = Mapping[str, str]  # regime.trade and regime.discards
_LEFT_OUT_OF_DRIFT = re.compile(r"(regime|market)\..*|.*(\.tac|multiplier)")


@dataclass(frozen=True)
class Question:
    source: str | Path | Scenario
    keys: Mapping[str, Any]  # overrides, bar those of `regime`
    regime: Regime  # the one on screen
    own_trade: str  # the source's, which `compare` runs unasked
    replicates: int

    @property
    def trade(self) -> list[str] | None:
        """The kinds of trade to compare, if `compare`'s own would leave out the one on screen."""
        chosen = self.regime["regime.trade"]
        return None if chosen in ("none", "open", self.own_trade) else ["none", chosen, "open"]

    @property
    def regimes(self) -> dict[str, dict[str, str]]:
        return regimes(self.trade, None, self.own_trade)

    @property
    def overrides(self) -> list[str]:
        return [f"{key}={spelt(value)}" for key, value in self.keys.items()]

    @property
    def command(self) -> str:
        """The command whose results include all that is on screen. A scenario in memory must first be saved."""
        source = "SCENARIO" if isinstance(self.source, Scenario) else typed(str(self.source), "SCENARIO")
        words = ["quotasim", "compare", source]
        words += ["--trade", typed(",".join(self.trade), "")] if self.trade else []
        words += [f"--set {typed(override, 'KEY=VALUE')}" for override in self.overrides]
        words += [f"--replicates {self.replicates}"] * (self.replicates > 1)
        return " ".join(words)

    def save(self, folder: Path) -> None:
        """Do what `command` does."""
        with warnings.catch_warnings(action="ignore"):  # The page has shown them, and the report has its own.
            compare(load(self.source, self.keys), trade=self.trade, replicates=self.replicates, output=folder)


@dataclass(eq=False)
class Answer:
    """The regime on screen in full. The others follow, and only their NPV is kept."""

    question: Question
    scenario: Scenario
    comparison: Comparison
    doubts: list[str]
    npv: dict[str, float] = field(default_factory=dict)  # by regime; NaN where it could not be run
    faults: list[str] = field(default_factory=list)  # of the other regimes

    @property
    def case(self) -> str:
        return self.comparison.cases[0]

    def add_regime(self, case: str, regime: Regime) -> None:
        try:
            comparison = _compare(self.scenario, case, regime, self.question.replicates, NEEDED)
        except (InputError, RunError) as error:
            self.npv[case] = float("nan")
            self.faults.append(str(error))
            return
        self.npv[case] = float(comparison.totals["npv"].iloc[0])
        if comparison.results.uncleared or len(comparison.results.failures):
            self.faults.append(f'Under "{case}", a run failed or a lease market did not clear. Choose it to see which.')


def load_with_doubts(source: str | Path | Scenario, keys: Mapping[str, Any]) -> tuple[Scenario, list[str]]:
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        scenario = load(source, keys)
    return scenario, list(dict.fromkeys(str(each.message) for each in caught or () if each.category is InputWarning))


def answer(question: Question, own_regime: Regime, drifts: dict[str, Drift]) -> Answer:
    """Run the regime on screen. It is loaded with the rest, so that what is said to have no effect has none in it.

    `drifts` keeps the drift checks made so far. They take longer than a run, and few controls bear on them.
    """
    moved = {key: value for key, value in question.regime.items() if value != own_regime[key]}
    scenario, doubts = load_with_doubts(question.source, {**question.keys, **moved})
    case = next(name for name, regime in question.regimes.items() if regime == question.regime)
    comparison = _compare(scenario, case, question.regime, question.replicates)
    bearing = repr({key: value for key, value in question.keys.items() if not _LEFT_OUT_OF_DRIFT.fullmatch(key)})
    if bearing not in drifts:
        drifts[bearing] = measure_drift(scenario)
    comparison.results.store("compare", {}, {"drift": drifts[bearing]._asdict()})
    return Answer(question, scenario, comparison, doubts, {case: float(comparison.totals["npv"].iloc[0])})


def _compare(
    scenario: Scenario, case: str, regime: Regime, replicates: int, tables: Iterable[str] | None = None
) -> Comparison:
    with warnings.catch_warnings(action="ignore"):  # The comparison's caveats say the same.
        return Comparison(run(scenario, cases={case: regime}, replicates=replicates, tables=tables))
