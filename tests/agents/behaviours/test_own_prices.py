"""One rule under every regime: shadow prices without trade, and fixed costs as the accounts charge them."""

import numpy as np
import pytest
from fisheries import run, scenario, three_boats
from programmes import as_scenario, days_fished, random_case
from scipy.optimize import linprog

import quotasim

pytestmark = pytest.mark.filterwarnings("ignore::quotasim.InputWarning")
SAVED_IN_PORT = {"accounts.idle_vessels_pay": False}


def alba(overrides=None):
    """A day earns 1,500 inshore with no ling, and 4,000 offshore with a tonne of it."""
    return run(
        scenario(
            {"years": 4, "behaviour": {"model": "metier"}, "regime": {"trade": "none"}},
            overrides,
            stocks="stock,model,price,tac ling,static,5000,50 whiting,static,1000,",
            vessels="vessel,fixed_cost,capacity Alba,30000,200",
            activity="vessel,metier,variable_cost,effort Alba,inshore,500,50 Alba,offshore,1000,50",
            catch_rates="vessel,metier,stock,catchability Alba,inshore,whiting,2 Alba,offshore,ling,1",
        )
    )


def first_year(model):
    effort = model.table("activity").query("year == 2020").set_index("metier")["effort"].to_dict()
    return effort, model.table("catches").query("stock == 'ling'")["shadow_price"].iloc[0]


def test_without_trade_a_vessel_fills_its_year_with_the_metier_that_needs_no_quota():
    days, shadow_price = first_year(alba())
    assert days == pytest.approx({"inshore": 150, "offshore": 50}, rel=1e-6)
    assert shadow_price == pytest.approx(4000 - 1500, rel=1e-3)
    published, unpriced = first_year(alba({"behaviour.as_published": True}))
    assert (published["offshore"], unpriced) == (pytest.approx(50), 0) and published["inshore"] < 1


@pytest.mark.parametrize("trade", ["none", "open"])
def test_a_creature_of_habit_gives_up_only_the_metier_that_meets_the_choke(trade):
    days, shadow_price = first_year(alba({"behaviour.alpha": 0, "regime.trade": trade}))
    assert days == pytest.approx({"inshore": 100, "offshore": 50}, rel=1e-6)
    assert shadow_price == pytest.approx(4000, rel=1e-3)


@pytest.mark.parametrize("seed", range(15))
def test_creatures_of_habit_solve_the_linear_programme_that_may_only_cut_metiers(seed):
    case = random_case(seed)
    case.cost = np.minimum(case.cost, 0.9 * case.revenue)
    fishery = as_scenario(case, {"behaviour.alpha": 0, "regime.trade": "none", "vessels.*.capacity": None}, "metier")
    earned = (days_fished(run(fishery), case) * (case.revenue - case.cost)).sum(axis=1)
    for v, margin in enumerate(case.revenue - case.cost):
        best = linprog(-margin, case.rate[v].T, case.shares[v] * case.tac, bounds=[(0, most) for most in case.days[v]])
        assert earned[v] == pytest.approx(-best.fun, rel=2e-3, abs=1e-3)


@pytest.mark.parametrize("alpha", [0, 0.5, 1])
def test_no_vessel_does_worse_than_by_fishing_blindly_until_it_chokes(alpha):
    better = 0
    for seed in range(20):
        overrides = {"behaviour.alpha": alpha, "regime.trade": "none", "vessels.*.fixed_cost": 0}
        fishery = as_scenario(random_case(seed), overrides, "metier")
        planned, blind = (
            run(fishery.override({"behaviour.as_published": published})).table("vessels")["profit"]
            for published in (False, True)
        )
        assert (planned >= blind - 1e-3 * blind.abs() - 1e-6).all()
        better += (planned > 1.01 * blind + 1).sum()
    assert better > 10


@pytest.mark.parametrize("model", ["metier", "quadratic"])
@pytest.mark.parametrize("trade", ["none", "open"])
@pytest.mark.parametrize(("tac", "sails"), [(7, False), (8, True)])
def test_a_vessel_sails_every_year_or_never_as_its_quota_covers_the_costs_that_port_saves(model, trade, tac, sails):
    offshore_only = {
        "activity.Alba.inshore.effort": 0,
        "vessels.Alba.alpha": 0,
        "stocks.ling.tac": tac,
    }
    overrides = offshore_only | {"behaviour.model": model, "regime.trade": trade, "vessels.Alba.quadratic_cost": 1e-3}
    assert alba(overrides | SAVED_IN_PORT).table("vessels")["effort"].tolist() == pytest.approx([tac * sails] * 4, 1e-5)
    assert alba(overrides).table("vessels")["effort"].tolist() == pytest.approx([tac] * 4, 1e-5)


def test_of_like_vessels_at_the_margin_some_sail_all_year_and_the_rest_stay_in_port():
    offshore_only = {"activity.Alba.inshore.effort": 0, "behaviour.alpha": 0, "regime.trade": "open"}
    model = alba(offshore_only | SAVED_IN_PORT | {"vessels.Alba.count": 10, "stocks.ling.tac": 600, "years": 1})
    assert sorted(model.table("vessels")["effort"]) == pytest.approx([0] * 7 + [200] * 3, abs=1e-3)
    assert model.table("market")["lease_price"][0] == pytest.approx(4000 - 30000 / 200, rel=1e-4)


@pytest.mark.parametrize("discards", ["banned", "allowed"])
@pytest.mark.parametrize("model", ["quadratic", "recursive"])
def test_the_other_behaviours_value_a_tonne_at_what_it_adds_to_profit(model, discards):
    def year(tac):
        overrides = {"behaviour.model": model, "regime.trade": "none", "regime.discards": discards, "years": 1}
        return run(three_boats(overrides | {"stocks.cod.tac": tac, "stocks.haddock.tac": None}))

    less, more = year(48), year(48.003)
    shadow = less.table("catches").query("stock == 'cod'")["shadow_price"]
    added = (more.table("vessels")["profit"] - less.table("vessels")["profit"]) / 0.001
    assert shadow.tolist() == pytest.approx(added.tolist(), rel=1e-3) and shadow.max() > 1000


@pytest.mark.parametrize(
    "overrides",
    [
        {"behaviour.alpha": 0.7},
        {"behaviour.alpha": 0.7, "behaviour.as_published": True},
        {"behaviour.shares": "logit", "behaviour.sigma": 800, "regime.discards": "allowed"},
        {"behaviour.model": "calibrated"},
        {"behaviour.model": "calibrated", "prices.multiplier": 1.5},
        {"behaviour.model": "recursive"},
        {"behaviour.model": "quadratic", "vessels.*.quadratic_cost": 10},
    ],
)
def test_the_slope_that_vessels_tell_the_market_is_that_of_their_demand(overrides):
    model = quotasim.FisheryModel("sessf", overrides)
    model.step()
    model.step()
    model.fishers.work.clear_last_year()
    (traders,), prices = model.fishers.traders, np.array([2700.0, 1100.0])

    def answer(prices):
        traders.floor.trial.prices[:] = prices
        traders.floor.begin_call(0.03)
        traders.add_demand(traders.floor.vessels, traders.floor.trial)
        return traders.floor.trial.demand.copy(), traders.floor.trial.slope.copy()

    felt = [(answer(prices + h)[0] - answer(prices - h)[0]) / 2e-3 for h in 1e-3 * np.eye(2)]
    assert answer(prices)[1] == pytest.approx(np.array(felt).T, rel=1e-4)
    assert (np.diag(felt) < 0).all()
