"""Forward-looking vessels in the year loop."""

import numpy as np
import pytest
from fisheries import run, scenario

import quotasim
from quotasim.agents import solve_season

# Ten days a season. A day on the reef lands 1 t of bream; a day on the bank 1 t of bream and 1 t of hake.
TABLES = {
    "stocks": "stock,model,biomass,price,tac bream,static,1000,1000,20 hake,static,1000,3000,",
    "vessels": "vessel,capacity Alba,40",
    "activity": "vessel,metier,variable_cost Alba,reef,200 Alba,bank,3500",
    "catch_rates": "vessel,metier,stock,catchability Alba,reef,bream,0.001 Alba,bank,bream,0.001 Alba,bank,hake,0.001",
}


def coast(overrides=None, **tables):
    settings = {"years": 1, "seasons": 4, "behaviour": {"model": "dynamic"}, "regime": {"trade": "none"}}
    return scenario(settings, overrides, **(TABLES | tables))


def days(model):
    return model.table("activity").groupby("metier")["effort"].sum().to_dict()


def test_a_vessel_spends_its_quota_on_the_metier_that_earns_most_from_it():
    model = run(coast())
    assert days(model) == pytest.approx({"reef": 20})
    assert model.table("vessels")["limited_by"][0] == "bream"
    assert model.table("quota_left")["tonnes"].iloc[-1] == pytest.approx(0, abs=1e-9)


def test_a_ban_cuts_the_last_trip_short():
    assert days(run(coast({"stocks.bream.tac": 25}))) == pytest.approx({"reef": 25})


def test_a_fee_below_the_margin_is_paid_and_one_above_it_is_not():
    cheap, dear = (run(coast({"regime.over_quota_fee": fee})).table("vessels").iloc[0] for fee in (700, 900))
    assert cheap[["effort", "fees"]].tolist() == pytest.approx([40, 20 * 700])
    assert dear[["effort", "fees"]].tolist() == pytest.approx([20, 0], abs=1e-6)


def test_a_vessel_may_discard_in_one_metier_to_keep_quota_for_another():
    """The best year is two seasons on the reef, landing bream, and two on the bank, discarding it, in any order."""
    overrides = {"regime.discards": "allowed", "activity.Alba.bank.variable_cost": 2500, "vessels.Alba.count": 1}
    model = run(coast(overrides | {"catch_rates.Alba.bank.bream.catchability": 0.0001, "stocks.bream.tac": 20}))
    assert days(model) == pytest.approx({"reef": 20, "bank": 20})
    assert model.table("vessels")["profit"][0] == pytest.approx(20 * 800 + 20 * 500)
    assert model.table("stocks")["discards"][0] == pytest.approx(2)


def test_a_crowd_of_vessels_chooses_as_the_public_solver_expects():
    overrides = {"vessels.Alba.count": 20_000, "stocks.bream.tac": 23 * 20_000, "stocks.*.catch_cv": 0.2}
    model = run(
        coast(overrides | {"regime.over_quota_fee": 3000, "behaviour.sigma": 2000}), tables=["activity", "stocks"]
    )
    mean = np.full((4, 2, 1), 10.0)
    policy = solve_season(mean, 0.2 * mean, np.tile([5000.0, 8000], (4, 1)), 23, 3000, 2000)
    shares = model.table("activity").pivot_table("effort", "season", "metier", "count") / 20_000
    np.testing.assert_allclose(shares, policy.expected_shares()[:, :2], atol=0.012)
    assert model.table("stocks")["landings"][0] / 20_000 == pytest.approx(policy.expected_landings()[0], rel=0.01)


def test_quota_is_leased_to_the_vessel_that_values_it_most_at_the_others_margin():
    activity = "vessel,metier,variable_cost Alba,reef,200 Brisa,reef,600"
    rates = "vessel,metier,stock,catchability Alba,reef,bream,0.001 Brisa,reef,bream,0.001"
    overrides = {"regime.trade": "open", "stocks.bream.tac": 50}
    model = run(coast(overrides, vessels="vessel,capacity Alba,40 Brisa,40", activity=activity, catch_rates=rates))
    assert model.table("market")["lease_price"][0] == pytest.approx(400, rel=0.01)
    assert model.table("vessels")["effort"].tolist() == pytest.approx([40, 10], abs=0.1)


def test_a_quota_off_the_grid_enters_at_its_lease_price():
    overrides = {"regime.trade": "open", "stocks.bream.tac": 5000, "stocks.hake.tac": 2000, "vessels.Alba.count": 100}
    model = run(coast(overrides | {"activity.Alba.bank.variable_cost": 2000, "behaviour.tracked": ["bream"]}))
    assert model.table("market").query("stock == 'hake'")["lease_price"].iloc[0] == pytest.approx(2000 - 800, rel=0.01)
    assert model.table("market")["cleared"].all()
    # They lease their expected catch, so the last season's share may go unfished.
    assert 1500 <= model.table("stocks").set_index("stock")["landings"]["hake"] <= 2000


def test_a_grid_too_large_for_memory_is_refused_with_its_size():
    with pytest.raises(quotasim.InputError, match=r"10,000,200,001 points. The grid needs [\d,.]+ GB"):
        quotasim.load("two-areas", {"behaviour.steps": 100_000})


def test_two_areas_before_and_after_two_quotas_is_as_published():
    """A tenth of the vessels, each ten times as able, is the same fishery but for sampling error."""
    tenth = {"vessels.vessel.count": 800, "catch_rates.*.*.*.catchability": 2.25e-4, "activity.*.*.variable_cost": 12}
    model = run(quotasim.load("two-areas", tenth | {"behaviour.sigma": 30}), tables=["stocks", "fishery"])
    catch, fishery = model.table("stocks").groupby("year")["catch"].mean(), model.table("fishery").set_index("year")
    before, after = fishery.loc[20:24].mean(), fishery.loc[35:39].mean()
    assert [catch.loc[20:24].mean(), before["effort"] / 9600, before["profit"]] == pytest.approx(
        [4.28, 0.78, 131e3], rel=0.05
    )
    assert catch.loc[35:39].mean() / catch.loc[20:24].mean() == pytest.approx(1.19, abs=0.06)
    assert after["profit"] / before["profit"] == pytest.approx(2.09, abs=0.06)
    assert (fishery.loc[:10, "effort"] == 0).all()


@pytest.mark.parametrize(
    ("name", "overrides"),
    [
        ("sessf", {"behaviour.model": "dynamic", "behaviour.steps": 15, "years": 2, "seasons": 4}),
        (
            "two-areas",
            {
                "behaviour.model": "metier",
                "vessels.vessel.count": 80,
                "catch_rates.*.*.*.multiplier": 100,
                "regime.trade": "open",
            },
        ),
    ],
)
def test_the_parts_combine(name, overrides):
    model = run(quotasim.load(name, overrides))
    stocks = model.table("stocks").dropna(subset="tac").query("year == year.max()")
    assert model.table("market")["cleared"].all()
    assert (stocks["landings"] / stocks["tac"]).between(0.7, 1.05).all()
    assert model.table("activity").query("year == year.max()")["metier"].nunique() > 1


def test_without_trade_a_vessel_stops_at_a_quota_off_the_grid_and_then_avoids_it():
    overrides = {"stocks.bream.tac": 1000, "stocks.hake.tac": 15, "regime.over_quota_fee": 50_000}
    model = run(coast(overrides | {"activity.Alba.bank.variable_cost": 2000, "behaviour.tracked": ["bream"]}))
    assert days(model) == pytest.approx({"bank": 15, "reef": 20})
    assert model.table("vessels")["fees"][0] == pytest.approx(0, abs=1e-6)
    with pytest.warns(quotasim.InputWarning, match="plan around only 3 of the 16 quotas"):
        published = {"behaviour.model": "dynamic", "behaviour.as_published": True, "management.stocks": "all"}
        quotasim.load("sessf", published | {"regime.trade": "none"})


def test_a_subclass_of_a_dynamic_vessel_still_minds_its_quota():
    class Copycat(quotasim.Vessel):
        def choose_effort(self, lease_prices):
            return super().choose_effort(lease_prices)

    assert days(run(coast({"regime.over_quota_fee": 9000}), vessel_classes={"Alba": Copycat})) == pytest.approx(
        {"reef": 20}
    )


def test_without_trade_a_tonne_is_worth_the_margin_of_the_days_that_it_allows():
    shadow = run(coast({"stocks.bream.tac": 25})).table("catches").set_index("stock")["shadow_price"]
    assert shadow["bream"] == pytest.approx(1000 - 200, rel=0.01)


def test_without_trade_a_vessel_puts_its_own_price_on_a_quota_off_the_grid():
    overrides = {"stocks.bream.tac": 1000, "stocks.hake.tac": 20, "activity.Alba.bank.variable_cost": 2000}
    model = run(coast(overrides | {"behaviour.tracked": ["bream"]}))
    assert model.table("catches").set_index("stock")["shadow_price"]["hake"] == pytest.approx(2000 - 800, rel=0.01)
    assert days(model) == pytest.approx({"bank": 20, "reef": 20})
