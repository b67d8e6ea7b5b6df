"""The vessels of Thebaud et al. (2017), on Fox stocks."""

import numpy as np
import pytest
from fisheries import THREE_BOATS, run, three_boats

import quotasim


def south_east_trawl(trade, discards, **behaviour):
    regime = {"trade": trade, "discards": discards}
    return run(
        quotasim.load("south-east-trawl", {"fleet.catchability_cv": 0, "regime": regime, "behaviour": behaviour})
    )


@pytest.mark.parametrize(
    ("trade", "discards", "earn", "trawl", "seine", "morwong_price"),
    [
        ("none", "allowed", False, 32.09, 18.30, None),
        ("none", "allowed", True, 29.61, 25.52, None),
        ("none", "banned", False, 27.88, 18.82, None),
        ("open", "allowed", False, 32.33, 25.52, 2520),
        ("open", "banned", False, 28.15, 28.68, 7300),
    ],
)
def test_south_east_trawl_has_the_npv_of_a_separate_program(trade, discards, earn, trawl, seine, morwong_price):
    model = south_east_trawl(trade, discards, discards_earn=earn)
    vessels, market = model.table("vessels"), model.table("market").set_index(["year", "stock"])["lease_price"]
    npv = (vessels["profit"] / 1.05 ** (vessels["year"] - 2009)).groupby(vessels["fleet"]).sum() / 1e6
    assert [npv["trawl"], npv["seine"]] == pytest.approx([trawl, seine], rel=2e-3)
    if morwong_price:
        assert market[2009, "flathead"] == pytest.approx(1457, abs=1)
        assert market[2016].to_dict() == pytest.approx({"dory": 0, "flathead": 0, "morwong": morwong_price}, abs=1)


@pytest.mark.parametrize("fee", [None, 900, 5000])
@pytest.mark.parametrize("discards", ["allowed", "banned"])
@pytest.mark.parametrize("haddock_tac", [90, 330, 3000])
def test_without_trade_effort_maximises_the_kinked_profit(haddock_tac, discards, fee):
    regime = {"trade": "none", "discards": discards, "over_quota_fee": fee}
    alba = run(three_boats({"regime": regime, "stocks.haddock.tac": haddock_tac})).table("vessels").iloc[0]
    days, price = np.linspace(0, 300, 300_001), np.array([1800, 3600])
    catch = days[:, None] * [0.0002 * 9000, 0.0001 * 2500]
    loss = np.minimum(price if discards == "allowed" else 1e12, 1e12 if fee is None else fee)
    over = np.maximum(catch - np.array([haddock_tac, 50]) / 3, 0)
    profit = catch @ price - (over * loss).sum(axis=1) - 30000 - 400 * days - 10 * days**2
    assert alba["effort"] == pytest.approx(days[profit.argmax()], abs=2e-3)
    assert alba["profit"] == pytest.approx(profit.max(), abs=5)


def test_a_vessel_is_limited_by_its_capacity_its_profit_or_the_quota_that_runs_out():
    model = run(three_boats({"regime.trade": "none", "vessels.Brisa.capacity": 20}))
    assert list(model.table("vessels")["limited_by"][:3]) == ["cod", "capacity", "profit"]


def test_seasons_change_little_when_fishing_barely_dents_the_stocks():
    still = {"stocks.*.model": "static", "stocks.*.growth_rate": None, "stocks.*.carrying_capacity": None}
    yearly, monthly = (run(three_boats(still | {"seasons": seasons})) for seasons in (1, 12))
    np.testing.assert_allclose(monthly.table("vessels")["profit"], yearly.table("vessels")["profit"], rtol=1e-6)
    assert set(monthly.table("activity")["season"]) == set(range(1, 13))


def test_a_fleet_that_stays_in_port_pays_its_fixed_costs():
    vessels = run(three_boats({"activity.*.*.variable_cost": 1e6})).table("vessels")
    assert (vessels["effort"] == 0).all() and (vessels["limited_by"] == "profit").all()
    assert list(vessels["profit"][:3]) == [-30000, -35000, -20000]


def test_a_stock_fished_to_collapse_gives_no_more_than_it_has():
    model = run(three_boats({"stocks.cod.tac": None, "catch_rates.Alba.trawl.cod.catchability": 0.05}))
    cod = model.table("stocks").query("stock == 'cod'")
    assert list(cod["catch"]) == pytest.approx([2500 * (1 + 0.2 * np.log(4)), 0, 0])
    assert list(cod["biomass"]) == pytest.approx([2500, 0, 0], abs=1e-9)
    assert cod["tac"].isna().all()


def test_a_stock_that_nobody_catches_grows_and_its_quota_is_free():
    model = run(three_boats({"catch_rates.*.*.cod.catchability": 0}))
    assert model.table("stocks").query("stock == 'cod'")["biomass"].iloc[1] == pytest.approx(
        2500 * (1 + 0.2 * np.log(4))
    )
    assert (model.table("market").query("stock == 'cod'")["lease_price"] == 0).all()


def test_identical_vessels_have_nothing_to_trade():
    model = run(quotasim.load("south-east-trawl", {"fleet.catchability_cv": 0, "regime.trade": "within_fleet"}))
    assert model.table("trades")["tonnes"].sum() < 1e-6 < model.table("market")["lease_price"].max()


@pytest.mark.parametrize("name", ["south-east-trawl", "sessf"])
def test_ten_times_the_scale_is_the_same_fishery(name):
    base = quotasim.load(name, {"fleet.catchability_cv": 0, "years": 3, "accounts.idle_vessels_pay": True})
    small, large = run(base), run(base.override({"fleet.scale": 10}))
    assert len(large.vessels) == 10 * len(small.vessels)
    for column in ("biomass", "landings", "tac"):
        np.testing.assert_allclose(large.table("stocks")[column], 10 * small.table("stocks")[column], rtol=1e-5)
    np.testing.assert_allclose(large.table("market")["lease_price"], small.table("market")["lease_price"], rtol=1e-5)


def test_catchability_varies_between_vessels_with_the_stated_cv():
    model = quotasim.FisheryModel("south-east-trawl", {"fleet.scale": 100})
    rates = np.array([vessel.catchability[0] for vessel in model.vessels.values() if vessel.fleet == "trawl"])
    assert rates.mean(axis=0) * 100 == pytest.approx([7.9e-6, 8.4e-6, 7.2e-6], rel=0.01)
    assert rates.std(axis=0) / rates.mean(axis=0) == pytest.approx([0.1] * 3, rel=0.05)


@pytest.mark.parametrize("cod_tac", [0, 10])
def test_trade_never_lowers_the_profit_of_vessels_with_several_metiers(cod_tac):
    activity = THREE_BOATS["activity"] + " Alba,seine,150,400"
    rates = THREE_BOATS["catch_rates"] + " Alba,seine,haddock,0.00016"
    none, open_ = (
        run(three_boats({"stocks.cod.tac": cod_tac, "regime.trade": trade}, activity=activity, catch_rates=rates))
        for trade in ("none", "open")
    )
    assert open_.table("fishery")["profit"][0] >= none.table("fishery")["profit"][0] - 1e-3


def test_falling_revenue_from_other_species_is_weighed_at_the_margin():
    other = {"activity.Calma.seine.other_revenue": 6000, "activity.Calma.seine.other_revenue_decline": 30}
    calma = (
        run(three_boats(other | {"catch_rates.Calma.*.*.catchability": 0})).table("vessels").query("vessel == 'Calma'")
    )
    assert calma["effort"].tolist() == pytest.approx([(6000 - 150) / (30 + 2 * 30)] * 3)
