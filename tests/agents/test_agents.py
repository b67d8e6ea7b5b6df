"""Vessels, the manager and the market as Mesa agents."""

import gc
import weakref

import mesa
import numpy as np
import pandas as pd
import pytest
from fisheries import BEHAVIOURS, run, three_boats

import quotasim
from quotasim import FisheryModel, Vessel


def test_the_model_holds_a_manager_a_market_and_its_vessels():
    model = run(quotasim.load("south-east-trawl"))
    kinds = {kind.__name__: len(agents) for kind, agents in model.agents_by_type.items()}
    assert kinds == {"Manager": 1, "QuotaMarket": 1, "Vessel": 52}
    assert len({agent.unique_id for agent in model.agents}) == 54 and model.steps == 8
    seiners = model.agents.select(agent_type=Vessel).select(lambda vessel: vessel.fleet == "seine")
    last_year = model.table("vessels").query("year == 2016 and fleet == 'seine'")
    assert seiners.get("profit") == last_year["profit"].tolist()
    assert seiners.get("limited_by") == last_year["limited_by"].tolist()


def test_a_data_collector_sees_what_the_tables_hold():
    model = FisheryModel(three_boats())
    model.datacollector = mesa.DataCollector(agenttype_reporters={Vessel: {"name": "name", "effort": "effort"}})
    model.run_model()
    collected = model.datacollector.get_agenttype_vars_dataframe(Vessel)
    assert collected["effort"].tolist() == model.table("vessels")["effort"].tolist()


def test_batch_run_gives_the_fisherys_totals_for_every_year():
    cases = [{"regime.trade": "none"}, {"regime.trade": "open"}]
    parameters = {"scenario": "south-east-trawl", "overrides": cases, "seed": [3, 4]}
    rows = pd.DataFrame(mesa.batch_run(FisheryModel, parameters, data_collection_period=1, display_progress=False))
    direct = pd.concat(
        run(quotasim.load("south-east-trawl", case), seed=seed).table("fishery") for case in cases for seed in (3, 4)
    )
    assert rows[["year", "profit"]].to_numpy().tolist() == direct[["year", "profit"]].to_numpy().tolist()


def test_a_finished_model_is_freed():
    finished = weakref.ref(run(three_boats()))
    gc.collect()
    assert finished() is None


def test_changing_a_vessel_between_steps_changes_its_future_and_not_the_scenario():
    scenario = three_boats({"stocks.*.tac": None})
    model = FisheryModel(scenario)
    model.step()
    calma = model.vessels["Calma"]
    calma.quadratic_cost, calma.variable_cost = 60, 100
    calma.catchability *= 2
    model.step()
    haddock = model.table("stocks").query("stock == 'haddock'")["biomass"].iloc[1]
    assert calma.effort == pytest.approx((2 * 0.00016 * haddock * 1800 - 100) / 60)
    assert FisheryModel(scenario).vessels["Calma"].quadratic_cost == 30


@pytest.mark.parametrize("behaviour", BEHAVIOURS)
def test_a_vessel_whose_costs_soar_cuts_back_under_every_behaviour(behaviour):
    model = FisheryModel(three_boats({"behaviour.model": behaviour, "stocks.*.tac": None}))
    model.step()
    before, model.vessels["Alba"].variable_cost = model.vessels["Alba"].effort, 1e6
    model.step()
    assert model.vessels["Alba"].effort <= 0.8 * before + 1e-9 and before > 0


def test_impossible_values_and_results_cannot_be_set():
    alba = FisheryModel(three_boats()).vessels["Alba"]
    for name, value in (("fixed_cost", -1), ("quadratic_cost", 0), ("alpha", 2), ("variable_cost", np.nan)):
        with pytest.raises(ValueError, match=name):
            setattr(alba, name, value)
    with pytest.raises(AttributeError, match="result"):
        alba.profit = 1


def test_holdings_can_be_sold_for_good_but_not_made_up():
    model = FisheryModel(three_boats())
    alba, calma = model.vessels["Alba"], model.vessels["Calma"]
    alba.holdings[0], calma.holdings[0] = 2 / 3, 0
    model.step()
    assert model.table("catches").query("stock == 'cod'")["allocated"].tolist() == pytest.approx([100 / 3, 50 / 3, 0])
    calma.holdings[0] = 0.5
    with pytest.raises(quotasim.RunError, match="more than a whole TAC"):
        model.step()


@pytest.mark.parametrize("trade", ["none", "within_fleet", "open"])
def test_a_removed_vessel_leaves_the_fishery_and_investors_lease_out_its_quota(trade):
    model = FisheryModel(three_boats({"regime.trade": trade, "stocks.cod.tac": 15}))
    model.step()
    model.vessels["Alba"].remove()
    model.step()
    assert len(model.agents) == 4
    for name in ("vessels", "catches", "activity"):
        assert set(model.table(name).query("year == 2021")["vessel"]) == {"Brisa", "Calma"}
    cod = model.table("stocks").query("stock == 'cod'")["landings"].iloc[1]
    assert cod == pytest.approx({"none": 5, "within_fleet": 10, "open": 15}[trade])


def test_a_fishery_with_no_vessels_left_goes_on():
    model = FisheryModel(three_boats())
    for vessel in model.vessels.values():
        vessel.remove()
    model.run_model()
    assert model.table("stocks")["catch"].tolist() == [0] * 6


class Homebody(Vessel):
    """Fishes half of what pays best."""

    def choose_effort(self, lease_prices):
        return {metier: days / 2 for metier, days in super().choose_effort(lease_prices).items()}


def test_a_users_own_vessel_trades_and_fishes_beside_the_built_in_ones():
    model = run(three_boats({"stocks.cod.tac": 30}), vessel_classes={"Alba": Homebody})
    lease = model.table("market")["lease_price"][0]
    margins = np.array([3240 + 0.25 * (3600 - lease) - 400, 3402 + 0.175 * (3600 - lease) - 350])
    assert model.table("vessels")["effort"][:2].tolist() == pytest.approx(margins / [2 * 20, 25])
    assert model.table("stocks")["landings"][0] == pytest.approx(30)
    assert "Alba" in set(model.table("trades")["buyer"]) and type(model.vessels["Alba"]) is Homebody


class Reckless(Vessel):
    answer = 365.0

    def choose_effort(self, lease_prices):
        return self.answer


def test_a_users_vessel_is_still_held_to_its_quota_and_capacity():
    scenario = three_boats({"regime.trade": "none", "vessels.Calma.capacity": 50})
    model = run(scenario, vessel_classes={"Alba": Reckless, "Calma": Reckless})
    assert model.table("vessels")["effort"][[0, 2]].tolist() == pytest.approx([50 / 3 / 0.25, 50])


@pytest.mark.parametrize("answer", [-1, np.nan, None, "many", {"dredge": 3}])
def test_a_senseless_answer_from_a_users_vessel_stops_the_run(answer):
    with pytest.raises(quotasim.RunError, match='vessel "Alba" returned'):
        run(three_boats(), vessel_classes={"Alba": type("Odd", (Reckless,), {"answer": answer})})


def test_a_class_or_rule_for_an_unknown_name_is_refused():
    with pytest.raises(quotasim.InputError, match='Did you mean "Alba"'):
        FisheryModel(three_boats(), vessel_classes={"Albo": Homebody})
    with pytest.raises(quotasim.InputError, match='Did you mean "cod"'):
        run(three_boats(), rules={"codd": lambda view: 1})


def test_fleets_with_different_behaviours_share_one_market():
    model = run(three_boats({"vessels.Brisa.behaviour": "metier", "stocks.cod.tac": 40}))
    assert [vessel.behaviour for vessel in model.vessels.values()] == ["quadratic", "metier", "quadratic"]
    assert model.table("vessels")["effort"][1] == pytest.approx(90)
    assert model.table("stocks").query("stock == 'cod'")["landings"].tolist() == pytest.approx([40] * 3)


def test_a_table_that_is_not_kept_cannot_be_read():
    model = run(three_boats(), tables=["stocks"])
    with pytest.raises(quotasim.InputError, match="not kept"):
        model.table("trades")


def test_a_vessel_deaf_to_prices_leaves_the_market_uncleared_at_the_price_that_puts_the_others_off():
    with pytest.warns(quotasim.MarketWarning):
        model = run(three_boats({"stocks.cod.tac": 20, "years": 1}), vessel_classes={"Alba": Reckless})
    cod = model.table("market").iloc[0]
    assert not cod["cleared"] and cod["lease_price"] == pytest.approx(3600 + (3402 - 350) / 0.175, rel=1e-4)


def test_a_vessel_can_see_how_much_of_its_year_it_has_fished():
    class Steady(Vessel):
        def choose_effort(self, lease_prices):
            return 100 - self.days_fished

    model = run(three_boats({"stocks.*.tac": None, "seasons": 4}), vessel_classes={"Alba": Steady})
    assert model.table("activity").query("vessel == 'Alba'")["effort"].tolist() == pytest.approx([25] * 12)
