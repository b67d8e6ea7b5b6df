"""Where to run the model, and the indices that follow: Morris (1991) or Sobol (2001), both by SALib."""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from SALib.analyze import morris, sobol
from SALib.sample import morris as morris_sampling
from SALib.sample import sobol as sobol_sampling

from ...agents import RunError
from ...arrays import Floats
from ...scenarios.errors import InputError, suggest
from ...scenarios.inputs.values import whole_number
from .ranges import Input

USUAL_SAMPLES = {"morris": 12, "sobol": 256}
MOST_POINTS = 50_000
RESAMPLES = 500


class Design(NamedTuple):
    """A sample is a block of points: one of Morris's trajectories, or a pair of Sobol's points with their mixtures."""

    method: str
    inputs: list[Input]
    samples: int
    seed: int

    @classmethod
    def of(cls, method: str, inputs: list[Input], samples: int | None, seed: int) -> "Design":
        if method not in USUAL_SAMPLES:
            raise InputError(f'There is no method "{method}".{suggest(str(method), USUAL_SAMPLES)}')
        samples = USUAL_SAMPLES[method] if samples is None else whole_number("samples", samples, 2)
        if method == "sobol" and samples.bit_count() > 1:
            raise InputError(f"Sobol's samples must be a power of 2, such as {2 ** samples.bit_length():,}.")
        if (points := samples * (len(inputs) + 1 + (method == "sobol"))) > MOST_POINTS:
            raise InputError(f"That makes {points:,} points, and the most is {MOST_POINTS:,}. Reduce --samples.")
        return cls(method, inputs, samples, seed)

    def places(self) -> Floats:
        """Return each point's place from 0 to 1 in each input's range (point, input)."""
        if self.method == "morris":
            return morris_sampling.sample(self._problem(), self.samples, self._levels(), seed=self.seed + 1)
        return sobol_sampling.sample(self._problem(), self.samples, calc_second_order=False, seed=self.seed + 1)

    def indices(self, places: Floats, answers: Floats) -> pd.DataFrame:
        """Return each input's `importance` and its 95% interval, the greatest first. A sample with a gap is left out.

        For Morris that is mu*, beside mu and sigma. For Sobol it is the total index, beside the first-order one.
        """
        whole = np.isfinite(answers).reshape(self.samples, -1).all(axis=1)
        if whole.sum() < 2:
            raise RunError("The measure has no value at most of the points, so there are no indices. Choose another.")
        kept = np.repeat(whole, len(answers) // self.samples)
        places, answers = places[kept], answers[kept]
        options: dict[str, Any] = {"num_resamples": RESAMPLES, "seed": self.seed + 1}  # SALib takes 0 for no seed.
        if self.method == "morris":
            found: Any = morris.analyze(self._problem(), places, answers, num_levels=self._levels(), **options)
            # SALib divides a change by the length of the step, which a step between choices does not have.
            is_choice = [bool(each.choices) for each in self.inputs]
            step = np.where(is_choice, self._levels() / (2.0 * (self._levels() - 1)), 1.0)
            size, margin, spread = (step * found[name] for name in ("mu_star", "mu_star_conf", "sigma"))
            others = {"mean_effect": np.where(is_choice, np.nan, found["mu"]), "spread": spread}
        else:
            with warnings.catch_warnings(action="ignore"):  # of an answer that never changes
                found = sobol.analyze(self._problem(), answers, calc_second_order=False, **options)
            size, margin, alone = (np.nan_to_num(found[name]) for name in ("ST", "ST_conf", "S1"))
            others = {"first_order": alone}
        size, margin = np.asarray(size, float), np.asarray(margin, float)
        names = {"input": [each.name for each in self.inputs], "range": [each.spelt for each in self.inputs]}
        bounds = {"importance": size, "low": np.maximum(size - margin, 0.0), "high": size + margin}
        table = pd.DataFrame(names | bounds | {name: np.asarray(values, float) for name, values in others.items()})
        return table.sort_values("importance", ascending=False, kind="stable", ignore_index=True)

    def _problem(self) -> dict[str, Any]:
        names = [each.name for each in self.inputs]
        return {"num_vars": len(names), "names": names, "bounds": [[0.0, 1.0]] * len(names)}

    def _levels(self) -> int:
        """Every choice gets as many levels as its fellows, and a step of half the levels always changes it."""
        return max(2 * math.lcm(*(len(each.choices) or 1 for each in self.inputs)), 4)
