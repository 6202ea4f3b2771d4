"""Compile each module that has a `.pxd` beside it. Without a C compiler they stay plain Python."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

INLINED = {"bits"}  # its .pxd holds the whole C side

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # C types come from the .pxd; annotations are for mypy
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
}


def extension(declarations: Path) -> Extension:
    name = ".".join(declarations.with_suffix("").parts)
    flags = [] if os.name == "nt" else ["-O3", "-g0"]
    return Extension(name, [declarations.with_suffix(".py").as_posix()], extra_compile_args=flags)


declared = sorted(path for path in Path("streams/native").glob("*.pxd") if path.stem not in INLINED)
modules = cythonize(list(map(extension, declared)), compiler_directives=DIRECTIVES, build_dir="build")
for module in modules:
    module.optional = True
setup(ext_modules=modules, options={"build_ext": {"parallel": os.cpu_count()}})
