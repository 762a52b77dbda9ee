"""Write the scenario file that goes with a result."""

from typing import Any

from rackzone.io.carried_over import rules_to_keep
from rackzone.io.history_file import HISTORY, OVERRIDES, kept_beside
from rackzone.io.own_files import LOCATIONS
from rackzone.values.demand import Classes, Curve
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.values.scenario import FORMAT, Scenario
from rackzone.values.validation import plain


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

    document: dict[str, Any] = {"format": FORMAT, **({"name": scenario.name} if scenario.name else {})}
    document |= {
        name: {key: plain(value) for key, value in section.stated().items()}
        for name, section in scenario.sections.items()
    }
    if scenario.rack.codes:
        document["rack"]["codes"] = {name: plain(codes) for name, codes in scenario.rack.codes.stated().items()}
    if scenario.rack.locations:
        document["rack"]["locations"] = LOCATIONS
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
            "totes_column": "none" if demand.totes is None else "stock",
            "decimal": "point",
        } | {key: name for key, name in (("history", HISTORY), ("overrides", OVERRIDES)) if name in kept_beside(demand)}
    if layout.rectangles is None:
        document["layout"] = {"boundaries": listed(plain(layout.boundaries))}
    else:
        document["layout"] = {"rectangles": plain(layout.rectangles)}
    # The file's [layout] is the new one, so a measurement must remember the layout in which it was taken.
    if scenario.measured:
        from rackzone.calibration.conditions import measured_to_keep

        kept = measured_to_keep(scenario)
        measured = kept.stated() if kept else {}
        if "cycles" in measured:
            measured["cycles"] = listed([inline(**cycle) for cycle in measured["cycles"]])
        if "layout" in measured:
            measured["layout"] = inline(**measured["layout"])
        document["measured"] = measured
    text = "# The aisle and layout that the lists in this folder belong to.\n" + tomlkit.dumps(document)
    if isinstance(demand, Orders) and (rules := rules_to_keep(demand)):
        text += f"\n# How the export behind {sku_file} was read. New orders and stock are read by the same rules.\n"
        text += tomlkit.dumps({"reading": rules})
    return text
