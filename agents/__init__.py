"""Vessels and the manager: their state, their behaviours, harvest rules and accounts."""

from .dynamic.solution import SeasonPolicy, solve_season
from .errors import RunError
from .manager import Manager
from .rules import Assessment
from .vessel import Vessel

__all__ = ["Assessment", "Manager", "RunError", "SeasonPolicy", "Vessel", "solve_season"]
