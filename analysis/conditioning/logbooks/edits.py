"""Reading back the two tables that users edit: the names of metiers and of fleets."""

from pathlib import Path

import numpy as np
import pandas as pd

from ....scenarios.errors import Problems, suggest
from ....scenarios.tables import ReadOptions, fold, read_table


def edited_clusters(path: Path, found: pd.DataFrame, options: ReadOptions) -> pd.DataFrame:
    """Return the clusters `found`, under the metiers and depth splits that the file at `path` gives them."""
    table = read_table(path, list(found.columns), options=options)
    table.require("group", "cluster", "metier", "from_depth")
    problems = Problems()
    place = {(fold(group), number): row for row, (group, number) in enumerate(found[["group", "cluster"]].to_numpy())}
    groups, numbers, metiers = table.names("group"), table.numbers("cluster", problems), table.categories("metier")
    depths = np.nan_to_num(table.numbers("from_depth", problems))
    problems.raise_any()
    named: dict[tuple[int, float], str] = {}
    for row, (group, number, depth, metier) in enumerate(zip(groups, numbers, depths, metiers, strict=True)):
        cluster = place.get((fold(group), number))
        if cluster is None:
            fault = f'"{group}" has no cluster {number:g}. Leave the group and cluster columns as they were.'
        elif (cluster, depth) in named:
            fault = "this cluster is listed twice. To split it, give the second row a from_depth."
        elif depth < 0:
            fault = "from_depth is negative. Give metres below the surface."
        elif depth and "depth_median" not in found:
            fault = "a split needs depths, and the logbook has none. Cluster it again with --column depth=HEADING."
        elif not metier:
            fault = "the metier has no name."
        else:
            named[cluster, depth] = metier
            continue
        problems.append(f"{table.where(row)}: {fault}")
    problems.raise_any()
    for cluster, (group, number) in enumerate(found[["group", "cluster"]].to_numpy()):
        if (cluster, 0) not in named:
            problems.append(f"{table.source}: cluster {number} of {group} needs a row with from_depth empty.")
    problems.raise_any()
    clusters = found.iloc[[cluster for cluster, _ in named]].reset_index(drop=True)
    return clusters.assign(metier=list(named.values()), from_depth=[depth or np.nan for _, depth in named])


def edited_fleets(path: Path, found: pd.DataFrame, options: ReadOptions) -> pd.DataFrame:
    """Return the fleets `found`, except where the file at `path` departs from what was suggested there."""
    table = read_table(path, list(found.columns), options=options)
    table.require("vessel", "fleet", "suggested")
    problems = Problems()
    place = {fold(vessel): row for row, vessel in enumerate(found["vessel"])}
    notes = {column: table.names(column) for column in table.columns if column not in found}
    fleets = found.assign(**dict.fromkeys(notes, ""))
    seen = set()
    rows = zip(table.names("vessel"), table.categories("fleet"), table.names("suggested"), strict=True)
    for row, (vessel, fleet, suggested) in enumerate(rows):
        if (at := place.get(fold(vessel))) is None:
            problems.append(
                f'{table.where(row)}: no vessel "{vessel}" in the logbook.{suggest(vessel, found["vessel"])}'
            )
        elif at in seen:
            problems.append(f'{table.where(row)}: vessel "{vessel}" is listed twice.')
        else:
            seen.add(at)
            if fleet and fleet != suggested:
                fleets.loc[at, "fleet"] = fleet
            for column, cells in notes.items():
                fleets.loc[at, column] = cells[row]
    problems.raise_any()
    return fleets
