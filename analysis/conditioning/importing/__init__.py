"""From effort, landings and stock assessments to a scenario."""

from .assembly import import_scenario
from .summary import base_year

__all__ = ["base_year", "import_scenario"]
