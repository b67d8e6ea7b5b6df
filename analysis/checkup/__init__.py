"""What does a scenario hold, as quotasim understood it?"""

from .contents import Checkup, check

__all__ = ["Checkup", "check"]
