"""A stock from a report of Stock Synthesis (Methot and Wetzel 2013), versions 3.24 and 3.30."""

from .reading import read_report
from .report_file import is_report

__all__ = ["is_report", "read_report"]
