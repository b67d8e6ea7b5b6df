"""Which assumption does the answer hang on?"""

from .sensitivity import Sensitivity, sensitivity

__all__ = ["Sensitivity", "sensitivity"]
