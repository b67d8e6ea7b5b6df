"""A first look at any results."""

from .tables import overview

__all__ = ["overview"]
