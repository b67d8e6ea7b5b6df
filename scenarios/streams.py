"""Random numbers keyed by seed, replicate and purpose, so that every case of a replicate meets the same luck."""

import warnings
import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputWarning
from ..stocks.biology import Biology
from .inputs.values import whole_number

YEARS_DRAWN = 64  # at a time


class Streams:
    def __init__(self, seed: int, replicate: int, stock_names: list[str]) -> None:
        self._key = whole_number("seed", seed, 0), whole_number("replicate", replicate, 0)
        self._stock_names = tuple(stock_names)

    def reseeded(self, seed: int) -> "Streams":
        return Streams(seed, self._key[1], list(self._stock_names))

    def stream(self, purpose: str, *keys: int) -> np.random.Generator:
        return _stream(*self._key, purpose, *keys)

    def for_season(self, year: int, season: int, purpose: str) -> np.random.Generator:
        return self.stream(purpose, year, season)

    def assessments(self, year: int) -> Floats:
        return self._for_stocks("assessment", year, b"\1" * len(self._stock_names))

    def recruitment(self, year: int, biology: Biology) -> Floats:
        return self._for_stocks("recruitment", year, biology.stocks["recruitment_sd"].astype(bool).tobytes())

    def _for_stocks(self, purpose: str, year: int, wanted: bytes) -> Floats:
        """Return each wanted stock's standard normal draw for the `year`th year. Other stocks cannot change it."""
        years = YEARS_DRAWN * (1 + year // YEARS_DRAWN)
        return _draws(*self._key, purpose, self._stock_names, wanted, years)[year].copy()


def seed_from(rng: Any) -> Any:
    """Return a seed for anything that Mesa takes as `rng`. A generator gives up one draw, and a number is itself."""
    is_generator = isinstance(rng, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence)
    is_several = (isinstance(rng, Sequence) and not isinstance(rng, str)) or (isinstance(rng, np.ndarray) and rng.ndim)
    if is_generator or is_several or (isinstance(rng, int) and rng >= 2**63):
        return int(np.random.default_rng(rng).integers(2**63))
    return rng


def chosen_seed(seed: Any, rng: Any, otherwise: int) -> Any:
    """Return the seed that a model's arguments ask for."""
    if seed is None:
        return otherwise if rng is None else seed_from(rng)
    if rng is not None:
        warnings.warn("Both `seed` and `rng` were given, so `rng` is ignored. Give one.", InputWarning, stacklevel=3)
    return seed


def _stream(seed: int, replicate: int, purpose: str, *keys: int) -> np.random.Generator:
    spawn_key = (replicate, zlib.crc32(purpose.encode("utf-8")), *keys)
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=spawn_key)))


@lru_cache(maxsize=256)  # Seeding is slow, and each case of an experiment asks for the same draws.
def _draws(seed: int, replicate: int, purpose: str, stocks: tuple[str, ...], wanted: bytes, years: int) -> Floats:
    draws = np.zeros((years, len(stocks)))
    for s, name in enumerate(stocks):
        if wanted[s]:
            draws[:, s] = _stream(seed, replicate, f"{purpose} {name}").standard_normal(years)
    return draws
