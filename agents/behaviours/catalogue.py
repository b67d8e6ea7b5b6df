"""The behaviours that a scenario can name, and their settings."""

from typing import Any, Literal

import numpy as np
from pydantic import Field, create_model

from ...arrays import Ints
from ..fleet import Fleet
from .behaviour import Behaviour, CommonSettings
from .calibrated import Calibrated
from .dynamic.behaviour import Dynamic
from .fixed_mix import FixedMix
from .metier import Metier
from .quadratic import Quadratic
from .recursive import Recursive

BEHAVIOURS: tuple[type[Behaviour], ...] = (Quadratic, Metier, Dynamic, Recursive, Calibrated, FixedMix)
NAMES = tuple(behaviour.name for behaviour in BEHAVIOURS)

_Name: Any = Literal[NAMES]
_Choice: Any = create_model(
    "BehaviourChoice",
    __base__=CommonSettings,
    model=(_Name, Field(NAMES[0], description="How vessels choose, unless vessels.csv says otherwise.")),
)
_SECTIONS: Any = [behaviour.Settings for behaviour in reversed(BEHAVIOURS) if behaviour.Settings is not CommonSettings]


class BehaviourSettings(*_SECTIONS, _Choice):
    """The `[behaviour]` section of a scenario."""


def behaviours_in(fleet: Fleet) -> dict[type[Behaviour], Ints]:
    """Return the behaviours that some vessel has, each with its vessels."""
    codes = fleet.vessels["behaviour"]
    return {BEHAVIOURS[code]: (codes == code).nonzero()[0] for code in np.bincount(codes).nonzero()[0].tolist()}
