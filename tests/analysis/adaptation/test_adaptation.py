import numpy as np
import pandas as pd
import pytest

import quotasim
from quotasim.analysis.adaptation import Adaptation
from quotasim.analysis.adaptation.search import local_minima, minima_of, search

SHORT = {"fleet.catchability_cv": 0, "years": 4}


def trawlers_last_effort(overrides):
    results = quotasim.run(quotasim.load("south-east-trawl", SHORT | overrides), tables=["vessels"])
    return results.read("vessels", fleet="trawl", year=2012)["effort"].to_numpy()


def test_the_best_multiplier_gives_the_choked_fleet_its_effort_back(tmp_path):
    own = {"catch_rates.trawler.*.morwong.multiplier": 1.2}
    found = quotasim.adapt(quotasim.load("south-east-trawl", SHORT | own), trade=["open"], points=6, output=tmp_path)
    assert (found.fleet, found.stock, found.year) == ("trawl", "morwong", 2012)
    best = found.minima.loc[found.minima["best"]].iloc[0]
    free = trawlers_last_effort(own | {"regime.discards": "allowed"})
    adapted = trawlers_last_effort({"catch_rates.trawler.*.morwong.catchability": 7.2e-6 * 1.2 * best.multiplier})
    assert adapted == pytest.approx(free, rel=2e-3)
    assert best.gap == pytest.approx(((adapted - free) ** 2).sum(), rel=1e-2, abs=1e-4)
    assert found.curve["gap"].iloc[-1] == pytest.approx(((trawlers_last_effort(own) - free) ** 2).sum())
    assert Adaptation(tmp_path).findings() == found.findings()
    assert f"a cut of {1 - best.multiplier:.0%}" in quotasim.write_report(tmp_path).read_text(encoding="utf-8")


def test_a_fishery_that_nothing_chokes_has_nothing_to_adapt_to():
    with pytest.raises(quotasim.InputError, match="No quota chokes any vessel"):
        quotasim.adapt(quotasim.load("south-east-trawl", {"stocks.*.tac": None, "years": 1}))


def test_the_search_finds_a_minimum_narrower_than_its_grid():
    def gaps(multipliers):
        effort = np.interp(multipliers, [0, 0.41, 1], [95, 110, -400])  # 100 at 0.137 and 0.422
        return pd.DataFrame(
            {"multiplier": multipliers, "gap": (effort - 100) ** 2, "effort": effort, "reference_effort": 100}
        )

    minima = minima_of(search(gaps, 6))
    assert list(minima["multiplier"]) == [0.137, 0.422]
    assert list(minima["best"]) == [False, True]


@pytest.mark.parametrize(
    ("values", "places"),
    [([3, 1, 2, 0, 5], [1, 3]), ([0, 1, 2], [0]), ([2, 1, 0], [2]), ([1, 1, 1], [2]), ([2, 0, 0, 3, 3, 4], [2])],
)
def test_local_minima_include_the_ends_and_count_a_level_stretch_once(values, places):
    assert local_minima(np.array(values, float)) == places
