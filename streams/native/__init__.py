"""The hot loops: plain Python modules that Cython compiles, with the C types in the `.pxd` beside each.

They take `memoryview`s, so that the same code sees Python integers when it runs uncompiled, and leave
arithmetic that wraps to `bits`. Set STREAMKERN_UNCOMPILED=1 to run the Python sources.
"""

import os
import sys
from importlib import import_module
from importlib.machinery import SOURCE_SUFFIXES, FileFinder, SourceFileLoader

if os.environ.get("STREAMKERN_UNCOMPILED"):
    sys.path_importer_cache[__path__[0]] = FileFinder(__path__[0], (SourceFileLoader, SOURCE_SUFFIXES))


def is_compiled() -> bool:
    """Tell whether the hot loops run as machine code."""
    return not str(import_module("streams.native.scanner").__file__).endswith(".py")
