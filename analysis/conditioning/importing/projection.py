"""Proving an import: the scenario's own stock, under the assessment's catches, against the assessment's SSB."""

import math
import warnings

import numpy as np
from scipy.optimize import root_scalar

from ....scenarios.errors import InputError, InputWarning
from ....scenarios.scenario import Scenario
from ....stocks.population import Population, biomass_and_ssb
from ....stocks.reference import Exploitation
from .assessment import AssessedStock, Course, baranov

LARGE_GAP = 0.02
_MOST_SCALE = 1000.0
_SHORT_FORECAST = 3


def prove(scenario: Scenario, stock: str, assessed: AssessedStock) -> list[str]:
    """Return notes on how far the stock strays from its assessment, and warn of a large gap."""
    place, course, findings = scenario.fishery.stock_names.index(stock), assessed.course, []
    stages = [scenario.fishery, *scenario.stages.values()]
    unfished = [Exploitation(one.biology, place, np.zeros(one.biology.weights.shape)).steady_ssb(0.0) for one in stages]
    if not unfished[-1] > 0:
        raise InputError(
            f"{assessed.source}: {assessed.name} could not replace itself even with no fishing. Its recruitment, or "
            "its spawning output under its latest biology, is too low for any stock to last."
        )
    if course is not None:
        findings.append(_against_course(scenario, place, assessed, course))
    if assessed.unfished_ssb and (course is None or len(course.ssb) <= _SHORT_FORECAST):
        findings.append(_against_unfished(assessed, unfished[-1] / assessed.unfished_ssb - 1))
    notes = [f"{stock}: {finding}" for finding, _ in findings]
    for note, (_, gap) in zip(notes, findings, strict=True):
        if abs(gap) > LARGE_GAP:
            warnings.warn(note, InputWarning, stacklevel=3)
    return notes


def _against_unfished(assessed: AssessedStock, gap: float) -> tuple[str, float]:
    finding = f"Unfished, its SSB settles {gap:+.1%} from the report's unfished SSB."
    if abs(gap) <= LARGE_GAP:
        return finding, gap
    if "recruitment_shift" in assessed.parameters or "unfished_ssb" not in assessed.parameters:
        cause = "that the report's latest recruitment is not that of its unfished state"
    elif assessed.approximations and not assessed.changes:
        cause = f"that the scenario has {' and '.join(assessed.approximations)}"
    else:
        cause = "that the report's latest M, growth or maturity is not that of its unfished state"
    return f"{finding} The likely cause is {cause}.", gap


def _against_course(scenario: Scenario, place: int, assessed: AssessedStock, course: Course) -> tuple[str, float]:
    def gaps(own_recruits: bool = False, own_mortality: bool = False) -> np.ndarray:
        given = course.assessed_years if not own_recruits else len(course.ssb)
        return project(scenario, place, assessed, given, own_mortality) / course.ssb - 1

    found, last = gaps(), assessed.year + len(course.ssb) - 1
    worst = int(np.abs(found).argmax())
    gap = float(found[worst])
    catches = "forecast catches" if course.assessed_years == 1 else "catches, and its recruits while they are assessed,"
    finding = f"Projected at the report's own {catches} to {last}, its SSB "
    if abs(gap) <= LARGE_GAP:
        return finding + f"stays within {max(math.ceil(1000 * abs(gap)), 1) / 1000:.1%} of the report's.", gap
    # Each cause is tried by taking that part from the report, and seeing how much of the gap is left.
    pooled = f" The scenario also has {' and '.join(assessed.approximations)}." * bool(assessed.approximations)
    recruits = "the report's recruits stray from the scenario's mean, as they do with forecast deviations"
    selection = (
        "the report's F at age changes its shape, as selectivity or fleets' shares do, while ours stays as it was"
    )
    left = {recruits: np.abs(gaps(own_recruits=True)).max(), selection: np.abs(gaps(own_mortality=True)).max()}
    cause = min(left, key=left.__getitem__)
    if left[cause] > max(LARGE_GAP, abs(gap) / 2):
        cause = f"{recruits}, and {selection}"
        left[cause] = np.abs(gaps(True, True)).max()
    if left[cause] > max(LARGE_GAP, abs(gap) / 2):
        why = f"that the report's spawning output at age changes in a way that it does not print.{pooled}"
    else:
        why = f"that {cause}. With the report's own, the gap is {left[cause]:.1%}.{pooled}"
    return finding + f"is {gap:+.1%} from the report's in {assessed.year + worst}. The likely cause is {why}", gap


def project(
    scenario: Scenario, place: int, assessed: AssessedStock, given_recruits: int, own_mortality: bool
) -> np.ndarray:
    """Return SSB in each year of the assessment's course, with mean recruitment after the first `given_recruits` years.

    The stock dies of the assessment's catch at the base year's selectivity, or else at the course's `own_mortality`.
    """
    course, fishery, ssb = assessed.course, scenario.fishery, []
    assert course is not None
    population = Population(fishery.biology.copy(), fishery.classes.numbers)
    biology = population.biology
    own = slice(biology.stocks[place]["first_cell"], biology.stocks[place]["end_cell"])
    youngest = biology.cells["recruit_share"][own] > 0
    for ahead, catch in enumerate(course.dead_catch):
        if stage := scenario.stages.get(scenario.settings.start_year + ahead):
            biology.weights[:] = stage.biology.weights
            for name in ("natural_mortality", "maturity"):
                biology.cells[name] = stage.biology.cells[name]
        biology.stocks["recruitment_sd"] = 0.0
        numbers, natural = population.numbers[own], biology.cells["natural_mortality"][own]
        if ahead < given_recruits:
            numbers[youngest] = course.numbers[ahead, youngest]
        shape = assessed.ages["fishing_mortality"].to_numpy()
        if own_mortality and ahead + 1 < len(course.ssb):
            fishing = (
                _total_mortality(course.numbers[ahead : ahead + 2], biology.stocks[place]["ages"]) - natural
            ).clip(0)
        else:
            weight = biology.weights["landed"][0, own] + biology.weights["discarded"][0, own]
            fishing = shape * _scale_for(catch, numbers, natural, shape, weight)
        biology.cells["other_mortality"][own] = fishing
        population.fish_all_year(np.zeros((len(biology.weights), len(biology.selectivity))))
        ssb.append(biomass_and_ssb(biology, population.opening_numbers[0])[1, place])
        population.age_and_recruit(np.zeros(len(biology.stocks)))
    return np.array(ssb)


def _scale_for(catch: float, numbers: np.ndarray, natural: np.ndarray, shape: np.ndarray, weight: np.ndarray) -> float:
    def excess(scale: float) -> float:
        return float(baranov(numbers, natural, scale * shape) @ weight) - catch

    most = _MOST_SCALE / max(shape.max(), 1e-9)
    return most if excess(most) <= 0 else root_scalar(excess, bracket=(0.0, most)).root if catch > 0 else 0.0


def _total_mortality(numbers: np.ndarray, ages: int) -> np.ndarray:
    """Return Z from two years' numbers. The two oldest ages share their survivors, and so their Z."""
    before, after = numbers.reshape(2, -1, ages)
    before = np.column_stack([before[:, :-2], before[:, -2:].sum(axis=1)])
    alive = (before > 0) & (after[:, 1:] > 0)
    mortality = np.log(np.divide(before, after[:, 1:], out=np.ones(before.shape), where=alive))
    return np.column_stack([mortality, mortality[:, -1]]).ravel()
