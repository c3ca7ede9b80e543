"""Scripts written for release 0.1.0 import the modules of ``pederson.studies.bench`` under this name."""

import sys
from importlib import import_module
from pkgutil import iter_modules

import pederson.studies.bench

for _module in iter_modules(pederson.studies.bench.__path__):
    globals()[_module.name] = import_module(f"pederson.studies.bench.{_module.name}")
    sys.modules[f"{__name__}.{_module.name}"] = globals()[_module.name]
