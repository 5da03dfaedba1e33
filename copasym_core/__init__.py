"""The statistics of copula asymmetry.

`__init__.pyi` lists the public names, for editors and for this file. Each is imported when it is
first used, so that a script pays only for what it calls.
"""

import lazy_loader

import copasym_data  # noqa: F401 (keeps the old import paths)

__version__ = "0.1.0"

__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = ["__version__", *_names]
