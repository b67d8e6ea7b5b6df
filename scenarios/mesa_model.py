"""What makes a fishery a Mesa model, on Mesa 3.3 and 3.5 alike."""

import itertools
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import mesa

from ..agents import Vessel
from ..agents.fleet import Fleet
from ..errors import InputError, suggest


class MesaModel(mesa.Model):
    """A Vessel is only a view of the fleet's arrays, so none is made until somebody asks for an agent."""

    fleet: Fleet

    def __init__(self, rng: int) -> None:
        self._agent_ids = itertools.count(1)
        self._vessels: dict[str, Vessel] | None = {}
        super().__init__(rng=rng)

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

    def remove_all_agents(self) -> None:
        self._with_vessels().remove_all_agents()

    def register_agent(self, agent: mesa.Agent) -> None:
        model = self._with_vessels()
        # Mesa 3.3 counts agents in a dictionary keyed by model, which would keep every model alive.
        if (counters := getattr(mesa.Agent, "_ids", None)) is not None:
            counters.pop(self, None)
            agent.unique_id = next(self._agent_ids)
        model.register_agent(agent)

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
            self._vessels[name] = classes.get(name, by_fleet[code])(self, row)
        return self._vessels


class TotalsCollector(mesa.DataCollector):
    """Collects the `fishery` table, in one go unless it has been given more to collect."""

    def __init__(self, names: list[str]) -> None:
        super().__init__({name: partial(_total, place) for place, name in enumerate(names)})
        self._given: dict[str, Callable[..., Any]] = dict(self.model_reporters)

    def collect(self, model: Any) -> None:
        if self.agent_reporters or self.agenttype_reporters or self.model_reporters != self._given:
            super().collect(model)
            return
        getattr(self, "_collection_steps", []).append(getattr(model, "time", None))
        for values, value in zip(self.model_vars.values(), model.recorder.totals, strict=True):
            values.append(float(value))


def _total(place: int, model: Any) -> float:
    return float(model.recorder.totals[place])
