"""Write scenario files: the example to start from, and the one that goes with a result."""

from importlib import resources
from pathlib import Path
from typing import Any

from rackzone.errors import InputError
from rackzone.io.files import Writer, write_together
from rackzone.values.demand import Classes, Curve
from rackzone.values.layout import Layout
from rackzone.values.scenario import FORMAT, Scenario
from rackzone.values.validation import plain

SAMPLE_ORDERS = "synthetic_orders.csv"


def write_example(path: Path, with_orders: bool) -> list[Path]:
    """Copy the commented example to `path`, and the synthetic orders beside it if asked. Overwrites nothing."""
    sources = {path.name: "aisle.toml"} | ({SAMPLE_ORDERS: SAMPLE_ORDERS} if with_orders else {})
    targets = [path.parent / name for name in sources]
    for target in targets:
        if target.exists() or target.is_symlink():
            raise InputError(f"{target}: it exists already, and is left as it is. Give another name, or move it.")

    def copier(source: str) -> Writer:
        return lambda file: file.write_bytes((resources.files("rackzone") / "examples" / source).read_bytes())

    write_together(path.parent, {name: copier(source) for name, source in sources.items()})
    return targets


def scenario_text(scenario: Scenario, layout: Layout, sku_file: str) -> str:
    """The scenario with this layout. Orders are read from the exported SKU list, so the folder stands alone."""
    import tomlkit

    def listed(rows: list[Any]) -> Any:
        array = tomlkit.array()
        array.extend(rows)
        return array.multiline(True)

    def inline(**values: Any) -> Any:
        table = tomlkit.inline_table()
        table.update(values)
        return table

    document: dict[str, Any] = {"format": FORMAT}
    document |= {
        name: {key: plain(value) for key, value in section.stated().items()}
        for name, section in scenario.sections.items()
    }
    demand = scenario.demand
    if isinstance(demand, Classes):
        classes = zip(demand.names, demand.slots, demand.orders, strict=True)
        document["demand"] = {"classes": listed([inline(name=n, slots=s, orders=o) for n, s, o in classes])}
    elif isinstance(demand, Curve):
        document["demand"] = {"curve": inline(slots=demand.slots, orders=demand.orders)}
    else:
        document["demand"] = {
            "orders": sku_file,
            "sku_column": "sku",
            "lines_column": "lines",
            "totes_column": "none" if demand.totes is None and demand.lines.all() else "stock",
            "decimal": "point",
        }
    if layout.rectangles is None:
        document["layout"] = {"boundaries": listed(plain(layout.boundaries))}
    else:
        document["layout"] = {"rectangles": plain(layout.rectangles)}
    return "# The aisle and layout that the lists in this folder belong to.\n" + tomlkit.dumps(document)
