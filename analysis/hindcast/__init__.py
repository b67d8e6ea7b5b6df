"""How well do the behaviours predict where real effort went?"""

from .hindcast import Hindcast, hindcast

__all__ = ["Hindcast", "hindcast"]
