"""Mesa's DataCollector, made to give the same right rows on Mesa 3.3 and 3.5."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from functools import partial
from typing import Any

import mesa
import numpy as np

from ..agents import Manager
from ..market import QuotaMarket

IS_MESA_3_3 = mesa.__version__.startswith("3.3.")

Reporter = Callable[[Any], Any]


class TotalsCollector(mesa.DataCollector):
    """Collects the `fishery` table, in one go unless it has been given more to collect."""

    def __init__(self, names: list[str]) -> None:
        super().__init__({name: partial(_total, place) for place, name in enumerate(names)})
        self._given: dict[str, Reporter] = dict(self.model_reporters)

    def collect(self, model: Any) -> None:
        if self.agent_reporters or self.agenttype_reporters or self.model_reporters != self._given:
            adapt(self)
            super().collect(model)
            return
        getattr(self, "_collection_steps", []).append(getattr(model, "time", None))
        for values, value in zip(self.model_vars.values(), map(float, model.recorder.totals), strict=True):
            values.append(value)


def _total(place: int, model: Any) -> float:
    return float(model.recorder.totals[place])


def adapt(collector: Any) -> None:
    """Change how a user's collector records agents. It stays the same object, since they may hold it."""
    for name, record in (("_record_agents", _record_agents), ("_record_agenttype", _record_kind)):
        if getattr(type(collector), name) is getattr(mesa.DataCollector, name):
            setattr(collector, name, partial(record, collector))
    if IS_MESA_3_3:
        collector._agent_records = _RecordsInOrder(collector._agent_records)
    for reporters in (collector.agent_reporters, *collector.agenttype_reporters.values()):
        reporters.update({name: _picklable(reporter) for name, reporter in reporters.items()})


class _RecordsInOrder(dict[int, Any]):
    """Records by step, from 1. Mesa 3.3's `batch_run` alone calls `get`, and it counts collections, from 0."""

    def get(self, place: int, default: Any = None) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        return list(self.values())[place] if 0 <= place < len(self) else default


def _picklable(reporter: Reporter) -> Reporter:
    """Mesa turns the name of an attribute into a local function, which would stop the model from being pickled."""
    if getattr(reporter, "__module__", None) == mesa.DataCollector.__module__ and inspect.isfunction(reporter):
        name = inspect.getclosurevars(reporter).nonlocals.get("attribute_name")
        return reporter if name is None else partial(_attribute, name)
    return reporter


def _attribute(name: str, agent: mesa.Agent) -> Any:
    return getattr(agent, name, None) if IS_MESA_3_3 else getattr(agent, name)


def _record_agents(collector: Any, model: Any) -> list[tuple[Any, ...]]:
    return _records(collector, model, model.agents, collector.agent_reporters)


def _record_kind(collector: Any, model: Any, kind: type) -> list[tuple[Any, ...]]:
    """Mesa leaves out the subclasses of a kind, if any agent is of that very kind."""
    if not issubclass(kind, mesa.Agent):
        raise ValueError(f"agenttype_reporters: {kind.__name__} is not a kind of agent, such as Vessel.")
    agents = [agent for agent in model.agents if isinstance(agent, kind)]
    return _records(collector, model, agents, collector.agenttype_reporters[kind])


def _records(
    collector: Any, model: Any, agents: Iterable[mesa.Agent], reporters: Mapping[str, Reporter]
) -> list[tuple[Any, ...]]:
    step = model.steps if IS_MESA_3_3 else model.time
    # Mesa 3.5's `batch_run` gives rows only for these steps, which Mesa notes only if there are model reporters.
    noted = getattr(collector, "_collection_steps", [])
    if step not in noted[-1:]:
        noted.append(step)
    return [(step, agent.unique_id, *(_report(each, agent) for each in reporters.values())) for agent in agents]


def _report(reporter: Reporter, agent: mesa.Agent) -> Any:
    """Copy what may later be changed in place. The manager and the market have nothing to say of a vessel's figures."""
    try:
        value = reporter(agent)
    except AttributeError:
        if isinstance(agent, Manager | QuotaMarket):
            return None
        raise
    return _snapshot(value) if IS_MESA_3_3 else deepcopy(value)


def _snapshot(value: Any) -> Any:
    """Copy arrays and what holds them. On Mesa 3.3 any other object, such as an agent, is recorded as itself."""
    if type(value) in (list, tuple, set):
        return type(value)(map(_snapshot, value))
    if type(value) is dict:
        return {key: _snapshot(each) for key, each in value.items()}
    return value.copy() if isinstance(value, np.ndarray) else value
