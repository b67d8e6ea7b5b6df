"""Every figure, as a function that returns it. None touches pyplot's state. Names are imported on first use."""

from importlib import import_module
from typing import Any

_MODULES = {
    "adaptation": "plot_adaptation",
    "comparison": "plot_npv plot_regime plot_stocks",
    "metiers": "plot_profiles plot_stability",
    "seasonal": "plot_catch_by_area plot_catches plot_effort_and_accounts plot_mortality_at_age plot_seasonal_effort "
    "plot_vessel_spread plot_yield_curves",
    "vessel": "plot_seasons plot_vessel",
}
_HOMES = {name: (module, name) for module, names in _MODULES.items() for name in names.split()} | {
    "plot_efficiency": ("strategies", "efficiency"),
    "plot_mey_effort": ("strategies", "mey_effort"),
    "plot_strategy_trade_offs": ("strategies", "trade_offs"),
    "plot_viability_indicators": ("viability", "indicators"),
    "plot_viability_trade_offs": ("viability", "trade_offs"),
    "plot_viable_space": ("viability", "viable_space"),
    "plot_viable_stocks": ("viability", "viable_stocks"),
    "plot_viable_vessels": ("viability", "viable_vessels"),
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        module, function = _HOMES[name]
        return getattr(import_module(f".{module}", __name__), function)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(_HOMES)
