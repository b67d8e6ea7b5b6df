import numpy as np
import pandas as pd
import pytest
from fisheries import scenario, three_boats
from typer.testing import CliRunner

import quotasim
from quotasim.analysis import dea_efficiency, rank_cases
from quotasim.cli import app

pytestmark = pytest.mark.filterwarnings("ignore::quotasim.InputWarning")
GROWTH, PRICE = np.array([0.3, 0.25, 0.2, 0.15, 0.1]), np.array([22_500, 4000, 4500, 2000, 1500])


def five_stocks(behaviour):
    """Both gears value the stocks in the order s0 to s4."""
    return scenario(
        {"years": 8, "behaviour": {"model": behaviour}, "regime": {"discards": "allowed"}},
        stocks=[
            {
                "stock": f"s{s}",
                "biomass": 3000 + 2500 * (s % 2),
                "growth_rate": GROWTH[s],
                "carrying_capacity": 10_000,
                "price": PRICE[s],
                "tac": 1,
            }
            for s in range(5)
        ],
        vessels="vessel,fleet,fixed_cost,quadratic_cost Alba,trawl,90000,9 Brisa,seine,70000,5",
        activity="vessel,metier,variable_cost,effort Alba,trawl,3000,900 Brisa,seine,2000,700",
        catch_rates=[
            {"vessel": vessel, "metier": metier, "stock": f"s{s}", "catchability": rate * (1 - slope * s)}
            for vessel, metier, rate, slope in (("Alba", "trawl", 1e-4, 0.05), ("Brisa", "seine", 9e-5, 0.2))
            for s in range(5)
        ],
    )


@pytest.fixture(scope="module", params=["recursive", "quadratic"])
def twelve(request):
    return quotasim.strategies(five_stocks(request.param))


def test_each_strategy_sets_the_tacs_of_table_1(twelve):
    at_mey = quotasim.mey(twelve.scenario).stocks.f_mey.to_numpy()
    proxy, mixed = 0.8 * GROWTH, GROWTH * [0.8, 0.8, 0.8, 1, 1]
    table_1 = {
        "S1": (None, at_mey, 5),
        "S2": (None, at_mey, 5),
        "S3": (1, at_mey, 5),
        "S4": (1, at_mey, 5),
        "S5": (1, proxy, 5),
        "S6": (1, mixed, 5),
        "S7": (np.inf, at_mey, 5),
        "S8": (np.inf, proxy, 5),
        "S9": (np.inf, at_mey, 5),
        "S10": (None, at_mey, 3),
        "S11": (None, at_mey, 2),
        "S12": (None, at_mey, 1),
    }
    assert list(twelve.cases) == list(table_1)
    for case, (top, f, count) in table_1.items():
        table = twelve.read("stocks", case=case)
        biomass, tac = (table[name].to_numpy().reshape(8, 5) for name in ("biomass", "tac"))
        biomass = biomass[[0, 0, 0, 3, 3, 3, 6, 6]] if case == "S4" else biomass
        share = 1 if top is None else ((biomass - 2000) / (10_000 * np.exp(-f / GROWTH) - 2000)).clip(0, top)
        assert tac[:, :count] == pytest.approx((share * f * biomass)[:, :count]), case
        assert np.isnan(tac[:, count:]).all(), case


def test_perfect_transfer_changes_the_result(twelve):
    profit = twelve.summaries["strategies"].set_index("case").npv_profit
    assert profit["S1"] != pytest.approx(profit["S2"], rel=1e-4)
    assert profit["S9"] != pytest.approx(profit["S7"], rel=1e-4)


def test_outcomes_are_the_sums_of_the_result_tables(twelve):
    ranking, discount = twelve.summaries["strategies"], 1.05 ** -np.arange(8)
    stocks, vessels = twelve.read("stocks", case="S5"), twelve.read("vessels", case="S5").groupby("year")
    biomass, discards = (stocks[name].to_numpy().reshape(8, 5) @ stocks.price[:5] for name in ("biomass", "discards"))
    expected = [
        vessels.profit.sum() @ discount,
        (biomass[-1] - biomass[0]) * discount[-1],
        100 * (1 - vessels.boats.sum().iloc[-1] / 2),
        discards @ discount,
    ]
    assert ranking.iloc[4, 2:6].tolist() == pytest.approx(expected)
    assert ranking.efficiency.to_numpy() == pytest.approx(dea_efficiency(ranking.iloc[:, 2:4], ranking.iloc[:, 4:6]))


def test_any_experiment_is_ranked_from_its_first_managed_year():
    boats = three_boats({"observed_years": 1, "fleet.catchability_cv": 0.2, "regime.investor_share": 0.5})
    results = quotasim.run(boats, vary={"stocks.cod.tac": [20, 50]}, replicates=3)
    years = results.fishery.query("year > 2020")
    npv = ((years.profit + years.investor_income) / 1.05 ** (years.year - 2021)).groupby(years.case).sum() / 3
    ranking = rank_cases(results)
    assert ranking.npv_profit.tolist() == pytest.approx(npv.tolist())
    assert (ranking.npv_profit_low < ranking.npv_profit).all()


def test_a_users_strategies_start_from_table_1_or_from_the_scenario():
    cases = {"S3": None, "slow": {"like": "s3", "management.interval": 3}, "S4": None, "today": None}
    results = quotasim.strategies(
        three_boats({"years": 5, "stocks.haddock.tac": 500, "stocks.cod.tac": 50}), cases=cases, tables=["market"]
    )
    profit = results.summaries["strategies"].set_index("case").npv_profit
    assert profit["slow"] == profit["S4"] != profit["S3"]
    assert set(results.read("stocks", case="today").tac) == {500, 50}


@pytest.mark.parametrize(
    ("overrides", "cases", "message"),
    [
        (None, ["S13"], 'no strategy "S13"'),
        (None, [], "no strategies"),
        (None, {"a": {"yeers": 3}}, 'Case "a".*yeers'),
        ({"management.interval": 2}, None, "every strategy sets"),
        ({"stocks.*.tac": 9}, None, "every strategy sets"),
    ],
)
def test_unknown_strategies_and_overrides_that_would_be_ignored_are_refused(overrides, cases, message):
    with pytest.raises(quotasim.InputError, match=message):
        quotasim.strategies("south-east-trawl", overrides, cases=cases)


@pytest.mark.parametrize("example", ["sessf", "two-areas"])
def test_strategies_drive_the_other_built_in_behaviours_and_stocks(example):
    small = {"observed_years": 0, "management.start_year": None, "vessels.vessel.count": 400, "behaviour.steps": 10}
    results = quotasim.strategies(example, {"years": 2} | (small if example == "two-areas" else {}), cases=["S8"])
    stocks = results.stocks.dropna(subset="tac")
    assert stocks.stock.nunique() == {"sessf": 16, "two-areas": 2}[example]
    assert 0 < stocks.landings.sum() <= stocks.tac.sum()


def test_a_static_stock_may_be_the_only_top_species():
    stocks = """stock,model,biomass,growth_rate,carrying_capacity,price,tac
        haddock,static,9000,,,1800,500 cod,fox,2500,0.2,10000,3600,50"""
    table = quotasim.strategies(three_boats(stocks=stocks), cases=["S11", "S12"]).stocks.dropna(subset="tac")
    assert table.groupby("case").stock.unique().map(set).tolist() == [{"cod", "haddock"}, {"haddock"}]


def test_the_command_stores_a_ranking_that_reads_back(tmp_path):
    (tmp_path / "own.toml").write_text('[S1]\n["=$low$"]\nstocks.flathead.tac = 900\n', encoding="utf-8")
    arguments = [
        "south-east-trawl",
        "--from",
        str(tmp_path / "own.toml"),
        "-o",
        str(tmp_path / "out"),
        "--workers",
        "1",
    ]
    assert "=$low$" in CliRunner().invoke(app, ["strategies", *arguments], catch_exceptions=False).output
    results = quotasim.open_results(tmp_path / "out")
    pd.testing.assert_frame_equal(
        results.summaries["strategies"].drop(columns="description"), rank_cases(results), check_dtype=False
    )
    assert (tmp_path / "out/figures/trade-offs.png").is_file()


def test_mey_saves_its_tables_and_overwrites_nothing_unasked(tmp_path):
    arguments = ["mey", "south-east-trawl", "-o", str(tmp_path)]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    pd.testing.assert_frame_equal(
        pd.read_csv(tmp_path / "mey_stocks.csv"), quotasim.mey("south-east-trawl").stocks, check_dtype=False
    )
    assert CliRunner().invoke(app, arguments).exit_code == 2
    assert CliRunner().invoke(app, [*arguments, "--overwrite"]).exit_code == 0


def test_reproduce_gives_the_scores_of_table_5_and_runs_the_strategies_on_sessf():
    table = quotasim.reproduce("pascoe").table
    assert table.agrees.dropna().tolist() == [True] * 12
    assert np.isfinite(table.ours.astype(float)).all()
