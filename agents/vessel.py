"""The Mesa agent that stands for one vessel."""

from collections.abc import Mapping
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

    def __init__(self, model: mesa.Model, row: int) -> None:
        super().__init__(model)
        self.row = row
        self._model: Any = model

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name} of {self.fleet}>"

    def choose_effort(self, lease_prices: Mapping[str, float]) -> float | Mapping[str, float]:
        """Return the days to fish in the rest of the year, by metier or in all, at these prices for each quota.

        The market asks many times as it looks for its prices, and the vessel leases the quota that its answer needs. It
        is asked once more before it sails. So answer from the prices and the vessel's state, and change nothing here.
        """
        days = self._decider().usual_effort(self._in_order(lease_prices))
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

    def _decider(self) -> Any:
        fishers = self._model.fishers
        custom = {} if fishers.quotas is None else fishers.roster.custom
        if self.row not in custom:
            raise RunError("choose_effort and margins answer only within the choose_effort of a Vessel subclass.")
        return custom[self.row]

    def _in_order(self, lease_prices: Mapping[str, float]) -> Floats:
        return np.array([lease_prices[name] for name in self._model.fishers.quotas.names], dtype=float)
