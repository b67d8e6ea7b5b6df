"""Whole-valued floats serve as whole numbers, and one name as a list of names, in the analyses too."""

import numpy as np
import pytest

import quotasim


@pytest.fixture(scope="module")
def scenario():
    return quotasim.load("south-east-trawl", {"years": 2})


def test_a_model_takes_floats_for_its_seed_and_replicate(scenario):
    models = [quotasim.FisheryModel(scenario, seed=kind(2), replicate=kind(1)) for kind in (int, float, np.float32)]
    for model in models:
        model.step()
    assert all(model.table("vessels").equals(models[0].table("vessels")) for model in models)


def test_the_analyses_take_floats_and_single_names(scenario, tmp_path):
    comparison = quotasim.compare(scenario, trade="open", replicates=2.0)
    assert quotasim.vessel(comparison, "trawler-01", replicate=1.0, year=2010.0).caption.endswith("replicate 1")
    assert quotasim.Comparison(comparison.results, comparison.cases[1]).cases == comparison.cases[1:]
    assert quotasim.write_report(comparison, tmp_path / "r.html", vessels="trawler-01").is_file()
    assert len(quotasim.viability(scenario, ["flathead"], steps=2.0, replicates=1.0).results.cases) == 2
    assert quotasim.adapt(scenario, trade="open", points=3.0, year=2010.0).year == 2010
    with pytest.raises(quotasim.InputError, match="points is 3.5"):
        quotasim.adapt(scenario, points=3.5)
