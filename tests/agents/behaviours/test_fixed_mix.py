"""The vessels of ICES's scenarios, against sums by hand."""

import pytest
from fisheries import run, scenario

import quotasim

# Base-year days catch 30 t of cod and 100 t of hake, so the quotas last for 0.5 and 2 times those days.
TABLES = {
    "stocks": "stock,model,price,tac cod,static,1000,15 hake,static,1000,200 ling,static,1000,5",
    "vessels": "vessel Alba",
    "activity": "vessel,metier,effort,variable_cost Alba,net,40,1e6 Alba,trawl,60,0",
    "catch_rates": "vessel,metier,stock,landings Alba,trawl,cod,30 Alba,trawl,hake,20 Alba,net,hake,80",
}
SETTINGS = {"years": 1, "behaviour": {"model": "fixed_mix"}, "regime": {"trade": "none", "discards": "allowed"}}


@pytest.mark.parametrize("seasons", [1, 4])
@pytest.mark.parametrize(
    ("overrides", "multiple"),
    [
        ({}, 0.5),
        ({"behaviour.stop_at": "last"}, 2),
        ({"behaviour.stop_at": "never"}, 1),
        ({"behaviour.stop_quotas": "HAKE"}, 2),
        ({"behaviour.stop_quotas": "ling"}, 1),
        ({"behaviour.stop_at": "last", "vessels.Alba.capacity": 150}, 1.5),
        ({"behaviour.stop_at": "last", "stocks.hake.tac": 1e4}, 5),
        ({"behaviour.stop_at": "last", "regime.discards": "banned"}, 0.5),
    ],
)
def test_a_vessel_keeps_its_mix_until_its_quota_runs_out_whatever_it_costs(overrides, multiple, seasons):
    activity = run(scenario(SETTINGS | {"seasons": seasons}, overrides, **TABLES)).table("activity")
    assert activity.groupby("metier").effort.sum().tolist() == pytest.approx([40 * multiple, 60 * multiple])


def test_it_catches_its_quota_though_catch_rates_fall_with_effort():
    ages = [
        {"stock": "cod", "age": age, "numbers_thousands": 100, "natural_mortality": 0.2, "fishing_mortality": 0.5}
        | {"stock_weight_kg": 1, "maturity": 1}
        for age in (1, 2)
    ]
    tables = TABLES | {"stocks": "stock,model,price,tac,recruits_thousands cod,age,1000,140,100", "ages": ages}
    tables["catch_rates"] = "vessel,metier,stock,landings Alba,trawl,cod,60"
    assert run(scenario(SETTINGS, **tables)).table("stocks").catch[0] == pytest.approx(140, rel=3e-4)


def test_it_never_trades_and_loading_says_so():
    tables = TABLES | {"vessels": "vessel Alba Brisa", "activity": f"{TABLES['activity']} Brisa,net,10,0"}
    with pytest.warns(quotasim.InputWarning, match="never lease"):
        model = run(scenario(SETTINGS, **tables).override({"regime.trade": "open"}))
    assert model.table("trades").empty and model.table("market").cleared.all()
    assert model.table("vessels").effort.tolist() == pytest.approx([25, 10])
