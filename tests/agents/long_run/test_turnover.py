"""Exit and entry, against the closed form for like `quadratic` vessels."""

import math
import warnings

import numpy as np
import pytest
from fisheries import run, scenario

import quotasim

PRICE, CATCH, C1, C2, FIXED, TAC = 2000.0, 1.5, 400.0, 10.0, 50_000.0, 3060.0
DAYS = math.sqrt(2 * FIXED / C2)
VESSELS = TAC / (CATCH * DAYS)  # 20.4
LEASE_PRICE = PRICE - (C1 + C2 * DAYS) / CATCH


def like_vessels(count, overrides=None, tac=TAC):
    return scenario(
        {"years": 45, "fleet": {"exit_years": 2, "entry_years": 2}},
        overrides,
        stocks=f"stock,model,price,tac cod,static,{PRICE},{tac}",
        vessels=f"vessel,count,fixed_cost,quadratic_cost boat,{count},{FIXED},{C2}",
        activity=f"vessel,metier,variable_cost boat,trawl,{C1}",
        catch_rates=f"vessel,metier,stock,catchability boat,trawl,cod,{CATCH}",
    )


def fleet_sizes(model):
    vessels = model.table("vessels").query("limited_by != 'having left'")
    return vessels.groupby("year").size().to_numpy()


@pytest.mark.parametrize("overrides", [{}, {"accounts.idle_vessels_pay": False}, {"fleet.pace": 1}], ids=str)
@pytest.mark.parametrize("count", [3, 19, 21, 90])
def test_like_vessels_settle_within_one_of_the_closed_form_without_cycling(count, overrides):
    model = run(like_vessels(count, overrides))
    sizes = fleet_sizes(model)
    assert (sizes[-8:] == math.floor(VESSELS)).all()
    assert (np.diff(sizes) * np.sign(VESSELS - count) >= 0).all()
    assert len(model.table("register")) == count + abs(count - math.floor(VESSELS))


def test_a_fleet_that_fits_the_tac_settles_at_the_closed_forms_days_and_lease_price():
    model = run(like_vessels(60, tac=20 * CATCH * DAYS))
    assert fleet_sizes(model)[-1] == 20
    assert model.table("market")["lease_price"].iloc[-1] == pytest.approx(LEASE_PRICE, rel=1e-5)
    assert model.table("vessels")["effort"].iloc[-1] == pytest.approx(DAYS, rel=1e-5)


def test_without_trade_vessels_stay_while_their_own_quota_pays_their_costs():
    margin = PRICE * CATCH - C1
    least_days = (margin - math.sqrt(margin**2 - 2 * C2 * FIXED)) / C2
    model = run(like_vessels(160, {"regime.trade": "none"}))
    assert 0 <= TAC / (CATCH * least_days) - fleet_sizes(model)[-1] < 1
    assert model.table("catches").groupby("year")["allocated"].sum().to_numpy() == pytest.approx(TAC)
    assert set(model.table("register")["change"]) == {"present", "left"}


def test_the_worst_leave_first_after_their_years_of_loss_and_no_faster_than_the_pace():
    costs = [1e6 * (1 + (7 * i) % 20) for i in range(20)]
    fishery = scenario(
        {"years": 5, "fleet": {"exit_years": 3, "pace": 0.2}},
        stocks="stock,model,price cod,static,2000",
        vessels=[{"vessel": f"boat{i}", "fixed_cost": cost, "quadratic_cost": 10} for i, cost in enumerate(costs)],
        activity=[{"vessel": f"boat{i}", "metier": "trawl"} for i in range(20)],
        catch_rates=[{"vessel": f"boat{i}", "metier": "trawl", "stock": "cod", "catchability": 1} for i in range(20)],
    )
    left = run(fishery).table("register").query("change == 'left'")
    assert list(left["year"]) == [2023] * 4 + [2024] * 3
    assert list(left["vessel"]) == [f"boat{i}" for i in np.argsort(costs)[::-1][:7]]
    assert left["cover"].iloc[0] == pytest.approx(2000**2 / 20 / 2e7)


def test_a_lessor_pays_no_fixed_costs_and_its_leases_count_as_owners_profit():
    model = run(like_vessels(40, {"years": 6}))
    lessors = model.table("vessels").query("limited_by == 'having left'")
    price = model.table("market").set_index("year")["lease_price"]
    assert len(lessors) and not lessors[["effort", "fixed_costs", "wages"]].any(axis=None)
    assert lessors["profit"].to_numpy() == pytest.approx(lessors["year"].map(price).to_numpy() * TAC / 40, rel=1e-4)
    fishery, fishing = model.table("fishery").iloc[-1], fleet_sizes(model)[-1]
    days = TAC / CATCH / fishing
    assert fishery["investor_income"] == 0
    assert fishery["profit"] == pytest.approx(PRICE * TAC - fishing * (C1 * days + C2 * days**2 / 2 + FIXED), rel=1e-5)


def test_with_sales_lessors_sell_out_to_those_who_stay():
    model = run(like_vessels(40, {"regime.share_sales": True}))
    last = model.table("catches").query("year == year.max()")
    assert last["allocated"].nlargest(20).to_numpy() == pytest.approx(TAC / 20, rel=1e-4)


def test_no_newcomer_enters_beyond_the_licences():
    assert fleet_sizes(run(like_vessels(5, {"fleet.licences": 9, "fleet.pace": 1}))).max() == 9


def test_open_entry_to_a_stock_that_cannot_be_depleted_earns_a_warning():
    bounded = like_vessels(3)
    with pytest.warns(quotasim.InputWarning, match="100% of its revenue from static stocks with no TAC"):
        boundless = bounded.override({"stocks.cod.tac": None})
    assert fleet_sizes(run(boundless))[-1] > 4 * VESSELS
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        bounded.override({"years": 9})
        bounded.override({"stocks.cod.tac": None, "fleet.licences": 9})


@pytest.mark.parametrize("trade", ["none", "open"])
def test_a_fleet_that_dies_out_still_gives_a_comparison(trade):
    fishery = like_vessels(3, {"vessels.boat.fixed_cost": 1e7, "years": 8, "regime.share_sales": True})
    comparison = quotasim.compare(fishery, trade=[trade], discards=["banned"])
    years = comparison.results.fishery
    assert list(years["active_vessels"]) == [3, 3, 2, 1, 0, 0, 0, 0] and years["profit"].iloc[-1] == 0
    assert comparison.totals["active_vessels"].item() == 0
    assert comparison._repr_html_() and not (comparison.results.trades["year"] > 2023).any()
