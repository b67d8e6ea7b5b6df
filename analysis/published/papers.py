"""The papers that the model follows. Each has a module whose `reproduce` computes its figures on the spot."""

import re

from ...scenarios.errors import InputError, suggest
from . import alzorriz, briton, pascoe, thebaud
from .reproduction import Reproduction

PAPERS = {"thebaud": thebaud, "briton": briton, "alzorriz": alzorriz, "pascoe": pascoe}


def reproduce(paper: str) -> Reproduction:
    """Return a paper's published figures beside ours. `paper` is its first author: see `PAPERS`."""
    return PAPERS[paper_named(paper)].reproduce()


def paper_named(text: str) -> str:
    """Return which of `PAPERS` is meant, by a name such as "Thébaud" or "thebaud-2017"."""
    name = re.sub(r"[-_ ]*\d{4}$", "", text.casefold().replace("é", "e"))
    if name not in PAPERS:
        raise InputError(f'There is no paper "{text}".{suggest(text, PAPERS)}')
    return name
