"""Metiers: clusters of hauls whose landed value is made up alike (supplement A.1.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from ....scenarios.errors import InputError, Problems, suggest
from ....scenarios.inputs.values import whole_number
from ....scenarios.tables import Source, fold
from ..arguments import several, whole_or_none
from .fleets import find_fleets
from .logbook import Logbook, read_logbook
from .medoids import DISTANCES, partition
from .profiles import describe, numbered, principal_axes, value_profiles

MOST_CLUSTERS = 100
MOST_GROUPS = 200
# A species with this share of the value names a cluster alone.
_DOMINANT = 0.5


@dataclass
class Metiers:
    """A clustered logbook. `clusters` names the metiers and `fleets` the fleets; both are for the user to edit."""

    logbook: Logbook
    clusters: pd.DataFrame
    fleets: pd.DataFrame
    profiles: pd.DataFrame
    silhouettes: pd.DataFrame
    settings: dict[str, Any]

    @property
    def hauls(self) -> pd.DataFrame:
        """The logbook's hauls, each with its cluster, metier and fleet."""
        hauls = name_hauls(self.logbook.hauls, self.clusters)
        fleet = dict(zip(self.fleets["vessel"], self.fleets["fleet"], strict=True))
        return hauls.assign(fleet=hauls["vessel"].map(fleet).astype("category"))

    def metier_summary(self) -> pd.DataFrame:
        """Return each metier's hauls, and the leading species in its landed value."""
        metier, catches = self.hauls["metier"], self.logbook.catches
        value = catches["value"].groupby([metier.array.take(catches["haul"]), catches["species"]], observed=True).sum()
        return _summary(value.unstack(fill_value=0), metier.value_counts(), ["metier", "hauls", "value"])

    def fleet_summary(self) -> pd.DataFrame:
        """Return each fleet's vessels, and the leading metiers in its effort."""
        effort = self.hauls.groupby(["fleet", "metier"], observed=True)["effort"].sum().unstack(fill_value=0)
        return _summary(effort, self.fleets["fleet"].value_counts(), ["fleet", "vessels", "effort"])


def _summary(amounts: pd.DataFrame, counts: pd.Series, headings: list[str]) -> pd.DataFrame:
    rows = [(name, counts.get(name), describe(row / row.sum())) for name, row in amounts.iterrows()]
    return pd.DataFrame(sorted(rows), columns=headings)


def find_metiers(
    logbook: Logbook | Source,
    *,
    groups: Mapping[str, Sequence[str]] | None = None,
    k: int | Mapping[str, int] | None = None,
    max_k: int = 15,
    distance: str = "euclidean",
    pca: float | None = None,
    fleets: int | None = None,
    seed: int = 0,
) -> Metiers:
    """Cluster each gear's hauls, then the vessels. A file or DataFrame is read with the defaults of `read_logbook`.

    `groups` joins gears, as {"trawl": ["OTB", "OTT"]}. `k` is one number of clusters for all groups or one for each,
    and `fleets` the number of fleets in each; the silhouette chooses those not given. `pca` is the share of variance
    to keep.
    """
    logbook = logbook if isinstance(logbook, Logbook) else read_logbook(logbook)
    k = (
        {name: whole_number("k", count, 0) for name, count in k.items()}
        if isinstance(k, Mapping)
        else whole_or_none("k", k)
    )
    max_k = whole_number("max_k", max_k, 0)
    fleets = whole_or_none("fleets", fleets)
    seed = whole_number("seed", seed, 0)
    pca = None if pca is None else float(pca)
    hauls = _grouped(logbook.hauls, groups or {})
    names = list(hauls["group"].cat.categories)
    given = {fold(name): count for name, count in (k if isinstance(k, Mapping) else dict.fromkeys(names, k)).items()}
    _check(names, given, [max_k, fleets], distance, pca)
    cluster = np.zeros(len(hauls), dtype=np.int16)
    means, silhouettes = {}, []
    for group in names:
        rows = np.flatnonzero(hauls["group"] == group)
        shares, species = value_profiles(logbook, rows)
        axes = None if pca is None else principal_axes(shares, pca)
        labels, scores = partition(shares, given.get(fold(group)), max_k, distance, seed, axes)
        cluster[rows] = labels + 1
        weights = csr_array((1 / np.bincount(labels)[labels], (labels, np.arange(len(rows)))))
        for label, mean in enumerate(csr_array(weights @ shares).toarray(), 1):
            means[group, label] = pd.Series(mean, species).groupby(level=0, sort=False).sum()
        silhouettes += [(group, size, score, size == labels.max() + 1) for size, score in scores.items()]
    hauls["cluster"] = cluster
    clusters = _clusters(hauls, means)
    return Metiers(
        Logbook(hauls, logbook.catches, logbook.set_aside, logbook.notes),
        clusters,
        find_fleets(name_hauls(hauls, clusters), fleets, distance, seed),
        pd.concat(means, names=["group", "cluster", "species"]).reset_index(name="share"),
        pd.DataFrame(silhouettes, columns=["group", "k", "silhouette", "chosen"]),
        {"k": k, "max_k": max_k, "distance": distance, "pca": pca, "fleets": fleets, "seed": seed},
    )


def name_hauls(hauls: pd.DataFrame, clusters: pd.DataFrame) -> pd.DataFrame:
    """Give each haul its cluster's metier. Rows with a `from_depth` take over the hauls at least that deep."""
    metiers = sorted(set(clusters["metier"]))
    codes = np.zeros(len(hauls), dtype=np.int32)
    members = hauls.groupby(["group", "cluster"], observed=True).indices
    ordered = clusters.sort_values("from_depth", na_position="first")
    for group, cluster, depth, metier in ordered[["group", "cluster", "from_depth", "metier"]].to_numpy():
        rows = members[group, cluster]
        codes[rows[hauls["depth"].to_numpy()[rows] >= depth] if depth > 0 else rows] = metiers.index(metier)
    return hauls.assign(metier=pd.Categorical.from_codes(codes, pd.Index(metiers)).remove_unused_categories())


def _grouped(hauls: pd.DataFrame, groups: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """Add each haul's sector (its gear, or group of gears) and group (its sector, within any zone)."""
    gears = {fold(gear): gear for gear in hauls["gear"].cat.categories}
    sectors: dict[str, str] = {}
    for sector, members in groups.items():
        for gear in several(members):
            if fold(gear) not in gears:
                raise InputError(f'--group {sector}: no gear "{gear}" in the logbook.{suggest(gear, gears.values())}')
            if sectors.setdefault(fold(gear), sector) != sector:
                raise InputError(f'--group {sector}: gear "{gear}" is in {sectors[fold(gear)]} already.')
    sector = hauls["gear"].map({gear: sectors.get(key, gear) for key, gear in gears.items()}).astype(str)
    group = (sector + " " + hauls["zone"].astype(str)).str.strip() if "zone" in hauls else sector
    return hauls.assign(sector=sector.astype("category"), group=group.astype("category"))


def check_counts(counts: list[int | None]) -> Problems:
    return Problems(
        f"A number of clusters or fleets must be from 1 to {MOST_CLUSTERS}, not {count}."
        for count in counts
        if count is not None and not 1 <= count <= MOST_CLUSTERS
    )


def _check(
    groups: list[str],
    given: dict[str, int | None],
    counts: list[int | None],
    distance: str,
    pca: float | None,
) -> None:
    problems = check_counts([*given.values(), *counts])
    if len(groups) > MOST_GROUPS:
        problems.append(f"{len(groups):,} gears and zones is above the limit of {MOST_GROUPS}. Join some with --group.")
    for name in given.keys() - set(map(fold, groups)):
        problems.append(f"--k {name}: there is no such gear group.{suggest(name, groups)}")
    if distance not in DISTANCES:
        problems.append(f'There is no distance "{distance}".{suggest(distance, DISTANCES)}')
    if pca is not None and not 0 < pca <= 1:
        problems.append(f"--pca is {pca:g}, but must be the share of variance to keep, such as 0.8.")
    problems.raise_any()


def _clusters(hauls: pd.DataFrame, means: dict[tuple[str, int], pd.Series]) -> pd.DataFrame:
    """Describe each cluster, and suggest a name from its leading species."""
    members = hauls.groupby(["group", "cluster"], observed=True)
    leading = [mean.nlargest(1 if mean.max() >= _DOMINANT else 2).index for mean in means.values()]
    clusters = pd.DataFrame(list(means), columns=["group", "cluster"])
    names = (f"{group} {'-'.join(species)}" for group, species in zip(clusters["group"], leading, strict=True))
    clusters["metier"] = numbered(names)
    clusters["from_depth"] = np.nan
    clusters["hauls"] = members.size().to_numpy()
    clusters["profile"] = [describe(mean) for mean in means.values()]
    if "depth" in hauls:
        for name, share in (("depth_low", 0.05), ("depth_median", 0.5), ("depth_high", 0.95)):
            clusters[name] = members["depth"].quantile(share).round().to_numpy()
    return clusters
