"""What Mesa's documentation shows, done to a fishery."""

import copy
import itertools
import pickle
import warnings

import mesa
import numpy as np
import pandas as pd
import pytest
from fisheries import random_fishery, run, scenario, three_boats

import quotasim
from quotasim import FisheryModel, Vessel
from quotasim.agents.behaviours.catalogue import NAMES
from quotasim.scenarios.recording.columns import TABLES

needs_mesa_3_5 = pytest.mark.skipif(not hasattr(mesa.Model, "run_until"), reason="this is new in Mesa 3.5")


@pytest.fixture(scope="module")
def trawl():
    return quotasim.load("south-east-trawl")


@pytest.fixture(scope="module")
def noisy():
    return three_boats({"stocks.haddock.catch_cv": 0.3, "years": 4})


def profits(model):
    model.run_model()
    return model.table("fishery")["profit"].tolist()


class Seiner(Vessel):
    pass


def test_reporters_for_vessels_cover_their_subclasses(trawl):
    model = FisheryModel(trawl, vessel_classes={"seine": Seiner})
    reporters = {Vessel: {"effort": "effort"}, Seiner: {"effort": "effort"}}
    model.datacollector = collector = mesa.DataCollector(agenttype_reporters=reporters)
    model.step()
    assert collector.get_agenttype_vars_dataframe(Vessel)["effort"].tolist() == list(model.table("vessels")["effort"])
    assert [len(collector.get_agenttype_vars_dataframe(kind)) for kind in reporters] == [52, 13]


@pytest.mark.parametrize("reporter", ["variable_cost", lambda vessel: (vessel.variable_cost,)])
def test_a_collected_array_keeps_the_value_that_it_had(reporter):
    model = FisheryModel(three_boats())
    model.datacollector = mesa.DataCollector(agenttype_reporters={Vessel: {"cost": reporter}})
    while model.running:
        model.step()
        model.vessels["Alba"].variable_cost *= 2
    costs = model.datacollector.get_agenttype_vars_dataframe(Vessel)["cost"].iloc[::3]
    assert [np.sum(cost) for cost in costs] == [400, 800, 1600]


@pytest.mark.parametrize("reporter", ["profit", lambda agent: agent.profit, [getattr, ["profit"]]])
def test_agent_reporters_give_the_vessels_figures_and_blanks_for_the_manager_and_market(reporter):
    model = FisheryModel(three_boats())
    model.datacollector = mesa.DataCollector(agent_reporters={"profit": reporter})
    model.run_model()
    collected = model.datacollector.get_agent_vars_dataframe()["profit"]
    assert collected.dropna().tolist() == model.table("vessels")["profit"].tolist()
    assert collected.index.tolist() == list(itertools.product([1, 2, 3], [1, 2, 3, 4, 5]))
    assert not hasattr(model.manager, "profit") and not hasattr(model.market, "profit")


def test_a_misspelt_reporter_is_not_hidden():
    model = FisheryModel(three_boats())
    model.datacollector = mesa.DataCollector(agent_reporters={"profit": lambda agent: agent.proffit})
    with pytest.raises(AttributeError, match="proffit"):
        model.step()


class Reporting(FisheryModel):
    def __init__(self, scenario, of_model=True, **keywords):
        super().__init__(scenario, **keywords)
        self.datacollector = mesa.DataCollector({"year": "year"} if of_model else None, {"effort": "effort"})


@pytest.mark.parametrize("of_model", [True, False])
def test_batch_run_puts_each_years_vessels_in_that_years_rows(trawl, of_model):
    days = run(trawl).table("vessels").groupby("year")["effort"].sum()
    parameters = {"scenario": [trawl], "of_model": of_model}
    every = pd.DataFrame(mesa.batch_run(Reporting, parameters, data_collection_period=1, display_progress=False))
    last = pd.DataFrame(mesa.batch_run(Reporting, parameters, display_progress=False))
    assert every.groupby("Step")["effort"].sum().tolist() == pytest.approx(days.tolist())
    assert last["effort"].sum() == pytest.approx(days[2016])
    assert not of_model or set(last["year"]) == {2016}


class Ageing(Vessel):
    def step(self):
        self.fixed_cost += 1000


class AgeingToo(Ageing):
    def step(self):
        super().step()


@pytest.mark.parametrize("kind", [Ageing, AgeingToo])
@pytest.mark.parametrize("by_hand", ["never", "before", "after"])
def test_a_vessel_steps_once_a_year_even_if_the_program_steps_it_itself(kind, by_hand):
    model, costs = FisheryModel(three_boats(), vessel_classes={"Alba": kind}), []
    while model.running:
        if by_hand == "before":
            model.agents.do("step")
        model.step()
        if by_hand == "after":
            model.agents.shuffle_do("step")
        costs.append(model.vessels["Alba"].fixed_cost)
    assert costs == [31000, 32000, 33000]


def test_a_vessels_step_sees_the_year_just_fished_and_may_leave_or_end_the_run():
    seen = []

    class Quitter(Vessel):
        def step(self):
            seen.append(self.profit)
            self.remove()

    class Stopper(Vessel):
        def step(self):
            self.model.running = self.model.steps < 2

    vessels = run(three_boats(), vessel_classes={"Alba": Quitter, "Calma": Stopper}).table("vessels")
    assert seen == vessels.query("vessel == 'Alba'")["profit"].tolist() and len(seen) == 1
    assert set(vessels["year"]) == {2020, 2021}


def test_a_step_that_needs_arguments_is_left_to_the_program():
    class Taxed(Vessel):
        def step(self, tax):
            self.fixed_cost += tax

    model = run(three_boats(), vessel_classes={"Alba": Taxed})
    model.vessels["Alba"].step(5)
    assert model.vessels["Alba"].fixed_cost == 30005


@pytest.mark.parametrize(
    "make", [lambda m: Vessel(m, 0), lambda m: Seiner(m, 3), lambda m: Vessel.create_agents(m, 2)], ids=range(3)
)
def test_a_vessel_made_by_hand_is_refused_and_leaves_no_trace(make):
    model = FisheryModel(three_boats())
    with pytest.raises(quotasim.RunError, match="add_vessel"):
        make(model)
    assert len(model.agents) == 5 and profits(model) == profits(FisheryModel(three_boats()))


def test_a_plain_run_makes_no_vessels_and_every_way_to_them_finds_them_all():
    assert run(three_boats())._vessels is None
    assert len(run(three_boats()).agents_by_type[Vessel]) == 3
    assert Vessel in run(three_boats()).agent_types
    assert len(run(three_boats()).manager.model.agents) == 5
    assert mesa.Agent.create_agents(run(three_boats()), 2).get("unique_id") == [6, 7]
    emptied = FisheryModel(three_boats())
    emptied.remove_all_agents()
    assert profits(emptied) == [0, 0, 0]


def test_agent_sets_read_and_change_the_fleet():
    model = FisheryModel(three_boats())
    vessels = model.agents.select(agent_type=Vessel)
    vessels.select(lambda vessel: vessel.fleet == "trawl").set("capacity", 10)
    model.step()
    assert vessels.groupby("fleet").agg("effort", sum)["trawl"] == pytest.approx(20)
    assert vessels.sort("effort").get("name")[0] == "Calma"
    assert sorted(vessels.shuffle().map(lambda vessel: vessel.name)) == ["Alba", "Brisa", "Calma"]
    vessels.select(at_most=2).do("remove")
    model.step()
    assert model.table("vessels").query("year == 2021")["vessel"].tolist() == ["Calma"]


def test_a_model_subclass_may_override_step():
    class Inflating(FisheryModel):
        def step(self):
            super().step()
            self.vessels["Alba"].fixed_cost += 1000

    model = Inflating(three_boats())
    assert np.subtract(profits(FisheryModel(three_boats())), profits(model)) == pytest.approx([0, 1000, 2000])
    assert model.steps == 3


def test_stepping_past_the_end_gives_what_a_longer_scenario_would(noisy):
    model = run(noisy)
    model.step()
    model.step()
    assert profits(model) == profits(FisheryModel(noisy, {"years": 6}))


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("method", ["reset_rng", "reset_randomizer"])
def test_reseeding_changes_the_draws_to_come(noisy, method):
    model, later = FisheryModel(noisy, seed=1), FisheryModel(noisy, seed=1)
    first, second = profits(FisheryModel(noisy, seed=1)), profits(FisheryModel(noisy, seed=2))
    getattr(model, method)(2)
    assert profits(model) == second != first
    later.step()
    getattr(later, method)(2)
    assert profits(later)[0] == first[0] and profits(later)[1] != first[1]


def test_reseeding_with_nothing_starts_the_generator_again(noisy):
    model = FisheryModel(noisy, seed=1)
    draw = model.rng.random()
    model.reset_rng()
    assert model.rng.random() == draw and profits(model) == profits(FisheryModel(noisy, seed=1))


@pytest.mark.parametrize("make", [np.random.default_rng, np.random.PCG64, np.random.SeedSequence, lambda n: [n, 7]])
def test_rng_takes_all_that_mesa_takes(noisy, make):
    one, same, other = (profits(FisheryModel(noisy, rng=make(seed))) for seed in (1, 1, 2))
    reset = FisheryModel(noisy)
    reset.reset_rng(make(1))
    assert one == same == profits(reset) != other


def test_rng_is_the_seed_unless_there_is_one(noisy):
    five = profits(FisheryModel(noisy, seed=5))
    assert profits(FisheryModel(noisy, seed=None, rng=5)) == five != profits(FisheryModel(noisy))
    with pytest.warns(quotasim.InputWarning, match="`rng` is ignored"):
        assert profits(FisheryModel(noisy, seed=5, rng=6)) == five


class Moody(Vessel):
    mood = 1.0

    def step(self):
        self.mood = self.rng.uniform(0.5, 1.0) * self.random.uniform(0.5, 1.0)

    def choose_effort(self, lease_prices):
        return {metier: self.mood * days for metier, days in super().choose_effort(lease_prices).items()}


def pickled(model):
    data = pickle.dumps(model, protocol=5)
    assert b"itertools" not in data  # Python 3.14 cannot pickle its counters.
    return pickle.loads(data)


def assert_copy_goes_on_alike(make, duplicate):
    model, untouched = make(), make()
    model.step()
    twin, changed = duplicate(model), duplicate(model)
    for vessel in changed.vessels.values():
        vessel.catchability *= 0.5
        vessel.fixed_cost += 1
    for each in (changed, twin, untouched):
        each.run_model()
    assert model.steps == 1
    assert profits(changed)[1] != profits(model)[1]
    for name, each in itertools.product(TABLES, (twin, model)):
        pd.testing.assert_frame_equal(each.table(name), untouched.table(name), check_exact=True, obj=name)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, pickled])
@pytest.mark.parametrize("trade", ["none", "open"])
def test_a_copy_made_in_mid_run_goes_on_alike_and_apart_with_its_own_vessels(noisy, trade, duplicate):
    def make():
        model = FisheryModel(noisy, {"regime.trade": trade}, vessel_classes={"Alba": Moody})
        model.datacollector = mesa.DataCollector(agent_reporters={"profit": "profit"})
        return model

    assert_copy_goes_on_alike(make, duplicate)


@pytest.mark.filterwarnings("ignore::quotasim.MarketWarning")
@pytest.mark.parametrize("trade", ["none", "within_fleet", "open"])
@pytest.mark.parametrize("behaviour", NAMES)
def test_a_pickled_model_goes_on_alike_under_every_behaviour(behaviour, trade):
    settings, tables = random_fishery(NAMES.index(behaviour) + len(trade), behaviour, trade, "banned")
    fishery = scenario(settings, **tables)
    assert_copy_goes_on_alike(lambda: FisheryModel(fishery), pickled)


def test_a_copy_keeps_the_quotas_and_so_the_prices_from_which_searches_start():
    model = FisheryModel(three_boats())
    policy = model.manager.policy
    named = np.zeros(policy.itemsize, bool)
    for kind, start in policy.dtype.fields.values():
        named[start : start + kind.itemsize] = True
    policy.view(np.uint8).reshape(len(policy), -1)[:, ~named] = 165  # Between its fields lies whatever was in memory.
    model.step()
    for twin in (copy.deepcopy(model), pickled(model)):
        quotas = twin.manager.quotas
        twin.step()
        assert twin.manager.quotas is quotas


@needs_mesa_3_5
def test_mesas_clock_counts_years_fished_and_a_date_never_runs_past_the_end(trawl):
    model = FisheryModel(trawl)
    with warnings.catch_warnings(action="error"):
        model.run_until(2)
        model.run_for(1)
    assert model.year == 2012
    with pytest.warns(quotasim.InputWarning, match="counts years fished"):
        model.run_until(2012)
    assert model.year == 2017 and not model.running


@needs_mesa_3_5
def test_a_scheduled_event_comes_after_that_many_years_and_a_date_is_warned_of():
    model = FisheryModel(three_boats())
    model.schedule_event(model.vessels["Alba"].remove, at=2)
    with pytest.warns(quotasim.InputWarning, match="ends before"):
        model.schedule_event(model.vessels["Brisa"].remove, at=2021)
    with pytest.warns(quotasim.InputWarning, match="ends before"):
        model.schedule_recurring(model.vessels["Brisa"].remove, mesa.time.Schedule(start=2021))
    for each in (pickled(model), model):
        each.run_model()
        assert each.table("vessels").groupby("year").size().tolist() == [3, 3, 2]


@needs_mesa_3_5
def test_the_data_registry_tracks_vessels_but_may_not_take_over_their_attributes():
    model = FisheryModel(three_boats())
    for kind in (Vessel, Seiner):
        with pytest.raises(TypeError, match="track_agents"):
            model.data_registry.track_agents_numpy(kind, "money", "profit")
    tracked = model.data_registry.track_agents(model.agents.select(agent_type=Vessel), "money", "profit")
    model.step()
    assert [row["profit"] for row in tracked.data] == model.table("vessels")["profit"].tolist()


@needs_mesa_3_5
def test_an_observer_hears_of_vessels_that_leave_and_not_of_those_that_were_always_there():
    from mesa.experimental.mesa_signals import ModelSignals

    model, heard = FisheryModel(three_boats()), []

    def hear(message):
        heard.append(message.signal_type)

    for signal in (ModelSignals.AGENT_ADDED, ModelSignals.AGENT_REMOVED):
        model.observe("agents", signal, hear)
    model.vessels["Alba"].remove()
    assert heard == [ModelSignals.AGENT_REMOVED]


@needs_mesa_3_5
def test_mesas_own_scenario_is_false_so_that_solara_passes_ours_on():
    model = FisheryModel(three_boats())
    assert not model.scenario and model.scenario.model is model


def test_solaras_reset_button_makes_the_model_anew():
    solara, widgets = pytest.importorskip("solara"), pytest.importorskip("ipyvuetify")
    from mesa.visualization import SolaraViz

    model = solara.reactive(FisheryModel("south-east-trawl"))
    model.value.step()
    page = SolaraViz(model, components=[], model_params={"scenario": "south-east-trawl", "seed": 3})
    _, context = solara.render(solara.AppLayout(children=[page]), handle_error=False)
    context.find(widgets.Btn, children=["Reset"]).widget.click()
    assert model.value.year == 2009 and len(model.value.vessels) == 52
    context.close()
