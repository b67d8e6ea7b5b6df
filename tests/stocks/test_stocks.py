"""Stocks at age, against closed forms and against Ifremer's IAM."""

import numpy as np
import pandas as pd
import pytest
from fisheries import run, scenario

import quotasim
from quotasim.stocks.seasonal import migrate

M, F, WEIGHT, MATURE = 0.2, np.array([0, 0.1, 0.3, 0.3]), np.array([0.1, 0.5, 1.0, 2.0]), np.array([0, 0, 1, 1])
NUMBERS = np.array([1000.0, 700, 400, 500])


def aged(settings=None, first_age=0, sexes=("both",), other=0.0, effort=100, **stock):
    """One stock, fished by one vessel that replays the base year's F."""
    ages = [
        {"stock": "ling", "sex": sex, "age": first_age + a, "numbers_thousands": NUMBERS[a], "natural_mortality": M}
        | {"fishing_mortality": F[a], "other_mortality": other * F[a], "in_fbar": a > 1, "stock_weight_kg": WEIGHT[a]}
        | {"maturity": MATURE[a] * (sex != "male")}
        for sex in sexes
        for a in range(4)
    ]
    settings = {"years": 3} | (settings or {})
    return scenario(
        settings | {"observed_years": settings["years"]},
        stocks=[{"stock": "ling", "model": "age", "price": 2000, "recruits_thousands": 900} | stock],
        ages=ages,
        vessels="vessel,quadratic_cost Alba,1",
        activity=[{"vessel": "Alba", "metier": "line", "effort": effort}],
        catch_rates=[{"vessel": "Alba", "metier": "line", "stock": "ling", "catchability": 0.003 * (1 - other)}],
    )


def numbers(model, year):
    return model.table("ages").query("year == @year")["numbers_thousands"].to_numpy()


def survivors(plus_group=True):
    alive = NUMBERS * np.exp(-M - F)
    return np.array([alive[0], alive[1], alive[2] + alive[3] * plus_group])


@pytest.mark.parametrize("plus_group", [True, False])
@pytest.mark.parametrize("seasons", [1, 4])
def test_survivors_grow_older_and_the_catch_is_baranovs(plus_group, seasons):
    model = run(aged({"seasons": seasons}, plus_group=plus_group))
    np.testing.assert_allclose(numbers(model, 2021), [900, *survivors(plus_group)])
    first = model.table("stocks").iloc[0]
    assert first["landings"] == pytest.approx(WEIGHT @ (NUMBERS * F / (F + M) * (1 - np.exp(-F - M))))
    assert (first["fishing_mortality"], first["ssb"], first["biomass"]) == pytest.approx((0.3, 1400, 1850))


@pytest.mark.parametrize("f", [0.3, 4.0])
def test_a_ban_stops_a_vessel_at_the_f_that_lands_its_quota_however_far_it_meant_to_go(f):
    """At a high F a further day adds almost nothing, so the days are hard to find from the overshoot."""
    mortality = f * F / 0.3
    tac = (mortality / (mortality + M) * NUMBERS * (1 - np.exp(-mortality - M))) @ WEIGHT
    keen = {"behaviour.model": "metier", "vessels.Alba.capacity": 1e5, "vessels.Alba.quadratic_cost": 0}
    model = run(aged(tac=tac).override(keen | {"observed_years": 0, "years": 1, "regime.trade": "none"}))
    assert model.table("stocks")["fishing_mortality"].item() == pytest.approx(f, rel=1e-8)
    assert model.table("stocks")["landings"].item() <= tac * (1 + 1e-11)


def test_discards_at_age_and_other_fleets_take_their_shares_of_the_catch():
    whole, split = (run(s).table("stocks").iloc[0] for s in (aged(), aged(other=0.25, discard_rate=0.1)))
    assert split["catch"] == pytest.approx(whole["catch"])
    assert split["discards"] == pytest.approx(0.1 * whole["catch"])
    assert split["other_landings"] == pytest.approx(0.25 * 0.9 * whole["catch"])


def test_other_fleets_leaving_does_not_change_the_vessels_selectivity():
    base = aged({"events": [{"year": 2021, "set": {"ages.ling.*.*.other_mortality": 0}}]})
    ages = run(base.override({"ages.ling.both.1.other_mortality": 0.1})).table("ages")
    assert ages["fishing_mortality"][:8].tolist() == pytest.approx([0, 0.1, 0.3, 0.3, 0, 0, 0.3, 0.3])


def test_beverton_holt_recruits_come_from_females_and_split_equally():
    model = run(aged(sexes=("female", "male"), recruitment="beverton_holt", unfished_ssb=5000, steepness=0.7))
    ssb = survivors() @ (WEIGHT * MATURE)[1:]
    recruits = 4 * 0.7 * 900 * ssb / (5000 * 0.3 + ssb * 2.5)
    assert numbers(model, 2021)[[0, 4]] == pytest.approx([recruits / 2] * 2)


@pytest.mark.parametrize("breakpoint", [100, 10_000])
def test_hockey_stick_recruits_of_age_one_come_from_last_years_spawners(breakpoint):
    model = run(aged(first_age=1, recruitment="hockey_stick", breakpoint=breakpoint, recruitment_shift=-0.5))
    ssb = model.table("stocks")["ssb"].to_numpy()
    expected = 900 * np.minimum(ssb[:2] / breakpoint, 1) * np.exp(-0.5)
    assert [numbers(model, 2021)[0], numbers(model, 2022)[0]] == pytest.approx(expected)


def test_recruitment_noise_is_lognormal_with_the_stated_sd_and_no_bias():
    recruits = run(aged({"years": 1500}, recruitment_sd=0.5), tables=["ages"]).table("ages").query("age == 0")
    assert recruits["numbers_thousands"].mean() == pytest.approx(900, rel=0.04)
    assert np.log(recruits["numbers_thousands"]).std() == pytest.approx(0.5, rel=0.05)


def test_long_runs_at_the_reference_points_settle_where_they_say():
    curve = {"recruitment": "beverton_holt", "unfished_ssb": 6000, "steepness": 0.6}
    points = aged(**curve).reference_points().iloc[0]

    def settled(f):
        return run(aged({"years": 200}, effort=f / 0.003, **curve), tables=["stocks"]).table("stocks").iloc[-1]

    at_msy = settled(points["f_msy"])
    assert (at_msy["landings"], at_msy["ssb"]) == pytest.approx((points["msy"], points["b_msy"]), rel=1e-6)
    assert max(settled(k * points["f_msy"])["landings"] for k in (0.95, 1.05)) < at_msy["landings"]
    assert settled(points["f20"])["ssb"] == pytest.approx(0.2 * 6000, rel=1e-6) == points["b_lim"]


def test_a_yield_curve_with_no_peak_is_flagged():
    points = quotasim.load("sessf").reference_points().set_index("stock")
    assert list(points.index[~points["peaked"]]) == ["jackass_morwong_west"]
    assert points.loc["gummy_shark", ["f_msy", "f20"]].tolist() == pytest.approx([0.38, 0.38 * np.log(5)])


def test_fish_migrate_down_the_difference_between_every_pair_of_areas():
    numbers = np.array([90.0, 1, 30, 1, 0, 1])
    migrate(numbers, 2, 0.1)
    assert numbers == pytest.approx([90 - 6 - 9, 1, 30 + 6 - 3, 1, 0 + 9 + 3, 1])


def test_a_seasonal_stock_follows_the_papers_monthly_equations():
    days = {"activity.vessel.north.effort": 6, "vessels.vessel.count": 4000, "stocks.*.catch_cv": 0, "years": 2}
    model = run(quotasim.load("two-areas", days))
    weight = 2e-4 * (50 * (1 - np.exp(-0.6 * (np.arange(1, 7)[:, None] + (np.arange(12) + 0.5) / 12)))) ** 3
    price = 30 + 15 * (weight - weight.mean()) / weight.mean()
    revenue, catches = 0.0, []
    for nursery in (0, 1):
        fish = np.zeros((2, 6))
        for year in range(8):  # Six unfished years fill every age.
            fish = np.hstack([np.eye(2)[:, [nursery]] * 500, fish[:, :-1]])
            catches.append(0.0)
            for month in range(12):
                caught = fish * [[2.25e-5 * 4000 * 0.5 * (year >= 6)], [0]]
                catches[-1] += caught.sum(axis=0) @ weight[:, month] / 1000
                revenue += caught.sum(axis=0) @ (weight * price)[:, month]
                fish = fish - caught - 1e-4 * fish
                fish += 0.025 * (fish[::-1] - fish)
    assert model.table("stocks")["catch"].tolist() == pytest.approx([catches[i] for i in (6, 14, 7, 15)], rel=1e-9)
    assert model.table("fishery")["revenue"].sum() == pytest.approx(revenue, rel=1e-9)


def test_iams_own_results_are_matched_given_its_effort(reference_data):
    names = ("stock", "base_activity", "effort", "expected_years", "expected_vessels")
    stock, base, effort, years, vessels = (
        pd.read_csv(reference_data / "reference" / "iam" / f"{n}.csv") for n in names
    )
    mortality, ages = base.filter(like="F0_").to_numpy(), range(2, 9)
    columns = {"N0": "numbers_thousands", "M": "natural_mortality", "mat": "maturity", "w_stock": "stock_weight_kg"}
    columns |= {
        "w_land": "landed_weight_kg",
        "discard": "discard_rate",
        "fbar_weight": "in_fbar",
        "F_other0": "other_mortality",
    }
    at_age = stock.assign(N0=stock["N0"] / 1000).rename(columns=columns)
    at_age = at_age.assign(stock="sole", age=ages, fishing_mortality=mortality.sum(axis=0) + stock["F_other0"])
    days = effort.set_index(["year", "vessel", "metier"])["effort"].sort_index()

    class Replayed(quotasim.Vessel):
        def choose_effort(self, lease_prices):
            return days[self.model.year, self.name].to_dict()

    fishery = scenario(
        {"start_year": 2009, "years": 12, "observed_years": 1, "regime": {"trade": "none", "over_quota_fee": 0}},
        stocks="stock,model,price,recruits_thousands,target_f sole,age,10000,18928,0.26",
        ages=at_age,
        vessels=base[["vessel"]].drop_duplicates().assign(quadratic_cost=1),
        activity=base[["vessel", "metier"]].assign(effort=base["E0"]),
        catch_rates=base[["vessel", "metier"]].assign(stock="sole", catchability=1 / base["E0"]),
        selectivity=[
            {"stock": "sole", "vessel": row.vessel, "metier": row.metier, "age": age, "selectivity": f}
            for row, by_age in zip(base.itertuples(), mortality, strict=True)
            for age, f in zip(ages, by_age, strict=True)
        ],
    )
    model = run(fishery, vessel_classes={"fleet": Replayed})
    ours = model.table("stocks")[["ssb", "fishing_mortality", "landings"]]
    np.testing.assert_allclose(ours, years[["SSB", "Fbar", "landings"]], rtol=1e-9)
    np.testing.assert_allclose(
        1000 * model.table("ages")["numbers_thousands"], years.filter(like="N_").stack(), rtol=1e-9
    )
    landings = model.table("catches").set_index(["year", "vessel"])["landings"]
    np.testing.assert_allclose(
        landings[list(zip(vessels["year"], vessels["vessel"], strict=True))], vessels["landings"], rtol=1e-9
    )
