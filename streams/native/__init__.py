"""The hot loops: plain Python modules that Cython compiles, with the C types in the `.pxd` beside each.

They take `memoryview`s, so that the same code sees Python integers when it runs uncompiled, and leave
arithmetic that wraps to `bits`. Set STREAMKERN_UNCOMPILED=1 to run the Python sources.
"""

import os
import sys
from importlib import import_module
from importlib.machinery import SOURCE_SUFFIXES, FileFinder, SourceFileLoader


def prefer_sources_if_asked(folder: str) -> None:
    if os.environ.get("STREAMKERN_UNCOMPILED"):
        sys.path_importer_cache[folder] = FileFinder(folder, (SourceFileLoader, SOURCE_SUFFIXES))


prefer_sources_if_asked(__path__[0])


def is_compiled() -> bool:
    """Tell whether the hot loops run as machine code."""
    return not str(import_module("streams.native.scanner").__file__).endswith(".py")
