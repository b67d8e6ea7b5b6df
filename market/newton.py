"""Tatonnement by semismooth Newton steps, with two slower kinds of step for when those stall.

This is written once for every kind of bidder. For compiled ones it is compiled; for the others Python runs it.
"""

import math

from ..kernels import subkernel
from .complementarity import accept_trial, assess_step, evaluate_residual, move_prices, solve_for_step
from .floor import TEMPERATURES, Bidders, TradingFloor, collect_demand, copy_into

PRECISION = 1e-3  # of the tolerance: the gap at which the search ends
REWARMED = 3  # the one stage before the coldest that is enough when the search starts from last year's prices
GLANCE, USUAL, DOGGED = (5, 2), (20, 3), (20, 12)  # the most Newton steps, and cuts of each


@subkernel
def search(floor: TradingFloor, bidders: Bidders, nearby: bool) -> None:
    """Move the floor's prices to clearing ones, or the best found in its rounds. They may be known to be `nearby`."""
    precision, coldest, from_last_year = PRECISION * floor.tolerance, floor.coldest, False
    for k in range(len(floor.prices)):
        floor.prices[k] = floor.best_prices[k] = min(floor.prices[k], floor.cap[k])
        floor.best_surplus[k] = 0.0
        from_last_year = from_last_year or floor.prices[k] > 0.0
    floor.best_gap = math.inf
    if nearby:
        copy_into(floor.trial.prices, floor.prices)
        _start(floor, bidders, coldest)
        _newton(floor, bidders, coldest, precision, GLANCE)
    copy_into(floor.current.prices, floor.prices)
    while not floor.best_gap <= precision and floor.rounds_left > 0:
        for stage in range(len(TEMPERATURES)):
            temperature = TEMPERATURES[stage]
            is_warm = temperature > coldest and bidders.demand_jumps and (stage == REWARMED or not from_last_year)
            if is_warm or temperature == coldest:
                _settle(floor, bidders, temperature, min(0.01, temperature) if is_warm else precision)
        from_last_year = False  # A search that is trapped is let out by warming it again.

    for k in range(len(floor.prices)):  # Prices within rounding of zero or their cap are put exactly there.
        price, surplus, rounding = floor.best_prices[k], floor.best_surplus[k], 10.0 * precision * floor.fish_price[k]
        if surplus > precision and price < rounding:
            price = 0.0
        elif surplus < -precision and floor.cap[k] - price < rounding:
            price = floor.cap[k]
        floor.prices[k] = price


@subkernel
def _try(floor: TradingFloor, bidders: Bidders, temperature: float) -> float:
    """Call the trial's prices and return their gap, which is infinite once the rounds have run out."""
    if floor.rounds_left <= 0:
        return math.inf
    floor.rounds_left -= 1
    collect_demand(floor, bidders, temperature)
    return evaluate_residual(floor)


@subkernel
def _start(floor: TradingFloor, bidders: Bidders, temperature: float) -> None:
    """Call the trial's prices, and go on from there whatever the answer."""
    _try(floor, bidders, temperature)
    accept_trial(floor)


@subkernel
def _settle(floor: TradingFloor, bidders: Bidders, temperature: float, goal: float) -> None:
    """Clear the markets at one temperature, to within `goal`."""
    copy_into(floor.trial.prices, floor.current.prices)
    _start(floor, bidders, temperature)
    _newton(floor, bidders, temperature, goal, USUAL)
    if floor.current.gap > goal:
        _drift(floor, bidders, temperature, goal)
    if floor.current.gap > goal:
        _bisect_worst(floor, bidders, temperature)
        _newton(floor, bidders, temperature, goal, DOGGED)


@subkernel
def _newton(floor: TradingFloor, bidders: Bidders, temperature: float, goal: float, patience: tuple[int, int]) -> None:
    """Take Newton steps, each cut back until it narrows the gap; stop when `cuts` tries don't.

    A step that had to be cut has crossed a jump in demand, so later ones reach no further than it then did.
    """
    (steps, cuts), reach = patience, math.inf
    for _ in range(steps):
        gap = floor.current.gap
        if gap <= goal:
            return
        size = solve_for_step(floor, 0.0)
        length, narrowed = reach / size if size > reach else 1.0, False
        for _ in range(cuts):
            move_prices(floor, length)
            narrowed = _try(floor, bidders, temperature) < (1.0 - 1e-4 * length) * gap
            if narrowed:
                break
            length *= 0.4
            reach = length * size
        if not narrowed:
            return
        accept_trial(floor)


@subkernel
def _drift(floor: TradingFloor, bidders: Bidders, temperature: float, goal: float) -> None:
    """Let prices follow excess demand, dx/dt = -residual, by implicit steps that lengthen into Newton's.

    Demand under B.13 need not fall as a price rises, so the way to the equilibrium may widen the gap at first. A step
    is kept if it sets a record, or if it goes with the flow.
    """
    damping = record = floor.current.gap
    for _ in range(250):
        gap = floor.current.gap
        if gap <= goal or floor.rounds_left <= 0:
            return
        solve_for_step(floor, damping)
        move_prices(floor, 1.0)
        new_gap = _try(floor, bidders, temperature)
        distance, surprise, with_the_flow = assess_step(floor)
        if new_gap < 0.99 * record or with_the_flow:
            damping *= min(0.25, new_gap / gap) if surprise < 0.25 else 0.5 if surprise < 0.6 else 1.0
            record = min(record, new_gap)
            accept_trial(floor)
        else:
            damping = min(max(4.0 * damping, 2.0 * gap / max(distance, 1e-14)), 1e30)


@subkernel
def _bisect_worst(floor: TradingFloor, bidders: Bidders, temperature: float) -> None:
    """Bracket and bisect the price of each of the worst markets in turn."""
    call, worst = floor.current, 0.0
    for k in range(len(call.prices)):
        floor.first_residual[k] = abs(call.residual[k])
        worst = max(worst, floor.first_residual[k])
    for k in range(len(call.prices)):
        if floor.first_residual[k] <= 0.1 * worst:
            continue
        low, high, enough = 0.0, floor.cap[k], 0.03 * abs(call.residual[k])
        stride = max(temperature, 1e-3) * max(call.prices[k], floor.fish_price[k])
        for _ in range(40):
            if abs(call.residual[k]) <= enough or floor.rounds_left <= 0:
                break
            copy_into(floor.trial.prices, call.prices)
            if call.surplus[k] < 0.0:
                low = call.prices[k]
                floor.trial.prices[k] = min(low + stride, 0.5 * (low + high))
            else:
                high = call.prices[k]
                floor.trial.prices[k] = max(high - stride, 0.5 * (low + high))
            _start(floor, bidders, temperature)
            stride *= 3.0
