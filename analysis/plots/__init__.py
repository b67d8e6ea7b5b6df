"""Every figure, as a function that returns it. None touches pyplot's state. Names are imported on first use."""

from ... import _on_first_use

_HOMES = {
    "plot_adaptation": "adaptation",
    "plot_catch_by_area": "seasonal",
    "plot_catches": "seasonal",
    "plot_efficiency": "strategies",
    "plot_effort_and_accounts": "seasonal",
    "plot_mey_effort": "strategies",
    "plot_mortality_at_age": "seasonal",
    "plot_npv": "comparison",
    "plot_profiles": ".conditioning.logbooks.plots",
    "plot_regime": "comparison",
    "plot_seasonal_effort": "seasonal",
    "plot_seasons": "vessel",
    "plot_stability": ".conditioning.logbooks.plots",
    "plot_stocks": "comparison",
    "plot_strategy_trade_offs": "strategies",
    "plot_vessel": "vessel",
    "plot_vessel_spread": "seasonal",
    "plot_viability_indicators": "viability",
    "plot_viability_trade_offs": "viability",
    "plot_viable_space": "viability",
    "plot_viable_stocks": "viability",
    "plot_viable_vessels": "viability",
    "plot_yield_curves": "seasonal",
}

__getattr__, __dir__ = _on_first_use(__name__, _HOMES)
