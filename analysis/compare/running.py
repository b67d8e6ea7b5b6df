"""`compare`: one fishery under tradable and non-tradable quota, with discards allowed and banned."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...scenarios.experiments import run
from ...scenarios.scenario import Scenario, load
from ..cases.regimes import regimes
from ..comparison import Comparison
from ..drift import Drift, measure_drift
from ..report import write_report

NEEDED = ("stocks", "vessels", "catches", "market", "fishery")
SUMMARIES = ("totals", "fleets", "stocks", "chokes", "differences", "vessels", "leases")


def compare(
    scenario: str | Path | Scenario,
    *,
    trade: Iterable[str] | None = None,
    discards: Iterable[str] | None = None,
    **options: Any,
) -> Comparison:
    """Run a scenario under each regime of `trade` and `discards`, with the same random draws.

    By default these are no trade and open trade, each with discards allowed and banned. `options` are those of `run`;
    with an `output` folder, the summaries, figures and report are written there too.
    """
    scenario = load(scenario)
    if (tables := options.get("tables")) is not None:
        options["tables"] = [*NEEDED, *([tables] if isinstance(tables, str) else tables)]
    results = run(scenario, cases=regimes(trade, discards, scenario.settings.regime.trade), **options)
    comparison = Comparison(results)
    # A user's vessels may count on quotas, or keep records of their own, so they fish no year but those asked for.
    drift = Drift(skipped="vessels of your own decide") if options.get("vessel_classes") else measure_drift(scenario)
    results.store("compare", {name: getattr(comparison, name) for name in SUMMARIES}, {"drift": drift._asdict()})
    if results.folder:
        from ..comparison.plots import figure_name, in_turn, overview_figures
        from ..display.style import save_with

        save_with(results, overview_figures(comparison))
        for case, figure in zip(comparison.cases, in_turn(comparison, comparison.cases), strict=True):
            save_with(results, {figure_name(case): figure})
        write_report(comparison)
    return comparison
