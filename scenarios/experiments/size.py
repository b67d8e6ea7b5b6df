"""How large an experiment is: the size of its pieces, and whether this machine can hold it."""

import math
import os
import shutil
from pathlib import Path
from typing import NamedTuple

from ...agents.behaviours.catalogue import behaviours_in
from ...agents.management.rules import NONE
from ...memory import usable_memory
from ..errors import InputError
from ..recording.columns import TABLES
from ..scenario import Scenario
from .experiment import Experiment

PROCESS_BYTES = 250e6  # Python with numba and the kernels
PIECE_BYTES = 16e6
PIECE_SECONDS = 1.0
PIECE_RUNS, FEWEST_PIECES, MOST_PIECES = 100, 32, 100_000
BYTES_A_CELL = {None: 7.0, "parquet": 3.0, "csv": 20.0}  # CSV is held twice while its pieces are joined.
MOST_DAYS = 90


class Size(NamedTuple):
    """Rough figures for one run. They err low, so that what is refused could not have worked."""

    cells: dict[str, float]  # in each table kept
    working_bytes: float
    seconds: float


def size_of(scenario: Scenario, tables: tuple[str, ...]) -> Size:
    fishery, years, seasons = scenario.fishery, scenario.settings.years, scenario.settings.seasons
    vessels, activities, stocks = len(fishery.fleet.names), len(fishery.fleet.activities), len(fishery.stock_names)
    held = vessels * int((fishery.policy["rule"] != NONE).sum())
    rows = {
        "stocks": stocks,
        "vessels": vessels,
        "activity": seasons * activities / 2,
        "catches": max(held, vessels),
        "market": seasons * stocks,
        "trades": held / 2 * (scenario.settings.regime.trade != "none"),
        "ages": len(fishery.classes.age),
        "quota_left": held * seasons * (seasons > 1),
    }
    cells = {name: years * rows.get(name, 1) * (len(TABLES[name]) + 3) for name in tables}
    working = 600 * vessels + 20 * activities * stocks + 2 * BYTES_A_CELL[None] * sum(cells.values())
    planning = sum(behaviour.seconds_a_season for behaviour in behaviours_in(fishery.fleet))
    return Size(cells, working, years * seasons * (3e-4 + planning + 2e-8 * activities * stocks))


def piece_size(runs: int, size: Size) -> int:
    """Return the runs in a piece. Workers play no part, so the files are the same on any number of them."""
    fitting = min(PIECE_BYTES / (BYTES_A_CELL[None] * sum(size.cells.values()) + 1), PIECE_SECONDS / size.seconds)
    return max(int(min(PIECE_RUNS, math.ceil(runs / FEWEST_PIECES), fitting)), math.ceil(runs / MOST_PIECES), 1)


def workers_that_fit(size: Size) -> int:
    """Return one for each core that this process may use, or fewer if memory is short."""
    from loky import cpu_count

    cores = cpu_count()
    each = PROCESS_BYTES + size.working_bytes
    return max(min(cores, int(usable_memory(cores, spare_others=True) // (2 * each))), 1)


def refuse_if_too_large(experiment: Experiment, size: Size, runs: int, workers: int, folder: Path | None) -> None:
    """`runs` are still to do, on so many `workers` of this machine: none, if they go to a cluster."""
    alone, together, each = usable_memory(), usable_memory(max(workers, 1)), PROCESS_BYTES + size.working_bytes
    if workers and each > alone:
        raise InputError(
            f"A run needs about {_gigabytes(each)} of memory, and this process may use {_gigabytes(alone)}. "
            "Reduce the vessels, the years or --tables."
        )
    if workers * each > together:
        raise InputError(
            f"Each run needs about {_gigabytes(each)} of memory, {_gigabytes(workers * each)} with {workers:,} at "
            f"once, and they may use {_gigabytes(together)}. Reduce --workers to {int(together // each)}."
        )
    needed = runs * BYTES_A_CELL[experiment.format] * (sum(size.cells.values()) + 30)
    room, place = (_free_space(folder), f"free in {folder}") if folder else (alone / 2, "of memory to spare")
    if needed > room:
        largest = (
            f', of which "{max(size.cells, key=lambda name: size.cells[name])}" is the largest' if size.cells else ""
        )
        raise InputError(
            f"{runs:,} runs would give about {_gigabytes(needed)} of results, and there is {_gigabytes(room)} {place}. "
            f"Reduce --replicates, the cases or --tables{largest}{'' if folder else ', or give an output folder'}."
        )


def refuse_if_too_slow(size: Size, runs: int, workers: int | None) -> None:
    """`workers` is None for one on each core."""
    cores = os.cpu_count() or 1
    if (days := runs * size.seconds / min(workers or cores, cores) / 86_400) > MOST_DAYS:
        raise InputError(
            f"{runs:,} runs would take at least {days:,.0f} days here. Reduce --replicates or the cases, or use a "
            "cluster with --scheduler."
        )


def _free_space(folder: Path) -> float:
    """The folder itself may not have been made yet."""
    return shutil.disk_usage(next(each for each in (folder, *folder.parents) if each.exists())).free


def _gigabytes(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e8 else f"{size / 1e9:.2g} GB"
