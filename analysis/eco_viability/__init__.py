"""At which targets for F are stocks, vessels, crews and prices all viable?"""

from .judging import Viability, viability

__all__ = ["Viability", "viability"]
