"""Results in, answers out. Names are imported on first use."""

from importlib import import_module
from typing import Any

_HOMES = {
    "mean_intervals": "paired",
    "paired_differences": "paired",
    "dea_efficiency": "dea",
    "gini": "concentration",
    "herfindahl": "concentration",
    "rank_cases": "outcomes",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
    if name == "plots":
        return import_module(".plots", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(_HOMES)
