"""Individual-based simulation of mixed fisheries under catch quotas.

Names are imported on first use, so that `quotasim --help` need not wait for numba and Mesa.
"""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "Assessment": "agents",
    "Comparison": "analysis.comparison",
    "FisheryModel": "scenarios.model",
    "InputError": "scenarios.errors",
    "InputWarning": "scenarios.errors",
    "Manager": "agents",
    "MarketWarning": "market",
    "QuotaMarket": "market",
    "ReadOptions": "scenarios.tables",
    "Results": "scenarios.experiments",
    "ResultsWarning": "scenarios.experiments",
    "RunError": "agents",
    "Scenario": "scenarios.scenario",
    "Vessel": "agents",
    "Viability": "analysis.eco_viability",
    "adapt": "analysis.adaptation",
    "check": "analysis.checkup",
    "compare": "analysis.compare",
    "examples": "scenarios.inputs.folder",
    "find_metiers": "analysis.conditioning.logbooks",
    "import_scenario": "analysis.conditioning.importing",
    "load": "scenarios.scenario",
    "mey": "analysis.economic_yield",
    "new": "scenarios.starting",
    "open_metiers": "analysis.conditioning.logbooks",
    "open_results": "scenarios.experiments",
    "read_logbook": "analysis.conditioning.logbooks",
    "reproduce": "analysis.published",
    "run": "scenarios.experiments",
    "save_metiers": "analysis.conditioning.logbooks",
    "strategies": "analysis.harvest_strategies",
    "synthetic_logbook": "analysis.conditioning.logbooks",
    "update_metiers": "analysis.conditioning.logbooks",
    "vessel": "analysis.trajectory",
    "viability": "analysis.eco_viability",
    "write_report": "analysis.report",
}


def _on_first_use(
    package: str, homes: Mapping[str, str], subpackages: tuple[str, ...] = ()
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return the `__getattr__` and `__dir__` of a package whose public names are in the modules `homes`."""

    def find(name: str) -> Any:
        if name in homes:
            return getattr(import_module(f".{homes[name]}", package), name)
        if name in subpackages:
            return import_module(f".{name}", package)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find, lambda: sorted(homes)


__getattr__, __dir__ = _on_first_use(__name__, _HOMES, ("agents", "analysis"))
