"""k-medoids, sampled as in CLARA (Kaufman and Rousseeuw 1990), with k chosen by the silhouette."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist

DISTANCES = {"euclidean": "euclidean", "manhattan": "cityblock"}
SAMPLES = 3
SAMPLE_SIZE = 1000
# Kaufman and Rousseeuw read a mean silhouette below this as no structure.
LEAST_SILHOUETTE = 0.25
# Silhouettes ignore scale, and would part profiles that differ by a few per cent.
LEAST_DISTANCE = 0.1
_NEAR_TIE, _NEARLY_AS_DISTINCT = 0.03, 0.75
_JUDGED, _SCORED, _BLOCK, _RUN_UP = 20_000, 2000, 20_000, 4


class Partition(NamedTuple):
    """Each row's cluster, counted from 0 by falling size, and the mean silhouette of each k tried."""

    labels: np.ndarray
    silhouettes: dict[int, float]


class _Solution(NamedTuple):
    silhouette: float
    weakest: float  # The mean silhouette of its least distinct cluster.
    medoids: np.ndarray


@dataclass
class _Search:
    """Medoids are rows of `points`, a random part of the data, whose first rows also score the silhouette."""

    points: np.ndarray
    metric: Any
    random: np.random.Generator

    def __post_init__(self) -> None:
        self.scored = self.apart(slice(_SCORED), slice(_SCORED)).astype(np.float32)

    def apart(self, rows: np.ndarray | slice, others: np.ndarray | slice) -> np.ndarray:
        return cdist(self.points[rows], self.points[others], self.metric)

    def clara(self, counts: range) -> dict[int, np.ndarray]:
        """Return for each k the medoids, among those of several samples, that lie nearest to all the points."""
        from kmedoids import fasterpam  # It loads scikit-learn if that is installed, which takes a second.

        best: dict[int, tuple[float, np.ndarray]] = {}
        size = min(len(self.points), max(SAMPLE_SIZE, 10 * counts.stop))
        for _ in range(SAMPLES):
            sample = self.random.permutation(len(self.points))[:size]
            # The library reads distances by column, and is twice as fast on the transpose.
            apart = self.apart(sample, sample).T
            for k in counts:
                seed = int(self.random.integers(2**31))
                medoids = sample[fasterpam(apart, k, random_state=seed, n_cpu=1).medoids]
                cost = self.apart(medoids, slice(None)).min(axis=0).sum()
                if k not in best or cost < best[k][0]:
                    best[k] = cost, medoids
        return {k: medoids for k, (_, medoids) in best.items()}

    def solution(self, medoids: np.ndarray) -> _Solution:
        _, labels = np.unique(self.apart(slice(_SCORED), medoids).argmin(axis=1), return_inverse=True)
        members = np.eye(labels.max() + 1, dtype=np.float32)[labels]
        sizes, rows = members.sum(axis=0), np.arange(len(labels))
        if len(sizes) < 2:
            return _Solution(0.0, 0.0, medoids)
        # One matrix product is several times faster than the library's loop.
        sums = self.scored @ members
        within = sums[rows, labels] / np.maximum(sizes[labels] - 1, 1)
        nearest = np.where(members > 0, np.inf, sums / sizes).min(axis=1)
        widths = np.where(sizes[labels] > 1, (nearest - within) / np.maximum(within, nearest), 0)
        return _Solution(float(widths.mean()), float((widths @ members / sizes).min()), medoids)

    def with_one_more(self, medoids: np.ndarray) -> np.ndarray:
        """Add a medoid among the points that are worst served, and centre each medoid again."""
        served = self.apart(slice(_SCORED), medoids).min(axis=1)
        worst = np.argsort(-served, kind="stable")[: max(len(served) // 20, 2)]
        # Weighing each gain by how badly the point was served favours a far group over the fringe of a near one.
        gain = (served[worst] - self.scored[np.ix_(worst, worst)]).clip(0) @ served[worst] ** 2
        medoids = np.append(medoids, worst[gain.argmax()])
        for _ in range(2):
            labels = self.apart(slice(_SCORED), medoids).argmin(axis=1)
            members = np.eye(len(medoids), dtype=np.float32)[labels]
            central = np.where(members > 0, self.scored @ members, np.inf).argmin(axis=0)
            medoids = np.where(members.any(axis=0), central, medoids)
        return medoids

    def are_distinct(self, medoids: np.ndarray) -> bool:
        return self.apart(medoids, medoids)[np.triu_indices(len(medoids), 1)].min() >= LEAST_DISTANCE


def partition(
    profiles: csr_array, k: int | None, most: int, distance: str, seed: int, axes: np.ndarray | None = None
) -> Partition:
    """Cluster the rows of `profiles`, projected on `axes` if given, into `k` clusters or the best up to `most`."""
    count, width = len(profiles.indptr) - 1, len(profiles.sum(axis=0))
    random = np.random.default_rng(seed)

    def points(rows: np.ndarray | slice) -> np.ndarray:
        return profiles[rows].toarray() if axes is None else profiles[rows] @ axes

    # Sampling from an order that the profiles themselves fix makes the order of the file irrelevant.
    order = np.argsort(profiles @ random.random(width), kind="stable")
    judged = points(order[random.permutation(count)[:_JUDGED]])
    distinct = len(np.unique(judged.round(9), axis=0))
    largest = min(k or min(most, count - 1), distinct)
    if largest < 2:
        return Partition(np.zeros(count, dtype=int), {})

    search = _Search(judged, DISTANCES[distance], random)
    fewest = largest if k else 2
    solutions: dict[int, _Solution] = {}
    for size, found in search.clara(range(max(fewest - _RUN_UP, 2), largest + 1)).items():
        # The least total distance often splits a common metier before it isolates a rare one, so a rival competes.
        rivals = [found, *([search.with_one_more(solutions[size - 1].medoids)] if solutions else [])]
        solutions[size] = max(map(search.solution, rivals), key=lambda rival: rival.silhouette)
    scores = {size: solutions[size].silhouette for size in range(fewest, largest + 1)}
    chosen = solutions[largest] if k else _choose([solutions[size] for size in scores], search)
    if chosen is None:
        return Partition(np.zeros(count, dtype=int), scores)

    medoids = judged[chosen.medoids]
    blocks = (points(slice(start, min(start + _BLOCK, count))) for start in range(0, count, _BLOCK))
    labels = np.concatenate([cdist(block, medoids, search.metric).argmin(axis=1) for block in blocks])
    return Partition(np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels], scores)


def _choose(solutions: list[_Solution], search: _Search) -> _Solution | None:
    """Take the best silhouette, or more clusters if they nearly tie and are all distinct: a rare one barely counts."""
    fit = [one for one in solutions if one.silhouette >= LEAST_SILHOUETTE and search.are_distinct(one.medoids)]
    if not fit:
        return None
    best = max(fit, key=lambda one: one.silhouette)
    least = max(_NEARLY_AS_DISTINCT * best.weakest, LEAST_SILHOUETTE)
    near = [one for one in fit if one.silhouette >= best.silhouette - _NEAR_TIE and one.weakest >= least]
    return max([best, *near], key=lambda one: len(one.medoids))
