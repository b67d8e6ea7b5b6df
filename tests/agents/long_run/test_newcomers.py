"""Vessels added during a run."""

import copy

import pandas as pd
import pytest
from fisheries import THREE_BOATS, changing_fishery, run, three_boats

import quotasim
from quotasim import FisheryModel, InputError, Vessel

BEHAVIOURS = ["quadratic", "metier", "dynamic", "recursive", "calibrated", "fixed_mix"]
NO_TACS = THREE_BOATS["stocks"].replace(",900", ",").replace(",50", ",")


@pytest.mark.parametrize("behaviour", BEHAVIOURS)
def test_a_newcomer_fishes_as_its_model_does_and_follows_its_events(behaviour):
    changes = {"vessels.Brisa.fixed_cost": 100, "catch_rates.Brisa.trawl.cod.multiplier": 3}
    settings = {"years": 4, "fleet": {"catchability_cv": 0.2}, "behaviour": {"model": behaviour}}
    model = FisheryModel(three_boats(settings=settings | {"events": [{"year": 2022, "set": changes}]}, stocks=NO_TACS))
    model.step()
    first = model.add_vessel("Duna", like="Brisa")
    second = model.add_vessel("Estela", like=first, owner="brisa")
    assert (second.profit, second.quota_left, second.shadow_prices) == (0, {}, {})
    model.run_model()
    years = model.table("vessels").query("year > 2020").set_index(["vessel", "year"])
    pd.testing.assert_frame_equal(years.loc["Estela"], years.loc["Brisa"])
    assert years.loc[("Estela", 2022), "effort"] > 0 and second.fixed_cost == 100 and second in model.agents
    assert list(model.table("register")["owner"][-2:]) == ["Duna", "Brisa"]


def test_a_newcomer_holds_no_quota_and_leases_all_that_it_lands():
    model = FisheryModel(three_boats({"regime.investor_share": 0.2}))
    model.step()
    assert model.add_vessel("Duna", like="seine").quota_left == {"cod": 0, "haddock": 0}
    model.run_model()
    own = model.table("catches").query("vessel == 'Duna' and stock == 'haddock'")
    assert (
        not own["allocated"].any() and (own["landings"] > 0).all() and (own["leased"] >= own["landings"] - 1e-9).all()
    )
    assert "investors" in set(model.table("trades")["seller"]) and "Duna" not in set(model.table("trades")["seller"])


def test_a_newcomer_leaves_the_others_draws_and_other_runs_as_they_were():
    settings = {"seasons": 3, "behaviour": {"model": "dynamic", "sigma": 5000}, "fleet": {"catchability_cv": 0.2}}
    stocks = "stock,model,price,catch_cv haddock,static,9e6,0.3 cod,static,9e6,0.3"  # Nobody affects another's catch.
    fishery = three_boats(settings=settings, stocks=stocks)
    model = FisheryModel(fishery)
    model.add_vessel("Duna", like="Alba")
    model.run_model()
    catches = model.table("catches")
    others = catches.query("vessel != 'Duna'").reset_index(drop=True)
    pd.testing.assert_frame_equal(others, run(fishery).table("catches"))
    assert set(catches.query("vessel == 'Duna'")["catch"]).isdisjoint(others["catch"])


@pytest.mark.filterwarnings("ignore::quotasim.MarketWarning", "ignore::quotasim.InputWarning")
@pytest.mark.parametrize("trade", ["open", "within_fleet"])
@pytest.mark.parametrize("behaviour", [*BEHAVIOURS[:-1], "mixed"])
def test_nothing_of_those_who_left_lingers_and_nothing_of_newcomers_is_missing(behaviour, trade):
    """Arrays that have grown give what those laid out afresh each year do, to the last digit."""
    for seed in (1, 2, 7, 14, 15):
        fishery = changing_fishery(seed, behaviour, trade).override({"fleet.catchability_cv": 0.2 * (seed % 2)})
        grown, afresh = FisheryModel(fishery), FisheryModel(fishery)
        while grown.running:
            for model in (grown, afresh) if grown.year == 2022 else ():
                model.add_vessel("Duna", like=model.fleet.names[0]).catchability *= 1.5
                model.add_vessel("Estela", like="Duna")
            afresh.fishers.apply_event(afresh.fishers.rules)
            grown.step()
            afresh.step()
        for name in ("vessels", "catches", "trades", "market", "register", "share_sales"):
            pd.testing.assert_frame_equal(grown.table(name), afresh.table(name), check_exact=True)


def test_a_copy_of_a_changing_fishery_goes_on_as_the_original_does():
    overrides = {"vessels.Alba.fixed_cost": 1e7, "vessels.Calma.fixed_cost": 100, "regime.share_sales": True}
    model = FisheryModel(three_boats(overrides, {"years": 6, "fleet": {"exit_years": 2, "entry_years": 1}}))
    model.step()
    model.step()
    twin = copy.deepcopy(model)
    twin.run_model()
    model.run_model()
    assert set(twin.table("register")["change"]) == {"present", "entered", "left"}
    for name in ("vessels", "register", "share_sales"):
        pd.testing.assert_frame_equal(twin.table(name), model.table(name), check_exact=True)


def test_vessels_that_enter_and_leave_are_mesa_agents_of_their_models_class():
    class Steady(Vessel):
        def choose_effort(self, lease_prices):
            return 20.0

    overrides = {"vessels.Alba.fixed_cost": 1e7, "vessels.Calma.fixed_cost": 100, "stocks.haddock.tac": 5000}
    fishery = three_boats(overrides, {"fleet": {"exit_years": 1, "entry_years": 1}})
    for classes in ({}, {"seine": Steady}):
        model = run(fishery, vessel_classes=classes)
        names = {agent.name for agent in model.agents if isinstance(agent, Vessel)}
        assert "Alba" not in names and "seine newcomer 1" in names
    assert isinstance(model.vessels["seine newcomer 1"], Steady) and model.vessels["seine newcomer 1"].effort == 20


@pytest.mark.parametrize(
    ("name", "like", "message"),
    [
        ("ALBA", "Brisa", "already in use"),
        ("duna", "Brisa", "already in use"),
        ("investors", "Brisa", "already in use"),
        (" ", "Brisa", "must be some text"),
        ("Estela", "Brsia", 'Did you mean "Brisa"'),
        ("Estela", 0, "like must be a vessel"),
    ],
)
def test_a_bad_newcomer_is_refused_and_changes_nothing(name, like, message):
    model = FisheryModel(three_boats())
    model.add_vessel("Duna", like="Alba")
    with pytest.raises(InputError, match=message):
        model.add_vessel(name, like=like)
    assert list(model.vessels) == ["Alba", "Brisa", "Calma", "Duna"]


def test_no_vessel_is_added_while_a_year_is_being_fished():
    class Hasty(Vessel):
        def choose_effort(self, lease_prices):
            self.model.add_vessel("Duna", like=self)

    with pytest.raises(quotasim.RunError, match="between steps"):
        run(three_boats(), vessel_classes={"Alba": Hasty})
