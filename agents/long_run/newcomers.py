"""Making room for newcomers in every array of a run that has a row for each vessel, activity or catch rate.

Kernels check no bounds, so all grow together. Only the books of balancing wait, to be laid out anew in January.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Ints, append_rows
from ...bundles import Bundle
from ...spare_rows import SpareRows
from ..behaviours.behaviour import Baseline
from ..fishers import Fishers


def make_room(fishers: Fishers, models: Ints, names: list[str], spare: SpareRows, others: list[Bundle]) -> None:
    """Add a copy of each of the vessels in `models`, with its skill and habits but none of its quota or results.

    The `others` are further bundles that have a row for each vessel.
    """
    fleet, (first_fleet, base_year) = fishers.fleet, fishers.baseline
    sizes = fleet.sizes_with_copies(models)
    if fishers.quotas is None:  # Nothing has been laid out yet.
        spare.lengthen([fleet, *others], sizes)
        fleet.copy_vessels(models, names)
        fishers.accounts = append_rows(fishers.accounts, np.zeros(len(models), fishers.accounts.dtype))
    else:
        work = fishers.work
        sizes |= work.sizes_with_copies(models, sizes["activity"])
        spare.lengthen([fleet, *others, *work.parts, *fishers.groups.parts], sizes)
        fleet.copy_vessels(models, names)
        work.admit(models)
        fishers.accounts = work.accounts
    if base_year.skill is not None:
        base_year = replace(base_year, skill=append_rows(base_year.skill, base_year.skill[models]))
        fishers.baseline = Baseline(first_fleet, base_year)
    fleet.membership_changed = True
