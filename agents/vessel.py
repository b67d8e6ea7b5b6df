"""The Mesa agent that stands for one vessel."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

import mesa
import numpy as np

from ..arrays import Floats
from ..errors import RunError
from .behaviours.catalogue import BEHAVIOURS
from .fleet import Fleet
from .limits import limit_names


class _View:
    """An attribute of a vessel that is kept in the array of the same name."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name


class _Parameter(_View):
    """A number in the vessel's row, which may be changed between steps."""

    def __init__(self, most: float = np.finfo(float).max) -> None:
        self.most = most

    def __get__(self, vessel: "Vessel | None", owner: type) -> Any:
        return self if vessel is None else float(vessel._fleet.vessels[self.name][vessel.row])

    def __set__(self, vessel: "Vessel", value: float) -> None:
        row = vessel._fleet.vessels[vessel.row]
        behaviour = BEHAVIOURS[row["behaviour"]]
        is_no_limit = behaviour.has_no_capacity and self.name == "capacity" and value == np.inf
        if not 0.0 <= value <= self.most and not is_no_limit:
            raise ValueError(f'{self.name} of vessel "{vessel.name}" cannot be {value}.')
        if self.name in behaviour.must_be_positive and value == 0.0:
            raise ValueError(f'Vessel "{vessel.name}" is {behaviour.name}, so its {self.name} must be above zero.')
        row[self.name] = value


class _Rows(_View):
    """The vessel's part of an array, which may be changed in place or assigned to between steps."""

    def __get__(self, vessel: "Vessel | None", owner: type) -> Any:
        if vessel is None:
            return self
        fleet = vessel._fleet
        array = fleet.editable_catchability() if self.name == "catchability" else fleet.activities[self.name]
        return array[fleet.rows_of(vessel.row)]

    def __set__(self, vessel: "Vessel", values: Any) -> None:
        if not (np.isfinite(values) & (np.asarray(values) >= 0)).all():
            raise ValueError(f'{self.name} of vessel "{vessel.name}" must be finite and not negative.')
        self.__get__(vessel, type(vessel))[:] = values


class _Result(_View):
    """A figure from the year last fished; zero before the first."""

    def __get__(self, vessel: "Vessel | None", owner: type) -> Any:
        if vessel is None:
            return self
        return float(vessel._model.fishers.accounts[self.name][vessel.row])

    def __set__(self, vessel: "Vessel", value: float) -> None:
        raise AttributeError(f"{self.name} is a result of the year last fished, and cannot be set.")


class _NoDatasets(frozenset[str]):
    """Mesa 3.5's `track_agents_numpy` would replace a vessel's attributes, in every model, with an empty array."""

    def add(self, name: str) -> None:
        raise TypeError(f'A vessel keeps its figures in the fleet\'s arrays. Track "{name}" with `track_agents`.')


def _once_a_year(step: Callable[..., Any]) -> Callable[..., Any]:
    """A Mesa program may call its agents' `step` itself. The model then leaves that to it, so none is taken twice."""

    @wraps(step)
    def yearly_step(vessel: "Vessel", *arguments: Any, **keywords: Any) -> Any:
        if type(vessel).step is yearly_step and not vessel._is_stepped_by_hand:  # and so not through `super()`
            vessel._is_stepped_by_hand = True
            if vessel._stepped_before == vessel._model.year:
                return None
        return step(vessel, *arguments, **keywords)

    return yearly_step


class Vessel(mesa.Agent):
    """A vessel, which owns a row of the fleet's arrays. Subclass it and override `choose_effort` to make your own."""

    # Set this on a subclass, and without trade `choose_effort` is given the vessel's own prices in place of zeros.
    sees_shadow_prices = False

    fixed_cost = _Parameter()
    capital_cost = _Parameter()
    quadratic_cost = _Parameter()
    capacity = _Parameter()
    crew_share = _Parameter(most=0.999)
    marketing_share = _Parameter(most=0.999)
    crew = _Parameter()
    alpha = _Parameter(most=1.0)
    variable_cost = _Rows()  # (metier,)
    catchability = _Rows()  # (metier, stock), in the order of `metiers` and `model.stock_names`

    effort = _Result()
    revenue = _Result()
    lease_income = _Result()
    profit = _Result()

    _has_yearly_step = _is_stepped_by_hand = False
    _stepped_before: int | None = None  # the year before which the model last called `step`

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        cls._datasets = _NoDatasets()
        if cls.step is not Vessel.step:
            _, *others = inspect.signature(cls.step).parameters.values()
            needed = [each for each in others if each.default is each.empty and "VAR" not in each.kind.name]
            cls.step, cls._has_yearly_step = _once_a_year(cls.step), not needed

    def __init__(self, model: mesa.Model, row: int | None = None) -> None:
        if row is None or row != getattr(model, "_row_to_own", None):
            raise RunError(
                "Only the model makes vessels. Add one with model.add_vessel(name, like=...), "
                "or give one a class of your own with FisheryModel(..., vessel_classes=...)."
            )
        self.row: int = row
        self._model: Any = model
        super().__init__(model)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name} of {self.fleet}>"

    def step(self) -> None:
        """Override this to act once a year, when the year has been fished and recorded. It may change the vessel."""

    def choose_effort(self, lease_prices: Mapping[str, float]) -> float | Mapping[str, float]:
        """Return the days to fish in the rest of the year, by metier or in all, at these prices for each quota.

        The market asks many times as it looks for its prices, and the vessel leases the quota that its answer needs. It
        is asked once more before it sails. So answer from the prices and the vessel's state, and change nothing here.
        """
        days = self._decider().built_in_effort(self._in_order(lease_prices))
        return dict(zip(self.metiers, days.tolist(), strict=True))

    def margins(self, lease_prices: Mapping[str, float]) -> dict[str, float]:
        """Within `choose_effort`: what the owner expects from a day in each metier, after leasing quota."""
        return dict(zip(self.metiers, self._decider().margins(self._in_order(lease_prices)).tolist(), strict=True))

    def remove(self) -> None:
        """Leave the fishery. The vessel's holdings pass to outside investors, who lease them out if they may."""
        self._fleet.vessels["active"][self.row], self._fleet.membership_changed = False, True
        super().remove()

    @property
    def name(self) -> str:
        return self._fleet.names[self.row]

    @property
    def fleet(self) -> str:
        return self._fleet.fleet_names[self._fleet.vessels["fleet"][self.row]]

    @property
    def behaviour(self) -> str:
        return BEHAVIOURS[self._fleet.vessels["behaviour"][self.row]].name

    @property
    def metiers(self) -> list[str]:
        fleet = self._fleet
        return [fleet.metier_names[metier] for metier in fleet.activities["metier"][fleet.rows_of(self.row)]]

    @property
    def holdings(self) -> Floats:
        """Its share of each stock's TAC. To sell quota for good, move a share in place from one vessel to another."""
        return self._fleet.holdings[self.row]

    @property
    def days_fished(self) -> float:
        """Days at sea so far in the year under way, or in the one last fished."""
        return float(self._fleet.effort[self._fleet.rows_of(self.row)].sum())

    @property
    def quota_left(self) -> dict[str, float]:
        """Tonnes of each quota that it holds and has not used, in the year under way or last fished."""
        quotas = self._model.fishers.quotas
        return (
            {} if quotas is None else {name: float(quotas.unused(self.row, k)) for k, name in enumerate(quotas.names)}
        )

    @property
    def shadow_prices(self) -> dict[str, float]:
        """What a further tonne of each quota was worth to it when it last planned. Under trade, the lease price."""
        fishers = self._model.fishers
        if fishers.quotas is None:
            return {}
        return dict(zip(fishers.quotas.names, fishers.work.plans.shadow_prices[self.row].tolist(), strict=True))

    @property
    def limited_by(self) -> str | None:
        """What held its effort back in the year last fished: a quota's name, "capacity" or "profit"."""
        fishers, names = self._model.fishers, limit_names(self._model.manager.quota_names)
        return names[fishers.accounts["limited_by"][self.row]] if fishers.has_fished else None

    @property
    def _fleet(self) -> Fleet:
        return self._model.fleet

    def _step_for_model(self) -> None:
        if not self._is_stepped_by_hand:
            self._stepped_before, step = self._model.year, type(self).step
            getattr(step, "__wrapped__", step)(self)

    def _decider(self) -> Any:
        fishers = self._model.fishers
        custom = {} if fishers.quotas is None else fishers.groups.custom
        if self.row not in custom:
            raise RunError("choose_effort and margins answer only within the choose_effort of a Vessel subclass.")
        return custom[self.row]

    def _in_order(self, lease_prices: Mapping[str, float]) -> Floats:
        return np.array([lease_prices[name] for name in self._model.fishers.quotas.names], dtype=float)


Vessel._datasets = _NoDatasets()  # Mesa 3.5 gives a class an empty set once its body has run.
