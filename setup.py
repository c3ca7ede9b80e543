"""Builds the compiled kernel. It is optional: without a C compiler the package runs on numpy alone."""

from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup

kernel = Extension(
    "pederson.native._binding",
    ["pederson/native/_binding.pyx", *sorted(glob("pederson/native/*/*.c"))],
    depends=glob("pederson/native/*/*.h"),
    include_dirs=["pederson/native"],
    # The long loops are vectorised by hand; vectorising the short ones only slows them.
    # Never -ffast-math: the error bounds rely on IEEE arithmetic.
    extra_compile_args=[
        "-O3",
        "-fno-tree-vectorize",
        "-g0",
        "-fno-math-errno",
        "-fno-wrapv",
        "-fvisibility=hidden",
        "-Wno-unused-function",
    ],
)
extensions = cythonize([kernel], build_dir="build")
for extension in extensions:
    extension.optional = True

setup(ext_modules=extensions)
