"""The built-in SESSF."""

import numpy as np
import pandas as pd
import pytest
from fisheries import run

import quotasim
from quotasim.scenarios.examples import sessf_fleet


@pytest.fixture(scope="module")
def sessf():
    return quotasim.load("sessf")


def test_the_base_year_has_the_published_stocks_and_fishing_mortality(sessf):
    model = run(sessf.override({"years": 1}))
    stocks = model.table("stocks").set_index("stock")[["landings", "ssb"]]
    assert stocks.loc["flathead"].tolist() == pytest.approx([3275, 9807], abs=0.5)
    assert stocks.loc["pink_ling_east"].tolist() == pytest.approx([330, 1561], abs=0.5)
    assert stocks.loc["gummy_shark", "landings"] == pytest.approx(0.15 * 13148, rel=1e-5)
    ages = sessf.tables["ages"].merge(model.table("ages"), on=["stock", "sex", "age"])
    assert len(ages) == 544
    np.testing.assert_allclose(ages["fishing_mortality_y"], ages["fishing_mortality_x"], rtol=1e-5)
    assert model.table("vessels")["effort"].sum() == pytest.approx(sessf.tables["activity"]["effort"].sum())


def test_redfish_and_pink_ling_stand_where_the_paper_says(sessf):
    redfish = run(sessf.override({"observed_years": 11, "stocks.redfish.recruitment_sd": 0})).table("stocks")
    depletion = redfish.query("stock == 'redfish'")["ssb"].to_numpy() / 12004
    assert depletion[[0, -1]] == pytest.approx([0.04, 0.09], abs=0.005)
    ling = sessf.reference_points().set_index("stock").loc["pink_ling_east"]
    assert ling["b_msy"] / ling["unfished_ssb"] == pytest.approx(0.265, abs=0.002)


def test_a_tac_from_a_target_f_is_baranovs_landings_and_the_fleet_takes_it(sessf):
    model = run(sessf.override({"years": 2, "stocks.flathead.target_f": 0.12}))
    given = sessf.tables["ages"].query("stock == 'flathead'")
    numbers = model.table("ages").query("stock == 'flathead' and year == 2016")["numbers_thousands"].to_numpy()
    f = given["fishing_mortality"] * 0.12 / given.query("in_fbar == 1")["fishing_mortality"].mean()
    tac = (given["landed_weight_kg"] * f / (f + 0.27) * numbers * (1 - np.exp(-f - 0.27))).sum()
    flathead = model.table("stocks").query("stock == 'flathead'").iloc[1]
    assert flathead["tac"] == pytest.approx(tac, rel=1e-9)
    assert flathead[["landings", "fishing_mortality"]].tolist() == pytest.approx([tac, 0.12], rel=1e-3)


def test_without_trade_a_vessel_stopped_by_a_ban_has_used_its_quota_to_the_last_fish(sessf):
    """B.20 is a fixed point in everybody's effort, and a single pass would leave a few per cent over."""
    model = run(sessf.override({"years": 2, "regime.trade": "none", "behaviour.as_published": True}))
    stopped = model.table("vessels").query("year == 2016 and limited_by == 'flathead'")["vessel"]
    catches = model.table("catches").query("year == 2016 and stock == 'flathead'").set_index("vessel").loc[stopped]
    assert len(catches) > 10
    np.testing.assert_allclose(catches["landings"], catches["allocated"], rtol=1e-9)


@pytest.mark.parametrize("alpha", [0, 0.5, 1])
@pytest.mark.parametrize(("stocks", "markets"), [(["flathead", "pink_ling_east"], 2), ("all", 16)])
def test_every_market_clears(sessf, stocks, markets, alpha):
    case = sessf.override({"management.stocks": stocks, "behaviour.alpha": alpha})
    market = pd.concat(run(case, replicate=r, tables=["market"]).table("market") for r in range(3))
    assert len(market) == 3 * 10 * markets and market["cleared"].all()
    priced = market.query("lease_price > 0")
    np.testing.assert_allclose(priced["demand"], priced["supply"], rtol=1e-6, atol=1e-8)


def test_regimes_meet_the_same_recruitment_luck_and_replicates_do_not(sessf):
    def luck(overrides, replicate):
        model = run(sessf.override(overrides | {"years": 3, "stocks.redfish.steepness": 1}), replicate=replicate)
        return model.table("ages").query("stock == 'redfish' and age == 0")["numbers_thousands"].to_numpy()[2:]

    np.testing.assert_allclose(luck({"regime.trade": "none", "stocks.flathead.recruitment_sd": 0}, 4), luck({}, 4))
    assert (luck({}, 4) != luck({}, 5)).all()


def test_the_synthetic_fleet_is_what_its_script_makes(sessf, tmp_path):
    sessf_fleet.write_fleet(tmp_path)
    for made in tmp_path.iterdir():
        pd.testing.assert_frame_equal(pd.read_csv(made), pd.read_csv(sessf_fleet.FOLDER / made.name), rtol=1e-5)
    assert sessf.tables["vessels"]["vessel"].str.startswith("synthetic").sum() == 145
    assert sessf.tables["stocks"]["model"].value_counts().to_dict() == {"static": 12, "age": 10, "fox": 6}


def npv(model):
    return model.table("fishery")["profit"][1:] @ 1.05 ** -np.arange(10)


@pytest.mark.parametrize("stocks", [["flathead", "pink_ling_east"], "all"])
@pytest.mark.filterwarnings("ignore::quotasim.MarketWarning", "ignore::quotasim.InputWarning")
def test_no_trade_is_worth_what_markets_of_one_are_and_few_vessels_alternate(sessf, stocks):
    case = sessf.override({"management.stocks": stocks})
    alone = run(case.override({"regime.trade": "none"}))
    own_fleets = {f"vessels.{name}.fleet": name for name in alone.vessels}
    assert npv(alone) >= 0.97 * npv(run(case.override(own_fleets | {"regime.trade": "within_fleet"})))
    for model in (alone, run(case)):
        vessels = model.table("vessels").query("year > 2015")
        sails = vessels.pivot(index="vessel", columns="year", values="boats")
        assert (sails.diff(axis=1).abs().sum(axis=1) >= 4).mean() <= 0.05
        assert vessels.query("effort > 0")["effort"].min() > 10


@pytest.mark.parametrize(("trade", "released"), [("none", 54.0), ("open", 82.2)])
def test_as_published_gives_the_papers_rules_their_released_npv(sessf, trade, released):
    model = run(sessf.override({"behaviour.as_published": True, "regime.trade": trade}))
    assert npv(model) / 1e6 == pytest.approx(released, abs=0.05)
