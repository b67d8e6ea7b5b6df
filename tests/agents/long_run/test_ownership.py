"""Sales of shares and caps on ownership, by hand and on random fisheries."""

import numpy as np
import pandas as pd
import pytest
from fisheries import BEHAVIOURS, changing_fishery, run, three_boats

import quotasim
from quotasim import FisheryModel

SALES = {"regime.share_sales": True}
HOLDINGS = "vessel,stock,share Alba,cod,0.7 Brisa,cod,0.2 Calma,cod,0.1"


def test_a_share_costs_the_present_value_of_last_years_lease_and_goes_to_those_who_leased_in():
    model = run(three_boats(SALES | {"discount_rate": 0.08, "years": 2}))
    sales = model.table("share_sales").query("stock == 'cod'")
    lease_price = model.table("market").query("stock == 'cod'")["lease_price"].iloc[0]
    assert sales["share_price"].to_numpy() == pytest.approx(sum(lease_price / 1.08**t for t in range(600)))
    leased = model.table("catches").query("stock == 'cod' and year == 2020").set_index("vessel")["leased"]
    assert (leased[sales["buyer"]] > 0).all()
    assert sales.groupby("seller")["tonnes"].sum().to_dict() == pytest.approx((-0.25 * leased[leased < 0]).to_dict())


def test_payments_for_shares_are_no_gain():
    totals = quotasim.Comparison(quotasim.run(three_boats(), cases={"leases": {}, "sales": SALES})).totals
    assert len(run(three_boats(SALES)).table("share_sales"))
    assert totals["total_surplus"][1] == pytest.approx(totals["total_surplus"][0], rel=1e-6)


def test_what_an_owner_holds_above_the_cap_goes_to_the_others_until_they_reach_it():
    for cap, expected in ((0.55, [0.55, 0.3, 0.15]), (0.35, [0.35, 0.35, 0.3])):
        model = run(three_boats({"regime.ownership_cap": cap}, holdings=HOLDINGS))
        assert model.fleet.holdings[:, model.stock_names.index("cod")] == pytest.approx(expected)
    together = {"regime.ownership_cap": 0.6, "vessels.trawl.owner": "Mar"}
    model = run(three_boats(together, holdings=HOLDINGS))
    assert model.fleet.holdings[:, model.stock_names.index("cod")] == pytest.approx([0.7 / 1.5, 0.2 / 1.5, 0.4])


def test_a_cap_too_low_to_hold_the_tac_warns_and_leaves_the_rest_to_investors():
    with pytest.warns(quotasim.InputWarning, match="3 owners can hold only 60.0%"):
        fishery = three_boats().override({"regime.ownership_cap": 0.2})
    leased = run(fishery).table("trades").query("seller == 'investors' and stock == 'cod'")
    assert leased.groupby("year")["tonnes"].sum().to_numpy() == pytest.approx(0.4 * 50)


@pytest.mark.parametrize("other", [{"discount_rate": 0}, {"regime.allocation": "last_catch"}])
def test_sales_that_could_have_no_price_or_no_shares_are_refused(other):
    with pytest.raises(quotasim.InputError, match=next(iter(other))):
        three_boats(SALES | other)


def test_an_event_that_restates_holdings_undoes_the_sales_of_that_stock():
    event = {"year": 2022, "set": {"holdings.Alba.cod.share": 0.6, "holdings.Brisa.cod.share": 0.3}}
    event["set"] |= {"regime.share_sales": False}
    model = run(three_boats(SALES, {"events": [event]}, holdings=HOLDINGS))
    assert "Calma" in set(model.table("share_sales").query("stock == 'cod'")["seller"])
    assert model.fleet.holdings[:, model.stock_names.index("cod")] == pytest.approx([0.6, 0.3, 0.1])


def test_under_last_catch_and_no_trade_a_leavers_quota_goes_to_the_rest_at_once():
    overrides = {"regime.allocation": "last_catch", "regime.trade": "none", "vessels.Alba.fixed_cost": 1e7}
    catches = run(three_boats(overrides | {"fleet.exit_years": 1})).table("catches").query("stock == 'cod'")
    assert list(catches["vessel"]).count("Alba") == 1
    assert catches.groupby("year")["allocated"].sum().to_numpy() == pytest.approx(50)


def check_year(model, before, sales):
    fleet, register = model.fleet, model.table("register").drop_duplicates("vessel").set_index("vessel")
    has_tac = ~np.isnan(model.manager.tac)
    after = pd.DataFrame(fleet.holdings, fleet.names, model.stock_names).loc[:, has_tac]
    cap, by_owner = model.settings.regime.ownership_cap, after.groupby(register["owner"]).sum()
    assert (after >= 0).all(axis=None) and (by_owner <= cap + 1e-9).all(axis=None)
    assert fleet.vessels["active"].sum() <= max(12, (register["change"] == "present").sum())
    assert (sales["share"] > 0).all() and (
        sales["seller"].map(register["owner"]) != sales["buyer"].map(register["owner"])
    ).all()
    if model.settings.regime.trade == "within_fleet":
        assert (sales["seller"].map(register["fleet"]) == sales["buyer"].map(register["fleet"])).all()
    if before is not None and before.shape[1]:
        if model.settings.regime.trade == "none":  # Shares are lost only where the cap leaves no room for them.
            assert ((after.sum() - before.sum()).abs() < 1e-9)[by_owner.max() < cap - 1e-9].all()
        else:
            expected = before.reindex(after.index, fill_value=0.0)
            for sale in sales.itertuples():
                expected.loc[sale.seller, sale.stock] -= sale.share
                expected.loc[sale.buyer, sale.stock] += sale.share
            np.testing.assert_allclose(after, expected, atol=1e-11)
    return after


@pytest.mark.parametrize("behaviour", [*BEHAVIOURS, "mixed"])
def test_shares_and_money_are_conserved_and_caps_are_kept(behaviour):
    changes, sold = set(), 0
    for seed in range(9):
        model, held = FisheryModel(changing_fishery(seed, behaviour, ("open", "none", "within_fleet")[seed // 3])), None
        while model.running:
            model.step()
            held = check_year(model, held, model.table("share_sales").query("year == @model.year - 1"))
        vessels, fishery = model.table("vessels"), model.table("fishery").set_index("year")
        sums = vessels.groupby("year")[["lease_income", "profit"]].sum().reindex(fishery.index, fill_value=0.0)
        np.testing.assert_allclose(sums["lease_income"], -fishery["investor_income"], atol=1e-4)
        np.testing.assert_allclose(sums["profit"], fishery["profit"], atol=1e-4)
        costs = ["variable_costs", "fixed_costs", "capital_costs", "wages", "fees", "fixed_lease_costs"]
        earned = vessels["revenue"] + vessels["lease_income"] - vessels[costs].sum(axis=1)
        np.testing.assert_allclose(vessels["profit"], earned, atol=1e-4)
        changes, sold = changes | set(model.table("register")["change"]), sold + len(model.table("share_sales"))
    assert changes == {"present", "entered", "left"} and sold


def test_results_are_the_same_on_two_workers_and_after_resuming(tmp_path):
    fishery = quotasim.load("south-east-trawl", SALES | {"fleet.exit_years": 1, "fleet.entry_years": 1, "years": 12})
    options = {"cases": {"none": {"regime.trade": "none"}, "open": {}}, "replicates": 3}
    alone = quotasim.run(fishery, workers=1, **options)
    quotasim.run(fishery, workers=2, output=tmp_path / "out", **options)
    sorted((tmp_path / "out" / "register").iterdir())[-1].unlink()
    resumed = quotasim.run(fishery, workers=1, output=tmp_path / "out", resume=True, **options)
    assert set(alone.register["change"]) == {"present", "entered", "left"} and len(alone.share_sales)
    for name in alone.tables:
        pd.testing.assert_frame_equal(resumed.read(name), alone.read(name), check_exact=True)
