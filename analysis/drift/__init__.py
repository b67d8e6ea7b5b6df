"""Do the vessels repeat their base year when nothing changes?"""

from .unchanged_year import Drift, measure_drift

__all__ = ["Drift", "measure_drift"]
