"""What do ICES's mixed-fisheries scenarios give, and what if fleets plan or trade?"""

from .advice import Advice, advice

__all__ = ["Advice", "advice"]
