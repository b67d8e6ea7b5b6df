"""Every figure, as a function that returns it. None touches pyplot's state."""

from ..adaptation.plots import plot_adaptation as plot_adaptation
from ..comparison.lease_plot import plot_leases as plot_leases
from ..comparison.plots import plot_npv as plot_npv
from ..comparison.plots import plot_regime as plot_regime
from ..comparison.plots import plot_stocks as plot_stocks
from ..conditioning.logbooks.plots import plot_profiles as plot_profiles
from ..conditioning.logbooks.plots import plot_stability as plot_stability
from ..eco_viability.plots import plot_viability_indicators as plot_viability_indicators
from ..eco_viability.plots import plot_viability_trade_offs as plot_viability_trade_offs
from ..eco_viability.plots import plot_viable_space as plot_viable_space
from ..eco_viability.plots import plot_viable_stocks as plot_viable_stocks
from ..eco_viability.plots import plot_viable_vessels as plot_viable_vessels
from ..economic_yield.plots import plot_mey_effort as plot_mey_effort
from ..seasonal.plots import plot_catch_by_area as plot_catch_by_area
from ..seasonal.plots import plot_catches as plot_catches
from ..seasonal.plots import plot_effort_and_accounts as plot_effort_and_accounts
from ..seasonal.plots import plot_mortality_at_age as plot_mortality_at_age
from ..seasonal.plots import plot_seasonal_effort as plot_seasonal_effort
from ..seasonal.plots import plot_vessel_spread as plot_vessel_spread
from ..seasonal.plots import plot_yield_curves as plot_yield_curves
from ..strategies.plots import plot_efficiency as plot_efficiency
from ..strategies.plots import plot_strategy_trade_offs as plot_strategy_trade_offs
from ..trajectory.plots import plot_cover as plot_cover
from ..trajectory.plots import plot_seasons as plot_seasons
from ..trajectory.plots import plot_vessel as plot_vessel

# So that `dir(plots)` lists the figures and nothing else.
__dir__ = [name for name in dir() if name.startswith("plot_")].copy
