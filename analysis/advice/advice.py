"""`advice`: ICES's mixed-fisheries scenarios, beside fleets that plan and fleets that trade."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ...scenarios.errors import InputWarning
from ...scenarios.experiments import run
from ...scenarios.inputs.values import whole_number
from ...scenarios.scenario import Scenario, load
from ..cases.caveats import run_faults
from ..display.sheets import Sheet, as_html
from . import words
from .cases import advice_cases, advice_year, quotas_in, restrictive_among
from .numbers import QUOTA_USE, AdviceNumbers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUMMARIES = ("totals", "quotas", "fleets", "limits")


class Advice(AdviceNumbers):
    """What `advice` found: `totals`, `quotas`, `fleets` and `limits`. `Advice(folder)` opens it again.

    The cases of its `results` are min, max, status_quo, each quota's name, plan and trade.
    """

    def __repr__(self) -> str:
        return "\n".join([words.caption(self), self.totals.round().to_string(index=False), *self.findings()])

    def _repr_html_(self) -> str:
        return as_html(words.caption(self), self.findings(), self.sheets(), run_faults(self.results))

    def sheets(self) -> list[Sheet]:
        """Return the tables that the command prints."""
        return words.sheets(self)

    def findings(self) -> list[str]:
        """Return what chokes the fleets, and what planning and trade would save."""
        return words.findings(self)

    def figures(self) -> dict[str, "Figure"]:
        from .plots import plot_catches, plot_limits

        return {"catches": plot_catches(self), "limits": plot_limits(self)}


def advice(
    scenario: str | Path | Scenario,
    *,
    restrictive: Iterable[str] | None = None,
    year: int | None = None,
    **options: Any,
) -> Advice:
    """Run ICES's scenarios up to a `year`: by default, the first with TACs.

    Only the `restrictive` quotas, by default all, stop fleets under min and max, and bind those that plan or trade.
    `options` are those of `run`; with an `output` folder, the summaries and figures are written there too.
    """
    scenario = load(scenario)
    year = advice_year(scenario, None if year is None else whole_number("year", year, -10_000))
    restrictive = restrictive_among(quotas_in(scenario, year), restrictive)
    if (tables := options.get("tables")) is not None:
        options["tables"] = ["vessels", *([tables] if isinstance(tables, str) else tables)]
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # of settings that our own cases leave idle
        results = run(scenario, cases=advice_cases(scenario, year, restrictive), measure=QUOTA_USE, **options)
    details = {"year": year, "restrictive": restrictive}
    results.store("advice", {}, details)
    found = Advice(results)
    summaries: dict[str, pd.DataFrame] = {name: getattr(found, name) for name in SUMMARIES}
    results.store("advice", summaries, details)
    if results.folder:
        from ..display.style import save_with

        save_with(results, found.figures())
    return found
