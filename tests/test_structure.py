"""Imports point one way, and only a policy's own file knows it by name."""

import ast
import graphlib
from pathlib import Path

import rackzone as rz
from rackzone.runtime.kernel_cache import compiled_sources
from rackzone.values.controller import LIFT_POLICIES

ROOT = Path(rz.__file__).parent
LAYERS = ["messages", "errors", "runtime", "values", "forecast", "model", "simulation", "policies", "search"]
LAYERS += ["calibration", "advice", "replays", "upkeep", "report", "io.tables", "io", "studies", "sizing", "web"]
LAYERS += ["cli", "__main__"]
BELOW_ALL_IO = ("io.files", "io.order_options")
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(path.read_bytes())
    for path in ROOT.rglob("*.py")
    if path != ROOT / "__init__.py"
}


def names_imported(module):
    """Also inside functions, and for type checkers only."""
    for node in ast.walk(MODULES[module]):
        if isinstance(node, ast.ImportFrom):
            assert not node.level
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def imported_by(module):
    for name in (name.removeprefix("rackzone.") for name in names_imported(module) if name.startswith("rackzone.")):
        yield from [each for each in (name, name.rpartition(".")[0]) if each in MODULES][:1]


def layer(module):
    if module in BELOW_ALL_IO:
        return LAYERS.index("io.tables")
    return next(n for n, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}."))


def test_imports_point_up_the_layers():
    assert not [(user, used) for user in MODULES for used in imported_by(user) if layer(used) > layer(user)]


def test_only_the_front_ends_use_the_public_names():
    """Those load lazily, and so would get round the layers."""
    public = {"rackzone", *(f"rackzone.{name}" for name in rz.__all__ if name not in MODULES)}
    assert not [user for user in MODULES if layer(user) < LAYERS.index("web") and public & set(names_imported(user))]


def test_imports_make_no_circle():
    order = graphlib.TopologicalSorter({module: set(imported_by(module)) for module in MODULES}).static_order()
    assert set(order) == set(MODULES)


def test_values_need_no_numba():
    ground = {module for module in MODULES if module.partition(".")[0] in ("values", "errors", "messages")}
    assert "values.scenario" in ground
    for module in ground:
        assert set(imported_by(module)) <= ground, module
        assert not {name.partition(".")[0] for name in names_imported(module)} & {"numba", "llvmlite"}, module


def test_the_kernel_cache_follows_every_file_that_a_kernel_reads_from():
    followed, read = compiled_sources(ROOT), set()
    for module, tree in MODULES.items():
        imports = (node for node in tree.body if isinstance(node, ast.ImportFrom))
        origins = {alias.asname or alias.name: (node.module, alias.name) for node in imports for alias in node.names}
        functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
        for kernel in (node for node in functions if any("kernel" in ast.unparse(d) for d in node.decorator_list)):
            steps = [step for step in kernel.body if not isinstance(step, ast.AnnAssign)]
            steps += [step.value for step in kernel.body if isinstance(step, ast.AnnAssign) and step.value]
            names = {node.id for step in steps for node in ast.walk(step) if isinstance(node, ast.Name)}
            for origin, name in (origins[name] for name in names & origins.keys()):
                if origin.startswith("rackzone."):
                    origin = origin.removeprefix("rackzone.")
                    read |= {module, f"{origin}.{name}" if f"{origin}.{name}" in MODULES else origin}
    assert read and read | {"values.layout"} <= followed.keys()


def test_no_code_outside_the_policies_names_one():
    naming = {
        module
        for module, tree in MODULES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and node.value in tuple(LIFT_POLICIES)
    }
    assert naming == {"values.controller", *(f"policies.{name.replace('-', '_')}" for name in LIFT_POLICIES)}
