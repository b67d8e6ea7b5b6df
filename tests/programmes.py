"""Random fisheries of `calibrated` vessels on static stocks, and their optimum by an independent convex solver."""

from types import SimpleNamespace

import cvxpy as cp
import numpy as np
from fisheries import scenario


def random_case(seed):
    """Return arrays by (vessel, metier, stock), with metiers at a loss, idle ones, empty holdings and zero TACs."""
    random = np.random.default_rng(seed)
    vessels, metiers, stocks = random.integers(1, 7), random.integers(1, 5), random.integers(1, 6)
    days = random.uniform(10, 80, (vessels, metiers)) * (random.random((vessels, metiers)) < 0.85)
    days[:, 0] = np.maximum(days[:, 0], 10)
    rate = random.lognormal(-1.5, 0.8, (vessels, metiers, stocks)) * (random.random((vessels, metiers, stocks)) < 0.7)
    case = SimpleNamespace(days=days, rate=rate, price=random.uniform(1000, 6000, stocks))
    case.other, case.keeps = random.uniform(50, 600, days.shape), random.uniform(0.6, 1, vessels)
    case.revenue = case.keeps[:, None] * (rate @ case.price + case.other)
    case.cost = case.revenue * random.uniform(0.2, 1.1, days.shape)
    case.base_lease = case.price * random.uniform(0, 0.2, stocks) * (random.random(stocks) < 0.5)
    case.capacity = np.where(random.random(vessels) < 0.5, days.sum(axis=1) * random.uniform(1, 1.2, vessels), np.inf)
    landed = np.einsum("vm,vms->vs", days, rate)
    case.tac = landed.sum(axis=0) * random.uniform(0.4, 1.3, stocks) * (random.random(stocks) < 0.95)
    shares = (landed + 1e-3) * random.uniform(0.3, 1.7, landed.shape) * (random.random(landed.shape) < 0.9)
    shares[0] += 1e-3
    case.shares, case.fleet = shares / shares.sum(axis=0), np.arange(vessels) % 2
    case.displacement, case.responsiveness = random.choice([0, 0.5, 0.9]), random.choice([0.5, 1, 3])
    return case


def as_scenario(case, overrides=None, model="calibrated"):
    behaviour = {"model": model}
    if model == "calibrated":
        behaviour |= {"displacement": float(case.displacement), "responsiveness": float(case.responsiveness)}
    return scenario(
        {"years": 1, "behaviour": behaviour},
        overrides,
        stocks=[
            {"stock": f"s{s}", "model": "static", "price": price, "tac": case.tac[s]}
            | {"base_lease_price": case.base_lease[s]}
            for s, price in enumerate(case.price)
        ],
        vessels=[
            {"vessel": f"v{v}", "fleet": f"f{case.fleet[v]}", "crew_share": 1 - case.keeps[v], "fixed_cost": 5000}
            | {"capacity": most if most < np.inf else None, "quadratic_cost": 8 * (model == "quadratic")}
            for v, most in enumerate(case.capacity)
        ],
        activity=[
            {"vessel": f"v{v}", "metier": f"m{m}", "effort": days}
            | {"variable_cost": case.cost[v, m], "other_revenue": case.other[v, m]}
            for (v, m), days in np.ndenumerate(case.days)
        ],
        catch_rates=[
            {"vessel": f"v{v}", "metier": f"m{m}", "stock": f"s{s}", "catchability": rate}
            for (v, m, s), rate in np.ndenumerate(case.rate)
        ],
        holdings=[
            {"vessel": f"v{v}", "stock": f"s{s}", "share": share} for (v, s), share in np.ndenumerate(case.shares)
        ],
    )


def objective(case):
    """Return the variable of days, the sum of V with free quota, the catch (vessel, stock) and the limits on days."""
    base_margin = case.revenue - case.cost - case.rate @ case.base_lease
    weight = case.days * np.maximum(base_margin, 0.05 * case.revenue) / case.responsiveness
    x, rho, total = cp.Variable(case.days.shape, nonneg=True), case.displacement, weight.sum(axis=1)
    days = cp.multiply(case.days, x)
    value = cp.sum(cp.multiply(case.rate @ case.base_lease, days)) + total.sum()
    value -= (1 - rho) * cp.sum(cp.multiply(weight, cp.square(x - 1)))
    value -= rho * total @ cp.square(cp.sum(cp.multiply(weight / total[:, None], x), axis=1) - 1)
    catch = cp.vstack([days[v] @ case.rate[v] for v in range(len(case.days))])
    return days, value, catch, [x <= 1e3, cp.sum(days, axis=1) <= np.minimum(case.capacity, 1e5)]


def maximise(value, limits):
    problem = cp.Problem(cp.Maximize(value / 1e4), limits)
    problem.solve(solver="CLARABEL", tol_gap_abs=1e-10, tol_gap_rel=1e-10, tol_feas=1e-10)
    return 1e4 * problem.value


def days_fished(model, case):
    days = np.zeros(case.days.shape)
    for row in model.table("activity").itertuples():
        days[int(row.vessel[1:]), int(row.metier[1:])] += row.effort
    return days
