"""Builds the compiled kernel. It is optional: without a C compiler the package runs on numpy alone."""

import os
from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup

# The long loops are vectorised by hand; vectorising the short ones only slows them, as Python's own -fwrapv does.
# Never -ffast-math: the error bounds rely on IEEE arithmetic.
FLAGS = ["-O3", "-fno-tree-vectorize", "-fno-wrapv", "-fno-math-errno", "-fvisibility=hidden", "-g0"]
FLAGS += ["-Wno-unused-function"]  # The headers define their functions, and no unit uses them all.

kernel = Extension(
    "pederson.native._binding",
    ["pederson/native/_binding.pyx", *sorted(glob("pederson/native/*/*.c"))],
    depends=glob("pederson/native/*/*.h"),
    include_dirs=["pederson/native"],
    extra_compile_args=[*FLAGS, *os.environ.get("PEDERSON_BUILD_FLAGS", "").split()],
)
extensions = cythonize([kernel], build_dir="build")
for extension in extensions:
    extension.optional = True

setup(ext_modules=extensions)
