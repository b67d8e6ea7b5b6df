"""Closed metiers and areas. They close after calibration, so vessels respond to them as to any other change."""

import numpy as np

from ...errors import InputError, suggest
from ..inputs.rows import Tables
from ..tables import fold
from .fishery import Fishery


def close(fishery: Fishery, tables: Tables) -> None:
    """Close what `regime.closed` names. An area's fish are safe from every metier, and those confined to it close."""
    if not (names := fishery.settings.regime.closed):
        return
    known = [*fishery.fleet.metier_names, *dict.fromkeys(tables["areas"]["area"])]
    for name in names:
        if fold(name) not in map(fold, known):
            raise InputError(f'regime.closed: there is no metier or area "{name}".{suggest(name, known)}')
    closed = {name for name in known if fold(name) in map(fold, names)}
    metiers = tables["metiers"]
    closed |= {metier for metier, area in zip(metiers["metier"], metiers["area"], strict=True) if area in closed}

    fleet = fishery.fleet = fishery.fleet.copy()
    activities = fleet.activities
    activities["closed"] = np.isin(fleet.metier_names, list(closed))[activities["metier"]]
    habits = activities["habit"] * ~activities["closed"]
    habits = np.where(fleet.for_each_activity(fleet.sum_by_vessel(habits)) > 0.0, habits, 1.0 * ~activities["closed"])
    activities["habit"] = habits / np.maximum(fleet.for_each_activity(fleet.sum_by_vessel(habits)), 1e-300)

    selectivity, is_closed = fishery.biology.selectivity.copy(), np.isin(fishery.classes.area, list(closed))
    for stock in fishery.biology.stocks:
        cells = np.flatnonzero(is_closed[stock["first_cell"] : stock["end_cell"]])
        selectivity[stock["first_pattern"] : stock["end_pattern"], cells] = 0.0
    fishery.biology = fishery.biology.replace(selectivity=selectivity)
