"""Individual-based simulation of mixed fisheries under catch quotas.

Names are imported on first use, so that `quotasim --help` need not wait for numba and Mesa.
"""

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
    "compare": "analysis.comparison",
    "examples": "scenarios.folder",
    "find_metiers": "analysis.logbooks",
    "import_scenario": "analysis.importing",
    "load": "scenarios.scenario",
    "mey": "analysis.economic_yield",
    "open_metiers": "analysis.logbooks",
    "new": "scenarios.starting",
    "open_results": "scenarios.experiments",
    "read_logbook": "analysis.logbooks",
    "reproduce": "analysis.published",
    "run": "scenarios.experiments",
    "save_metiers": "analysis.logbooks",
    "strategies": "analysis.harvest_strategies",
    "synthetic_logbook": "analysis.logbooks",
    "update_metiers": "analysis.logbooks",
    "vessel": "analysis.trajectory",
    "viability": "analysis.eco_viability",
    "write_report": "analysis.report",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
    if name in ("agents", "analysis"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(_HOMES)
