"""Discards that live, against closed forms."""

import numpy as np
import pytest
from fisheries import run, scenario, three_boats
from test_spawning import LATE, curved, settled
from test_stocks import MATURE, NUMBERS, WEIGHT, F, M, aged, numbers

from quotasim import InputError, InputWarning
from quotasim.scenarios.building.long_run import LongRun

LIVING = {"discard_rate": 0.4, "discard_survival": 0.5}
OVER_QUOTA = {"observed_years": 0, "regime.trade": "none", "regime.discards": "allowed", "vessels.Alba.capacity": 100}


def spared(f, released, seasons=1):
    return (np.exp(-f / seasons) + released * (1 - np.exp(-f / seasons))) ** seasons


def one_age_on(alive):
    return [alive[0], alive[1], alive[2] + alive[3]]


def with_bycatch(seasons, **stock):
    """The vessel fishes all its days for another species, and discards the ling for which it has no quota."""
    changes = OVER_QUOTA | {"activity.Alba.other_revenue": 1e5, "years": 2}
    return aged({"seasons": seasons}, tac=100, **stock).override(changes)


@pytest.mark.parametrize("seasons", [1, 4])
def test_fish_discarded_at_age_that_live_are_there_next_year(seasons):
    model = run(aged({"seasons": seasons}, other=0.25, **LIVING))
    assert numbers(model, 2021)[1:] == pytest.approx(one_age_on(NUMBERS * np.exp(-M) * spared(F, 0.2, seasons)))
    assert model.table("stocks")["fishing_mortality"][0] == pytest.approx(0.3)


def test_over_quota_discards_live_like_those_at_age():
    model = run(with_bycatch(1, **LIVING).override(LATE))
    first = model.table("stocks").iloc[0]
    assert first["landings"] == pytest.approx(100) and first["discards"] > 0.6 * first["catch"]
    left = spared(F, 0.5 * first["discards"] / first["catch"])
    assert numbers(model, 2021)[1:] == pytest.approx(one_age_on(NUMBERS * np.exp(-M) * left))
    assert first["ssb"] == pytest.approx(NUMBERS @ (WEIGHT * MATURE * np.exp(-0.5 * M) * left**0.4))


def test_a_stock_whose_whole_catch_is_discarded_and_lives_is_as_if_unfished():
    model = run(with_bycatch(3, discard_survival=1).override({"stocks.ling.tac": 0}))
    assert model.table("stocks")["discards"][0] > 300
    assert numbers(model, 2021)[1:] == pytest.approx(one_age_on(NUMBERS * np.exp(-M)))


def test_only_the_gear_that_discards_spares_its_ages():
    ages = [
        {"stock": "ling", "age": age, "numbers_thousands": 1000, "natural_mortality": M, "fishing_mortality": 0.1}
        | {"stock_weight_kg": 1, "maturity": 1}
        for age in (1, 2, 3)
    ]
    fishery = scenario(
        {"years": 2, "regime": {"trade": "none", "discards": "allowed"}},
        stocks="stock,model,price,recruits_thousands,tac,discard_survival,plus_group ling,age,100,900,1000,1,0",
        ages=ages,
        vessels="vessel,quadratic_cost,capacity Alba,1,100 Brisa,1,100",
        activity="vessel,metier,other_revenue,effort Alba,net,1e5,100 Brisa,line,1e5,100",
        catch_rates="vessel,metier,stock,catchability Alba,net,ling,0.002 Brisa,line,ling,0.003",
        selectivity="stock,metier,age,selectivity ling,net,1,1 ling,net,2,0 ling,net,3,0 "
        "ling,line,1,0 ling,line,2,1 ling,line,3,0",
        holdings="vessel,stock,share Brisa,ling,1",
        overrides={"regime.allocation": "holdings"},
    )
    assert numbers(run(fishery), 2021)[1:] == pytest.approx(1000 * np.exp([-M, -M - 0.3]))


def test_a_seasonal_stock_loses_its_catch_bar_the_discards_that_live():
    stock = {"stock": "sole", "model": "seasonal", "price": 1, "recruits_thousands": 1000, "last_age": 2}
    stock |= {"natural_mortality": 0.1, "growth_rate": 0.4, "asymptotic_length": 60, "weight_factor": 1e-5}
    fishery = scenario(
        {"years": 2, "observed_years": 2, "seasons": 2},
        stocks=[stock | LIVING],
        vessels="vessel,quadratic_cost Alba,1",
        activity="vessel,metier,effort Alba,beam,100",
        catch_rates="vessel,metier,stock,catchability Alba,beam,sole,0.003",
    )
    assert numbers(run(fishery), 2021)[1] == pytest.approx(1000 * (1 - 0.05 - 0.8 * 0.15) ** 2)


def test_a_fox_stock_bears_a_higher_f_and_yields_more_if_discards_live():
    fishery = three_boats({f"stocks.cod.{name}": value for name, value in LIVING.items()})
    points = fishery.reference_points().set_index("stock").loc["cod"]
    expected = [0.2 / 0.8, 10000 / np.e, 0.6 * 0.25 * 10000 / np.e]
    assert points[["f_msy", "b_msy", "msy"]].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("seasons", [1, 2])
@pytest.mark.parametrize("changes", [{}, LATE | {"stocks.ling.discard_survival": 0}, LATE])
def test_the_year_loop_reference_points_and_long_run_agree_on_where_a_stock_settles(changes, seasons):
    fishery = curved("shepherd", settings={"years": 150, "seasons": seasons}, effort=50, **LIVING)
    fishery = fishery.override(changes | {"vessels.Alba.capacity": 100})
    reached, expected = settled(fishery)
    long_run = LongRun(fishery.fishery)
    found = [expected, long_run.year(np.array([50.0])).ssb[0], long_run.profits(np.array([[50.0]]))[1][0, 0]]
    assert found == pytest.approx([reached] * 3, rel=1e-6)


def test_a_rules_tac_still_gives_its_target_f():
    keen = {"observed_years": 0, "regime.discards": "banned", "behaviour.model": "metier", "vessels.Alba.capacity": 900}
    stocks = run(aged(target_f=0.2, **LIVING).override(keen)).table("stocks")
    assert stocks["fishing_mortality"].tolist() == pytest.approx([0.2] * 3, rel=1e-5)


def test_survival_is_a_share_and_needs_discards():
    with pytest.raises(InputError, match="discard_survival"):
        aged().override({"stocks.ling.discard_survival": 30})
    with pytest.warns(InputWarning, match="no TAC or discard_rate"):
        aged().override({"stocks.ling.discard_survival": 0.3})
