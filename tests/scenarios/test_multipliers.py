"""Multipliers of costs, prices and TACs are changes from the base year."""

import pandas as pd
import pytest
from fisheries import write

import quotasim

TABLES = {
    "stocks": [
        {"stock": "cod", "price": 3000, "biomass": 2500, "growth_rate": 0.2, "carrying_capacity": 10000},
        {"stock": "skate", "price": 500, "model": "static"},
    ],
    "vessels": [{"vessel": "Alba", "quadratic_cost": 2}],
    "activity": [
        {"vessel": "Alba", "metier": "north", "variable_cost": 400, "effort": 60}
        | {"other_revenue": 100, "other_revenue_decline": 0.5}
    ],
    "catch_rates": [
        {"vessel": "Alba", "metier": "north", "stock": "cod", "catchability": 2e-4},
        {"vessel": "Alba", "metier": "north", "stock": "skate", "catchability": 0.2},
    ],
}
SPELT_OUT = {
    "accounts.variable_cost_multiplier": {"activity.*.variable_cost": 600, "vessels.*.quadratic_cost": 3},
    "stocks.cod.price_multiplier": {"stocks.cod.price": 4500},
    "prices.multiplier": {"stocks.cod.price": 4500, "stocks.skate.price": 750}
    | {"activity.*.other_revenue": 150, "activity.*.other_revenue_decline": 0.75},
}


def fishery(folder, *events):
    settings = {"start_year": 1, "years": 3, "behaviour": {"model": "calibrated"}, "events": list(events)}
    folder.mkdir(exist_ok=True)
    return quotasim.load(write(folder, settings, **TABLES))


@pytest.mark.parametrize("key", SPELT_OUT)
def test_a_multiplier_moves_calibrated_vessels_as_an_event_in_the_first_year_does(key, tmp_path):
    multiplied = quotasim.run(fishery(tmp_path / "plain").override({key: 1.5}))
    dated = quotasim.run(fishery(tmp_path / "dated", {"year": 1, "set": SPELT_OUT[key]}))
    for table in ("vessels", "stocks", "fishery"):
        pd.testing.assert_frame_equal(multiplied.read(table), dated.read(table))
    days = multiplied.vessels["effort"][0]
    assert days < 59 if "cost" in key else days > 61


@pytest.mark.parametrize("key", SPELT_OUT)
def test_the_response_to_a_multiplier_is_not_taken_for_drift(key, tmp_path):
    drift = quotasim.compare(fishery(tmp_path).override({key: 1.5}), trade=["open"], discards=["banned"]).drift
    assert drift.days == pytest.approx(1)


@pytest.mark.parametrize("rule", [{"stocks.cod.tac": 20}, {"stocks.cod.target_f": 0.01}])
def test_a_tac_multiplier_scales_a_stated_tac_and_a_rules_advice(rule, tmp_path):
    scenario = fishery(tmp_path).override(rule)
    full, cut = (
        quotasim.run(scenario.override({"stocks.cod.tac_multiplier": multiplier})).read("stocks", stock="cod")
        for multiplier in (1, 0.5)
    )
    share = "tac" if "stocks.cod.tac" in rule else "tac / biomass"
    assert list(cut.eval(share)) == pytest.approx(list(0.5 * full.eval(share)))
    assert (cut["landings"] <= cut["tac"] * (1 + 1e-6)).all()
