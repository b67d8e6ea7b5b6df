"""Do we get the results of the papers that the model follows?"""

from .papers import PAPERS, paper_named, reproduce

__all__ = ["PAPERS", "paper_named", "reproduce"]
