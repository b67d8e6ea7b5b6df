"""Every figure, as a function that returns it. None touches pyplot's state. Names are imported on first use."""

from importlib import import_module
from typing import Any

_MODULES = {
    ".adaptation": ("plot_adaptation",),
    ".comparison": ("plot_npv", "plot_regime", "plot_stocks"),
    ".seasonal": (
        "plot_catch_by_area", "plot_catches", "plot_effort_and_accounts", "plot_mortality_at_age",
        "plot_seasonal_effort", "plot_vessel_spread", "plot_yield_curves",
    ),
    ".vessel": ("plot_seasons", "plot_vessel"),
}  # fmt: skip
_HOMES = {name: module for module, names in _MODULES.items() for name in names}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(_HOMES)
