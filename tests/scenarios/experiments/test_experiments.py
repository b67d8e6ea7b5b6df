import warnings

import numpy as np
import pandas as pd
import pytest
from fisheries import run as run_model
from fisheries import three_boats
from scipy import stats

import quotasim
from quotasim import InputError, RunError
from quotasim.analysis.measures.paired import mean_intervals, paired_differences
from quotasim.scenarios.experiments import Measure, ResultsWarning

TRADE = {"regime.trade": ["none", "open"]}


@pytest.fixture(scope="module")
def fishery():
    return three_boats({"fleet.catchability_cv": 0.2})


class Unlucky(quotasim.Vessel):
    def choose_effort(self, lease_prices):
        if self.model.replicate == 1 and self.model.settings.regime.trade == "none":
            raise ArithmeticError("sprang a leak")
        return super().choose_effort(lease_prices)


def test_each_case_and_replicate_is_the_model_run_alone(fishery):
    results = quotasim.run(fishery, vary=TRADE | {"stocks.cod.tac": [20, 50]}, replicates=2, seed=7)
    assert len(results.cases) == 4
    for case, overrides in results.cases.items():
        for replicate in range(2):
            alone = run_model(fishery.override(overrides), seed=7, replicate=replicate).table("vessels")
            stored = results.read("vessels", case=case, replicate=replicate).drop(columns="case")
            pd.testing.assert_frame_equal(stored, alone, check_exact=True)


def test_a_measure_can_ask_the_vessels_themselves(fishery):
    def last_profits(model):
        return {"last": {"profit": model.agents.select(agent_type=quotasim.Vessel).get("profit")}}

    results = quotasim.run(fishery, measure=Measure(last_profits))
    assert results.read("last")["profit"].tolist() == results.vessels["profit"][-3:].tolist()


def test_named_cases_are_crossed_with_even_steps(fishery):
    results = quotasim.run(fishery, cases={"short": ["years=1"]}, vary=["stocks.cod.tac=10:30:3"])
    assert list(results.cases) == [f"short, stocks.cod.tac={tac}" for tac in (10, 20, 30)]
    assert results.read("stocks", stock="cod")["tac"].tolist() == [10, 20, 30]


def test_a_varied_seed_changes_the_luck(fishery):
    profit = quotasim.run(fishery, vary={"seed": [1, 2]}).fishery.groupby("case")["profit"].agg(list)
    assert profit["seed=2"] == quotasim.run(fishery, seed=2).fishery["profit"].tolist() != profit["seed=1"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vary": ["regime.trade"]}, "names no values"),
        ({"vary": ["years=2,2"]}, "same value twice"),
        ({"vary": ["years=2", "years=3"]}, "varied twice"),
        ({"vary": ["years=1:2:x"]}, "FIRST:LAST:COUNT"),
        ({"vary": {"years": []}}, "no values"),
        ({"vary": {"stocks.cod.tac": [*range(50), -1]}}, 'Case "stocks.cod.tac=-1"'),
        ({"vary": {"seed": [1, 2]}, "seed": 3}, "its own seed"),
        ({"vary": dict.fromkeys(["years", "seed", "seasons"], range(1, 200))}, "7,880,599 cases"),
        ({"replicates": 0}, "replicates is 0"),
        ({"workers": 1.5}, "workers is 1.5"),
        ({"tables": ["stock"]}, 'Did you mean "stocks"'),
        ({"format": "xlsx"}, "no format"),
        ({"resume": True}, "needs the folder"),
        ({"rules": {"cod": 5}}, "give a function"),
        ({"replicates": 10**11}, r"about [\d,.]+ GB of results.*Reduce --replicates"),
    ],
)
def test_bad_requests_are_refused_before_any_run(fishery, options, message):
    with pytest.raises(InputError, match=message):
        quotasim.run(fishery, progress=lambda *_: pytest.fail("a run was made"), **options)


@pytest.mark.parametrize("answer", [lambda: 1 / 0, lambda: -5.0])
def test_a_failing_rule_stops_the_run_and_names_stock_and_year(fishery, answer):
    with pytest.raises(RunError, match='"cod" .*in 2021.*replicate 0, seed 0'):
        quotasim.run(fishery, replicates=2, rules={"cod": lambda view: answer() if view.year == 2021 else 40.0})


def test_a_rule_with_a_memory_starts_each_replicate_afresh(fishery):
    class Tightening:
        tac = 50.0

        def __call__(self, view):
            self.tac -= 10.0
            return self.tac

    results = quotasim.run(fishery, replicates=2, rules={"cod": Tightening()})
    assert results.read("stocks", stock="cod")["tac"].tolist() == [40, 30, 20] * 2


def test_a_failed_replicate_is_reported_with_its_case_and_seed(fishery, tmp_path):
    told = 'case "regime.trade=none", replicate 1, seed 5 .ArithmeticError: sprang a leak'
    with pytest.warns(ResultsWarning, match=told):
        quotasim.run(fishery, vary=TRADE, replicates=3, seed=5, vessel_classes={"Alba": Unlucky}, output=tmp_path)
    with pytest.warns(ResultsWarning, match=told):
        results = quotasim.open_results(tmp_path)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "failures.csv"), results.failures)
    for baseline in results.cases:
        difference = paired_differences(results.read("fishery", year=2020), "profit", baseline)
        assert difference[["pairs", "unpaired"]].to_numpy().tolist() == [[2, 1]]


def test_ctrl_c_inside_a_kernel_is_no_failed_replicate(fishery):
    class Interrupted(quotasim.Vessel):
        def choose_effort(self, lease_prices):
            raise SystemError from KeyboardInterrupt()

    with pytest.raises(KeyboardInterrupt):
        quotasim.run(fishery, replicates=2, vessel_classes={"Alba": Interrupted})


def test_markets_that_did_not_clear_are_summed_up_in_one_warning(fishery):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        results = quotasim.run(fishery.override({"market.step": "proportional", "market.rounds": 2}), replicates=3)
    assert len(caught) == 1
    assert f"did not clear {(~results.market['cleared']).sum()} times" in str(caught[0].message)


def test_progress_counts_up_to_all_the_runs(fishery):
    told = []
    quotasim.run(fishery, vary=TRADE, replicates=2, progress=lambda *counts: told.append(counts))
    assert told == [(1, 4), (2, 4), (3, 4), (4, 4)]


def test_intervals_are_those_of_students_t():
    a, gain = np.random.default_rng(1).normal([[100], [2]], [[30], [1]], (2, 12))
    frame = pd.DataFrame({"case": ["a"] * 12 + ["b"] * 12, "replicate": [*range(12)] * 2, "npv": [*a, *(a + gain)]})
    paired = paired_differences(frame.sample(frac=1, random_state=0), "npv", "a", level=0.9).iloc[0]
    assert (paired["low"], paired["high"]) == pytest.approx(stats.ttest_rel(a + gain, a).confidence_interval(0.9))
    mean = mean_intervals(frame, "npv").iloc[0]
    assert (mean["low"], mean["high"]) == pytest.approx(stats.ttest_1samp(a, 0).confidence_interval())
    assert np.isnan(paired_differences(frame[frame["replicate"] == 0], "npv", "a")["low"]).all()


def test_years_cannot_pass_for_replicates(fishery):
    with pytest.raises(InputError, match="several rows"):
        mean_intervals(quotasim.run(fishery).fishery, "profit")
