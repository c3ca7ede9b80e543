"""The shape of the package, as docs/code-map.md gives it."""

import ast
import graphlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pederson

PACKAGE = Path(pederson.__file__).parent
LAYERS = [
    ["__main__", "cli"],
    ["studies"],
    ["plot", "polyhedron", "scipy_style", "batch", "questions", "digits", "stepping"],
    ["representation"],
    ["reduction"],
    ["solving"],
    ["minors", "textbook", "generators", "formats"],
    ["engine"],
    ["proof"],
    ["checker"],
    ["native"],
]
TREES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text()
    )
    for path in PACKAGE.rglob("*.py")
}
# The top module only names things, which it imports on first use.
del TREES["pederson"]


def part_of(module):
    return module.split(".")[1]


def depth_of(module):
    """Whatever is not listed belongs to the base."""
    return next((depth for depth, parts in enumerate(LAYERS) if part_of(module) in parts), len(LAYERS))


def imports_of(module):
    """All of them, inside functions and for type checking too."""
    found = set()
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            named = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in TREES else node.module for name in named}
    return found & TREES.keys() - {module}


def test_imports_point_down():
    assert [(m, other) for m in TREES for other in imports_of(m) if depth_of(other) < depth_of(m)] == []


def test_there_is_no_circle():
    graphlib.TopologicalSorter({module: imports_of(module) for module in TREES}).prepare()


def test_the_engine_is_used_through_its_entry():
    outside = (module for module in TREES if part_of(module) != "engine")
    assert {other for m in outside for other in imports_of(m) if part_of(other) == "engine"} == {
        "pederson.engine.entry"
    }


@pytest.mark.parametrize("module", TREES)
def test_no_module_reads_anothers_private_names(module):
    nodes = list(ast.walk(TREES[module]))
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    on_self = {node for node in attributes if isinstance(node.value, ast.Name) and node.value.id in ("self", "cls")}
    own |= {node.attr for node in on_self if isinstance(node.ctx, ast.Store)}
    used = {node.attr for node in attributes if node not in on_self} - own
    used |= {alias.name for node in nodes if isinstance(node, ast.ImportFrom) for alias in node.names}
    public_by_convention = {"_asdict", "_replace", "_fields", "_make", "_mpf_", "_exit", "_binding"}
    assert {name for name in used if re.match("_[^_]", name)} <= public_by_convention


def test_only_the_proof_makes_proofs():
    makers = {"Proof", "MinimalProof", "Core", "ConeProof", "VertexProof", "HullProof", "ProjectionProof"}
    for module, tree in TREES.items():
        called = {
            node.func.id for node in ast.walk(tree) if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
        }
        calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
        called |= {ast.unparse(call.args[0]) for call in calls if ast.unparse(call.func) == "new_record"}
        assert part_of(module) == "proof" or not called & makers, module


def test_the_compiled_proof_includes_nothing_of_the_search():
    assert all(path.is_relative_to(PACKAGE / "native") for path in PACKAGE.rglob("*.[ch]"))
    for path in [*PACKAGE.glob("native/proof/*.[ch]"), *PACKAGE.glob("native/common/*.h")]:
        assert path.name == "builds.h" or not re.search(r"#(include|define).*search/", path.read_text()), path.name


def test_each_header_compiles_alone():
    if (compiler := shutil.which("cc")) is None:
        pytest.skip("there is no C compiler")
    for header in PACKAGE.glob("native/*/*.h"):
        command = [compiler, "-fsyntax-only", "-Wall", "-Werror", "-Wno-unused", "-x", "c", "-"]
        run = subprocess.run(command, input=f'#include "{header}"\n', capture_output=True, text=True)
        assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("module", [module for module in TREES if part_of(module) == "checker"])
def test_the_checkers_need_only_the_standard_library_and_each_other(module):
    nodes = list(ast.walk(TREES[module]))
    imported = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    imported |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    others = {name.split(".")[0] for name in imported if not name.startswith("pederson.checker")}
    assert others <= sys.stdlib_module_names
