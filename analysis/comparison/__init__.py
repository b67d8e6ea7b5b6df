"""How do cases differ, for the fishery and for each fleet, stock and vessel?"""

from .comparison import Comparison

__all__ = ["Comparison"]
