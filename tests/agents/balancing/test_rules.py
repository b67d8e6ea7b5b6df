"""Each balancing rule in closed form."""

import numpy as np
import pytest
from fisheries import run, scenario
from scipy.stats import norm

import quotasim
from quotasim.agents.balancing.balances import Balances

# A day lands 1 t of cod at 3,000 and 1 t of hake at 2,000 and costs 1,000. With free quota, 4,000 / 20 = 200 days pay.
TABLES = {
    "stocks": "stock,model,price,tac,base_lease_price cod,static,3000,100,1050 hake,static,2000,400,0",
    "vessels": "vessel,quadratic_cost Alba,20",
    "activity": "vessel,metier,variable_cost,effort Alba,trawl,1000,100",
    "catch_rates": "vessel,metier,stock,catchability Alba,trawl,cod,1 Alba,trawl,hake,1",
}
# Brisa is Alba's twin, but holds none of the cod.
TWINS = {name: f"{text} {text.partition(' ')[2].replace('Alba', 'Brisa')}" for name, text in TABLES.items()}
TWINS |= {"stocks": TABLES["stocks"], "holdings": "vessel,stock,share Alba,cod,1"}
each_trade = pytest.mark.parametrize("trade", ["none", "open"])


def fishery(overrides=None, events=(), **tables):
    return scenario({"years": 1, "events": list(events)}, overrides, **(TABLES | tables))


def cod(model):
    return model.table("cover").query("stock == 'cod'")


def close(values):
    return pytest.approx(values, rel=2e-3, abs=1e-6)


@each_trade
def test_a_vessel_banks_until_a_tonne_is_worth_next_years_price_discounted(trade):
    """The last day earns 4,000 - 20 days, so at 1,050 / 1.05 it fishes 150."""
    overrides = {"regime.trade": trade, "regime.carry_over": 0.1, "stocks.cod.tac": 160, "years": 2}
    model = run(fishery(overrides))
    assert model.table("vessels")["effort"][0] == close(150)
    assert cod(model)["banked"].iloc[0] == cod(model)["carried_in"].iloc[1] == pytest.approx(10, abs=0.03)
    assert cod(run(fishery(overrides | {"stocks.cod.tac": 300})))[["catch", "banked"]].iloc[0].tolist() == close(
        [200, 30]
    )


def test_banked_quota_lasts_one_year():
    events = [{"year": 2021, "set": {"stocks.cod.tac": 0, "activity.Alba.trawl.variable_cost": 1e5}}]
    rows = cod(run(fishery({"regime.carry_over": 0.1, "stocks.cod.tac": 300, "years": 2}, events)))
    assert rows[["carried_in", "banked", "lapsed"]].iloc[1].tolist() == close([30, 0, 30])


@each_trade
@pytest.mark.parametrize(("penalty", "days"), [(1, 120), (1.8, 110), (2.5, 100)])
def test_a_vessel_borrows_while_a_tonne_is_worth_more_than_it_must_repay(trade, penalty, days):
    overrides = {"regime.trade": trade, "regime.borrowing": 0.2, "regime.borrowing_penalty": penalty, "years": 2}
    rows = cod(run(fishery(overrides)))
    assert rows["catch"].iloc[0] == close(days)
    assert rows["repaid"].iloc[1] == rows["owed"].iloc[0] == pytest.approx(penalty * (rows["catch"].iloc[0] - 100))


def test_a_debt_that_next_years_quota_cannot_pay_stays_owed():
    events = [{"year": 2021, "set": {"stocks.cod.tac": 5}}, {"year": 2022, "set": {"stocks.cod.tac": 300}}]
    rows = cod(run(fishery({"stocks.cod.borrowing": 0.2, "regime.trade": "none", "years": 3}, events)))
    assert rows["repaid"].tolist() == close([0, 5, 15 + rows["by_borrowing"].iloc[1]])


@each_trade
@pytest.mark.parametrize(
    ("overrides", "taken", "given"),
    [
        ({}, 0.06 * 1_100_000 / 3000, 0.06 * 1_100_000 / 2000),
        ({"stocks.cod.transformation_cap": 0.03}, 11, 16.5),
        ({"stocks.cod.transformation_cap": 0}, 0, 0),
        ({"stocks.cod.exchange_rate": 1, "stocks.hake.exchange_rate": 1}, 30, 30),
        ({"stocks.hake.tac": 115}, 6, 9),
    ],
)
def test_spare_quota_is_turned_into_the_choke_at_the_exchange_rates(trade, overrides, taken, given):
    model = run(fishery(overrides | {"regime.trade": trade, "regime.transformation": 0.06}))
    rows = model.table("cover").set_index("stock")
    assert [rows["by_transformation"]["cod"], rows["transformed_out"]["hake"]] == close([taken, given])
    assert model.table("vessels")["effort"][0] == close(100 + taken)


@each_trade
@pytest.mark.parametrize(("tac", "days", "discarded"), [(19, 20, 1), (49, 50, 1), (100, 100, 0)])
def test_a_de_minimis_is_discarded_only_where_quota_is_worth_more_than_the_fish(trade, tac, days, discarded):
    model = run(fishery({"regime.trade": trade, "regime.de_minimis": 0.05, "stocks.cod.tac": tac}))
    assert model.table("vessels")["effort"][0] == close(days)
    stock = model.table("stocks").iloc[0]
    assert [stock["landings"], stock["discards"]] == pytest.approx([tac, discarded], abs=0.08)


@each_trade
@pytest.mark.parametrize(("fee", "days", "fees"), [(1800, 110, 18_000), (1000, 120, 20_000), (400, 140, 24_000)])
def test_a_vessel_climbs_the_fees_steps_while_they_pay(trade, fee, days, fees):
    ramp = {"regime.over_quota_fee": fee, "regime.fee_ramp": "[[0.2, 2], [0.4, 4]]"}
    assert run(fishery(ramp | {"regime.trade": trade})).table("vessels").loc[0, ["effort", "fees"]].tolist() == close(
        [days, fees]
    )


def test_a_transaction_cost_drives_a_wedge_between_buyer_and_seller_and_nobody_gets_it():
    """4,000 - 20 e = p for Alba and 1.1 p for Brisa, with 100 days between them."""
    model, price = run(fishery({"market.transaction_cost": 0.1}, **TWINS)), 6000 / 2.1
    vessels, bought = model.table("vessels"), (4000 - 1.1 * price) / 20
    assert model.table("market")["lease_price"][0] == pytest.approx(price)
    assert vessels["effort"].tolist() == pytest.approx([100 - bought, bought])
    assert vessels["transaction_costs"].tolist() == pytest.approx([0, 0.1 * price * bought])
    assert vessels["profit"].sum() == pytest.approx(
        (4000 - 10 * vessels["effort"]) @ vessels["effort"] - 0.1 * price * bought
    )


def test_a_use_cap_stops_the_buyer_and_leaves_the_seller_to_set_the_price():
    model = run(fishery({"stocks.cod.use_cap": 0.3}, **TWINS))
    assert model.table("vessels")["effort"].tolist() == pytest.approx([70, 30])
    assert model.table("market")["lease_price"][0] == pytest.approx(4000 - 20 * 70)
    assert model.table("catches").query("stock == 'cod'")["shadow_price"].tolist() == pytest.approx([2600, 3400])


def test_a_vessel_outside_the_market_fishes_as_if_there_were_none():
    model = run(fishery({"vessels.Alba.trades": False}, **TWINS))
    assert (
        model.table("vessels")["effort"].tolist() == pytest.approx([100, 0], abs=1e-5) and model.table("trades").empty
    )


@pytest.mark.parametrize("behaviour", ["quadratic", "metier", "dynamic", "recursive", "calibrated"])
def test_a_vessel_outside_quota_holds_none_and_fishes_as_if_there_were_none(behaviour):
    settings = {"behaviour.model": behaviour, "stocks.cod.tac": 50, "stocks.cod.base_lease_price": 0}
    settings |= {"regime.trade": "none"}
    tables = TWINS | {"holdings": ""}
    free = run(fishery(settings | {"stocks.*.tac": None, "stocks.cod.tac": None}, **tables)).table("vessels")["effort"][
        1
    ]
    model = run(fishery(settings | {"vessels.Brisa.under_quota": False}, **tables))
    assert model.table("vessels")["effort"].tolist() == pytest.approx([50, free], rel=1e-5)
    assert model.table("catches").query("stock == 'cod'")["allocated"].tolist() == [50, 0]


@pytest.mark.parametrize("cv", [0.3, 0.68])
def test_like_vessels_price_quota_by_the_chance_of_running_out(cv):
    settings = {"behaviour.model": "calibrated", "behaviour.responsiveness": 1e-5, "regime.discards": "allowed"}
    settings |= {"stocks.cod.catch_cv": cv, "vessels.Alba.count": 20, "stocks.hake.tac": None}
    uptakes = np.array([0.4, 0.6, 0.75, 0.9, 1.0, 1.2, 3.0, 6.0])
    prices = [run(fishery(settings | {"stocks.cod.tac": 2000 / u})).table("market")["lease_price"][0] for u in uptakes]
    assert np.array(prices) / 3000 == pytest.approx(norm.sf((1 / uptakes - 1) / cv), abs=2e-4)


def test_a_vessel_with_none_of_a_quota_values_it_at_what_its_first_day_would_earn():
    """Any higher price would keep it in port too. It comes to this from last year's, which was higher."""
    events = [{"year": 2021, "set": {"stocks.cod.tac": 0, "stocks.hake.price": 500}}]
    rules = {"regime.trade": "none", "regime.carry_over": 0.1, "stocks.cod.tac": 10, "years": 2}
    prices = run(fishery(rules, events)).table("catches").query("stock == 'cod'")["shadow_price"]
    assert prices.tolist() == close([4000 - 20 * 10, 2500])


def test_a_vessel_with_no_quota_that_discarding_would_not_pay_is_not_counted_as_fishing():
    rules = {"regime.trade": "none", "regime.discards": "allowed", "regime.carry_over": 0.1, "stocks.hake.price": 500}
    vessels = run(fishery(rules, **TWINS)).table("vessels").set_index("vessel")
    assert vessels.loc["Brisa", ["effort", "boats"]].tolist() == [0, 0] and vessels.loc["Alba", "boats"] == 1


def test_a_vessel_that_goes_by_last_years_catch_rates_is_not_kept_in_port_by_a_growing_stock():
    """It would discard the extra cod, but hake alone earns it 1,200 a day for a cost of 800."""
    rules = {"regime.trade": "none", "regime.discards": "allowed", "regime.carry_over": 0.1}
    growing = fishery(
        rules | {"years": 3, "behaviour.model": "metier"},
        stocks="stock,model,biomass,growth_rate,carrying_capacity,price,tac "
        "cod,fox,5000,0.3,20000,3000,20 hake,static,5000,,,2000,1000",
        vessels="vessel,capacity Alba,150",
        activity="vessel,metier,variable_cost,effort Alba,trawl,800,150",
        catch_rates="vessel,metier,stock,catchability Alba,trawl,cod,0.0002 Alba,trawl,hake,0.00012",
    )
    assert run(growing).table("vessels")["effort"].tolist() == close([150] * 3)


@each_trade
def test_a_rule_brings_out_no_vessel_that_would_stay_in_port_with_quota_to_spare(trade):
    """B.14 weighs its rising costs over all its capacity, and so keeps it in."""
    settings = {"regime.trade": trade, "behaviour.model": "metier", "accounts.idle_vessels_pay": False}
    idle = fishery(
        settings,
        stocks="stock,model,price,tac cod,static,3000,5000",
        vessels="vessel,fixed_cost,quadratic_cost,capacity,alpha Alba,20000,30,290,1",
        activity="vessel,metier,variable_cost,effort Alba,north,400,50 Alba,south,1000,50",
        catch_rates="vessel,metier,stock,catchability Alba,north,cod,1.5 Alba,south,cod,0.1",
    )
    for case in (idle, idle.override({"regime.carry_over": 0.1})):
        assert run(case).table("vessels")["effort"].item() == 0


def test_a_vessel_on_the_margin_of_sailing_sets_the_price_however_small_its_fixed_costs():
    """Brisa earns (4,000 - p)^2 / 2 c2 in as many days as she likes, and needs 100. That is a very narrow cliff."""
    rules = {"regime.carry_over": 0.01, "accounts.idle_vessels_pay": False, "stocks.hake.tac": None}
    rules |= {"vessels.Brisa.quadratic_cost": 1e-4, "vessels.Brisa.fixed_cost": 100}
    market = run(fishery(rules, **TWINS)).table("market")
    assert market["cleared"].item() and 4000 - market["lease_price"].item() == close((2 * 1e-4 * 100) ** 0.5)


def test_a_vessel_in_port_keeps_no_quota_back_for_a_transformation_that_would_cover_no_catch():
    """Hake is cheap, and cod dear now and next year. But Alba can bank only cod that she holds, so she sells all."""
    rules = {"regime.carry_over": 0.1, "regime.transformation": 0.05, "stocks.hake.tac": 40}
    tables = {
        "vessels": "vessel,quadratic_cost Alba,20 Brisa,20 Calma,20",
        "activity": "vessel,metier,variable_cost Alba,trawl,1e5 Brisa,trawl,0 Calma,net,1000",
        "catch_rates": "vessel,metier,stock,catchability Alba,trawl,cod,1 Brisa,trawl,cod,1 Calma,net,hake,1",
        "holdings": "vessel,stock,share Alba,cod,1 Alba,hake,1",
    }
    model = run(fishery(rules | {"stocks.cod.base_lease_price": 840}, **tables))
    assert model.table("market")["lease_price"].tolist() == close([3000 - 20 * 100, 1000 - 20 * 40])
    assert model.table("cover").query("vessel == 'Alba'")["lapsed"].tolist() == close([0, 0])


@pytest.mark.parametrize("rule", [{"regime.carry_over": 0.3}, {"vessels.Alba.trades": False}], ids=str)
def test_a_lessor_banks_nothing_and_leases_out_all_its_quota(rule):
    """Brisa alone then fishes Alba's 100 t of cod, and her last day earns 4,000 - 20 x 100."""
    leaving = {"fleet.exit_years": 1, "vessels.Alba.fixed_cost": 1e7, "years": 2}
    market = run(fishery(leaving | rule, **TWINS)).table("market").query("stock == 'cod' and year == 2021")
    assert market["cleared"].item() and market["lease_price"].item() == close(2000)


def test_a_vessel_that_no_price_would_stop_values_quota_at_the_last_rung():
    class Stubborn(quotasim.Vessel):
        def choose_effort(self, lease_prices):
            return 150

    model = run(fishery({"regime.trade": "none", "regime.borrowing": 0.1}), vessel_classes={"Alba": Stubborn})
    assert model.vessels["Alba"].shadow_prices["cod"] == close(1000)
    assert cod(model)[["catch", "by_borrowing"]].iloc[0].tolist() == close([110, 10])


@each_trade
def test_quota_for_a_worthless_fish_is_worth_nothing_and_the_rest_is_discarded(trade):
    rules = {"regime.trade": trade, "regime.discards": "allowed", "stocks.cod.price": 0, "stocks.cod.tac": 10}
    model = run(fishery(rules | {"regime.transformation": 0.1, "stocks.cod.base_lease_price": 0}))
    assert cod(model)[["catch", "discarded"]].iloc[0].tolist() == close([50, 40])
    assert model.table("market")["cleared"].all() and model.vessels["Alba"].shadow_prices["cod"] < 0.01


@each_trade
def test_a_users_vessel_plans_with_the_rules_as_a_built_in_one_does(trade):
    class Linear(quotasim.Vessel):
        def choose_effort(self, lease_prices):
            return max(self.margins(lease_prices)["trawl"] / 20, 0)

    rules = {"regime.borrowing": 0.1, "regime.transformation": 0.02, "regime.trade": trade, "years": 2}
    own, built_in = (run(fishery(rules, **TWINS), vessel_classes=classes) for classes in ({"Alba": Linear}, {}))
    assert own.table("vessels")["effort"].tolist() == pytest.approx(
        built_in.table("vessels")["effort"].tolist(), rel=1e-5
    )
    assert cod(own)["by_borrowing"].iloc[0] == close(10)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"regime.carry_over": 1.5}, "regime.carry_over is 1.5"),
        ({"stocks.cod.de_minimis": -0.1}, "de_minimis"),
        ({"regime.fee_ramp": [[0.2, 2], [0.4, 1.5]]}, "should rise"),
        ({"regime.fee_ramp": "0.2, 2, 0.4"}, "should be pairs"),
        ({"behaviour.model": "dynamic", "regime.de_minimis": 0.05}, "`dynamic` vessels cannot plan with de_minimis"),
        ({"regime.closed": "trwal"}, 'Did you mean "trawl"'),
    ],
)
def test_a_rule_with_no_meaning_is_refused(overrides, message):
    with pytest.raises(quotasim.InputError, match=message):
        fishery(overrides)


def test_a_rule_on_a_stock_with_no_quota_earns_a_warning():
    with pytest.warns(quotasim.InputWarning, match="carry_over.*no TAC for the stock"):
        fishery({"stocks.hake.tac": None}).override({"stocks.hake.carry_over": 0.1})


def test_a_choked_vessel_lands_all_its_quota_while_an_exempt_one_thins_the_stock():
    settings = {"years": 1, "regime.trade": "none", "behaviour.as_published": True, "vessels.Brisa.under_quota": False}
    tables = {
        "stocks": "stock,model,price,tac,recruits_thousands cod,age,3000,50,1000",
        "ages": """stock,age,numbers_thousands,natural_mortality,fishing_mortality,stock_weight_kg,maturity
            cod,1,1000,0.2,0.3,1,1 cod,2,1000,0.2,0.3,2,1""",
        "catch_rates": "vessel,metier,stock,catchability Alba,trawl,cod,0.002 Brisa,trawl,cod,0.002",
        "holdings": "",
    }
    landings = run(fishery(settings, **(TWINS | tables))).table("catches")["landings"]
    assert landings[1] > 500
    assert landings[0] == pytest.approx(50, rel=1e-9)


def test_banked_quota_is_granted_once_when_banking_ends_and_the_fleet_then_changes():
    settings = {"years": 4, "regime.carry_over": 0.1, "stocks.cod.tac": 1000}
    events = [{"year": 2021, "set": {"regime.carry_over": 0, "stocks.cod.tac": 50}}]
    model = quotasim.FisheryModel(fishery(settings, events, **(TWINS | {"holdings": ""})))
    model.step()
    model.step()
    model.vessels["Brisa"].remove()
    model.run_model()
    landings = model.table("stocks").query("stock == 'cod'")["landings"].tolist()
    assert landings[1:] == pytest.approx([150, 50, 50], rel=1e-4)


def test_an_event_that_moves_the_quota_to_catch_leaves_the_calibration_alone():
    """Quota is free in these years, so what it is counted in can change nothing."""
    tables = {
        "stocks": "stock,model,price,tac,base_lease_price,discard_rate,recruits_thousands cod,age,3e3,1e3,500,0.2,1e3",
        "ages": """stock,age,numbers_thousands,natural_mortality,fishing_mortality,stock_weight_kg,maturity
            cod,1,1000,0.2,0.3,1,1 cod,2,1000,0.2,0.3,2,1""",
        "catch_rates": "vessel,metier,stock,catchability Alba,trawl,cod,0.0005",
    }
    settings = {"years": 2, "behaviour.model": "calibrated", "vessels.Alba.capacity": 365}
    events = [{"year": 2021, "set": {"regime.quota_basis": "catch"}}]
    days, unchanged = (run(fishery(settings, each, **tables)).table("vessels")["effort"] for each in (events, ()))
    assert 100 < unchanged[1] < 365
    assert days[1] == pytest.approx(unchanged[1])


def test_luck_ends_when_an_event_takes_a_stocks_cv_away():
    settings = {"years": 3, "behaviour.model": "metier", "stocks.*.catch_cv": 0.3}
    settings |= {"stocks.cod.tac": None, "stocks.hake.tac": None}
    model = run(fishery(settings, [{"year": 2021, "set": {"stocks.cod.catch_cv": 0}}]))
    a_day = model.table("catches").query("stock == 'cod'")["landings"].to_numpy() / model.table("vessels")["effort"]
    assert abs(a_day[0] - 1) > 1e-3
    assert a_day[1:].tolist() == pytest.approx([1, 1])


def test_a_newcomer_expects_the_price_that_those_still_fishing_do():
    balances = Balances(1)
    balances.add_entrants(np.array([True, True]))
    balances.expected_price[:, 0] = 1000, 0
    balances.add_entrants(np.array([True, False, True]))
    assert balances.expected_price[2, 0] == 1000
