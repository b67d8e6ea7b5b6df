import io

import numpy as np
import pandas as pd
import pytest
from fisheries import three_boats

import quotasim
from quotasim import InputError

COD = {"cod": [0.0, 0.01, 0.02, 0.9]}
LIMIT, WAGE, PRICE, REPLICATES = "stocks.cod.limit_biomass", 60_000, 1.2, 5


@pytest.fixture(scope="module")
def sessf(tmp_path_factory):
    scenario = quotasim.load("sessf", {"viability.probability": 0.8, "years": 6})
    grid = {"flathead": [0.02, 0.16, 0.18, 0.9], "pink_ling_east": [0.08, 0.135]}
    tables, folder = ["stocks", "vessels", "fishery"], tmp_path_factory.mktemp("viability")
    quotasim.viability(scenario, grid, replicates=REPLICATES, tables=tables, output=folder)
    return quotasim.Viability(folder)


def judged(found, table):
    return found.results.read(table).query("year >= 2016")


def test_probabilities_follow_from_the_yearly_tables(sessf):
    stocks, vessels, fishery = (judged(sessf, table) for table in ("stocks", "vessels", "fishery"))
    limits, run = quotasim.load("sessf").tables["stocks"].set_index("stock")["limit_biomass"], ["case", "replicate"]
    stocks["low"] = (stocks["ssb"] < stocks["stock"].map(limits)) & (stocks["stock"] != "redfish")
    yearly = vessels.groupby([*run, "year"])[["gos", "nos", "wages", "fte"]].sum()
    met = pd.DataFrame(
        {
            "biological": ~stocks.groupby(run)["low"].any(),
            "short_term": yearly["gos"].groupby(run).min() >= 0,
            "long_term": yearly["nos"].groupby(run).mean() >= 0,
            "crew": (yearly["wages"] / yearly["fte"]).groupby(run).min() >= WAGE,
            "consumer": fishery.groupby(run)["fisher"].max() <= PRICE,
        }
    )
    expected, grid = (
        met.assign(viable=met.all(axis=1)).groupby("case").mean(),
        sessf.grid.set_index("case").sort_index(),
    )
    pd.testing.assert_frame_equal(grid.filter(regex="^p_"), expected.add_prefix("p_"))

    totals = stocks[stocks["stock"].isin(sessf.targets)].groupby(["case", "stock"])[["landings", "tac"]].sum()
    in_domain = (totals["landings"] / totals["tac"]).groupby("case").min() >= 0.9
    assert grid["in_domain"].tolist() == in_domain.tolist()
    assert grid["eco_viable"].tolist() == (in_domain & (expected["viable"] >= 0.8)).tolist()
    assert grid["ner"].to_numpy() == pytest.approx(fishery.groupby("case")["ner"].mean().to_numpy())
    second_worst = fishery.groupby(run)["ner"].min().groupby("case").agg(lambda values: sorted(values)[1])
    assert grid["guaranteed_ner"].tolist() == second_worst.tolist()


def test_viable_vessels_follow_from_their_accounts(sessf):
    each = judged(sessf, "vessels").groupby(["case", "vessel", "replicate"])
    met = (each["gos"].min() >= 0) & (each["nos"].mean() >= 0) & (each["wage_per_fte"].min() >= WAGE)
    expected = (met.groupby(["case", "vessel"]).mean() >= 0.8).groupby("case").sum()
    assert sessf.grid.set_index("case")["viable_vessels"].to_dict() == expected.to_dict()
    assert 0 < expected.max() < 145


def test_low_targets_raise_prices_and_high_ones_deplete_ling_or_go_uncaught(sessf):
    outcomes = dict(zip(sessf.grid["case"], sessf.outcomes(), strict=True))
    assert outcomes["flathead=0.02, pink_ling_east=0.08"] == "fish too dear"
    assert outcomes["flathead=0.18, pink_ling_east=0.08"] == "eco-viable"
    ling = sessf.stocks.query("stock == 'pink_ling_east'").set_index("case")["lowest_ssb"]
    assert ling["flathead=0.18, pink_ling_east=0.135"] < ling["flathead=0.18, pink_ling_east=0.08"]
    assert outcomes["flathead=0.9, pink_ling_east=0.08"] == "TAC of flathead undercaught"
    assert (sessf.stocks.query("stock == 'redfish'")["probability"] == 0).all()


def test_the_best_strategies_are_the_best_of_the_eco_viable(sessf):
    space, best = sessf.grid.query("eco_viable"), sessf.strategies.set_index("strategy")
    assert best.loc["Max NER", "ner"] == space["ner"].max()
    assert best.loc["Max Viab", "viable_vessels"] == space["viable_vessels"].max()
    assert set(best["case"]) <= set(space["case"])


def test_targets_set_the_tacs(sessf):
    f = judged(sessf, "stocks").query("case == 'flathead=0.16, pink_ling_east=0.08'").groupby("stock")
    assert f["fishing_mortality"].mean()["flathead"] == pytest.approx(0.16, rel=0.02)
    assert f["fishing_mortality"].mean()["pink_ling_east"] == pytest.approx(0.08, rel=0.02)


def test_a_fox_stock_is_viable_just_while_its_target_keeps_it_above_the_limit():
    biomass = [2500.0]
    for _ in range(2):
        biomass.append(biomass[-1] * (1 + 0.2 * np.log(2000 / biomass[-1]) - 0.02))
    for limit, expected in ((0.999 * biomass[-1], 1.0), (1.001 * biomass[-1], 0.0)):
        fishery = three_boats({"stocks.cod.carrying_capacity": 2000, LIMIT: limit})
        assert quotasim.viability(fishery, {"cod": [0.02]}, replicates=1).grid["p_biological"].item() == expected


@pytest.mark.parametrize(
    ("setting", "binding"),
    [
        ({}, ""),
        ({LIMIT: 9000}, "biological"),
        ({LIMIT: 9000, "viability.exempt": "Cod"}, ""),
        ({"viability.min_gos": 1e7}, "short_term"),
        ({"viability.min_nos": 1e7}, "long_term"),
        ({"viability.min_wage": 1e7, "vessels.*.crew": 3, "vessels.*.crew_share": 0.1}, "crew"),
        ({"viability.max_price_index": 0.99}, "consumer"),
    ],
)
def test_each_threshold_binds_its_own_constraint(setting, binding):
    assert quotasim.viability(three_boats(setting), ["cod=0.02"], replicates=1).grid["binding"].item() == binding


def test_the_stock_that_binds_is_named():
    found = quotasim.viability(three_boats({"stocks.haddock.limit_biomass": 1e5}), ["cod=0.02"], replicates=1)
    assert found.outcomes().tolist() == ["haddock below its limit"]


def test_a_closure_lies_in_the_operating_domain_and_a_vessel_in_port_is_not_viable():
    found = quotasim.viability(three_boats(), COD, replicates=1)
    assert found.grid["in_domain"].tolist() == [True, True, True, False]
    assert found.vessels.query("case == 'cod=0'")["vessel"].tolist() == ["Calma"]


def test_a_failed_replicate_counts_against_viability():
    class Unlucky(quotasim.Vessel):
        def choose_effort(self, lease_prices):
            return 1 / (self.model.replicate - 1) * 0 + sum(super().choose_effort(lease_prices).values())

    with pytest.warns(quotasim.ResultsWarning, match="1 of 4 runs failed"):
        found = quotasim.viability(three_boats(), ["cod=0.02"], replicates=4, vessel_classes={"Alba": Unlucky})
    assert found.grid[["p_viable", "runs", "eco_viable"]].to_numpy().tolist() == [[0.75, 3, False]]


@pytest.mark.parametrize(
    ("grid", "settings", "message"),
    [
        (None, {}, "Choose the stocks"),
        (["kod"], {}, 'Did you mean "cod"'),
        (["cod=-1,2"], {}, "zero or more"),
        (["cod", "Cod"], {}, "twice"),
        (["cod"], {"management": {"start_year": 2040}}, "before TACs begin"),
        (["cod"], {"events": [{"year": 2021, "stocks.cod.rule": "none", "stocks.cod.tac": ""}]}, "event of 2021"),
    ],
)
def test_a_grid_that_would_mean_nothing_is_refused(grid, settings, message):
    with pytest.raises(InputError, match=message):
        quotasim.viability(three_boats(settings=settings), grid, replicates=1)


def test_figures_are_drawn_for_one_two_and_three_stocks_and_for_an_idle_fleet(sessf):
    one = quotasim.viability(three_boats(), COD, replicates=1)
    idle = quotasim.viability(three_boats({"activity.*.variable_cost": 1e9}), ["cod", "haddock"], steps=2, replicates=1)
    three = quotasim.viability("south-east-trawl", ["dory", "flathead", "morwong"], steps=2, replicates=1)
    assert "viability_trade_offs" in sessf.figures() and idle.strategies.empty
    for found in (one, idle, three):
        figure = found.figures()["viability_space"]
        figure.savefig(io.BytesIO(), format="png", dpi=30)
        assert figure.axes[0].get_xlabel() == f"Target F, {next(iter(found.targets))}"
