"""Random numbers keyed by seed, replicate and purpose, so that every case of a replicate meets the same luck."""

import zlib

import numpy as np

from ..stocks.biology import Flags, Floats


class Streams:
    def __init__(self, seed: int, replicate: int, stock_names: list[str]) -> None:
        self._key, self._stock_names = (seed, replicate), stock_names
        self._by_stock: dict[tuple[str, int], Floats] = {}

    def stream(self, purpose: str, *keys: int) -> np.random.Generator:
        spawn_key = (self._key[1], zlib.crc32(purpose.encode("utf-8")), *keys)
        return np.random.default_rng(np.random.SeedSequence(self._key[0], spawn_key=spawn_key))

    def for_stocks(self, purpose: str, year: int, wanted: Flags) -> Floats:
        """Return each wanted stock's standard normal draw for the `year`th year. Other stocks cannot change it."""
        draws = np.zeros(len(wanted))
        for s in wanted.nonzero()[0].tolist():
            series = self._by_stock.get((purpose, s), ())
            if year >= len(series):
                series = self.stream(f"{purpose} {self._stock_names[s]}").standard_normal(2 * year + 64)
                self._by_stock[purpose, s] = series
            draws[s] = series[year]
        return draws
