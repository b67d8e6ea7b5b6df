"""Overrides apply together, and take values as R, NumPy and pandas give them."""

import itertools
import warnings

import numpy as np
import pandas as pd
import pytest
from fisheries import three_boats

import quotasim
from quotasim import InputError, InputWarning
from quotasim.scenarios.inputs.overrides import layered

MISSING = [None, float("nan"), np.float32("nan"), pd.NA, pd.NaT, np.ma.masked]


@pytest.fixture(scope="module")
def fishery():
    return three_boats()


@pytest.mark.parametrize(
    ("overrides", "table", "column", "expected"),
    [
        (
            ["catch_rates.Alba.trawl.cod.landings=25", "catch_rates.Alba.trawl.cod.catchability="],
            "catch_rates",
            "landings",
            [25, *[np.nan] * 4],
        ),
        (
            ["catch_rates.*.*.cod.landings=9", "catch_rates.Brisa.trawl.cod.catchability=1e-5"],
            "catch_rates",
            "landings",
            [9, *[np.nan] * 4],
        ),
        (["stocks.*.tac=", "stocks.cod.tac=7"], "stocks", "tac", [7, np.nan]),
        (
            ["vessels.*.fixed_cost=1", "vessels.trawl.fixed_cost=2", "vessels.Alba.fixed_cost=3"],
            "vessels",
            "fixed_cost",
            [3, 2, 1],
        ),
        (["vessels.seine.fixed_cost=1", "vessels.Calma.fixed_cost=2"], "vessels", "fixed_cost", [30000, 35000, 2]),
        (
            ["vessels.Alba.fleet=pots", "vessels.pots.fixed_cost=1", "vessels.trawl.fixed_cost=2"],
            "vessels",
            "fixed_cost",
            [1, 2, 20000],
        ),
        (
            [
                "catch_rates.Calma.seine.cod.catchability=1e-5",
                "catch_rates.calma.seine.COD.note=new",
                "catch_rates.*.*.cod.multiplier=2",
            ],
            "catch_rates",
            "multiplier",
            [2, np.nan, 2, np.nan, 2, np.nan],
        ),
    ],
)
def test_overrides_give_the_same_in_any_order(fishery, overrides, table, column, expected):
    for order in itertools.permutations(overrides):
        with warnings.catch_warnings(action="error" if list(order) == overrides else "ignore"):
            np.testing.assert_array_equal(fishery.override(order).tables[table][column], expected)


def test_overrides_that_cross_earn_a_warning_unless_a_third_settles_it(fishery):
    crossing = ["catch_rates.Alba.multiplier=0.2", "catch_rates.*.*.cod.multiplier=0.3"]
    with pytest.warns(InputWarning, match="neither is narrower, the later stands"):
        assert fishery.override(crossing).tables["catch_rates"]["multiplier"][0] == 0.3
    with warnings.catch_warnings(action="error"):
        settled = fishery.override([*crossing, "catch_rates.Alba.trawl.cod.multiplier=0.6"])
    assert settled.tables["catch_rates"]["multiplier"][:3].tolist() == [0.6, 0.2, 0.3]


def test_a_wildcard_that_leaves_an_earlier_override_standing_says_so(fishery):
    with pytest.warns(InputWarning, match="the narrower stocks.cod.tac stands"):
        fishery.override(["stocks.cod.tac=7", "stocks.*.tac="])


def test_a_later_layer_replaces_all_that_it_covers():
    earlier = {"stocks.cod.27.tac": 1, "stocks.cod.27.price": 2, "catch_rates.a.b.c.multiplier": 3, "years": 4}
    later = {"stocks.*.tac": 5, "catch_rates.A.multiplier": 6, "years": 7}
    assert layered(earlier, later) == {"stocks.cod.27.price": 2} | later


def test_vessels_with_no_fleet_named_are_addressed_by_the_one_that_results_show():
    vessels = "vessel,quadratic_cost Alba,20 Brisa,25 Calma,30"
    assert three_boats({"vessels.fleet.crew": 2}, vessels=vessels).tables["vessels"]["crew"].tolist() == [2, 2, 2]


@pytest.mark.parametrize("two", [2.0, np.float64(2), np.float32(2), np.int32(2), np.array(2.0)], ids=repr)
def test_a_whole_valued_number_serves_for_a_whole_one(fishery, two):
    changed = fishery.override({"years": two, "seed": two, "vessels.Alba.count": two, "vessels.Alba.fleet": two})
    results = quotasim.run(changed, replicates=two, seed=two, workers=two / 2, vary={"seasons": two}, tables="vessels")
    assert (results.replicates, results.seed, results.settings_of(*results.cases).seasons) == (2, 2, 2)
    last = results.read("vessels", year=2021.0, replicate=1.0)
    assert last["fleet"].tolist() == ["2", "2", "trawl", "seine"]


@pytest.mark.parametrize("value", [2.5, np.float64(2.5), True, np.True_, float("inf")], ids=repr)
def test_other_values_do_not(fishery, value):
    for attempt in (
        lambda: quotasim.run(fishery, replicates=value),
        lambda: fishery.override({"years": value}),
        lambda: fishery.override({"vessels.Alba.count": value}),
    ):
        with pytest.raises(InputError):
            attempt()


def test_an_events_year_may_be_a_whole_valued_float():
    assert list(three_boats(settings={"events": [{"year": 2021.0, "set": {"stocks.cod.tac": 9}}]}).stages) == [2021]


@pytest.mark.filterwarnings("ignore::quotasim.InputWarning")
@pytest.mark.parametrize("missing", MISSING, ids=repr)
def test_a_missing_value_is_an_empty_cell_or_the_default(missing):
    given = {"behaviour.discards_earn": True, "regime.trade": "none", "regime.over_quota_fee": 5, "years": 2}
    given |= {"name": "Mine", "stocks.cod.tac": 9, "stocks.cod.quota": "whitefish", "stocks.cod.discards": "allowed"}
    fishery, emptied = three_boats(given), dict.fromkeys(given, missing)
    results = quotasim.run(fishery, cases={"a": emptied}, vary={"stocks.haddock.tac": [missing]}, tables="stocks")
    for changed in (fishery.override(emptied), results.scenario_of(*results.cases)):
        settings, cod = changed.settings, changed.tables["stocks"].iloc[0].dropna()
        assert (settings.behaviour.discards_earn, settings.regime.trade, settings.years) == (False, "open", 10)
        assert (settings.regime.over_quota_fee, settings.name) == (None, "Unnamed fishery")
        assert not {"tac", "quota", "discards"} & set(cod.index)
    assert results.stocks["tac"].isna().all()


@pytest.mark.parametrize("missing", MISSING, ids=repr)
def test_a_missing_value_is_no_leave_to_overwrite(fishery, tmp_path, missing):
    quotasim.run(fishery, output=tmp_path, tables="fishery", seed=missing)
    with pytest.raises(InputError, match="already holds results"):
        quotasim.run(fishery, output=tmp_path, overwrite=missing)


def test_a_multiple_scales_each_cell_as_it_stands(fishery):
    keys = {"activity.trawl.*.variable_cost": "x1.5", "catch_rates.*.catchability": "x2"}
    tables = fishery.override(keys | {"catch_rates.Alba.multiplier": "x0.5"}).tables
    assert tables["activity"].variable_cost.tolist() == [600, 525, 150]
    assert tables["catch_rates"].catchability.tolist() == (2 * fishery.tables["catch_rates"].catchability).tolist()
    assert tables["catch_rates"].multiplier.dropna().tolist() == [0.5, 0.5]


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("vessels.*.capacity=x2", "is empty there"),
        ("stocks.cod.tac=x-1", "zero or more"),
        ("stocks.cod.tac=xx", "not a"),
    ],
)
def test_a_multiple_of_nothing_or_out_of_bounds_is_refused(fishery, override, message):
    with pytest.raises(InputError, match=message):
        fishery.override(override)
