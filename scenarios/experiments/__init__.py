"""One runner for cases x replicates, on this machine or a cluster, and the results that it leaves."""

from .experiment import Measure
from .faults import ResultsWarning
from .results import Results, open_results
from .runner import run

__all__ = ["Measure", "Results", "ResultsWarning", "open_results", "run"]
