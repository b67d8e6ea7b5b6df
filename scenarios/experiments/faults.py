"""The warnings that go with results, each time that they are made or opened."""

import warnings

from ...market import MarketWarning
from .manifest import Manifest

MOST_LISTED = 3


class ResultsWarning(UserWarning):
    """Results lack some of the runs that were asked for."""


def warn_of_faults(manifest: Manifest) -> None:
    """Warn of runs that failed and of markets that did not clear."""
    if failures := manifest.failures:
        told = [f'case "{f.case}", replicate {f.replicate}, seed {f.seed} ({f.error})' for f in failures[:MOST_LISTED]]
        message = (
            f"{len(failures):,} of {manifest.runs:,} runs failed, and are in no table or mean: {'; '.join(told)}"
            f"{'; and others' * (len(failures) > MOST_LISTED)}. See `failures`."
        )
        warnings.warn(message, ResultsWarning, stacklevel=3)
    if uncleared := manifest.uncleared:
        worst = max(uncleared, key=lambda case: uncleared[case])
        cases = len(manifest.cases)
        where = f' in {len(uncleared):,} of {cases:,} cases, most in "{worst}"' if cases > 1 else ""
        message = (
            f"The lease market did not clear {sum(uncleared.values()):,} times{where}. "
            "See `uncleared` in the fishery table, and `cleared` in the market table."
        )
        warnings.warn(message.replace(" 1 times", " once"), MarketWarning, stacklevel=3)
