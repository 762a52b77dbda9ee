"""Tell order lines from sums per SKU and from a stock list, where no column counts lines."""

import numpy as np

from rackzone.io.orders.columns import available, codes_column
from rackzone.io.orders.dividers import is_understood
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.names import LOOSE, recognise, role_of, says
from rackzone.io.orders.periods import likely_periods
from rackzone.io.orders.rows import TableRows
from rackzone.io.tables.column import Codes, Column, numbered, row_keys, shared
from rackzone.io.tables.numbers import is_number
from rackzone.io.tables.wording import flag, give, refusal
from rackzone.messages import counted

_MOSTLY_DISTINCT = 0.9  # so few repeats are duplicates in a table per SKU rather than a history
_JUDGED_PLACES = 500_000  # rows
_BEYOND_CHANCE = 8  # lines would have shown so many coincidences, and show none in 1 of 3,000 files


def stock_sign(rows: TableRows, bins: int | None) -> str | None:
    """What shows that this is a stock list, if anything does.

    Picks come from the same bin and the same tote again and again, while a stock list names each once. Days or document
    numbers suggest picks, so a table that has them needs more evidence: they may be those of the goods' receipt.
    """
    table, known = rows.table, {role: recognise(rows.table.headings[c]) for role, c in rows.columns.items()}
    is_moved = known.get("quantity") not in (None, ("quantity", 0), ("quantity", 3), ("quantity", LOOSE))
    if is_moved or "movement" in map(role_of, table.headings):
        return None
    has_orders = rows.order is not None and 2 * np.count_nonzero(rows.kept & ~rows.order.blank) > rows.count
    is_dated = rows.dates is not None and np.ptp(rows.dates.day[rows.kept]) and known["date"] != ("date", LOOSE)
    if bins is not None and bins in rows.cells and rows.count >= 20:
        if sign := _bins_of_stock(rows, bins, bool(has_orders), bool(is_dated)):
            return sign
        if rows.count > 4 * len(rows.cells[bins].texts):
            return None
    if is_dated or has_orders:
        return None
    for column, heading in enumerate(table.headings):
        is_stock = says(heading, "stock") and "quantity" not in known and table.header.holds(column, is_number)
        is_stored = says(heading, "expiry") or (role_of(heading) == "date" and says(heading, "other"))  # received
        if is_stored or (is_stock and role_of(heading) != "sku"):
            return f"it has no orders or days of picks, and it has a column {table.title(column)}"
    return None


def _bins_of_stock(rows: TableRows, bins: int, has_orders: bool, is_dated: bool) -> str | None:
    table, places = rows.table, rows.cells[bins]
    at = np.flatnonzero(rows.kept & ~places.blank)[:_JUDGED_PLACES]
    if len(at) < 20 or not _are_distinct(row_keys([rows.sku[at], places.codes[at]])):
        return None
    dates = table.headings[rows.columns["date"]] if "date" in rows.columns else ""
    is_receipt = says(dates, "other")
    if has_orders and is_receipt and _are_distinct(places.codes[at]):
        return f"its dates are those of {table.title(rows.columns['date'])}, and each row has a bin of its own"
    if not has_orders and (is_receipt or not is_dated):
        return f"it has no orders or days of picks, and a SKU has each {table.title(bins)} once"
    if says(dates, "picked") or shared(rows.sku[at]).mean() < 0.5:  # if few SKUs repeat, picks would not repeat a bin
        return None
    unit = codes_column(table, "tote", [bins, *rows.columns.values()])
    has_own_unit = unit is not None and _are_distinct(Column.of(table.header.cells(unit)).codes)
    has_own_bin = _are_distinct(places.codes[at])
    if unit is not None and has_own_unit and (has_own_bin or not has_orders):
        return f"each row has a {table.title(unit)} of its own, and a SKU has each {table.title(bins)} once"
    if unit is None and has_own_bin and not has_orders and len(at) >= 50:
        return f"each row has a {table.title(bins)} of its own"
    return None


def _are_distinct(keys: Codes) -> bool:
    return bool(shared(keys).mean() < 1 - _MOSTLY_DISTINCT)


def why_summary(rows: TableRows, is_stock: bool, remarks: Remarks) -> str | None:
    """What shows that the rows are sums per SKU and not lines, if anything does.

    The quantity is then each SKU's demand. Such a table is refused if no quantity is recognised.
    """
    if "order" in rows.columns or "date" in rows.columns:
        return None
    table, figures, repeats = rows.table, _figures(rows), rows.count - np.count_nonzero(rows.per_sku(rows.kept))
    if repeats <= (1 - _MOSTLY_DISTINCT) * rows.count:
        reason = f"Only {counted(repeats, 'row')} repeat a SKU (summed)" if repeats else "Each SKU appears once"
    else:
        unused = (c for c in rows.cells if c not in (*figures, *rows.columns.values()) and not is_stock)
        keys = [(table.title(c), rows.cells[c].codes, role_of(table.headings[c])) for c in unused]
        keys.append(("file or sheet", np.repeat(np.arange(len(table.parts)), np.diff(table.starts)), "period"))
        once = (name for name, codes, role in keys if _once_per(rows, codes, role in ("site", "period", "variant")))
        if (key := next(once, None)) is None:
            return None
        reason = f"Each SKU appears once per {key} (summed)"
    if "quantity" in rows.columns or (repeats and not figures):
        return reason if "quantity" in rows.columns else None
    offer = {"period_columns": run} if (run := likely_periods(table, figures)) else {}
    offer = offer or ({"lines_column": table.name(figures[0])} if len(figures) == 1 else {})
    remedy = (
        f"Name a count of picks with {flag('lines_column')}, one of pieces with {flag('quantity_column')}, or a column "
        f"per period with {flag('period_columns')}. If the rows are order lines, {give('lines_column', 'none')}."
    )
    if is_stock:
        remedy = f"It seems to be a stock list: name it with {flag('stock')}, beside an export of the picks. {remedy}"
    elif offer and remarks.works(offer):
        remedy = f"It can be read with {flag(*offer.popitem())}, if that is the demand. {remedy}"
    reason = reason[0].lower() + reason[1:].removesuffix(" (summed)")
    raise refusal(f"{reason} and no column counts its lines, so it shows no demand. {available(table)}", remedy)


def doubt_lines(rows: TableRows, remarks: Remarks) -> None:
    """Ask whether the rows are sums, if they are spread over the SKUs more evenly than order lines would be."""
    figures = [rows.columns["quantity"]] if "quantity" in rows.columns else _figures(rows)
    if "order" in rows.columns or not figures:
        return
    counts = (counts := rows.per_sku(rows.kept))[counts > 0]
    if rows.dates is None or counts.max() == 1:
        by_period = "period" in map(role_of, rows.table.headings)
        could_be_sums = len(counts) >= 10 and counts.var() < counts.mean() * (2 if by_period else 0.5)
    else:
        is_daily = counts.max() <= 1000 and counts.var() < counts.mean() ** 2 / 4  # most SKUs in most periods
        could_be_sums = is_daily and _once_per(rows, numbered(row_keys([rows.dates.day, rows.dates.clock]))[0], False)
    if could_be_sums:
        title, yes = rows.table.title(figures[0]), {"lines_column": rows.table.name(figures[0])}
        yes, action = (yes, f"Rank by {title}") if remarks.works(yes) else ({}, "make all its cells plain numbers")
        fact = "Each row was counted as one order line, but the table may hold sums per SKU or period."
        remarks.ask("lines_column", fact, f"Is {title} the demand?", action, yes, {"lines_column": "none"})


def _once_per(rows: TableRows, codes: Codes, is_named: bool) -> bool:
    """Whether each SKU has each of these values at most once, as in a table of sums per site or period.

    Unless the column is headed as one of those, order lines would have to show several repeats by chance.
    """
    codes, counts = codes[rows.kept], rows.per_sku(rows.kept).astype(float)
    shares = np.bincount(codes) / len(codes)
    coincidences = (counts * (counts - 1) / 2).sum() * (shares**2).sum()
    if counts.max() > np.count_nonzero(shares) or not (is_named or coincidences >= _BEYOND_CHANCE):
        return False
    return not shared(row_keys([rows.sku[rows.kept], codes])).any()


def _figures(rows: TableRows) -> list[int]:
    """The columns of numbers that have a heading and no known use."""
    unused = ((c, heading) for c, heading in enumerate(rows.table.headings) if c not in rows.columns.values())
    unknown = (c for c, heading in unused if heading and not is_understood(heading) and not says(heading, "elsewhere"))
    return [column for column in unknown if rows.table.header.holds(column, is_number)]
