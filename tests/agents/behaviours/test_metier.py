"""The vessels of Briton et al. as published, their fish prices and their accounts."""

import numpy as np
import pytest
from fisheries import run, scenario

import quotasim

# A day earns: inshore 2 t of whiting, 2,000; offshore 1 t of ling and 1 t of whiting, 5,000; deep 0.5 t of ling, 2,000.
TABLES = {
    "stocks": "stock,model,biomass,price ling,static,1000,4000 whiting,static,1000,1000",
    "vessels": "vessel,fixed_cost,capital_cost,capacity,crew_share,crew Alba,20000,10000,200,0.25,3",
    "activity": "vessel,metier,variable_cost,effort Alba,inshore,500,60 Alba,offshore,1000,30 Alba,deep,1200,10",
    "catch_rates": """vessel,metier,stock,catchability
        Alba,inshore,whiting,0.002 Alba,offshore,ling,0.001 Alba,offshore,whiting,0.001 Alba,deep,ling,0.0005""",
}
REVENUE, COST, HABIT = np.array([2000, 2000, 5000]), np.array([1200, 500, 1000]), np.array([0.1, 0.6, 0.3])


def alba(overrides=None, vessel_classes=None, **tables):
    settings = {"behaviour": {"model": "metier", "as_published": True}, "regime": {"trade": "none"}}
    return run(scenario(settings, overrides, **(TABLES | tables)), vessel_classes=vessel_classes)


def days(model, year=2020):
    """Days deep, inshore and offshore."""
    effort = model.table("activity").query("year == @year").set_index("metier")["effort"]
    return effort.reindex(["deep", "inshore", "offshore"], fill_value=0.0).to_numpy()


@pytest.mark.parametrize("system", ["revenue", "return"])
@pytest.mark.parametrize("alpha", [0, 0.5, 1])
def test_days_are_shared_by_relative_profit_and_habit(alpha, system):
    profit = 0.75 * REVENUE - COST * (1 if system == "revenue" else 0.75)
    relative = (profit - profit.min()) / (profit - profit.min()).sum()
    model = alba({"behaviour.alpha": alpha, "accounts.crew_system": system})
    assert days(model) == pytest.approx(200 * (alpha * relative + (1 - alpha) * HABIT), abs=0.05)


def test_a_vessels_own_alpha_comes_before_the_fleets():
    assert days(alba({"vessels.Alba.alpha": 0})) == pytest.approx(200 * HABIT)


def test_logit_shares_follow_the_exponential_of_profit():
    weights = np.exp((0.75 * REVENUE - COST) / 800)
    assert days(alba({"behaviour.shares": "logit", "behaviour.sigma": 800})) == pytest.approx(
        200 * weights / weights.sum()
    )


def test_tied_metiers_share_days_equally():
    same = {"catch_rates.*.*.*.catchability": 0, "activity.*.*.other_revenue": 4000, "activity.*.*.variable_cost": 100}
    assert days(alba(same)) == pytest.approx([200 / 3] * 3)


def test_a_vessel_that_cannot_cover_fixed_costs_sits_out_and_then_spreads_them_over_its_capacity():
    margin = HABIT @ (0.75 * REVENUE - COST)
    model = alba({"behaviour.alpha": 0, "vessels.Alba.fixed_cost": 150 * margin, "vessels.Alba.capital_cost": 0})
    assert list(model.table("vessels")["effort"]) == pytest.approx([0, 200, 200])
    assert list(model.table("vessels")["limited_by"]) == ["profit", "capacity", "capacity"]


def test_an_exhausted_quota_stops_only_the_metiers_that_catch_it():
    model = alba({"behaviour.alpha": 0, "stocks.ling.tac": 35})
    assert days(model) == pytest.approx([10, 120, 30])
    assert model.table("vessels")["limited_by"][0] == "ling"


def test_where_discarding_is_allowed_a_metier_goes_on_only_if_its_other_catch_pays():
    model = alba({"behaviour.alpha": 0, "stocks.whiting.tac": 150, "regime.discards": "allowed"})
    assert days(model) == pytest.approx([20, 60, 60])
    assert model.table("stocks").set_index("stock")["discards"]["whiting"].iloc[0] == pytest.approx(30)


def test_the_marginal_vessel_fishes_part_of_the_year_at_the_price_that_leaves_it_nothing():
    model = alba({"behaviour.alpha": 0, "stocks.ling.tac": 35, "regime.trade": "open"})
    assert days(model) == pytest.approx(100 * HABIT)
    break_even = (HABIT @ (0.75 * REVENUE - COST) - 30000 / 100) / 0.35
    assert model.table("market")["lease_price"][0] == pytest.approx(break_even, rel=1e-4)


def test_vessels_go_by_last_years_catch_rates():
    """The stock has crashed, but the vessel finds out only by fishing it."""
    stocks = "stock,biomass,growth_rate,carrying_capacity,price ling,1000,0.5,150,4000 whiting,1000,0.5,150,1000"
    model = alba({"observed_years": 1}, stocks=stocks)
    assert model.table("stocks")["biomass"][2:].max() < 50
    assert list(model.table("vessels")["effort"]) == pytest.approx([100, 200, 0])


@pytest.mark.parametrize("system", ["revenue", "return"])
def test_accounts_follow_the_papers_definitions(system):
    overrides = {
        "behaviour.alpha": 0,
        "stocks.ling.tac": 35,
        "regime.trade": "open",
        "stocks.whiting.fixed_lease_price": 80,
    }
    model = alba(
        overrides | {"accounts.crew_system": system, "accounts.opportunity_wage": 30000, "accounts.days_per_fte": 250}
    )
    vessel, fishery, lease = (
        model.table("vessels").iloc[0],
        model.table("fishery").iloc[0],
        model.table("market")["lease_price"][0],
    )
    revenue, variable = 100 * HABIT @ REVENUE, 100 * HABIT @ COST
    wages = 0.25 * (revenue if system == "revenue" else revenue - variable)
    gos = revenue - wages - variable - 20000 - 35 * lease - 150 * 80
    assert vessel[["revenue", "wages", "gos", "nos"]].tolist() == pytest.approx(
        [revenue, wages, gos, gos - 10000], abs=0.01
    )
    assert vessel["profit"] == pytest.approx(gos - 10000 + 35 * lease)
    assert vessel["wage_per_fte"] == pytest.approx(wages / 1.2)
    assert fishery[["ner", "net_wages"]].tolist() == pytest.approx([gos - 10000, wages - 1.2 * 30000], abs=0.01)


def test_an_idle_vessel_may_be_spared_its_fixed_costs():
    idle = {"activity.*.*.variable_cost": 1e5}
    assert [
        alba(idle | {"accounts.idle_vessels_pay": pays}).table("vessels")["profit"][0] for pays in (True, False)
    ] == [-30000, 0]


FLEXIBLE = "stock,landings_of,flexibility ling,ling,-0.5 ling,whiting,-0.2"


def test_prices_respond_to_own_and_other_landings_and_the_indices_follow():
    model = alba({"behaviour.alpha": 0, "stocks.ling.tac": 35}, flexibilities=FLEXIBLE)
    base, landings = np.array([35, 150]), np.array([35, 270])
    price = np.array([4000 * 1.8**-0.2, 1000])
    assert model.table("stocks")["price"][:2].tolist() == pytest.approx(price)
    laspeyres, paasche = price @ base / ([4000, 1000] @ base), price @ landings / ([4000, 1000] @ landings)
    indices = model.table("fishery").iloc[0][["laspeyres", "paasche", "fisher"]].tolist()
    assert indices == pytest.approx([laspeyres, paasche, np.sqrt(laspeyres * paasche)])


def test_prices_stay_bounded_when_landings_fall_to_zero():
    model = alba({"stocks.*.tac": 0, "prices.bound": 4}, flexibilities=FLEXIBLE)
    assert model.table("stocks")["price"][0] == pytest.approx(4000 * 4**0.7)


def test_smoothing_slows_what_vessels_expect():
    model = alba({"behaviour.alpha": 0, "prices.smoothing": 0.6, "years": 2}, flexibilities=FLEXIBLE)
    paid = 2**-0.7
    assert model.fish_prices.expected[0] == pytest.approx(paid + 0.6**2 * (1 - paid))


def test_a_sector_gets_its_own_price():
    model = alba(
        {"behaviour.alpha": 0},
        vessels="vessel,sector,capacity Alba,hook,200",
        sector_prices="stock,sector,price ling,hook,5000",
    )
    assert model.table("vessels")["revenue"][0] == pytest.approx(70 * 5000 + 300 * 1000)


def test_one_quota_covers_the_landings_of_both_its_stocks():
    model = alba({"behaviour.alpha": 0, "stocks.*.quota": "mixed", "stocks.ling.tac": 85, "stocks.whiting.tac": 100})
    assert model.table("stocks")["landings"][:2].tolist() == pytest.approx([35, 150])
    assert model.table("vessels")["limited_by"][0] == "mixed"


def test_price_indices_follow_the_prices_that_sectors_are_paid():
    event = {"year": 2021, "set": {"sector_prices.ling.hook.price": 10_000}}
    tables = TABLES | {"vessels": "vessel,sector Alba,hook", "sector_prices": "stock,sector,price ling,hook,5000"}
    fishery = run(scenario({"behaviour": {"model": "metier"}, "events": [event]}, **tables)).table("fishery")
    assert fishery["laspeyres"].tolist() == pytest.approx([1, *[(350 + 150) / (175 + 150)] * 2])


class AsUsual(quotasim.Vessel):
    def choose_effort(self, lease_prices):
        return super().choose_effort(lease_prices)


@pytest.mark.parametrize("kind", [quotasim.Vessel, AsUsual])
def test_a_vessel_that_sits_out_after_a_choke_is_still_limited_by_it(kind):
    vessels = alba({"stocks.*.tac": 5, "behaviour.alpha": 0}, vessel_classes={"Alba": kind}).table("vessels")
    assert vessels["effort"][1] == 0 < vessels["effort"][0]
    assert set(vessels["limited_by"]) <= {"ling", "whiting"}


@pytest.mark.parametrize(("ling", "whiting", "choke"), [(3, 180, "ling"), (7, 90, "whiting"), (6.1, 213.7, "ling")])
def test_of_two_quotas_used_up_in_different_metiers_the_scarcer_is_the_choke(ling, whiting, choke):
    """With free quota, Alba would land 10 t of ling from the deep and 240 t of whiting inshore."""
    apart = {"catch_rates.Alba.offshore.*.catchability": 0, "activity.Alba.offshore.other_revenue": 5000}
    model = alba(apart | {"behaviour.alpha": 0, "stocks.ling.tac": ling, "stocks.whiting.tac": whiting})
    assert model.table("stocks")["landings"][:2].tolist() == pytest.approx([ling, whiting])
    assert model.table("vessels")["limited_by"][0] == choke


def test_luck_reaches_a_stock_with_no_quota_in_every_year():
    model = alba({"behaviour.alpha": 0, "stocks.whiting.catch_cv": 0.2, "years": 200})
    whiting = model.table("stocks").query("stock == 'whiting'")["landings"]
    assert (whiting.mean(), whiting.std()) == pytest.approx((300, 60), rel=0.15)
