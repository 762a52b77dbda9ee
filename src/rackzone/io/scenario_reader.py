"""Read a scenario file, however an editor saved it."""

import os
import re
import tomllib
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rackzone.errors import InputError, expect, located, refusal, suggest
from rackzone.io.files import marked_encoding, reading
from rackzone.io.history_file import with_history
from rackzone.io.order_options import READING_KEYS, OrderOptions, flag_of, overridden, reading_options, reading_table
from rackzone.messages import Mention, Message
from rackzone.runtime.progress import log
from rackzone.values.demand import Classes, Curve, Demand, check_keys
from rackzone.values.design import Tender, tender_rack
from rackzone.values.layout import Layout
from rackzone.values.measured import Measured
from rackzone.values.orders import Orders
from rackzone.values.rack import Rack
from rackzone.values.scenario import FORMAT, MACHINES, SECTIONS, Scenario

if TYPE_CHECKING:
    import pandas as pd

File = str | os.PathLike[str]

_MAX_BYTES = 5_000_000
_DEMAND_KINDS = ("classes", "curve", "orders")
_NO_SCENARIO = Message("this is no scenario file.", Mention("`rackzone init` writes one; orders go after --orders."))
_LAYOUT_KEYS = ("rectangles", "boundaries")
_TABLES = (
    *SECTIONS,
    "demand",
    "layout",
    "proposal",
    "design",
    "measured",
    "page",
)  # [page] is the page's own, and decides no figure
_TOML_HINTS = {
    "\xa0": "Replace the no-break space with a plain one.",
    r"=.*[“”„‘’]": "Use straight quotes.",
    r"=\s*\"[^\"]*\\": "Write a path with / or in 'single quotes'.",
    r"=\s*-?\d+,\d": "Write numbers with a decimal point, and no thousands separator.",
    r"=\s*[\d.]+\s*%": 'Write a share as 20 or "20%".',
}


def load_scenario(
    path: str | os.PathLike[str],
    orders: "File | Sequence[File] | pd.DataFrame | Orders | None" = None,
    options: OrderOptions | None = None,
) -> Scenario:
    """Read a TOML scenario. `orders` replaces its demand; `options` say how an order file is to be read."""
    expect("path", path, str, os.PathLike)
    expect("options", options or OrderOptions(), OrderOptions)
    path = Path(path)
    given = reading_table(options or OrderOptions())
    with reading(path):
        if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".parquet", ".gz", ".zip") and path.is_file():
            raise InputError(_NO_SCENARIO)
        if (path / "scenario.toml").is_file():
            raise InputError(Message("this is a folder.", f"Name the scenario in it, {path / 'scenario.toml'}."))
        with path.open("rb") as file:
            document = parse_scenario(file.read(_MAX_BYTES + 1))
        machines: dict[str, Any] = _sections(_with_master(document, path.parent))
        tender = Tender(**document["design"]) if "design" in document else None
        layouts: dict[str, Any] = {
            name: _layout(name, document.get(name, {}), machines["rack"]) for name in ("layout", "proposal")
        }
        measured = _measured(document.get("measured", {}), path.parent)
        demand: Demand | File | Sequence[File] | pd.DataFrame
        demand, stated = _demand(document.get("demand", {}), path.parent) if orders is None else (orders, {})
        if isinstance(demand, Demand) and given:
            flag = flag_of(next(iter(given)))
            raise InputError(f"{flag} has no order file to act on. Name one with --orders, or leave it out.")
        history = stated.pop("history", None)
        if "stock" in given and (stated.get("lines_column"), stated.get("totes_column")) == ("lines", "stock"):
            del stated["totes_column"]  # today's stock replaces that of an exported SKU list
        options = reading_options(overridden(stated, given))
    if orders is not None and not isinstance(orders, Orders):
        _name_lost_keys(path, document.get("demand", {}), given)
    if not isinstance(demand, Demand):
        from rackzone.io.orders import read_orders

        demand = read_orders(demand, options)
        demand = with_history(demand, history) if history else demand
    with located(path):
        return Scenario(
            **machines,
            **layouts,
            demand=demand,
            design=tender,
            measured=measured,
            name=document.get("name"),
            file=os.path.abspath(path),
        )


def _name_lost_keys(path: Path, table: dict[str, Any], given: dict[str, Any]) -> None:
    """Those that would change the result without an error, unless a flag takes their place."""
    for keys in (
        ("stock", "totes_column"),
        ("where",),
        ("from",),
        ("to",),
        ("issues",),
        ("variant_column",),
        ("line_columns",),
        ("fold_ids",),
        ("overrides",),
    ):
        for key in keys:
            if table.get(key, "none") != "none" and given.keys().isdisjoint(keys):
                log.warning("%s: --orders replaces demand.%s too. To keep it, give %s.", path, key, flag_of(key))


def parse_scenario(data: bytes) -> dict[str, Any]:
    """A scenario file's tables. Their values are not checked yet, and no file that they name is read."""
    if len(data) > _MAX_BYTES:
        raise InputError(_NO_SCENARIO)
    text = re.sub(r"\r+\n?", "\n", _decode(data)).lstrip("\ufeff").rstrip("\x1a")
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        number = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1].strip() if number else ""
        hints = (hint for pattern, hint in _TOML_HINTS.items() if re.search(pattern, line))
        remedy = next(hints, "Write each line as key = value, with text in quotes and numbers without a unit.")
        raise InputError(f"not valid TOML: {error}{f', in {line!r:.80}' if line else ''}. {remedy}") from None
    _check_top_level(document)
    return document


def _decode(data: bytes) -> str:
    unmarked = "utf-16-be" if data[:1] == b"\0" else "utf-16-le" if data[1:2] == b"\0" else "utf-8"
    encoding = marked_encoding(data) or unmarked
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode(encoding, "replace")
    # A legacy code page does no harm in a comment. In a name or a path, it cannot be told which one it is.
    for number, line in enumerate(text.splitlines(), 1):
        if re.match(r"""(?:"[^"]*"|'[^']*'|[^#"'])*?(?:"[^"]*|'[^']*)?\ufffd""", line):
            raise InputError(f"line {number} is not Unicode text. Save the file as UTF-8.")
    return text


def _check_top_level(document: dict[str, Any]) -> None:
    version = document.get("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        newer = type(version) is int and version > FORMAT
        raise InputError(
            f"format: {version!r} is not known to this release. "
            + ("Upgrade rackzone." if newer else f"Write format = {FORMAT}.")
        )
    for key, value in document.items():
        if key not in ("format", "name", *_TABLES):
            raise refusal(key, "unknown key.", _home(key) or suggest(key, ("format", "name", *_TABLES)))
        if key in _TABLES and not isinstance(value, dict):
            raise refusal(key, "not a table.", f"Write [{key}] on a line of its own, above its keys.")


def _with_master(document: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The tables, with the location master in place of its path."""
    if "locations" not in document.get("rack", {}):
        return document
    from rackzone.io.location_file import read_locations

    master = read_locations(_beside(folder, "rack.locations", document["rack"]["locations"]))
    return document | {"rack": document["rack"] | {"locations": master}}


def _sections(document: dict[str, Any]) -> dict[str, Any]:
    """All faults of the rack and its machines are told at once."""
    built, faults = {}, list[Message]()
    for name, kind in SECTIONS.items():
        try:
            if name not in MACHINES and not document.get(name):
                continue
            if name not in document:
                example = Mention("; `rackzone init` writes an example")
                raise refusal(name, "missing.", (f"Add a [{name}] table", example, "."))
            for key in (key for key in document[name] if key not in kind.model_fields and _home(key)):
                raise refusal(f"{name}.{key}", "unknown key.", _home(key))
            build = tender_rack if name == "rack" and "design" in document else kind
            built[name] = build(**document[name])
        except InputError as error:
            faults += error.messages
    if faults:
        raise InputError(*faults)
    return built


def _refuse_unknown(name: str, table: dict[str, Any], known: tuple[str, ...]) -> None:
    for key in table:
        if key not in known:
            raise refusal(f"{name}.{key}", "unknown key.", _home(key) or suggest(key, known))


def _home(key: str) -> str:
    """The remedy for a key in the wrong table, as when its heading is still a comment. Empty for any other key."""
    tables = {name: tuple(kind.model_fields) for name, kind in SECTIONS.items()}
    tables |= {"demand": _DEMAND_KINDS, "layout": _LAYOUT_KEYS}
    tables["measured"] = tuple(key for key in Measured.model_fields if key != "layout")
    homes = [f"[{name}]" for name, keys in tables.items() if key in keys]
    return f"Put it under {' or '.join(homes)}." if homes else ""


def _layout(name: str, table: dict[str, Any], rack: Rack) -> Layout | None:
    _refuse_unknown(name, table, _LAYOUT_KEYS)
    with nullcontext() if name == "layout" else located(name):
        layout = Layout(**table) if table else None
        if layout is not None:
            rack.zone_ends(layout)
    return layout


def _measured(table: dict[str, Any], folder: Path) -> Measured | None:
    """`cycles` is the path of a sheet, relative to the scenario file, or else the list that a result holds."""
    if isinstance(table.get("cycles"), str):
        from rackzone.io.timed_cycles import read_timed_cycles

        table = table | {"cycles": read_timed_cycles(_beside(folder, "measured.cycles", table["cycles"]))}
    return Measured(**table) if table else None


def _demand(table: dict[str, Any], folder: Path) -> tuple[Demand | Path | list[Path], dict[str, Any]]:
    """The demand, or its order file and what the scenario says about reading that."""
    _refuse_unknown("demand", table, (*_DEMAND_KINDS, *READING_KEYS, "history"))
    kinds = [kind for kind in _DEMAND_KINDS if kind in table]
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
