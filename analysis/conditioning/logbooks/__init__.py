"""From a logbook to metiers and fleets (Briton et al. 2021, supplement A, after Deporte et al. 2012)."""

from .folder import open_metiers, save_metiers, update_metiers
from .logbook import Logbook, read_logbook
from .metiers import Metiers, find_metiers
from .synthetic import synthetic_logbook

__all__ = [
    "Logbook",
    "Metiers",
    "find_metiers",
    "open_metiers",
    "read_logbook",
    "save_metiers",
    "synthetic_logbook",
    "update_metiers",
]
