"""Vessels and the manager: their state, their behaviours, harvest rules and accounts."""

from ..errors import RunError
from .behaviours.dynamic.solution import SeasonPolicy, solve_season
from .management.manager import Manager
from .management.rules import Assessment
from .vessel import Vessel

__all__ = ["Assessment", "Manager", "RunError", "SeasonPolicy", "Vessel", "solve_season"]
