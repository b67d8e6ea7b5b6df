import errno
import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist
from scipy.special import comb

from quotasim import import_scenario
from quotasim.analysis.conditioning.logbooks import (
    find_metiers,
    open_metiers,
    read_logbook,
    save_metiers,
    synthetic_logbook,
    update_metiers,
)
from quotasim.analysis.conditioning.logbooks.medoids import partition
from quotasim.analysis.conditioning.logbooks.profiles import main_species, principal_axes
from quotasim.scenarios.errors import InputError
from quotasim.scenarios.tables import write_csv


def adjusted_rand_index(planted, found):
    """Hubert and Arabie (1985)."""
    counts = pd.crosstab(np.asarray(planted), np.asarray(found)).to_numpy()
    both, rows, columns = (comb(n, 2).sum() for n in (counts, counts.sum(axis=1), counts.sum(axis=0)))
    chance = rows * columns / comb(counts.sum(), 2)
    return (both - chance) / ((rows + columns) / 2 - chance)


def logbook_of(frame, folder):
    write_csv(frame, folder / "logbook.csv")
    return read_logbook(folder / "logbook.csv")


@pytest.fixture(scope="module")
def rows():
    return synthetic_logbook(6000, seed=1)


@pytest.fixture(scope="module")
def logbook(rows, tmp_path_factory):
    return logbook_of(rows, tmp_path_factory.mktemp("logbook"))


@pytest.fixture(scope="module")
def metiers(logbook):
    return find_metiers(logbook, max_k=7)


@pytest.fixture
def folder(metiers, tmp_path):
    save_metiers(metiers, tmp_path / "metiers")
    return tmp_path / "metiers"


@pytest.mark.parametrize(
    "settings",
    [{}, {"distance": "manhattan", "max_k": 6}, {"pca": 0.98, "max_k": 6}, {"groups": {"all": ["otb", "TBB", "GNS"]}}],
    ids=["default", "manhattan", "pca", "one group"],
)
def test_planted_metiers_are_recovered_with_the_one_in_a_hundred(rows, logbook, settings):
    hauls = find_metiers(logbook, **settings).hauls
    planted = rows.iloc[hauls["line"] - 2]
    assert adjusted_rand_index(planted["planted_metier"], hauls["metier"]) > 0.95
    rare = (planted["planted_metier"] == "anglerfish").to_numpy()
    assert rare.mean() == pytest.approx(0.01, abs=0.003)
    assert adjusted_rand_index(rare, hauls["metier"] == hauls["metier"][rare].mode()[0]) > 0.9


def test_planted_fleets_are_recovered(rows, metiers):
    planted = rows.groupby("vessel", observed=True)["planted_fleet"].first()
    assert adjusted_rand_index(planted[metiers.fleets["vessel"]], metiers.fleets["fleet"]) > 0.9


@pytest.mark.parametrize("k", [None, 3])
def test_a_rare_metier_is_found_though_splitting_a_common_one_would_save_more_distance(k):
    rng = np.random.default_rng(0)
    means = np.array([[6, 3, 2, 0.1, 0.1, 0.1], [0.1, 0.1, 2, 7, 2, 0.1], [0.1, 0.1, 0.1, 0.1, 2, 9]])
    planted = rng.choice(3, 8000, p=[0.6, 0.39, 0.01])
    shares = rng.gamma(means[planted])
    shares /= shares.sum(axis=1, keepdims=True)
    labels = partition(csr_array(shares), k, 6, "euclidean", 0).labels
    assert adjusted_rand_index(planted == 2, labels == 2) > 0.9


@pytest.mark.parametrize(("distance", "metric"), [("euclidean", "euclidean"), ("manhattan", "cityblock")])
def test_clusters_and_silhouette_match_an_exhaustive_search(distance, metric):
    rng = np.random.default_rng(3)
    points = rng.normal(np.eye(3)[np.arange(18) % 3], 0.2)
    apart = cdist(points, points, metric)
    best = min(itertools.combinations(range(18), 3), key=lambda medoids: apart[list(medoids)].min(axis=0).sum())
    expected = apart[list(best)].argmin(axis=0)
    widths = []
    for row, own in zip(apart, expected, strict=True):
        within = row[expected == own].sum() / ((expected == own).sum() - 1)
        nearest = min(row[expected == other].mean() for other in {0, 1, 2} - {own})
        widths.append((nearest - within) / max(within, nearest))
    labels, silhouettes = partition(csr_array(points), 3, 15, distance, 0)
    assert adjusted_rand_index(expected, labels) == 1
    assert silhouettes[3] == pytest.approx(np.mean(widths), rel=1e-5)


def test_hauls_that_are_all_alike_make_one_metier():
    shares = np.random.default_rng(0).dirichlet([4000, 1000], 200)
    assert not partition(csr_array(shares), None, 15, "euclidean", 0).labels.any()
    assert not partition(csr_array(np.ones((5, 1))), 3, 15, "euclidean", 0).labels.any()


def test_a_species_is_main_if_one_haul_depends_on_it():
    value = np.array([[800, 50, 5, 0], [60, 100, 5, 0], [1, 0, 0, 9]])
    shares = csr_array(value / value.sum(axis=1, keepdims=True))
    assert main_species(shares, value.sum(axis=0)).tolist() == [True, True, False, True]


def test_principal_axes_are_those_of_the_singular_value_decomposition():
    shares = np.random.default_rng(0).dirichlet([5, 3, 1, 0.1], 300)
    _, singular, axes = np.linalg.svd(shares - shares.mean(axis=0))
    assert singular[0] ** 2 < 0.9 * (singular**2).sum() < (singular[:2] ** 2).sum()
    np.testing.assert_allclose(np.abs(principal_axes(csr_array(shares), 0.9)), np.abs(axes[:2].T), atol=1e-9)


def test_the_order_of_rows_changes_no_metier(rows, metiers, tmp_path):
    shuffled = find_metiers(logbook_of(rows.sample(frac=1, random_state=0), tmp_path), max_k=7)
    first, second = (one.hauls.set_index("haul")["metier"].sort_index() for one in (metiers, shuffled))
    assert first.tolist() == second.tolist()


def test_edits_merge_name_and_split_metiers_and_move_vessels(rows, metiers, folder):
    clusters = metiers.clusters.copy()
    clusters.loc[clusters["group"] == "GNS", "metier"] = "nets"
    clusters.loc[clusters["metier"] == "OTB POK", "metier"] = "shelf"
    deep = clusters[clusters["metier"] == "shelf"].assign(metier="slope", from_depth=250)
    pd.concat([deep, clusters]).to_csv(folder / "clusters.csv", sep=";", decimal=",", index=False)
    fleets = metiers.fleets.assign(remark="seen")
    fleets.loc[0, "fleet"] = "flagship"
    write_csv(fleets, folder / "fleets.csv")

    update_metiers(folder)
    hauls, before = pd.read_csv(folder / "hauls.csv"), metiers.hauls
    assert (hauls["metier"] == "nets").tolist() == (before["gear"] == "GNS").tolist()
    assert (hauls["metier"] == "slope").tolist() == (
        (before["metier"] == "OTB POK") & (before["depth"] >= 250)
    ).tolist()
    assert set(hauls.loc[hauls["fleet"] == "flagship", "vessel"]) == {fleets["vessel"][0]}
    assert open_metiers(folder).fleets.loc[0, ["fleet", "remark"]].tolist() == ["flagship", "seen"]
    landed = pd.read_csv(folder / "landings.csv").groupby("species")["landings"].sum()
    np.testing.assert_allclose(landed, rows.groupby("species", observed=True)["weight_kg"].sum() / 1000)


def test_an_edit_that_loses_or_invents_a_cluster_is_refused(metiers, folder):
    clusters = metiers.clusters
    faults = {
        "cluster 1 of GNS needs a row": clusters[1:],
        "line 10: this cluster is listed twice": pd.concat([clusters, clusters[:1]]),
        'line 2: "GNS" has no cluster 11': clusters.assign(cluster=clusters["cluster"] + 10),
        "line 2: the metier has no name": clusters.assign(metier=""),
    }
    for fault, edited in faults.items():
        write_csv(edited, folder / "clusters.csv")
        with pytest.raises(InputError, match=fault):
            open_metiers(folder)
    with pytest.raises(InputError, match="already holds something"):
        save_metiers(metiers, folder)


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"k": {"OTT": 2}}, 'Did you mean "OTB"'),
        ({"k": 0}, "from 1 to 100"),
        ({"groups": {"a": ["OTB"], "b": ["OTB"]}}, "in a already"),
        ({"pca": 80}, "such as 0.8"),
        ({"distance": "cosine"}, "euclidean, manhattan"),
    ],
)
def test_a_bad_setting_is_refused(logbook, settings, fault):
    with pytest.raises(InputError, match=fault):
        find_metiers(logbook, **settings)


def test_numbers_as_r_passes_them_cluster_a_data_frame_that_can_be_saved_and_imported(rows, tmp_path):
    found = find_metiers(
        rows.head(900), k={"OTB": 2.0}, max_k=np.int64(2), fleets=1.0, seed=3.0, groups={"nets": "GNS"}
    )
    assert (found.clusters["group"] == "OTB").sum() == 2
    save_metiers(found, tmp_path / "metiers")
    assert open_metiers(tmp_path / "metiers", fleets=np.float64(1)).settings["seed"] == 3
    assert set(import_scenario(logbook=found).tables["activity"]["metier"]) <= set(found.clusters["metier"])


def test_a_full_disk_leaves_the_edited_fleets_whole(folder, monkeypatch):
    def fill_disk(table):
        yield b"vessel,fleet,suggested\n"
        raise OSError(errno.ENOSPC, "No space left on device")

    before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    monkeypatch.setattr("quotasim.analysis.conditioning.logbooks.folder.csv_parts", fill_disk)
    with pytest.raises(OSError, match="No space.*fleets.csv"):
        update_metiers(folder, fleets=1)
    assert {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()} == before
