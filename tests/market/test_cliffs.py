"""The search among cliffs, on demand whose clearing prices are known."""

import numpy as np
import pytest
from scipy.optimize import nnls

import quotasim
from quotasim.market.cliffs import CliffSearch
from quotasim.market.floor import TradingFloor


class Demand:
    """`curve` gives demand and its slopes. One vessel's part of it can be held."""

    demand_jumps = True

    def __init__(self, curve):
        self.curve, self.holds = curve, 0

    def add_demand(self, vessels, call):
        demand, slope = self.curve(call.prices, self.holds)
        call.demand += demand
        call.slope += slope

    def keep_answers(self, vessels, is_before):
        pass

    def hold_waverers(self, floor):
        self.holds += 1
        return True


def search(curve, supply, start):
    floor, demand = TradingFloor("all", np.arange(1), len(supply)), Demand(curve)
    floor.supply[:], floor.prices[:], floor.cap[:], floor.fish_price[:], floor.tolerance = (
        supply,
        start,
        np.inf,
        5e3,
        1e-6,
    )
    assert CliffSearch(floor, demand).find_prices(demand, 200)
    return floor, demand.holds


@pytest.mark.parametrize("seed", range(10))
def test_straight_demand_clears_at_the_prices_of_a_least_squares_programme(seed):
    """With demand a - B'B p, prices that clear or are zero minimise |B p - c|^2, where B'c = a - supply."""
    random = np.random.default_rng(seed)
    root, supply = random.normal(0, 0.2, (6, 6)) + 0.3 * np.eye(6), random.uniform(50, 500, 6)
    free = supply * random.uniform(0.5, 2, 6)
    floor, _ = search(lambda p, _: (free - root.T @ root @ p, -root.T @ root), supply, random.uniform(0, 2e3, 6))
    expected, _ = nnls(root, np.linalg.solve(root.T, free - supply))
    np.testing.assert_allclose(floor.prices, expected, rtol=1e-6, atol=1e-4)


@pytest.mark.parametrize("start", [0, 400, 3000])
def test_a_price_is_found_on_a_cliff_a_five_thousandth_of_it_wide(start):
    def curve(prices, _):
        banked = np.clip((1000 - prices) / 0.2, 0, 1)
        return 200 - 0.01 * prices + 40 * banked, np.diag(-0.01 - 200 * ((banked > 0) & (banked < 1)))

    floor, holds = search(curve, [200], start)
    assert floor.prices[0] == pytest.approx(200_000 / 200.01, rel=1e-9) and holds == 0 and floor.calls < 35


def test_a_vessel_whose_demand_jumps_past_the_supply_is_held_once():
    def curve(prices, holds):
        return 200 - 0.01 * prices + (0 if holds or prices[0] > 1000 else 40), -0.01

    floor, holds = search(curve, [195], 1200)
    assert floor.prices[0] == pytest.approx(500) and holds == 1


def test_sixteen_markets_of_vessels_that_keep_to_habit_clear_where_the_usual_search_is_trapped():
    overrides = {"management.stocks": "all", "behaviour.alpha": 0}
    model = quotasim.FisheryModel("sessf", overrides, replicate=96, tables=["market"])
    model.run_model()
    assert model.table("market")["cleared"].all()
