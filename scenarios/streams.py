"""Random numbers keyed by seed, replicate and purpose, so that every case of a replicate meets the same luck."""

import zlib

import numpy as np

from ..stocks.biology import Flags, Floats


class Streams:
    def __init__(self, seed: int, replicate: int, stock_names: list[str]) -> None:
        self._key, self._stock_names = (seed, replicate), stock_names
        self._draws: dict[tuple[str, bytes], Floats] = {}  # (year, stock)

    def stream(self, purpose: str, *keys: int) -> np.random.Generator:
        spawn_key = (self._key[1], zlib.crc32(purpose.encode("utf-8")), *keys)
        return np.random.Generator(np.random.PCG64(np.random.SeedSequence(self._key[0], spawn_key=spawn_key)))

    def for_stocks(self, purpose: str, year: int, wanted: Flags) -> Floats:
        """Return each wanted stock's standard normal draw for the `year`th year. Other stocks cannot change it."""
        key = purpose, wanted.tobytes()
        if year >= len(self._draws.get(key, ())):
            self._draws[key] = draws = np.zeros((2 * year + 64, len(wanted)))
            for s in wanted.nonzero()[0].tolist():
                draws[:, s] = self.stream(f"{purpose} {self._stock_names[s]}").standard_normal(len(draws))
        return self._draws[key][year]
