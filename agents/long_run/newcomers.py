"""Making room for newcomers in every array of a run that has a row for each vessel or activity.

Kernels check no bounds. The working arrays are laid out anew in January, so only those that outlast it, or that a
Vessel reads before then, are lengthened here.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Ints, append_rows
from ...bundles import Bundle
from ..behaviours.behaviour import Baseline
from ..fishers import Fishers


def make_room(fishers: Fishers, models: Ints, names: list[str]) -> None:
    """Add a copy of each of the vessels in `models`, with its skill and habits but none of its quota or results."""
    fleet, (first_fleet, base_year) = fishers.fleet, fishers.baseline
    fleet.add_copies(models, names)
    if base_year.skill is not None:
        base_year = replace(base_year, skill=append_rows(base_year.skill, base_year.skill[models]))
        fishers.baseline = Baseline(first_fleet, base_year)
    fishers.accounts = append_rows(fishers.accounts, np.zeros(len(models), fishers.accounts.dtype))
    if fishers.quotas is not None:
        lengthen(fishers.quotas, len(fleet.names))
        plans = fishers.work.plans
        plans.shadow_prices = _lengthened(plans.shadow_prices, len(fleet.names))
    fleet.membership_changed = True


def lengthen(bundle: Bundle, vessels: int) -> None:
    """Add rows of zeros to each of a bundle's arrays by vessel."""
    for name, field in bundle._fields.items():
        if getattr(field, "axes", ("",))[0] == "vessel":
            setattr(bundle, name, _lengthened(getattr(bundle, name), vessels))


def _lengthened(rows: np.ndarray, count: int) -> np.ndarray:
    longer = np.zeros((count, *rows.shape[1:]), rows.dtype)
    longer[: len(rows)] = rows
    return longer
