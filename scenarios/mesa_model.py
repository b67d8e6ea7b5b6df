"""What makes a fishery a Mesa model, on Mesa 3.3 and 3.5 alike."""

import copy
import importlib
import warnings
from collections.abc import Mapping
from typing import Any, Self, cast

import mesa
import numpy as np

from ..agents import Manager, Vessel
from ..agents.fishers import Fishers
from ..agents.fleet import Fleet
from ..arrays import copy_rows
from ..errors import InputError, InputWarning, suggest
from .collectors import TotalsCollector, adapt
from .inputs.settings import Settings
from .streams import Streams, seed_from

_HAS_SCENARIO = hasattr(mesa.Model, "scenario")
_MesaScenario: Any = importlib.import_module("mesa.experimental.scenarios").Scenario if _HAS_SCENARIO else object


class _UnusedScenario(_MesaScenario):
    """Mesa 3.5 has a `scenario` of its own. Unless that is false, SolaraViz's Reset passes one in place of ours."""

    def __bool__(self) -> bool:
        return False


class MesaModel(mesa.Model):
    """A Vessel is only a view of the fleet's arrays, so none is made until somebody asks for an agent."""

    fleet: Fleet
    fishers: Fishers
    manager: Manager
    settings: Settings

    def __init__(self, streams: Streams) -> None:
        self._streams, self._agents_made = streams, 0
        self._vessels: dict[str, Vessel] | None = {}
        self._row_to_own: int | None = None  # the row whose Vessel is now being made
        self._stepping_vessels: list[Vessel] = []  # those whose class has a `step`
        rng = int(streams.stream("mesa").integers(2**31))
        unused: dict[str, Any] = {"scenario": _UnusedScenario(rng=rng)} if _HAS_SCENARIO else {}
        super().__init__(rng=rng, **unused)

    def __copy__(self) -> Self:
        """Mesa binds `step` to the model, so stepping a shallow copy would step the original."""
        return copy.deepcopy(self)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        # The manager knows its policy to be unchanged by its bytes, and NumPy's copy drops those between the fields.
        # The copy would then begin its search for prices afresh, and end a rounding error away from the original.
        memo.setdefault(id(self.manager.policy), copy_rows(self.manager.policy))
        twin = memo[id(self)] = object.__new__(type(self))
        state: Any = copy.deepcopy(self.__getstate__(), memo)
        getattr(twin, "__setstate__", vars(twin).update)(state)
        return twin

    @property
    def vessels(self) -> dict[str, Vessel]:
        """Each vessel by its name."""
        return self._launch({}) if self._vessels is None else self._vessels

    @property
    def agents(self) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        return self._with_vessels().agents

    @property
    def agents_by_type(self) -> Any:
        return self._with_vessels().agents_by_type

    @property
    def agent_types(self) -> list[type]:
        return self._with_vessels().agent_types

    @property
    def datacollector(self) -> mesa.DataCollector:
        """It collects as each year's accounts are settled. Assign another to collect anything else."""
        return self._datacollector

    @datacollector.setter
    def datacollector(self, collector: mesa.DataCollector) -> None:
        if isinstance(collector, mesa.DataCollector) and not isinstance(collector, TotalsCollector):
            adapt(collector)
        self._datacollector = collector

    def reset_rng(self, rng: Any = None) -> None:
        """Draw the years to come from this seed or generator. With none, start `model.rng` again from its seed."""
        if rng is None:  # Mesa 3.3 would take a seed from the operating system, against its own description.
            state: Any = self._rng
            self.rng = np.random.Generator(getattr(np.random, state["bit_generator"])())
            self.rng.bit_generator.state = state
        else:
            self._streams = self._streams.reseeded(seed_from(rng))
            super().reset_rng(rng)

    def reset_randomizer(self, seed: Any = None) -> None:
        """Draw the years to come, and `model.random`, from this seed. With none, start `model.random` again."""
        super().reset_randomizer(seed)
        if seed is not None:
            is_usable = isinstance(seed, int) and seed >= 0
            self._streams = self._streams.reseeded(seed_from(seed if is_usable else list(repr(seed).encode("utf-8"))))

    def remove_all_agents(self) -> None:
        self._with_vessels().remove_all_agents()

    def register_agent(self, agent: mesa.Agent) -> None:
        model = self._with_vessels()
        # Mesa 3.3 counts agents in a dictionary keyed by model, which would keep every model alive.
        if (counters := getattr(mesa.Agent, "_ids", None)) is not None:
            counters.pop(self, None)
            agent.unique_id = self._agents_made = self._agents_made + 1
        model.register_agent(agent)

    if hasattr(mesa.Model, "run_until"):

        def run_until(self, end_time: float) -> None:
            """Run until `end_time` years have been fished."""
            model: Any = super()
            if not self._is_calendar_year(end_time, f"run_until({end_time})", "The run stops at the scenario's end."):
                model.run_until(end_time)
            elif self.running:
                model.run_until(self.settings.years)

        def schedule_event(self, function: Any, *, at: float | None = None, **keywords: Any) -> Any:
            """Call `function` when `at` years have been fished, or `after` so many more."""
            model: Any = super()
            self._is_calendar_year(at, f"schedule_event(at={at})", "The run ends before this event.")
            return model.schedule_event(function, at=at, **keywords)

        def schedule_recurring(self, function: Any, schedule: Any, *arguments: Any, **keywords: Any) -> Any:
            """Call `function` on a schedule that counts years fished."""
            model: Any = super()
            self._is_calendar_year(schedule.start, f"Schedule(start={schedule.start})", "The run ends before it.")
            return model.schedule_recurring(function, schedule, *arguments, **keywords)

        def observe(self, observable_name: Any, signal_type: Any, handler: Any) -> None:
            # The vessels were there from the start, so the handler must not hear of their being made.
            self._with_vessels().observe(observable_name, signal_type, handler)

    def _is_calendar_year(self, time: float | None, call: str, outcome: str) -> bool:
        """Return whether a time on Mesa's clock can only have been meant as a date, and warn if so."""
        first, years = self.settings.start_year, self.settings.years
        if is_date := time is not None and years < first <= time:
            clock = f"Mesa's clock counts years fished, from 0 at the start of {first} to {years} at the end."
            warnings.warn(f"{call}: {clock} {outcome}", InputWarning, stacklevel=3)
        return is_date

    def _step_vessels(self) -> None:
        for vessel in tuple(self._stepping_vessels):
            if self.fleet.vessels["active"][vessel.row]:
                vessel._step_for_model()

    def _with_vessels(self) -> Any:
        if self._vessels is None:
            self._launch({})
        return super()

    def _launch(self, classes: Mapping[str, type[Vessel]]) -> dict[str, Vessel]:
        fleet, known = self.fleet, [*self.fleet.fleet_names, *self.fleet.names]
        for name in classes.keys() - set(known):
            raise InputError(f'vessel_classes: there is no vessel or fleet "{name}".{suggest(name, known)}')
        by_fleet, self._vessels = [classes.get(name, Vessel) for name in fleet.fleet_names], {}
        for row, (name, code) in enumerate(zip(fleet.names, fleet.vessels["fleet"].tolist(), strict=True)):
            self._register_vessel(row, classes.get(name, by_fleet[code]))
        return self._vessels

    def _register_vessel(self, row: int, kind: type[Vessel] = Vessel) -> Vessel:
        """Make and return the agent for a row that the fleet already has, with its name, and that has no agent."""
        name = self.fleet.names[row]
        if self._vessels is None:
            return self._launch({name: kind})[name]
        self._row_to_own = row
        try:
            vessel = self._vessels[name] = kind(self, row)
        finally:
            self._row_to_own = None
        if type(vessel).choose_effort is not Vessel.choose_effort:
            cast(dict[int, Vessel], self.fishers.own_vessels)[row] = vessel
        if vessel._has_yearly_step:
            self._stepping_vessels.append(vessel)
        return vessel
