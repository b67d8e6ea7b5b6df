"""How selective must a fleet become to fish as much under a discard ban?"""

from .adaptation import Adaptation, adapt

__all__ = ["Adaptation", "adapt"]
