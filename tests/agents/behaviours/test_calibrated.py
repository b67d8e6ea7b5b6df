"""Vessels whose base year is their best plan."""

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from fisheries import random_fishery, run, scenario, three_boats
from programmes import as_scenario, days_fished, maximise, objective, random_case

import quotasim

TRADES = ("none", "within_fleet", "open")
pytestmark = pytest.mark.filterwarnings("ignore::quotasim.InputWarning", "ignore:Solution may be inaccurate")


def heeded_profit(model):
    vessels = model.table("vessels")
    return (vessels["profit"] - vessels["implicit_costs"]).to_numpy()


@pytest.mark.parametrize("discards", ["banned", "allowed"])
@pytest.mark.parametrize("trade", TRADES)
def test_vessels_reach_their_own_optimum_without_trade_and_the_planners_with_it(trade, discards):
    for seed in range(12):
        case = random_case(100 * TRADES.index(trade) + seed)
        days, value, catch, limits = objective(case)
        discarded = cp.Variable(catch.shape, nonneg=True)
        value -= cp.sum(cp.multiply(np.outer(case.keeps, case.price), discarded))
        pools = {"none": np.arange(len(case.fleet)), "within_fleet": case.fleet, "open": 0 * case.fleet}[trade]
        members = (pools == np.unique(pools)[:, None]).astype(float)
        limits += [members @ (catch - discarded) <= members @ (case.shares * case.tac)]
        best = maximise(value, [*limits, discarded <= (catch if discards == "allowed" else 0)])

        model = run(as_scenario(case, {"regime.trade": trade, "regime.discards": discards}))
        np.testing.assert_allclose(days_fished(model, case), days.value, atol=1e-3 * case.days.sum(axis=1).min())
        assert heeded_profit(model).sum() + 5000 * len(case.fleet) == pytest.approx(best, rel=1e-5, abs=0.1)


@pytest.mark.parametrize("model", ["calibrated", "quadratic"])
def test_wider_trade_is_never_worse_and_no_vessel_loses_by_it(model):
    gained = 0
    for seed in range(25):
        fishery = as_scenario(random_case(seed), model=model)
        alone, in_fleets, everywhere = (heeded_profit(run(fishery.override({"regime.trade": t}))) for t in TRADES)
        rounding = 1e-6 * np.abs(everywhere).max()
        assert (in_fleets >= alone - rounding).all() and (everywhere >= alone - rounding).all()
        assert everywhere.sum() >= in_fleets.sum() - rounding
        gained += everywhere.sum() > in_fleets.sum() + 1 > alone.sum() + 2
    assert gained > 5


@pytest.mark.parametrize("seed", range(24))
def test_with_nothing_changed_the_base_year_comes_back_on_every_kind_of_stock(seed):
    settings, tables = random_fishery(seed, "calibrated", TRADES[seed % 3], ("banned", "allowed")[seed % 2])
    settings |= {"years": 1, "observed_years": 0, "fleet": {"catchability_cv": 0.2 * (seed % 4 == 0)}}
    tables["stocks"] = [row | {"tac": None, "target_f": None, "catch_cv": None} for row in tables["stocks"]]
    tables["vessels"] = [row | {"capacity": None, "count": 1} for row in tables["vessels"]]
    fished = run(scenario(settings, **tables)).table("activity").groupby(["vessel", "metier"])["effort"].sum()
    base = pd.DataFrame(tables["activity"]).set_index(["vessel", "metier"])["effort"]
    np.testing.assert_allclose(fished.reindex(base.index, fill_value=0), base, rtol=1e-6)


@pytest.mark.parametrize("seasons", [1, 4])
@pytest.mark.parametrize("trade", ["none", "open"])
def test_tacs_at_base_year_landings_bring_back_its_days_and_its_lease_prices(trade, seasons):
    sessf = quotasim.load("sessf", {"behaviour.model": "calibrated", "years": 1, "seasons": seasons})
    base = run(sessf)
    stocks = base.table("stocks").set_index("stock").loc[["flathead", "pink_ling_east"]]
    overrides = {f"stocks.{name}.tac": tonnes for name, tonnes in stocks["landings"].items()}
    model = run(sessf.override(overrides | {"management.rule": "none", "observed_years": 0, "regime.trade": trade}))
    np.testing.assert_allclose(model.table("activity")["effort"], base.table("activity")["effort"], rtol=1e-6)
    if trade == "open":
        paid = sessf.tables["stocks"].set_index("stock")["fixed_lease_price"][stocks.index]
        np.testing.assert_allclose(model.table("market")["lease_price"], np.tile(paid, seasons), rtol=1e-5)


def test_a_shadow_price_is_what_a_further_tonne_adds():
    def year(tac):
        settings = {"behaviour.model": "calibrated", "regime.trade": "none", "years": 1}
        return run(three_boats(settings | {"stocks.cod.tac": tac}))

    less, more = year(30), year(30.003)
    shadow = less.table("catches").query("stock == 'cod'")["shadow_price"]
    assert shadow.tolist() == pytest.approx((heeded_profit(more) - heeded_profit(less)) / 0.001, rel=1e-3)
    assert (shadow > 0).tolist() == [True, True, False]


def test_days_follow_a_margin_by_half_its_responsiveness():
    margin = 0.00016 * 9000 * 1800 - 150 - 30 * 80 / 2
    events = {"events": [{"year": 2020, "set": {"activity.Calma.seine.variable_cost": 150 + 0.1 * margin}}]}
    overrides = {"behaviour.model": "calibrated", "behaviour.responsiveness": 2, "stocks.*.tac": None, "years": 1}
    assert run(three_boats(overrides, events)).table("vessels")["effort"].tolist() == pytest.approx([100, 90, 72])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [({"activity.Calma.seine.effort": 0}, "line 4: a calibrated vessel needs base-year days")]
    + [({"behaviour.displacement": value}, "behaviour.displacement is") for value in (-0.1, 1)],
)
def test_what_cannot_be_calibrated_is_refused(overrides, message):
    with pytest.raises(quotasim.InputError, match=message):
        three_boats({"behaviour.model": "calibrated"} | overrides)


@pytest.fixture(scope="module")
def north_sea_2022(reference_data):
    """Margins are 40% of the value of landings, which come in as other revenue, and quotas are on catch."""
    folder = reference_data / "reference" / "ices-2022"
    rows, quotas = (pd.read_csv(folder / f"input_{name}.csv") for name in ("metier_stock", "fleet_stock"))
    rows = rows.assign(value=(rows["landings"] * rows["price"]).fillna(0), catch=rows["landings"] + rows["discards"])
    value = rows.groupby(["fleet", "metier"])["value"].sum().loc[lambda sums: sums > 0]
    restrictive = set(pd.read_csv(folder / "input_stocks.csv").query("restrictive")["stock"])
    rows = rows.join(value.rename("fished"), on=["fleet", "metier"]).query("fished > 0")
    rows = rows[rows["stock"].isin(restrictive)]
    quotas = quotas[quotas["stock"].isin(restrictive) & quotas["fleet"].isin(rows["fleet"])]
    tac = quotas.groupby("stock")["quota"].sum()
    assert len(value) == 141
    return scenario(
        {"years": 1, "behaviour": {"model": "calibrated"}},
        stocks=[{"stock": stock, "model": "static", "price": 0, "tac": tonnes} for stock, tonnes in tac.items()],
        vessels=[{"vessel": fleet} for fleet in value.index.unique("fleet")],
        activity=[
            {"vessel": fleet, "metier": metier, "effort": 100, "other_revenue": each / 100}
            | {"variable_cost": 0.6 * each / 100}
            for (fleet, metier), each in value.items()
        ],
        catch_rates=[
            {"vessel": row.fleet, "metier": row.metier, "stock": row.stock, "catchability": row.catch / 100}
            for row in rows.itertuples()
        ],
        holdings=[
            {"vessel": row.fleet, "stock": row.stock, "share": row.quota / tac[row.stock]}
            for row in quotas.itertuples()
        ],
    )


@pytest.mark.parametrize(
    ("overrides", "revenue", "value"),
    [({"stocks.*.tac": None}, 570, 228), ({"regime.trade": "none"}, 343, 179), ({"regime.trade": "open"}, 408, 193)],
)
def test_the_north_sea_of_2022_gives_a_separate_solvers_figures(north_sea_2022, overrides, revenue, value):
    model = run(north_sea_2022.override(overrides))
    assert (model.table("vessels")["revenue"].sum() / 1e6, heeded_profit(model).sum() / 1e6) == pytest.approx(
        (revenue, value), abs=0.5
    )
    if overrides.get("regime.trade") == "open":
        prices = model.table("market").set_index("stock")["lease_price"]
        assert prices[prices > 0].to_dict() == pytest.approx({"COD-NS": 4011, "SOL-EC": 950}, abs=0.5)
