"""What a folder of results keeps beside skus.csv, so that its scenario gives the same forecast."""

import json
from pathlib import Path

import numpy as np

from rackzone.errors import InputError
from rackzone.io.files import Writer, reading
from rackzone.io.sheets import write_csv
from rackzone.messages import Message, key
from rackzone.values.history import History
from rackzone.values.orders import Orders

HISTORY, OVERRIDES = "history.parquet", "overrides_used.csv"


def kept_beside(orders: Orders) -> dict[str, Writer]:
    """By file name."""
    writers: dict[str, Writer] = {}
    if orders.history is not None or orders.overrides or orders.stored is not None:
        writers[HISTORY] = lambda path: _write_history(path, orders)
    if overrides := orders.overrides:
        rows = [
            [sku, overrides.zones.get(sku), overrides.likes.get(sku)] for sku in (*overrides.zones, *overrides.likes)
        ]
        writers[OVERRIDES] = lambda path: write_csv(path, [["sku", "zone", "like"], *rows])
    return writers


def _write_history(path: Path, orders: Orders) -> None:
    """A row for each row of the history. What else skus.csv cannot say is in the file's metadata."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    from rackzone.io.tables.column import as_arrow, strings

    history = orders.history or History(np.zeros(0, np.int32), np.zeros(0, np.int64))
    ids = [sku.encode() for sku in orders.skus]
    skus = strings(np.cumsum([0, *map(len, ids)], dtype=np.int32), b"".join(ids))
    columns = {
        "sku": pa.DictionaryArray.from_arrays(as_arrow(history.sku), skus),
        "time": as_arrow(history.time).view(pa.timestamp("s")),
    } | ({} if history.lines is None else {"lines": as_arrow(history.lines)})
    about = {
        "later_lines": None if orders.earlier_lines is None else (orders.lines - orders.earlier_lines).sum(),
        "unseen": sorted(set(orders.overrides.likes) - set(orders.skus)) if orders.overrides else [],
        "stored": orders.stored,
    }
    pq.write_table(pa.table(columns, metadata={"rackzone": json.dumps(about)}), path)


def with_history(orders: Orders, path: Path) -> Orders:
    """The orders of a skus.csv, dated again. A SKU that was taken off that list loses its rows."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    from rackzone.io.orders.ids import folded

    with reading(path), path.open("rb") as file:
        try:
            table = pq.ParquetFile(file).read()
            about, ids = json.loads(table.schema.metadata[b"rackzone"]), table["sku"].combine_chunks()
            time = table["time"].cast(pa.timestamp("s")).cast(pa.int64()).to_numpy()
        except (pa.ArrowException, KeyError, TypeError, ValueError):
            problem = "this is no history as rackzone writes it, or it is damaged."
            raise InputError(
                Message(problem, ("Remove ", key("demand.history"), ", or read the export again."))
            ) from None
    kept = ~np.isin(orders.skus, about["unseen"]) | (orders.lines > 0) | (orders.stock_list is not None)
    skus, lines, earlier = orders.skus[kept], orders.lines[kept], None
    spelling = folded if orders.read_with.get("fold_ids") else str
    number = {spelling(sku): n for n, sku in enumerate(skus) if lines[n]}
    numbers = [number.get(spelling(each), -1) for each in ids.dictionary.to_pylist()]
    sku = np.array(numbers, np.int32)[ids.indices.to_numpy()]
    history = History(sku, time, table["lines"].to_numpy() if "lines" in table.column_names else None).among(sku >= 0)
    if about["later_lines"] and len(history.sku):
        latest = np.argsort(-history.time, kind="stable")
        counted = np.cumsum(np.ones(len(latest)) if history.lines is None else history.lines[latest])
        cut = history.time[latest[min(np.searchsorted(counted, about["later_lines"] * (1 - 1e-9)), len(latest) - 1)]]
        earlier = np.maximum(lines - history.among(history.time >= cut).per_sku(len(skus)), 0)
    return orders._changed(
        skus=skus,
        lines=lines,
        totes=None if orders.totes is None else orders.totes[kept],
        earlier_lines=earlier if earlier is not None and 0 < earlier.sum() < lines.sum() else None,
        history=history if len(history.sku) else None,
        stored=None if "stock" in orders.read_with else about["stored"],
        notes=(*(note for note in orders.notes if "No dates" not in note), f"The dates are those of {path.name}."),
    )
