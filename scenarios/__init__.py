"""Questions to ask of a model: shocks, comparisons and multipliers.

`__init__.pyi` lists the public names. They load on first use, so that the command starts at once.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
