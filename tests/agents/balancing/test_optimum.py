"""All the balancing rules together, against an independent convex programme."""

import cvxpy as cp
import numpy as np
import pytest
from fisheries import run
from programmes import as_scenario, days_fished, maximise, objective, random_case

pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
RAMP = [(0.1, 1.5), (0.3, 2.0)]


def random_rules(seed, case):
    random = np.random.default_rng([1, seed])

    def sometimes(low, high, otherwise=0.0):
        return float(random.uniform(low, high)) if random.random() < 0.7 else otherwise

    rules = {
        f"regime.{name}": sometimes(0.03, 0.2) for name in ("carry_over", "borrowing", "transformation", "de_minimis")
    }
    rules |= {"regime.borrowing_penalty": sometimes(1, 2, 1.0), "regime.use_cap": sometimes(0.2, 0.6, 1.0)}
    rules |= {"market.transaction_cost": sometimes(0.02, 0.3), "regime.discards": ("banned", "allowed")[seed % 5 == 0]}
    rules |= {f"stocks.s{s}.transformation_cap": sometimes(0, 0.1, 1.0) for s in range(len(case.price))}
    rules |= {f"vessels.v{v}.trades": bool(random.random() < 0.85) for v in range(len(case.fleet))}
    if random.random() < 0.5:
        rules |= {"regime.over_quota_fee": float(random.uniform(300, 3000)), "regime.fee_ramp": RAMP}
    return rules


def best_plan(case, rules, trade, lease_prices, fished=None):
    """Return the days and the worth of the planner's optimum. Or of the best use of the days `fished`.

    Transaction costs are at the `lease_prices`.
    """
    days, value, catch, limits = objective(case)
    allocated, later = case.shares * case.tac, np.tile(case.base_lease / 1.05, (len(case.fleet), 1))
    names = ["bought", "sold", "banked", "borrowed", "given", "taken", "discarded"]
    bought, sold, banked, borrowed, given, taken, discarded = (cp.Variable(catch.shape, nonneg=True) for _ in names)
    held, worth = allocated + bought - sold, allocated @ case.price
    trades = np.array([[rules[f"vessels.v{v}.trades"] and trade == "open"] for v in range(len(worth))])
    caps = np.array([rules[f"stocks.s{s}.transformation_cap"] for s in range(len(case.price))])
    limits += [
        cp.sum(bought - sold, axis=0) <= 0,
        sold <= allocated * trades,
        bought <= np.maximum(rules["regime.use_cap"] * case.tac - allocated, 0) * trades,
        banked <= rules["regime.carry_over"] * allocated,
        banked <= held,
        borrowed <= rules["regime.borrowing"] * allocated,
        given <= allocated,
        taken @ case.price <= given @ case.price,
        given @ case.price <= rules["regime.transformation"] * worth,
        taken <= np.outer(worth, caps / case.price),
        discarded <= (rules["regime.de_minimis"] if rules["regime.discards"] == "banned" else 1) * catch,
    ]
    value += cp.sum(cp.multiply(later, banked - rules["regime.borrowing_penalty"] * borrowed))
    value -= cp.sum(cp.multiply(np.outer(case.keeps, case.price), discarded))
    value -= rules["market.transaction_cost"] * cp.sum(bought @ lease_prices)
    cover = held - banked + borrowed + taken - given + discarded
    if fee := rules.get("regime.over_quota_fee"):
        first, second, rest = (cp.Variable(catch.shape, nonneg=True) for _ in range(3))
        limits += [first <= 0.1 * held, second <= 0.2 * held, rest <= catch]
        cover, value = cover + first + second + rest, value - fee * cp.sum(first + 1.5 * second + 2 * rest)
    if fished is not None:
        limits += [cp.abs(days - fished) <= 1e-6]
    best = maximise(value, [*limits, catch <= cover])
    return days.value, best


@pytest.mark.parametrize("trade", ["none", "open"])
@pytest.mark.parametrize("seed", range(20))
def test_calibrated_vessels_reach_the_planners_optimum_under_all_the_rules(seed, trade):
    case = random_case(1000 + seed)
    rules = random_rules(seed, case)
    model = run(as_scenario(case, rules | {"regime.trade": trade}))
    market = model.table("market")
    assert market["cleared"].all()
    terms, fished = (
        (case, rules, trade, market["lease_price"].to_numpy() if len(market) else 0 * case.price),
        days_fished(model, case),
    )
    days, best = best_plan(*terms)
    assert best_plan(*terms, fished)[1] == pytest.approx(best, rel=2e-5)
    # A rung's price is smoothed over 0.02%, which moves a thin margin's days by much more.
    np.testing.assert_allclose(fished, days, atol=5e-3 * case.days.sum(axis=1).max())
