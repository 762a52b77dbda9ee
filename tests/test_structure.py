"""Imports point one way, and only a policy's own file knows it by name."""

import ast
import graphlib
from pathlib import Path

import rackzone as rz
from rackzone.values.controller import LIFT_POLICIES

ROOT = Path(rz.__file__).parent
LAYERS = ["messages", "errors", "runtime", "values", "forecast", "model", "simulation", "policies", "search", "advice"]
LAYERS += ["replays", "upkeep", "report", "io.tables", "io", "studies", "web", "cli", "__main__"]
BELOW_ALL_IO = ("io.files", "io.order_options")
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(path.read_bytes())
    for path in ROOT.rglob("*.py")
    if path != ROOT / "__init__.py"
}


def imported_by(module):
    """Also inside functions, and for type checkers only."""
    for node in ast.walk(MODULES[module]):
        if isinstance(node, ast.ImportFrom):
            assert not node.level
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for name in (name.removeprefix("rackzone.") for name in names if name.startswith("rackzone.")):
            yield from [each for each in (name, name.rpartition(".")[0]) if each in MODULES][:1]


def layer(module):
    if module in BELOW_ALL_IO:
        return LAYERS.index("io.tables")
    return next(n for n, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}."))


def test_imports_point_up_the_layers():
    assert not [(user, used) for user in MODULES for used in imported_by(user) if layer(used) > layer(user)]


def test_imports_make_no_circle():
    order = graphlib.TopologicalSorter({module: set(imported_by(module)) for module in MODULES}).static_order()
    assert set(order) == set(MODULES)


def test_values_need_no_numba():
    for module in (module for module in MODULES if module.startswith("values")):
        assert all(used.startswith(("values", "errors", "messages")) for used in imported_by(module))


def test_no_code_outside_the_policies_names_one():
    naming = {
        module
        for module, tree in MODULES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and node.value in tuple(LIFT_POLICIES)
    }
    assert naming == {"values.controller", *(f"policies.{name.replace('-', '_')}" for name in LIFT_POLICIES)}
