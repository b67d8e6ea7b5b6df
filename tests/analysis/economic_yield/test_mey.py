import numpy as np
import pandas as pd
import pytest
from fisheries import run, scenario
from scipy.optimize import minimize_scalar

import quotasim

pytestmark = pytest.mark.filterwarnings("ignore::quotasim.InputWarning")
RECURSIVE = {"behaviour": {"model": "recursive"}}


class Paper:
    """Eqs. 1-3 and 17 for Fox stocks, with one vessel of 100 days for each metier."""

    def __init__(self, r, capacity, price, q, cost, other=0.0, decline=0.0):
        self.r, self.capacity, self.price, self.q, self.cost = map(np.array, (r, capacity, price, q, cost))
        self.other, self.decline = other * np.ones(len(cost)), decline * np.ones(len(cost))

    def profit(self, effort):
        f = effort @ self.q
        revenue = (self.capacity * f * np.exp(-f / self.r)) @ self.price
        revenue += (effort * np.maximum(self.other - self.decline * effort, 0)).sum(axis=-1)
        return 0.7 * revenue - effort @ (self.cost + 5000 / 100)

    def scenario(self, overrides=None):
        metiers, stocks = (range(count) for count in self.q.shape)
        return scenario(
            RECURSIVE,
            overrides,
            stocks=[
                {
                    "stock": f"s{s}",
                    "biomass": self.capacity[s] / 2,
                    "growth_rate": self.r[s],
                    "carrying_capacity": self.capacity[s],
                    "price": self.price[s],
                }
                for s in stocks
            ],
            vessels=[
                {
                    "vessel": f"v{m}",
                    "fixed_cost": 3000,
                    "capital_cost": 2000,
                    "crew_share": 0.25,
                    "marketing_share": 0.05,
                }
                for m in metiers
            ],
            activity=[
                {
                    "vessel": f"v{m}",
                    "metier": f"m{m}",
                    "effort": 100,
                    "variable_cost": self.cost[m],
                    "other_revenue": self.other[m],
                    "other_revenue_decline": self.decline[m],
                }
                for m in metiers
            ],
            catch_rates=[
                {"vessel": f"v{m}", "metier": f"m{m}", "stock": f"s{s}", "catchability": self.q[m, s]}
                for m in metiers
                for s in stocks
            ],
        )


ONE_METIER = Paper([0.3], [10_000], [2000], [[2e-4]], [500], 300, 0.1)
TWO_METIERS = Paper([0.3, 0.2], [10_000, 6000], [2000, 3000], [[2e-4, 3e-5], [4e-5, 2e-4]], [500, 400])


def replay(scenario, effort, years):
    """Return the last year of a run with `effort` by metier, each spread over its vessels as in the base year."""
    activity = scenario.tables["activity"]
    days = activity.metier.map(effort) * activity.effort / activity.groupby("metier").effort.transform("sum")
    plans = {name: days[rows.index].set_axis(rows.metier).to_dict() for name, rows in activity.groupby("vessel")}

    class Planned(quotasim.Vessel):
        def choose_effort(self, lease_prices):
            return {
                metier: days * self.model.fishers.expectations.year_left for metier, days in plans[self.name].items()
            }

    model = quotasim.FisheryModel(scenario, {"years": years}, vessel_classes=dict.fromkeys(plans, Planned))
    model.fleet.last_effort[:] = days.max()  # so that the bound on a year's change does not bind
    model.run_model()
    return model.table("stocks").groupby("stock").last(), model.table("fishery").iloc[-1]


def best_effort(found):
    return found.metiers.set_index("metier").effort_mey


def test_one_metier_matches_a_search_in_one_dimension():
    best = minimize_scalar(lambda e: -ONE_METIER.profit(np.array([e])), bounds=(0, 3000), options={"xatol": 1e-8})
    found = quotasim.mey(ONE_METIER.scenario())
    assert found.profit == pytest.approx(-best.fun, rel=1e-10)
    assert found.metiers.loc[0, ["effort_mey", "vessels_mey"]].tolist() == pytest.approx(
        [best.x, best.x / 100], rel=1e-5
    )
    f = 2e-4 * best.x
    assert found.stocks.loc[0, ["f_mey", "b_mey"]].tolist() == pytest.approx([f, 10_000 * np.exp(-f / 0.3)], rel=1e-5)
    today = 0.7 * (2000 * 0.02 * 5000 + 300 * 100 - 0.1 * 100**2) - 500 * 100 - 5000
    assert found.totals.profit[:2].tolist() == pytest.approx([today, ONE_METIER.profit(np.array([100.0]))])


def test_free_fishing_makes_mey_msy():
    free = {
        "activity.*.variable_cost": 0,
        "activity.*.other_revenue": 0,
        "vessels.*.fixed_cost": 0,
        "vessels.*.capital_cost": 0,
    }
    assert quotasim.mey(ONE_METIER.scenario(), free).stocks.f_mey[0] == pytest.approx(0.3, rel=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_several_metiers_beat_a_dense_random_search(seed):
    random = np.random.default_rng(seed)
    metiers = 2 + seed % 4
    q = 10 ** random.uniform(-5, -3, (metiers, 6)) * (random.random((metiers, 6)) < 0.7)
    paper = Paper(
        10 ** random.uniform(-1.7, 0, 6), *10 ** random.uniform(3, 4, (2, 6)), q, random.uniform(10, 900, metiers)
    )
    found = quotasim.mey(paper.scenario())
    best = found.metiers.effort_mey.to_numpy()
    anywhere = 10 ** random.uniform(0, 5, (300_000, metiers)) * (random.random((300_000, metiers)) < 0.7)
    nearby = np.abs(best + random.normal(0, 1e-3 * best.max(), (1000, metiers)))
    assert found.profit == pytest.approx(paper.profit(best))
    assert found.profit >= paper.profit(np.vstack([anywhere, nearby])).max()
    assert found.partial_f.f_mey.sum() == pytest.approx((best @ q).sum())


@pytest.mark.parametrize("price", [700, 1100])
def test_the_higher_of_two_peaks_is_found_wherever_today_lies(price):
    paper = Paper([0.03, 0.6], [30_000, 10_000], [4000, price], [[2e-4, 1e-4]], [10])
    effort = np.linspace(0, 20_000, 200_001)
    profit = paper.profit(effort[:, np.newaxis])
    assert np.count_nonzero(np.diff(np.sign(np.diff(profit))) < 0) == 2
    found = quotasim.mey(paper.scenario())
    assert found.metiers.effort_mey[0] == pytest.approx(effort[profit.argmax()], abs=0.1)
    assert any("Below Blim" in note for note in found.notes) == (price == 1100)


def test_a_fishery_that_never_pays_is_closed():
    found = quotasim.mey(TWO_METIERS.scenario({"activity.*.variable_cost": 1e5}))
    assert (found.profit, found.metiers.effort_mey.sum()) == (0, 0)
    assert found.stocks.b_mey.tolist() == [10_000, 6000]


def test_a_metier_with_no_limit_is_held_at_todays_effort_and_named():
    with pytest.warns(quotasim.InputWarning, match='without end in "m1"'):
        found = quotasim.mey(TWO_METIERS.scenario({"activity.v1.other_revenue": 5000}))
    assert found.metiers.unbounded.tolist() == [False, True]
    assert found.metiers.effort_mey[1] == pytest.approx(100)


def aged(overrides=None, **stock):
    ages = [
        {
            "stock": "cod",
            "age": age,
            "numbers_thousands": 3000 / age,
            "natural_mortality": 0.3,
            "fishing_mortality": min(0.1 * age, 0.3),
            "other_mortality": 0.02,
            "stock_weight_kg": 0.5 * age,
            "discard_rate": 0.3 * (age == 1),
            "maturity": int(age > 2),
        }
        for age in range(1, 7)
    ]
    cod = {"stock": "cod", "model": "age", "price": 2000, "recruits_thousands": 3000}
    cod |= stock or {"recruitment": "beverton_holt", "steepness": 0.7, "unfished_ssb": 15_000}
    sole = {
        "stock": "sole",
        "model": "seasonal",
        "price": 5000,
        "price_slope": 0.4,
        "recruits_thousands": 800,
        "last_age": 4,
        "natural_mortality": 0.2,
        "asymptotic_length": 50,
        "growth_rate": 0.5,
        "weight_factor": 1e-5,
    }
    return scenario(
        RECURSIVE,
        overrides,
        ages=ages,
        stocks=[cod, sole, {"stock": "squid", "model": "static", "price": 900, "fixed_lease_price": 100}],
        vessels="vessel,fixed_cost,crew_share,quadratic_cost Alba,9000,0.3,0.1 Brisa,7000,0.2,0",
        activity="vessel,metier,variable_cost,effort Alba,trawl,900,300 Alba,net,700,100 Brisa,net,600,200",
        catch_rates="""vessel,metier,stock,landings Alba,trawl,cod,800 Alba,trawl,squid,60 Alba,trawl,sole,20
            Alba,net,sole,70 Alba,net,cod,30 Brisa,net,sole,130""",
        selectivity=[{"stock": "cod", "metier": "net", "age": age, "selectivity": age / 4} for age in range(1, 7)],
        flexibilities="stock,landings_of,flexibility cod,cod,-0.2 sole,cod,-0.05",
    )


@pytest.mark.parametrize(
    "make",
    [TWO_METIERS.scenario, aged, lambda: aged({"seasons": 3, "accounts.crew_system": "return"})],
    ids=["fox", "ages", "seasons"],
)
def test_a_long_run_at_mey_effort_settles_at_b_mey_and_its_profit(make):
    found = quotasim.mey(fishery := make())
    stocks, totals = replay(fishery, best_effort(found), 120)
    expected = found.stocks.set_index("stock")[["b_mey", "f_mey", "landings_mey"]]
    assert stocks.loc[expected.index, ["ssb", "fishing_mortality", "landings"]].to_numpy() == pytest.approx(
        expected.to_numpy(), rel=1e-6
    )
    assert (totals.profit, totals.active_vessels) == pytest.approx(
        (found.profit, found.totals.vessels.iloc[-1]), rel=1e-6
    )
    for change in ([0.97, 1], [1.03, 1], [1, 0.97], [1, 1.03]):
        assert replay(fishery, best_effort(found) * change, 60)[1].profit < found.profit


def test_a_stock_whose_recruitment_fails_at_once_is_kept_at_that_edge():
    free = quotasim.mey(aged(recruitment="constant"))
    edge = 1.2 * free.stocks.b_mey[0]
    found = quotasim.mey(aged(recruitment="hockey_stick", breakpoint=edge))
    assert edge <= found.stocks.b_mey[0] == pytest.approx(edge, rel=1e-4)
    assert 0.9 * free.profit < found.profit < free.profit


def test_crews_share_no_loss_at_mey_either():
    fishery = aged(
        {"accounts.crew_system": "return", "activity.Alba.variable_cost": 5000, "activity.Brisa.variable_cost": 1}
    )
    found = quotasim.mey(fishery)
    for change in (0.99, 1.01):
        assert replay(fishery, best_effort(found) * [change, 1], 60)[1].profit < found.profit


def test_recursive_vessels_under_mey_quotas_arrive_at_mey():
    policy = {"management.rule": "constant_f", "management.target": "mey", "regime.allocation": "mey"}
    managed = TWO_METIERS.scenario(policy | {"years": 120, "regime.trade": "none"})
    model, found = run(managed), quotasim.mey(managed)
    assert model.table("vessels").effort[-2:].tolist() == pytest.approx(found.metiers.effort_mey.tolist(), rel=1e-6)
    assert model.table("fishery").profit.iloc[-1] == pytest.approx(found.profit, rel=1e-6)


def test_mey_scales_with_the_fishery_and_answers_to_prices():
    found, larger = (quotasim.mey("south-east-trawl", {"fleet.scale": scale}) for scale in (1, 10))
    assert larger.profit == pytest.approx(10 * found.profit)
    pd.testing.assert_series_equal(larger.stocks.f_mey, found.stocks.f_mey, rtol=1e-5)
    assert (
        quotasim.mey("south-east-trawl", {"stocks.flathead.price": 9000}).stocks.f_mey[1] > 1.01 * found.stocks.f_mey[1]
    )
