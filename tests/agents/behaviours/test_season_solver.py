"""Backward induction over quota left."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from quotasim.agents import solve_season


def brute_force(mean, sd, reward, quota, fee, sigma, steps):
    """Solve by recursion over whole states, with the full sum over joint catches and chances found by quadrature."""
    seasons, options, stocks = mean.shape
    step, draws = np.asarray(quota) / steps, norm.ppf((np.arange(200_000) + 0.5) / 200_000)

    @cache
    def one_stock(t, o, s, point):
        left = point - np.maximum(mean[t, o, s] + sd[t, o, s] * draws, 0) / step[s]
        chances = [np.maximum(1 - np.abs(np.maximum(left, 0) - to), 0).mean() for to in range(point + 1)]
        return chances, fee[s] * step[s] * np.maximum(-left, 0).mean()

    def outcomes(t, o, state):
        each = [one_stock(t, o, s, point)[0] for s, point in enumerate(state)]
        return [(to, np.prod([each[s][to[s]] for s in range(stocks)])) for to in np.ndindex(*map(len, each))]

    @cache
    def utilities(t, state):
        if t == seasons:
            return [0.0]
        fishing = [
            reward[t, o]
            - sum(one_stock(t, o, s, point)[1] for s, point in enumerate(state))
            + sum(chance * max(utilities(t + 1, to)) for to, chance in outcomes(t, o, state))
            for o in range(options)
        ]
        return [*fishing, max(utilities(t + 1, state))]

    shares, crowd = np.zeros((seasons, options + 1)), {(steps,) * stocks: 1.0}
    for t in range(seasons):
        later = {}
        for state, mass in crowd.items():
            weights = np.exp((np.array(utilities(t, state)) - max(utilities(t, state))) / sigma)
            for o, share in enumerate(mass * weights / weights.sum()):
                shares[t, o] += share
                for to, chance in outcomes(t, o, state) if o < options else [(state, 1.0)]:
                    later[to] = later.get(to, 0.0) + share * chance
        crowd = later
    return max(utilities(0, (steps,) * stocks)), shares


def problem(seed, stocks=2):
    random = np.random.default_rng(seed)
    mean = random.uniform(0, 1, (3, 2, stocks))
    sd, reward = mean * random.uniform(0, 0.6, mean.shape), random.uniform(-1, 6, (3, 2))
    return mean, sd, reward, random.uniform(0.4, 1.2, stocks), random.uniform(1, 20, stocks)


@pytest.mark.parametrize(("seed", "stocks", "steps"), [(0, 1, 8), (1, 1, 1), (2, 2, 4), (3, 2, 3), (4, 3, 2)])
def test_the_solver_matches_brute_force(seed, stocks, steps):
    value, shares = brute_force(*problem(seed, stocks), 1.0, steps)
    policy = solve_season(*problem(seed, stocks), 1.0, steps=steps)
    assert policy.value == pytest.approx(value, abs=1e-3)
    np.testing.assert_allclose(policy.expected_shares(), shares, atol=2e-4)


def test_the_solver_matches_the_authors_own(reference_data):
    folder = reference_data / "reference" / "dynamic"
    inputs = pd.read_csv(folder / "inputs.csv").sort_values(["month", "area", "species"])
    mean, sd, revenue = (inputs[name].to_numpy().reshape(12, 2, 2) for name in ("mean_kg", "sd_kg", "revenue_eur"))
    policy = solve_season(mean, sd, revenue.sum(axis=2) - 1.2, [0.74, 0.74], 3000, 3)
    theirs = pd.read_csv(folder / "expected_shares.csv")[["north", "south", "port"]]
    np.testing.assert_allclose(policy.expected_shares(), theirs, atol=0.02)
    assert [*policy.expected_landings(), policy.expected_profit()] == pytest.approx([0.634, 0.635, 34.39], rel=0.01)


def test_random_paths_average_to_the_expectations():
    policy = solve_season(*problem(5), 1.0)
    options, landings = policy.simulate(100_000, seed=1)
    np.testing.assert_allclose(
        [np.bincount(row, minlength=3) / 1e5 for row in options], policy.expected_shares(), atol=0.01
    )
    np.testing.assert_allclose(landings.mean(axis=0), policy.expected_landings(), rtol=0.01)


@pytest.mark.parametrize("sigma", [1e12, np.inf])
def test_a_huge_sigma_makes_every_choice_alike(sigma):
    np.testing.assert_allclose(solve_season(*problem(6), sigma).expected_shares(), 1 / 3, rtol=1e-6)


@pytest.mark.parametrize("sigma", [0, 1e-300, 1e-9])
def test_with_sure_catches_and_no_errors_quota_goes_to_the_best_seasons(sigma):
    reward = np.array([[1.0], [5], [2], [4]])
    policy = solve_season(np.ones((4, 1, 1)), 0, reward, 2, 100, sigma)
    assert policy.expected_shares()[:, 0] == pytest.approx([0, 1, 0, 1])
    assert (policy.expected_landings()[0], policy.value) == pytest.approx((2, 9))


@pytest.mark.parametrize(("fee", "fishing"), [(np.inf, 0), (100, 0), (0.5, 1)])
def test_with_no_quota_a_vessel_fishes_only_if_the_fee_leaves_a_profit(fee, fishing):
    policy = solve_season(np.ones((2, 1, 2)), 0.1, np.full((2, 1), 3.0), 0, fee, 0.01)
    assert policy.expected_shares()[:, 0] == pytest.approx([fishing] * 2)


def test_unlimited_quota_leaves_a_plain_logit():
    mean, sd, reward, _, fee = problem(7, stocks=5)
    weights = np.exp(np.hstack([reward, np.zeros((3, 1))]) / 2)
    shares = solve_season(mean, sd, reward, np.inf, fee, 2).expected_shares()
    np.testing.assert_allclose(shares, weights / weights.sum(axis=1, keepdims=True))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"reward": np.ones((2, 2))}, "shaped"),
        ({"quota": [1, 1, 1]}, "quota must be one number or shaped"),
        ({"quota": -1}, "quota must be zero or more"),
        ({"sigma": np.nan}, "sigma must be zero or more"),
        ({"catch_sd": np.inf}, "catch_sd must be finite"),
        ({"steps": 10**6}, r"needs [\d,.]+ GB"),
    ],
)
def test_bad_arguments_are_refused(change, message):
    arguments = dict(zip(("catch_mean", "catch_sd", "reward", "quota", "fee"), problem(8), strict=True), sigma=1)
    with pytest.raises(ValueError, match=message):
        solve_season(**(arguments | change))
