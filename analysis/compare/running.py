"""`compare`: one fishery under tradable and non-tradable quota, with discards allowed and banned."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ...agents import Vessel
from ...scenarios.experiments import run
from ...scenarios.scenario import Scenario, load
from ..comparison import Comparison
from ..drift import Drift, measure_drift
from ..report import write_report
from .choosing import choose_cases

NEEDED = ("stocks", "vessels", "catches", "market", "fishery", "cover")
SUMMARIES = ("totals", "fleets", "stocks", "chokes", "differences", "vessels", "leases")


def compare(
    scenario: str | Path | Scenario,
    *,
    trade: Iterable[str] | None = None,
    discards: Iterable[str] | None = None,
    regimes: Iterable[str] | None = None,
    **options: Any,
) -> Comparison:
    """Run a scenario under each regime of `trade` and `discards`, with the same random draws.

    By default these are no trade and open trade, each with discards allowed and banned. `regimes` names some of the
    scenario's own to run in their place: "all" means every one, and "standard" keeps those four. `options` are those of
    `run`; with an `output` folder, the summaries, figures and report are written there too.
    """
    scenario = load(scenario)
    if (tables := options.get("tables")) is not None:
        options["tables"] = [*NEEDED, *([tables] if isinstance(tables, str) else tables)]
    cases, contrasts = choose_cases(scenario, regimes, trade, discards)
    results = run(scenario, cases=cases, **options)
    details: dict[str, Any] = {"unpriced_classes": _unpriced(options.get("vessel_classes") or {})}
    if regimes is not None:
        details["contrasts"] = [pair._asdict() for pair in contrasts]
    results.store("compare", {}, details)
    comparison = Comparison(results)
    summaries = {name: getattr(comparison, name) for name in SUMMARIES} | comparison.consolidation.summaries()
    summaries |= {"cover": comparison.cover} if len(comparison.cover) else {}
    # A user's vessels may count on quotas, or keep records of their own, so they fish no year but those asked for.
    drift = Drift(skipped="vessels of your own decide") if options.get("vessel_classes") else measure_drift(scenario)
    results.store("compare", summaries, details | {"drift": drift._asdict()})
    if results.folder:
        from ..comparison.plots import figure_name, in_turn, overview_figures
        from ..display.style import save_with

        save_with(results, overview_figures(comparison))
        for case, figure in zip(comparison.cases, in_turn(comparison, comparison.cases), strict=True):
            save_with(results, {figure_name(case): figure})
        write_report(comparison)
    return comparison


def _unpriced(classes: Mapping[str, type[Vessel]]) -> list[str]:
    """Return the names of the classes that choose their own effort, and without trade are told that quota is free."""
    own = (each for each in classes.values() if each.choose_effort is not Vessel.choose_effort)
    return sorted({each.__name__ for each in own if not each.sees_shadow_prices})
