"""Properties of random fisheries, for every behaviour and regime."""

import numpy as np
import pandas as pd
import pytest
from fisheries import BEHAVIOURS, random_fishery, run, scenario

from quotasim.scenarios.recording.columns import TABLES

TRADES, DISCARDS = ("none", "within_fleet", "open"), ("allowed", "banned")
MAY_BE_EMPTY = {("stocks", "tac"), ("catches", "allocated"), ("catches", "shadow_price"), ("market", "cap")}


def assert_close(left, right, scale=1.0):
    np.testing.assert_allclose(np.asarray(left, float), np.asarray(right, float), rtol=1e-9, atol=1e-8 * scale)


def check_numbers(tables):
    for name, table in tables.items():
        for column in table.select_dtypes("number"):
            values = table[column].dropna() if (name, column) in MAY_BE_EMPTY else table[column]
            assert np.isfinite(values).all(), (name, column)
    assert (tables["stocks"][["biomass", "ssb", "catch", "landings", "discards"]] >= 0).all(axis=None)
    assert (tables["catches"][["landings", "discards"]] >= 0).all(axis=None)
    assert (tables["ages"]["numbers_thousands"] >= 0).all()


def check_catch_is_what_the_stock_loses(tables, inputs, seasons):
    stocks, catches = tables["stocks"].set_index(["stock", "year"]), tables["catches"]
    assert_close(stocks["catch"], stocks["landings"] + stocks["discards"])
    assert_close(catches["catch"], catches["landings"] + catches["discards"])
    by_vessels = catches.groupby(["stock", "year"])["catch"].sum().reindex(stocks.index, fill_value=0.0)
    assert_close(by_vessels + stocks["other_landings"] + stocks["other_discards"], stocks["catch"])
    for row in inputs["stocks"]:
        own = stocks.loc[row["stock"]]
        killed = own["catch"] - row["discard_survival"] * own["discards"]
        if row["model"] == "fox" and seasons == 1:
            b = own["biomass"].to_numpy()[:-1]
            grown = b * (1 + row["growth_rate"] * np.log(row["carrying_capacity"] / np.maximum(b, 1e-300)))
            assert_close(own["biomass"][1:], np.maximum(grown, 0) - killed[:-1], 1e3)
        if row["model"] == "age":
            ages = tables["ages"].query("stock == @row['stock']")
            dying = ages["numbers_thousands"] * (1 - np.exp(-0.2 - ages["fishing_mortality"]))
            caught = dying * ages["fishing_mortality"] / (0.2 + ages["fishing_mortality"]) * 0.5 * ages["age"]
            assert_close((caught if seasons == 1 else ages["catch"]).groupby(ages["year"]).sum(), own["catch"])
            survivors = (ages["numbers_thousands"] - dying).groupby(ages["year"]).sum()
            found = ages.query("age > 0").groupby("year")["numbers_thousands"].sum()[1:]
            if not row["discard_survival"]:
                assert_close(found, survivors[:-1])
            else:  # test_discard_survival.py has the exact numbers.
                unfished = ages.groupby("year")["numbers_thousands"].sum() * np.exp(-0.2)
                most = survivors + row["discard_survival"] * (unfished - survivors) * seasons
                gained = found.to_numpy() - survivors.to_numpy()[:-1]
                assert ((gained > 1e-9) >= (own["discards"].to_numpy()[:-1] > 1e-6)).all() and (gained > -1e-8).all()
                assert (found.to_numpy() <= most.to_numpy()[:-1] + 1e-8).all()


def by_quota(tables, inputs):
    quota = {row["stock"]: row.get("quota", row["stock"]) for row in inputs["stocks"]}
    catches = tables["catches"].dropna(subset="allocated")
    held = catches.groupby(["year", "vessel", catches["stock"].map(quota)])[["allocated", "leased", "landings"]].sum()
    fees = {quota[row["stock"]]: row["over_quota_fee"] for row in inputs["stocks"]}
    return held.reset_index().assign(fee=lambda t: t["stock"].map(fees).astype(float))


def check_trades_conserve_quota_and_money(tables, held, trade):
    trades, vessels = tables["trades"], tables["vessels"].set_index(["year", "vessel"])
    assert (trades["tonnes"] > 0).all() and (trades["seller"] != trades["buyer"]).all()
    ledger = pd.concat(
        [trades.assign(vessel=trades["buyer"]), trades.assign(vessel=trades["seller"], tonnes=-trades["tonnes"])]
    )
    held = held.set_index(["year", "vessel", "stock"])
    assert_close(
        ledger.groupby(["year", "vessel", "stock"])["tonnes"].sum().reindex(held.index, fill_value=0), held["leased"]
    )
    income = -(ledger["tonnes"] * ledger["lease_price"]).groupby([ledger["year"], ledger["vessel"]]).sum()
    assert_close(income.reindex(vessels.index, fill_value=0), vessels["lease_income"], 1e4)
    assert_close(vessels.groupby("year")["lease_income"].sum(), -tables["fishery"]["investor_income"], 1e4)
    assert (held["allocated"] + held["leased"] >= -1e-9).all()
    stocks, in_hand = tables["stocks"], (held["allocated"] + held["leased"]).groupby("year").sum()
    assert (in_hand <= (stocks["tac"] - stocks["other_tac"]).groupby(stocks["year"]).sum()[in_hand.index] + 1e-8).all()
    fleet, between = tables["vessels"].groupby("vessel")["fleet"].first(), trades.query("seller != 'investors'")
    assert trade != "none" or trades.empty
    assert trade != "within_fleet" or (between["seller"].map(fleet) == between["buyer"].map(fleet)).all()


def check_landings_stay_within_quota_or_pay(tables, held):
    over = np.maximum(held["landings"] - held["allocated"] - held["leased"], 0)
    assert (over[held["fee"].isna()] <= 1e-8).all()
    vessels = tables["vessels"].set_index(["year", "vessel"])
    due = (over * held["fee"].fillna(0)).groupby([held["year"], held["vessel"]]).sum()
    assert_close(due.reindex(vessels.index, fill_value=0), vessels["fees"], 1e4)
    costs = vessels[["variable_costs", "fixed_costs", "capital_costs", "wages", "fees", "fixed_lease_costs"]].sum(
        axis=1
    )
    assert_close(vessels["profit"], vessels["revenue"] + vessels["lease_income"] - costs, 1e4)


def check_markets_clear(market):
    excess, allowed = market["demand"] - market["supply"], 1e-6 * market["supply"] + 1e-8
    at_zero, at_cap = (
        (market["lease_price"] == 0) & (excess < 0),
        (market["lease_price"] == market["cap"]) & (excess > 0),
    )
    assert ((excess.abs() <= allowed) | at_zero | at_cap).all()
    assert (
        market["cleared"].all()
        and (market["lease_price"] >= 0).all()
        and not (market["lease_price"] > market["cap"]).any()
    )


def check_all(seed, behaviour, trade, discards):
    settings, inputs = random_fishery(seed, behaviour, trade, discards)
    model = run(scenario(settings, **inputs))
    tables = {name: model.table(name) for name in TABLES}
    held = by_quota(tables, inputs)
    check_numbers(tables)
    check_catch_is_what_the_stock_loses(tables, inputs, settings["seasons"])
    check_trades_conserve_quota_and_money(tables, held, trade)
    check_landings_stay_within_quota_or_pay(tables, held)
    check_markets_clear(tables["market"])


@pytest.mark.parametrize("discards", DISCARDS)
@pytest.mark.parametrize("trade", TRADES)
@pytest.mark.parametrize("behaviour", [*BEHAVIOURS, "mixed"])
def test_fish_quota_and_money_are_conserved_and_markets_clear(behaviour, trade, discards):
    first = 1000 * TRADES.index(trade) + 100 * DISCARDS.index(discards)
    for seed in range(first, first + 5):
        check_all(seed, behaviour, trade, discards)


@pytest.mark.parametrize("behaviour", [*BEHAVIOURS, "mixed"])
def test_the_order_of_rows_changes_no_result(behaviour):
    settings, inputs = random_fishery(11, behaviour, "open", "banned")
    random = np.random.default_rng(0)
    shuffled = {name: [rows[i] for i in random.permutation(len(rows))] for name, rows in inputs.items()}
    first, second = (run(scenario(settings, **tables)) for tables in (inputs, shuffled))
    assert len(first.table("trades"))
    for name in TABLES:
        pd.testing.assert_frame_equal(first.table(name), second.table(name), check_exact=True)
