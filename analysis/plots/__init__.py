"""Every figure, as a function that returns it. None touches pyplot's state."""

from .adaptation import plot_adaptation
from .comparison import plot_npv, plot_regime, plot_stocks
from .vessel import plot_seasons, plot_vessel

__all__ = ["plot_adaptation", "plot_npv", "plot_regime", "plot_seasons", "plot_stocks", "plot_vessel"]
