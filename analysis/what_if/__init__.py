"""`explore`: a page on this machine that reruns a comparison as its controls move."""

from .serving import explore

__all__ = ["explore"]
