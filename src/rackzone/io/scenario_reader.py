"""Load a scenario, with the orders, the stock and the other files that it names."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rackzone.errors import InputError, expect, located, refusal
from rackzone.io.carried_over import CarriedOver, OrderSource
from rackzone.io.files import reading
from rackzone.io.handover import is_sku_list
from rackzone.io.history_file import with_history
from rackzone.io.order_options import READING_KEYS, OrderOptions, flag_of, mention_of, reading_table
from rackzone.io.own_files import SCENARIO
from rackzone.io.result_files import is_review, unpacked
from rackzone.io.scenario_tables import (
    DEMAND_KINDS,
    MAX_BYTES,
    NO_SCENARIO,
    build_layout,
    build_sections,
    refuse_unknown,
)
from rackzone.io.scenario_tables import parse_scenario as parse_scenario
from rackzone.messages import Mention, Message, flag
from rackzone.runtime.progress import log
from rackzone.values.demand import Classes, Curve, Demand, check_keys
from rackzone.values.design import Tender
from rackzone.values.measured import Measured
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

File = str | os.PathLike[str]

_TABLE_FILES = (".csv", ".tsv", ".xlsx", ".xls", ".parquet", ".gz", ".zip")
# The keys of [demand] whose loss would change a result without any error. Each group stands for one choice.
_WEIGHTY_KEYS = (
    ("stock", "totes_column"),
    *((key,) for key in ("where", "from", "to", "issues", "variant_column", "line_columns", "fold_ids", "overrides")),
)


def load_scenario(
    path: str | os.PathLike[str] | None,
    orders: "File | Sequence[File] | pd.DataFrame | Orders | None" = None,
    options: OrderOptions | None = None,
    *,
    previous: str | os.PathLike[str] | None = None,
) -> Scenario:
    """Read a scenario file, and the orders, the stock and the location master that it names.

    Args:
        path: A TOML file, or a folder of results or a zip of one. None stands for `previous`.
        orders: Takes the place of the scenario's [demand]: files, a DataFrame, or `Orders` that are read already.
        options: How the order file and the stock file are to be read. Each takes the place of the scenario's key.
        previous: The folder or zip of the last run. Its reading rules, overrides, zones and location codes apply
            wherever the scenario and the options give none, and `Scenario.carried_over` says which did.

    Returns:
        The checked scenario. Its `notes` say how the files were read, and its `warnings` what may be wrong.

    Raises:
        InputError: If a file cannot be read, or a value is not allowed. The message names the file and the key.

    Example:
        >>> stock = rz.OrderOptions(stock="synthetic_stock.csv")
        >>> scenario = rz.load_scenario("aisle.toml", "synthetic_orders.csv", stock)
        >>> scenario.rack.slots, round(scenario.fill, 1)
        (16000, 0.9)
    """
    if previous is not None:
        expect("previous", previous, str, os.PathLike)
    source: Any = previous if path is None else path
    expect("path", source, str, os.PathLike)
    expect("options", options or OrderOptions(), OrderOptions)
    carried = CarriedOver(None if previous is None else Path(previous))
    with _scenario_file(Path(source)) as (file, name):
        return _load(file, name, orders, reading_table(options or OrderOptions()), carried)


@contextmanager
def _scenario_file(path: Path) -> Iterator[tuple[Path, Path]]:
    """The file to read, and what messages call it. A zip's files exist only while the scenario is loaded."""
    if not is_review(path) and not os.path.isfile(path / SCENARIO):
        yield path, path
        return
    with unpacked(path) as folder:
        yield folder / SCENARIO, path / SCENARIO if path.is_dir() else path


def _load(
    file: Path, name: Path, orders: "OrderSource | Orders | None", given: dict[str, Any], carried: CarriedOver
) -> Scenario:
    """`given` are the reading options as keys of [demand]."""
    with reading(name):
        if file.suffix.lower() in _TABLE_FILES and file.is_file():
            raise InputError(NO_SCENARIO)
        with file.open("rb") as opened:
            document = parse_scenario(opened.read(MAX_BYTES + 1))
        sections = build_sections(_with_master(document, file.parent))
        tender = Tender(**document["design"]) if "design" in document else None
        layout, proposal = (
            build_layout(key, document.get(key, {}), sections["rack"]) for key in ("layout", "proposal")
        )
        sections["rack"] = carried.codes_for(sections["rack"])
        layout = carried.zones_for(sections["rack"], layout, proposal)
        measured = _measured(document.get("measured", {}), file.parent)
        demand: Demand | OrderSource
        demand, stated = _demand(document.get("demand", {}), file.parent) if orders is None else (orders, {})
        if isinstance(demand, Demand) and given:
            problem = (mention_of(next(iter(given))), " has no order file to act on.")
            raise InputError(Message(problem, ("Name one with ", flag("demand.orders"), ", or leave it out.")))
        history = stated.pop("history", None)
        if "stock" in given and is_sku_list(stated):
            stated["totes_column"] = "none"  # today's stock replaces that of an exported SKU list
        carried.choose_rules(document.get("reading", {}), stated, given)
    if not isinstance(demand, Demand):
        if orders is not None:
            _name_lost_keys(name, document.get("demand", {}), {*given, *carried.keys})
        demand = carried.read_orders(demand)
        demand = with_history(demand, history) if history else demand
    with located(name):
        return Scenario(
            **sections,
            demand=demand,
            layout=layout,
            proposal=proposal,
            design=tender,
            measured=measured,
            name=document.get("name"),
            file=os.path.abspath(name),
            carried_over=carried.in_words(),
        )


def _name_lost_keys(path: Path, table: dict[str, Any], replaced: set[str]) -> None:
    """Warn of each key that new orders set aside, unless a flag or a rule of the last run takes its place."""
    if is_sku_list(table):  # a result wrote this key for its own skus.csv, and the user never set it
        table = table | {"totes_column": "none"}
    for keys in _WEIGHTY_KEYS:
        for key in keys:
            if table.get(key, "none") != "none" and replaced.isdisjoint(keys):
                log.warning("%s: --orders replaces demand.%s too. To keep it, give %s.", path, key, flag_of(key))


def _with_master(document: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The tables, with the location master in place of its path."""
    if "locations" not in document.get("rack", {}):
        return document
    from rackzone.io.location_file import read_locations

    master = read_locations(_beside(folder, "rack.locations", document["rack"]["locations"]))
    return document | {"rack": document["rack"] | {"locations": master}}


def _measured(table: dict[str, Any], folder: Path) -> Measured | None:
    """`cycles` is the path of a sheet, relative to the scenario file, or else the list that a result holds."""
    if isinstance(table.get("cycles"), str):
        from rackzone.io.timed_cycles import read_timed_cycles

        table = table | {"cycles": read_timed_cycles(_beside(folder, "measured.cycles", table["cycles"]))}
    return Measured(**table) if table else None


def _demand(table: dict[str, Any], folder: Path) -> tuple[Demand | Path | list[Path], dict[str, Any]]:
    """The demand, or its order file and what the scenario says about reading that."""
    refuse_unknown("demand", table, (*DEMAND_KINDS, *READING_KEYS, "history"))
    kinds = [kind for kind in DEMAND_KINDS if kind in table]
    if len(kinds) != 1:
        cause = f"{' and '.join(kinds)} are given together" if kinds else "missing"
        remedy = ("Give one of classes, curve and orders under [demand]", Mention(", or --orders"), ".")
        raise refusal("demand", f"{cause}.", remedy)
    stated = {key: value for key, value in table.items() if key != kinds[0]}
    if "orders" in table:
        stated |= {
            key: _beside(folder, f"demand.{key}", table[key])
            for key in ("stock", "overrides", "history")
            if key in table
        }
        if isinstance(names := table["orders"], list) and names:
            return [_beside(folder, "demand.orders", name) for name in names], stated
        return _beside(folder, "demand.orders", names), stated
    if stated:
        raise refusal(f"demand.{next(iter(stated))}", "it applies to an order file only.", "Remove it.")
    if "classes" in table:
        return Classes(table["classes"]), {}
    check_keys("demand.curve", table["curve"], ("slots", "orders"), "{ slots = 0.2, orders = 0.8 }")
    return Curve(**table["curve"]), {}


def _beside(folder: Path, key: str, name: Any) -> Path:
    if not isinstance(name, str) or not name.strip() or re.search(r"[\x00-\x1f]", name):
        raise refusal(key, f"{name!r} is not a path.", 'Write it like "data/lines.csv", with / between folders.')
    path = folder / os.path.expanduser(name)
    return path if path.exists() else folder / os.path.expanduser(name.replace("\\", "/"))
