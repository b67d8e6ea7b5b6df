import numpy as np
import pytest
from fisheries import run, scenario

import quotasim

RECURSIVE = {"behaviour": {"model": "recursive"}, "regime": {"trade": "none", "discards": "allowed"}}
TWO_METIERS = {
    "stocks": "stock,model,price,tac ling,static,1000,150",
    "vessels": "vessel,fixed_cost Alba,20000",
    "activity": "vessel,metier,variable_cost,effort Alba,line,100,100 Alba,trawl,100,100",
    "catch_rates": "vessel,metier,stock,catchability Alba,line,ling,1 Alba,trawl,ling,1",
    "holdings": "vessel,stock,metier,share Alba,ling,line,0.9 Alba,ling,trawl,0.1",
}


def two_metiers(overrides=None, **tables):
    return run(scenario(RECURSIVE, overrides, **(TWO_METIERS | tables)))


def days(model):
    return model.table("activity").groupby(["year", "metier"]).effort.sum().unstack()


@pytest.mark.parametrize("seed", range(40))
def test_effort_is_the_best_that_brute_force_finds(seed):
    random = np.random.default_rng(seed)
    price, rate = random.uniform(500, 3000, 3), random.uniform(0.1, 1, 3)
    tac, revenue = rate * random.uniform(70, 140, 3), price @ rate
    cost, other = random.uniform(0.05, 0.5) * revenue, random.uniform(0, 0.5) * revenue
    decline, quadratic = random.integers(2, size=2) * random.uniform(0, [other / 130, revenue / 400])
    fee, system = [None, 400.0][seed % 2], ["revenue", "return"][seed // 2 % 2]
    model = run(scenario(
        RECURSIVE, {"years": 1, "regime.over_quota_fee": fee, "accounts.crew_system": system},
        stocks=[{"stock": f"s{s}", "model": "static", "price": price[s], "tac": tac[s]} for s in range(3)],
        vessels=[{"vessel": "A", "fixed_cost": 6e3, "capital_cost": 4e3, "crew_share": 0.2, "marketing_share": 0.1,
                  "quadratic_cost": quadratic}],
        activity=[{"vessel": "A", "metier": "m", "effort": 100, "variable_cost": cost, "other_revenue": other,
                   "other_revenue_decline": decline}],
        catch_rates=[{"vessel": "A", "metier": "m", "stock": f"s{s}", "catchability": rate[s]} for s in range(3)],
    ))  # fmt: skip

    effort = np.linspace(80, 120, 40_001)
    keeps, bears = (0.7, 1.0) if system == "revenue" else (0.72, 0.8)
    over = np.maximum(np.outer(effort, rate) - tac, 0)
    profit = keeps * (effort * (revenue + other) - decline * effort**2) - over @ np.minimum(
        keeps * price, fee or np.inf
    )
    profit -= bears * (cost * effort + quadratic * effort**2 / 2) + 1e4 * effort / 100
    vessel = model.table("vessels").iloc[0]
    assert vessel.effort == pytest.approx(effort[profit.argmax()], abs=2e-3)
    assert vessel.profit == pytest.approx(profit.max(), abs=2e-3 * revenue)
    assert vessel.boats == pytest.approx(vessel.effort / 100)


@pytest.mark.parametrize("change", [0.2, 0.05])
def test_effort_moves_by_at_most_the_stated_share(change):
    overrides = {"stocks.ling.tac": None, "activity.Alba.trawl.variable_cost": 901, "behaviour.effort_change": change}
    effort = days(two_metiers(overrides))  # The trawl covers its variable costs, but not its boats'.
    assert effort.line.to_numpy() == pytest.approx(100 * (1 + change) ** np.arange(1, 4))
    assert effort.trawl.to_numpy() == pytest.approx(100 * (1 - change) ** np.arange(1, 4))


@pytest.mark.parametrize("seasons", [1, 4])
def test_one_metier_discards_while_another_leaves_quota_uncaught(seasons):
    model = two_metiers({"seasons": seasons})
    assert days(model).iloc[0].tolist() == pytest.approx([120, 80])
    catch = model.table("catches").iloc[0]
    assert (catch.landings, catch.discards) == pytest.approx((120 + 15, 80 - 15))


def test_quota_follows_last_years_catch_discards_included():
    holdings = "vessel,stock,share Alba,ling,0.9 Brisa,ling,0.1"
    tables = {name: TWO_METIERS[name].replace("Alba,trawl", "Brisa,trawl") for name in ("activity", "catch_rates")}
    tables |= {"vessels": "vessel Alba Brisa", "holdings": holdings}

    def table(allocation, column):
        model = two_metiers({"regime.allocation": allocation, "activity.Brisa.trawl.variable_cost": 1100}, **tables)
        return model.table("catches").pivot(index="year", columns="vessel", values=column).to_numpy()

    before = np.vstack([[100, 100], table("last_catch", "catch")[:-1]])
    assert table("last_catch", "allocated") == pytest.approx(150 * before / before.sum(axis=1, keepdims=True))
    assert table("holdings", "allocated") == pytest.approx(np.tile([135, 15], (3, 1)))


def test_a_ban_stops_a_metier_below_its_lower_bound():
    model = two_metiers({"regime.discards": "banned"})
    assert days(model).iloc[0].tolist() == pytest.approx([120, 15])
    assert model.table("catches").discards.sum() == pytest.approx(0, abs=1e-9)


def test_a_metier_reopens_after_a_closure():
    settings = RECURSIVE | {"events": [{"year": 2021, "set": {"stocks.ling.tac": 1000}}]}
    model = run(scenario(settings, {"regime.discards": "banned", "stocks.ling.tac": 0}, **TWO_METIERS))
    assert model.table("vessels").effort.tolist() == pytest.approx([0, 40, 48])


def test_a_vessel_with_no_base_year_effort_stays_in_port():
    vessels = two_metiers({"activity.Alba.effort": 0, "regime.trade": "open"}).table("vessels")
    assert (vessels[["effort", "boats", "profit"]] == 0).all(axis=None)


def test_leased_quota_costs_what_the_marginal_metier_earns_from_it():
    overrides = {"regime.trade": "open", "regime.discards": "banned", "stocks.ling.tac": 210, "years": 1}
    model = two_metiers(overrides | {"activity.Alba.trawl.variable_cost": 500})
    assert days(model).iloc[0].tolist() == pytest.approx([120, 90], rel=1e-5)
    assert model.table("market").lease_price[0] == pytest.approx(1000 - 500 - 100, abs=1.2)


def test_sixteen_markets_clear_with_recursive_vessels():
    model = run(quotasim.load("sessf", {"behaviour.model": "recursive", "management.stocks": "all"}))
    assert model.table("market").cleared.all()
