"""What did one vessel do, year by year?"""

from .trajectory import Trajectory, vessel

__all__ = ["Trajectory", "vessel"]
