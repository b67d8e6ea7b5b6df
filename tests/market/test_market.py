"""Lease prices and trades."""

import numpy as np
import pytest
from fisheries import run, scenario, three_boats
from scipy.optimize import minimize

import quotasim
from quotasim.market.floor import TradingFloor
from quotasim.market.trades import INVESTORS, OrderBook, match


def first_year(model, table):
    rows = model.table(table)
    return rows[rows["year"] == rows["year"].min()]


@pytest.mark.parametrize("discards", ["allowed", "banned"])
@pytest.mark.parametrize("seed", range(24))
def test_the_market_solves_the_convex_problem(seed, discards):
    """Prices minimise the sum of c2 e(m)^2 / 2, plus m . TAC, between zero and their caps."""
    random, stocks = np.random.default_rng(seed), 1 + seed % 12
    boats = int(random.integers(1, 40))
    price, linear, quadratic = (
        random.uniform(1e3, 7e3, stocks),
        random.uniform(0, 900, boats),
        random.uniform(5, 50, boats),
    )
    rate = random.lognormal(-2, 1, (boats, stocks)) * (random.random((boats, stocks)) < 0.7)

    def effort(lease):
        return np.maximum((rate @ (price - lease) - linear) / quadratic, 0)

    tac = effort(0) @ rate * random.uniform(0.2, 1.2, stocks) * (random.random(stocks) > 0.05)
    fox = {"biomass": 1e6, "growth_rate": 0.2, "carrying_capacity": 2e6}
    model = run(scenario(
        {"years": 1, "regime": {"discards": discards}},
        stocks=[{"stock": f"s{s:02}", "price": price[s], "tac": tac[s]} | fox for s in range(stocks)],
        vessels=[{"vessel": f"v{v:02}", "quadratic_cost": quadratic[v]} for v in range(boats)],
        activity=[{"vessel": f"v{v:02}", "metier": "m", "variable_cost": linear[v]} for v in range(boats)],
        catch_rates=[
            {"vessel": f"v{v:02}", "metier": "m", "stock": f"s{s:02}", "catchability": rate[v, s] / 1e6}
            for v, s in np.ndindex(rate.shape)
        ],
    ))  # fmt: skip

    size = quadratic @ effort(0) ** 2 + 1

    def potential(x):
        days = effort(x * price)
        return (quadratic @ days**2 / 2 + x * price @ tac) / size, (tac - days @ rate) * price / size

    bounds = [(0, 1 if discards == "allowed" else None)] * stocks
    best = minimize(potential, np.zeros(stocks), jac=True, bounds=bounds, options={"ftol": 1e-16, "gtol": 1e-13})
    market = model.table("market")
    assert market["cleared"].all()
    assert potential(market["lease_price"].to_numpy() / price)[0] == pytest.approx(best.fun, abs=1e-9)
    np.testing.assert_allclose(model.table("vessels")["effort"], effort(best.x * price), atol=1e-3)


def test_ban_lifts_choke_price_above_fish_price():
    banned, allowed = (run(three_boats({"regime.discards": regime})) for regime in ("banned", "allowed"))
    assert first_year(banned, "market").set_index("stock")["lease_price"]["cod"] > 3600
    assert first_year(allowed, "market").set_index("stock")["lease_price"]["cod"] == 3600
    assert banned.table("stocks")["discards"].sum() == 0 < allowed.table("stocks")["discards"].sum()


def test_a_fee_caps_the_lease_price_and_is_paid_on_the_overshoot():
    model = run(three_boats({"stocks.cod.over_quota_fee": 1000}))
    cod = first_year(model, "stocks").set_index("stock").loc["cod"]
    assert first_year(model, "market").set_index("stock")["lease_price"]["cod"] == 1000
    assert first_year(model, "vessels")["fees"].sum() == pytest.approx(1000 * (cod["landings"] - 50))
    assert cod["landings"] > 55


def test_one_stock_may_be_discarded_while_another_is_banned():
    model = run(three_boats({"stocks.cod.discards": "allowed", "stocks.haddock.tac": 400, "stocks.cod.tac": 10}))
    stocks = model.table("stocks").groupby("stock")["discards"].sum()
    assert stocks["haddock"] == 0 < stocks["cod"]


def test_owners_who_share_revenue_with_crew_pay_no_more_than_their_own_share_for_quota():
    model = run(three_boats({"regime.discards": "allowed", "vessels.*.crew_share": 0.25, "stocks.cod.tac": 10}))
    cod = first_year(model, "market").set_index("stock").loc["cod"]
    assert cod["lease_price"] == pytest.approx(0.75 * 3600, rel=1e-3)
    assert cod["demand"] == pytest.approx(10)


def test_a_zero_tac_is_priced_where_the_last_vessel_gives_up():
    model = run(three_boats({"stocks.cod.tac": 0}))
    gives_up = max((0.0002 * 9000 * 1800 - 400) / (0.0001 * 2500), (0.00021 * 9000 * 1800 - 350) / (0.00007 * 2500))
    assert first_year(model, "market").set_index("stock")["lease_price"]["cod"] == pytest.approx(
        3600 + gives_up, rel=1e-5
    )
    assert list(first_year(model, "vessels")["limited_by"]) == ["cod", "cod", "profit"]
    assert list(first_year(model, "vessels")["effort"] > 0) == [False, False, True]


def test_investors_sell_first_then_the_least_profitable_and_the_most_profitable_buy_first():
    floor = TradingFloor("all", np.arange(4), 1)
    floor.investors[:], floor.prices[:] = 1.0, 7.0
    book = OrderBook(unused=np.array([[0.0], [5.0], [0.0], [5.0]]), wanted=np.array([[4.0], [0.0], [3.0], [0.0]]))
    match(floor, book.with_zeros(vessel=4, quota=1, trade=5), np.array([3, 1, 0, 2]))
    trades = book.ledger[: book.trades][["seller", "buyer", "tonnes"]].tolist()
    assert trades == [(INVESTORS, 2, 1), (3, 2, 2), (3, 0, 3), (1, 0, 1)]
    assert book.leased.ravel().tolist() == [4, -1, 3, -5]
    assert (book.lease_income.tolist(), book.investor_income) == ([-28, 7, -21, 35], 7)


def test_investors_earn_the_lease_of_their_share_and_without_trade_it_goes_unfished():
    traded, untraded = (run(three_boats({"regime.investor_share": 0.4, "regime.trade": t})) for t in ("open", "none"))
    price = first_year(traded, "market").set_index("stock")["lease_price"]["cod"]
    assert first_year(traded, "fishery")["investor_income"].item() == pytest.approx(0.4 * 50 * price)
    assert first_year(untraded, "stocks").set_index("stock")["landings"]["cod"] == pytest.approx(0.6 * 50 * 2 / 3)


def test_each_fleet_has_its_own_price_when_trade_stays_within_fleets():
    market = first_year(run(three_boats({"regime.trade": "within_fleet"})), "market").set_index(["stock", "fleet"])
    assert market["lease_price"]["cod", "seine"] == 0 < market["lease_price"]["cod", "trawl"]
    assert market["supply"]["cod", "trawl"] == pytest.approx(50 * 2 / 3)


def test_the_papers_own_step_finds_the_same_prices_when_demand_is_smooth():
    slow = run(three_boats({"market.step": "proportional", "market.step_size": 0.5, "market.rounds": 5000}))
    ours, theirs = run(three_boats()).table("market"), slow.table("market")
    assert theirs["cleared"].all() and (theirs["lease_price"] == 0).any()
    np.testing.assert_allclose(theirs["lease_price"], ours["lease_price"], rtol=1e-4)
    assert theirs["iterations"].min() > ours["iterations"].max()


@pytest.mark.parametrize("step", ["newton", "proportional"])
def test_a_market_that_did_not_clear_says_so_and_still_respects_the_tac(step):
    with pytest.warns(quotasim.MarketWarning, match='"cod" did not clear in 2020'):
        model = run(three_boats({"market.step": step, "market.rounds": 1}))
    assert not first_year(model, "market").set_index("stock")["cleared"]["cod"]
    assert model.table("fishery")["uncleared"].sum() == (~model.table("market")["cleared"]).sum()
    stocks = model.table("stocks")
    assert (stocks["landings"] <= stocks["tac"] + 1e-9).all()


def test_a_looser_tolerance_takes_fewer_calls():
    loose, tight = (run(three_boats({"market.tolerance": t})).table("market") for t in (0.5, 1e-8))
    assert loose["iterations"].sum() < tight["iterations"].sum()


def test_a_search_that_starts_from_a_sample_finds_the_same_prices(monkeypatch):
    fishery = quotasim.load("sessf", {"fleet.scale": 20, "years": 3, "fleet.catchability_cv": 0.05})
    whole = run(fishery).table("market")
    monkeypatch.setattr("quotasim.market.auction.SAMPLE", 500)
    sampled = run(fishery).table("market")
    assert sampled["cleared"].all()
    assert sampled["lease_price"].tolist() == pytest.approx(whole["lease_price"], rel=1e-4)
    assert sampled["iterations"].tolist() != whole["iterations"].tolist()
