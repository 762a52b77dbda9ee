"""Zoning for shuttle warehouses. The names here are the public API; the modules behind them are not."""

import lazy_loader

__version__ = "0.3.0"

# Each name in __init__.pyi is imported on first use, so that `--help` loads neither numba nor pandas.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
