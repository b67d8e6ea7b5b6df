"""`compare`, which stands above the comparison that it returns and the report that it writes."""

from .running import compare

__all__ = ["compare"]
