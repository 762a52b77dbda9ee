"""Count the orders' stock for one rack: how many totes each SKU has in it, and how many there are in all."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from rackzone.errors import InputError
from rackzone.messages import Message
from rackzone.values.orders import Orders
from rackzone.values.placed_stock import place_stock
from rackzone.values.rack import Rack
from rackzone.values.stock_list import StockCount, StockList


def count_stock(orders: Orders, rack: Rack) -> Orders:
    """The orders with their stock counted for this rack. Orders that were counted for its slots stay as they are."""
    stock = orders.stock_list
    if stock is not None and not _is_counted(orders, rack):
        orders = _count_anew(orders, stock, rack)
    # A SKU without stock keeps room for one tote, and SKUs may share a tote. Neither makes a stock too large.
    if orders.stored is None and orders.totes is not None and orders.totes.sum() > rack.fullest * rack.slots:
        real = orders.in_stock if stock is None else _totes_listed(stock, rack)
        if real is not None and real < orders.totes.sum():
            count = orders.stock_count or (stock and StockCount(stock, rack.naming))
            return orders._changed(stored=real, stock_count=count)
    return orders


def _is_counted(orders: Orders, rack: Rack) -> bool:
    """Whether the last count was of this stock list, for these slots, and no stocked SKU was taken out since."""
    count = orders.stock_count
    if count is None or count.stock is not orders.stock_list or count.naming != rack.naming:
        return False
    return count.skus.issubset(orders.skus.tolist())


def _count_anew(orders: Orders, stock: StockList, rack: Rack) -> Orders:
    """Where the locations can be read, only the rack's own totes count. Otherwise every row of the stock file does."""
    if rack.location_table is None:
        is_as_read = orders.stock_count is None
        return orders if is_as_read else _with_totes(orders, stock.totes_by_sku(), None, StockCount(stock, rack.naming))
    try:
        placed = place_stock(stock, rack)
    except InputError as error:
        doubt = Message(("Every row of the stock file counts, as its locations cannot be read: ", error.messages[0]))
        return _with_totes(orders, stock.totes_by_sku(), None, StockCount(stock, rack.naming, warnings=(doubt,)))
    totes = Counter(placed.sku.tolist())
    count = StockCount(stock, rack.naming, placed.table, frozenset(totes), placed.notes, placed.warnings)
    return _with_totes(orders, totes, len(placed.numbers), count)


def _with_totes(orders: Orders, totes: Mapping[str, int], stored: int | None, count: StockCount) -> Orders:
    """What an earlier count said is taken back.

    A SKU without a tote keeps room for one. A stocked SKU that the orders lack joins them, without lines.
    """
    old = orders.stock_count or StockCount(count.stock, count.naming)
    skus = orders.skus.tolist()
    idle = sorted(totes.keys() - set(skus))
    no_lines = np.zeros(len(idle))
    return orders._changed(
        skus=skus + idle,
        lines=np.append(orders.lines, no_lines),
        earlier_lines=None if orders.earlier_lines is None else np.append(orders.earlier_lines, no_lines),
        totes=[totes.get(sku, 1) for sku in skus + idle],
        stored=stored,
        stock_count=count,
        notes=(*(note for note in orders.notes if note not in old.notes), *count.notes),
        warnings=(*(warning for warning in orders.warnings if warning not in old.warnings), *count.warnings),
    )


def _totes_listed(stock: StockList, rack: Rack) -> int:
    """The different totes of a list whose codes cannot be read. In a single-deep rack, one location is one tote."""
    total = sum(stock.totes_by_sku().values())
    if stock.tote_ids is not None and all(stock.tote_ids):
        return len(set(stock.tote_ids.tolist()))
    if rack.depth == 1 and total == len(stock.rows) and all(stock.locations):
        return len(set(stock.locations.tolist()))
    return total
