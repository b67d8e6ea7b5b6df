"""Seeded damage to valid text files, for tests that ask for a result or a clear error."""

import re

import numpy as np

_CELLS = ("", "NA", "0", "-1", "1e308", "1e-320", "0.5", "99999", "x", '"', "=1", "1,5", "é", "_")


def mutations(texts, trials, seed=0):
    """Yield copies of `texts`, each with a few cells replaced or lines dropped, repeated or cut off."""
    rng = np.random.default_rng(seed)
    for trial in range(trials):
        lines = texts[trial % len(texts)].splitlines(keepends=True)
        for _ in range(rng.integers(1, 4)):
            line, change = rng.integers(len(lines)), rng.random()
            if change < 0.7:
                cells = re.split(r"([,\s])", lines[line])
                cells[2 * rng.integers(max(len(cells) // 2, 1))] = _CELLS[rng.integers(len(_CELLS))]
                lines[line] = "".join(cells)
            elif change < 0.95:
                lines[line] *= 0 if change < 0.85 else 2
            else:
                lines = lines[: line + 1]
        yield "".join(lines)
