"""One HTML file that shows a folder of results, and works offline."""

from .writing import write_report

__all__ = ["write_report"]
