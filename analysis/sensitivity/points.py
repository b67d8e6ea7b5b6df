"""From the inputs' values to overrides, and the checks that every range leaves a sound scenario."""

import itertools
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from ...scenarios.building.relevance import idle_settings
from ...scenarios.errors import InputError, InputWarning, Problems
from ...scenarios.scenario import Scenario
from .ranges import Input

Values = Mapping[Input, float | str]


class Points:
    """A setting such as `alpha` is refused where no vessel would use it, so each point leaves out the idle ones."""

    def __init__(self, scenario: Scenario, inputs: Sequence[Input]) -> None:
        self._scenario, self._keys = scenario, [each.keys[0] for each in inputs]
        self._idle: dict[tuple[tuple[str, float | str], ...], dict[str, str]] = {}

    def overrides(self, values: Values) -> dict[str, Any]:
        idle = self.idle(values)
        used = (each.overrides(value) for each, value in values.items() if each.keys[0] not in idle)
        return {key: value for keys in used for key, value in keys.items()}

    def idle(self, values: Values) -> dict[str, str]:
        """Return the keys that are idle under the point's choices, with the reasons. One choice may wake another."""
        choices = tuple((each.keys[0], value) for each, value in values.items() if each.choices)
        if choices not in self._idle:
            made: dict[str, Any] = {key: value for key, value in choices if key == "behaviour.model"}
            while True:
                scenario = self.built(made)
                idle = idle_settings(self._keys, [scenario.fishery, *scenario.stages.values()])
                if not (woken := {key: value for key, value in choices if key not in idle and key not in made}):
                    break
                made |= woken
            self._idle[choices] = idle
        return self._idle[choices]

    def built(self, overrides: Mapping[str, Any]) -> Scenario:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return self._scenario.override(overrides)


def usable(scenario: Scenario, stated: list[Input], assumed: list[Input]) -> list[Input]:
    """Refuse ranges that break the scenario, and stated ones that do nothing. Return the inputs that do something.

    Each end of each range is tried under each choice that uses it, and so is each corner of two stated ranges.
    """
    inputs, problems = [*stated, *assumed], Problems()
    points, switches = Points(scenario, inputs), [each for each in inputs if each.choices]
    settings = [dict(zip(switches, ends, strict=True)) for ends in itertools.product(*(each.ends for each in switches))]

    def try_out(what: str, trials: Sequence[Values]) -> None:
        for values in trials:
            try:
                points.built(points.overrides(values))
            except InputError as error:
                point = " and ".join(f"{each.name}={each.overrides(at)[each.keys[0]]}" for each, at in values.items())
                problems.append(f"{what} makes the scenario invalid at {point}. {error.problems[0]}")
                return

    for each in switches:
        try_out(f"The choice of {each.name}", [{each: end} for end in each.ends])
    problems.raise_any()
    try_out("A pairing of choices", settings)
    problems.raise_any()
    used = []
    for each in inputs:
        if awake := [choices for choices in settings if each.keys[0] not in points.idle(choices)]:
            used.append(each)
            ends = () if each.choices else each.ends
            try_out(f"The range of {each.name}", [choices | {each: end} for choices in awake for end in ends])
        elif each in stated:
            problems.append(f"The range of {each.name} would have no effect, as {points.idle(settings[0])[each.name]}.")
    problems.raise_any()
    for pair in itertools.combinations([each for each in stated if not each.choices], 2):
        corners = [dict(zip(pair, ends, strict=True)) for ends in itertools.product(pair[0].ends, pair[1].ends)]
        try_out("A pairing of ranges", [settings[0] | corner for corner in corners])
    problems.raise_any()
    return used
