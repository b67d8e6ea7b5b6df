"""The inputs that are varied: an override's key, with a range of figures or a list of choices."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, get_args

from ...scenarios.errors import InputError
from ...scenarios.inputs.addresses import read_address
from ...scenarios.inputs.overrides import TIMES, is_cell
from ...scenarios.inputs.settings import setting_fields

Ranges = Mapping[str, Any] | Iterable[str]


class Input(NamedTuple):
    name: str
    keys: tuple[str, ...]  # which all take one value
    low: float = math.nan
    high: float = math.nan
    is_multiple: bool = False  # of the cells as they stand
    choices: tuple[str, ...] = ()  # in place of a range

    def at(self, place: float) -> float | str:
        """Return the value at a place from 0 to 1."""
        if self.choices:
            return self.choices[min(int(place * len(self.choices)), len(self.choices) - 1)]
        if not self.is_multiple and _is_whole(self.keys[0]):
            return int(min(self.low + int(place * (self.high - self.low + 1)), self.high))
        return float(f"{self.low + place * (self.high - self.low):.10g}")

    def overrides(self, value: float | str) -> dict[str, Any]:
        return dict.fromkeys(self.keys, f"{TIMES}{value}" if self.is_multiple else value)

    @property
    def ends(self) -> tuple[float | str, ...]:
        return self.choices or (self.at(0.0), self.at(1.0))

    @property
    def spelt(self) -> str:
        mark = TIMES * self.is_multiple
        return ", ".join(self.choices) or f"{mark}{self.low:g} to {mark}{self.high:g}"


def read_ranges(ranges: Ranges) -> list[Input]:
    """Read texts such as "behaviour.alpha=0:1", or a mapping in which a pair of figures is a range too."""
    if isinstance(ranges, Mapping):
        pairs = list(ranges.items())
    else:
        pairs = [str(text).partition("=")[::2] for text in ([ranges] if isinstance(ranges, str) else ranges)]
    inputs = [_read(str(key).strip(), given) for key, given in pairs]
    for place, each in enumerate(inputs):
        if any(other.name == each.name for other in inputs[:place]):
            raise InputError(f"{each.name} has two ranges. Keep one.")
    return inputs


def _read(key: str, given: Any) -> Input:
    how = f"Write {key or 'KEY'}=LOW:HIGH; or {TIMES}0.8:{TIMES}1.2 for multiples of cells; or A,B,C for choices."
    if isinstance(given, str):
        parts, is_range = given.split(":" if ":" in given else ","), ":" in given
    else:
        parts, is_range = list(given) if isinstance(given, Iterable) else [given], False
    texts = [str(part).strip() for part in parts]
    is_multiple = all(text.startswith(TIMES) for text in texts)
    try:
        figures = [float(text.removeprefix(TIMES * is_multiple)) for text in texts]
    except ValueError:
        figures = []
    if not is_range and (isinstance(given, str) or len(figures) != 2):
        if len(set(texts)) < max(len(texts), 2):
            raise InputError(f'The range of {key}, "{given}", needs two ends, or choices that all differ. {how}')
        return Input(key, (key,), choices=tuple(texts))
    if len(figures) != 2 or not (math.isfinite(figures[1] - figures[0]) and figures[0] < figures[1]):
        raise InputError(f'The range of {key}, "{given}", is not two numbers with the lower first. {how}')
    if is_multiple and not is_cell(key):
        raise InputError(f"{key} is a setting, and only cells take multiples. Give its range as LOW:HIGH.")
    if not is_multiple and _is_whole(key) and not all(figure.is_integer() for figure in figures):
        raise InputError(f'{key} is a whole number, so the ends of its range, "{given}", must be too.')
    return Input(key, (key,), figures[0], figures[1], is_multiple)


def _is_whole(key: str) -> bool:
    if is_cell(key):
        return read_address(key, f"The range of {key}").column.kind in ("whole", "flag")
    field = setting_fields().get(key)
    return field is not None and int in (field.annotation, *get_args(field.annotation))
