"""Stock-recruit curves, survival to spawning and spawning output, against closed forms."""

import numpy as np
import pytest
from fisheries import run
from test_stocks import MATURE, NUMBERS, WEIGHT, F, M, aged, numbers

from quotasim import InputError, InputWarning

CURVES = {
    "ricker": lambda x: x * np.exp(np.log(6) * (1 - x**1.3)),
    "ricker_power": lambda x: x * np.exp(np.log(6) * (1 - x) ** 1.3),
    "shepherd": lambda x: 6 * x / (1 + 5 * x**1.3),
}
LATE = {"ages.ling.f_before_spawning": 0.4, "ages.ling.m_before_spawning": 0.5}


def curved(name, **changes):
    return aged(recruitment=name, unfished_ssb=6000, compensation=6, recruitment_shape=1.3, **changes)


def settled(scenario):
    """Return where the year loop ends up, and where the equilibrium formulas say that it will."""
    last = run(scenario).table("stocks").iloc[-1]
    return last["ssb"], scenario.fishery.exploitation(0).steady_ssb(last["fishing_mortality"])


@pytest.mark.parametrize("name", CURVES)
def test_recruits_follow_their_curve_and_settle_at_its_equilibrium(name):
    model = run(curved(name, first_age=1))
    assert numbers(model, 2021)[0] == pytest.approx(900 * CURVES[name](NUMBERS @ (WEIGHT * MATURE) / 6000))
    reached, expected = settled(curved(name, settings={"years": 150}))
    assert reached == pytest.approx(expected, rel=1e-6)
    assert reached > 1000


def test_spawners_are_those_that_survive_the_years_own_f():
    scenario = aged(effort=200).override(LATE)
    expected = NUMBERS @ (WEIGHT * MATURE * np.exp(-0.4 * 2 * F - 0.5 * M))
    before = scenario.fishery.biology.cells.copy()
    assert run(scenario).table("stocks")["ssb"][0] == pytest.approx(expected)
    assert (scenario.fishery.biology.cells == before).all()


@pytest.mark.parametrize("first_age", [0, 1])
def test_late_spawners_settle_where_their_equilibrium_is(first_age):
    reached, expected = settled(
        curved("shepherd", settings={"years": 150}, first_age=first_age, effort=50).override(LATE)
    )
    assert reached == pytest.approx(expected, rel=1e-6)


def test_fecundity_takes_the_place_of_weight_in_ssb_alone():
    first = run(aged().override({"ages.ling.fecundity": 1e6})).table("stocks").iloc[0]
    assert first[["ssb", "biomass"]].tolist() == pytest.approx([1e6 * NUMBERS @ MATURE, NUMBERS @ WEIGHT])


def test_recruits_split_between_the_sexes_by_their_shares():
    shares = {"ages.ling.female.0.recruit_share": 0.7, "ages.ling.male.0.recruit_share": 0.3}
    assert numbers(run(aged(sexes=("female", "male")).override(shares)), 2021)[[0, 4]] == pytest.approx([630, 270])


@pytest.mark.parametrize(
    "stock", [{"recruits_thousands": 0}, {"recruitment": "ricker", "unfished_ssb": 1e5, "compensation": 2}]
)
def test_a_stock_that_cannot_replace_itself_earns_a_warning(stock):
    with pytest.warns(InputWarning, match='"ling" cannot replace itself'):
        aged().override({f"stocks.ling.{name}": value for name, value in stock.items()})


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"stocks.ling.recruitment": "ricker"}, "ricker recruitment needs compensation"),
        ({"stocks.ling.recruitment_shape": 2}, "recruitment_shape needs recruitment to be one of"),
        ({"ages.ling.both.0.recruit_share": 0.5}, "must add up to 1"),
        ({"ages.ling.recruit_share": 1}, "belongs to the youngest age"),
        ({"ages.ling.fecundity": 1, "ages.ling.stock_weight_kg": 0}, "needs a stock_weight_kg"),
    ],
)
def test_biology_that_does_not_hold_together_is_refused(changes, fault):
    with pytest.raises(InputError, match=fault):
        aged().override(changes)
