"""Individual-based simulation of mixed fisheries under catch quotas.

The public names are listed in `__init__.pyi`, where editors see them. Each is imported on first use, so that
`quotasim --help` need not wait for numba and Mesa.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
