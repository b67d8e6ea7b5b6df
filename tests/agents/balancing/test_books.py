"""What holds over the years under any balancing rules."""

import numpy as np
import pandas as pd
import pytest
from fisheries import random_fishery, run, scenario

import quotasim
from quotasim.scenarios.recording.columns import TABLES

pytestmark = pytest.mark.filterwarnings("ignore::quotasim.MarketWarning", "ignore::quotasim.InputWarning")
SHARES = {"carry_over": 0.15, "borrowing": 0.1, "transformation": 0.08, "de_minimis": 0.05}
RAMP = [[0.1, 1.5], [0.3, 2.0]]
EVERY_RULE = {f"regime.{name}": share for name, share in SHARES.items()}
EVERY_RULE |= {"regime.borrowing_penalty": 1.2, "regime.use_cap": 0.4, "market.transaction_cost": 0.05}


def assert_close(left, right, scale=1.0):
    np.testing.assert_allclose(np.asarray(left, float), np.asarray(right, float), rtol=1e-8, atol=1e-6 * scale)


def check_books(seed, behaviour, trade):
    discards = ("banned", "banned", "allowed")[seed % 3]
    settings, inputs = random_fishery(seed, behaviour, trade, discards)
    settings["accounts"]["idle_vessels_pay"] = seed % 2 == 0
    inputs["stocks"] = [{key: value for key, value in row.items() if key != "quota"} for row in inputs["stocks"]]
    rules = EVERY_RULE | {"regime.fee_ramp": RAMP, "years": 4, "vessels.boat0.trades": seed % 4 > 0}
    model = run(scenario(settings, rules, **inputs))
    cover, vessels, trades = (model.table(name) for name in ("cover", "vessels", "trades"))
    if cover.empty:
        return model
    stocks = pd.DataFrame(inputs["stocks"]).set_index("stock")
    cover = cover.merge(model.table("catches")[["year", "vessel", "stock", "landings"]])
    cover = cover.merge(model.table("stocks").eval("tac = tac - other_tac")[["year", "stock", "tac"]])
    price, fee = (cover["stock"].map(stocks[name]).astype(float) for name in ("price", "over_quota_fee"))

    held = cover.eval("allocated + carried_in - repaid + leased")
    came_in = held + cover.eval("by_borrowing + by_transformation + by_fee")
    assert_close(came_in, cover.eval("landings + transformed_out + banked + lapsed"))
    assert_close(cover["catch"], cover.eval("by_quota + by_transformation + by_borrowing + by_fee + discarded"))
    years = cover.sort_values("year").groupby(["vessel", "stock"])
    assert_close(cover["carried_in"], years["banked"].shift(fill_value=0)[cover.index])
    assert_close(
        cover["owed"], years["owed"].shift(fill_value=0)[cover.index] + cover.eval("1.2 * by_borrowing - repaid")
    )

    by_vessel = [cover["year"], cover["vessel"]]
    given, taken, worth = (
        (price * cover[name]).groupby(by_vessel).sum() for name in ("transformed_out", "by_transformation", "allocated")
    )
    assert_close(given, taken, 1e4)
    assert (given <= 0.08 * worth + 1e-6).all() and (held >= -1e-7).all()
    assert (cover["banked"] <= 0.15 * cover["allocated"] + 1e-9).all()
    assert (cover["by_borrowing"] <= 0.1 * cover["allocated"] + 1e-9).all()
    assert discards == "allowed" or (cover["discarded"] <= 0.05 * cover["catch"] + 1e-9).all()
    assert (held <= 0.4 * cover["tac"] + 1e-7)[cover["leased"] > 1e-9].all() or settings["seasons"] > 1
    assert (cover["by_fee"][fee.isna()] == 0).all()
    assert seed % 4 or not trades[["seller", "buyer"]].stack().str.startswith("boat0").any()

    excess = cover["by_fee"]
    due = fee.fillna(0) * (excess + 0.5 * (excess - 0.1 * held).clip(0) + 0.5 * (excess - 0.3 * held).clip(0))
    assert_close(due.groupby(by_vessel).sum(), vessels.set_index(["year", "vessel"])["fees"][given.index], 1e4)
    assert_close(vessels["transaction_costs"].sum(), 0.05 * trades["tonnes"] @ trades["lease_price"], 1e4)
    assert_close(vessels["lease_income"].sum(), -model.table("fishery")["investor_income"].sum(), 1e4)
    costs = vessels.filter(regex="^(?!implicit).*costs$|^wages$|^fees$").sum(axis=1)
    assert_close(vessels["profit"], vessels["revenue"] + vessels["lease_income"] - costs, 1e4)
    return model


@pytest.mark.parametrize("trade", ["none", "within_fleet", "open"])
@pytest.mark.parametrize("behaviour", ["quadratic", "metier", "calibrated", "recursive"])
def test_quota_and_money_are_accounted_for_and_no_limit_is_passed(behaviour, trade):
    covers = pd.concat(check_books(seed, behaviour, trade).table("cover") for seed in range(6))
    assert (covers[["banked", "by_borrowing", "by_transformation"]].sum() > 0).all()


def test_rules_at_zero_change_nothing():
    plain = quotasim.load("sessf", {"years": 3})
    off = dict.fromkeys(EVERY_RULE, 0) | {"regime.borrowing_penalty": 1, "regime.use_cap": 1, "regime.fee_ramp": []}
    first, second = run(plain), run(plain.override(off))
    for name in TABLES:
        pd.testing.assert_frame_equal(first.table(name), second.table(name), check_exact=True)


@pytest.mark.parametrize("rule", ["regime.carry_over", "regime.transformation", "market.transaction_cost"])
def test_a_rule_near_zero_changes_next_to_nothing(rule):
    plain = quotasim.load("sessf", {"years": 3, "behaviour.model": "calibrated"})
    first, second = (run(case).table("vessels") for case in (plain, plain.override({rule: 1e-7})))
    np.testing.assert_allclose(second[["effort", "profit"]], first[["effort", "profit"]], rtol=1e-4, atol=5)


@pytest.mark.parametrize("more", [{}, {"management.stocks": "all", "years": 3}])
def test_sessfs_markets_clear_with_every_rule_on(more):
    rules = EVERY_RULE | {"regime.use_cap": 0.08, "regime.over_quota_fee": 2500, "regime.fee_ramp": RAMP}
    case = quotasim.load("sessf", rules | more)
    assert all(run(case, replicate=r, tables=["market"]).table("market")["cleared"].all() for r in range(3))
