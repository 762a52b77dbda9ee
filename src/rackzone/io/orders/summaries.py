"""Tell sums per SKU from order lines where no column counts lines. In lines, some SKUs come far more often."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.io.orders.columns import available
from rackzone.io.orders.doubts import Doubt, Findings, typed
from rackzone.io.orders.names import role_of
from rackzone.io.orders.rows import Rows
from rackzone.io.tables.numbers import is_number
from rackzone.io.tables.remarks import counted

_MOSTLY_DISTINCT = 0.9  # so few repeats are duplicates in a table per SKU rather than a history
_BEYOND_CHANCE = 8  # lines would have shown so many coincidences, and show none in 1 of 3,000 files


def why_summary(rows: Rows) -> str | None:
    """How it shows that the quantity is each SKU's demand. Refuses such a table if no quantity is recognised."""
    if "order" in rows.columns or "date" in rows.columns:
        return None
    repeats = rows.count - np.count_nonzero(rows.per_sku(rows.kept))
    if repeats <= (1 - _MOSTLY_DISTINCT) * rows.count:
        reason = f"Only {counted(repeats, 'row')} repeat a SKU (summed)" if repeats else "Each SKU appears once"
    else:
        keys = (position for position, column in rows.coded.items() if _once_per(rows, column.codes, position))
        if (key := next((key for key in keys if key not in _figures(rows)), None)) is None:
            return None
        reason = f"Each SKU appears once per {rows.table.title(key)} (summed)"
    if "quantity" in rows.columns:
        return reason
    if (figures := _figures(rows)) or not repeats:
        name = f" {typed(rows.table.name(figures[0]))}" if figures else ""
        last = figures[-1] + 1 if len(figures) > 2 and figures[-1] - figures[0] < len(figures) else None
        periods = f" If there is a column per period, give --period-columns {figures[0] + 1}-{last}." if last else ""
        raise InputError(
            f"{reason[0].lower()}{reason[1:].removesuffix(' (summed)')} and no column counts its lines, so it shows "
            f"no demand. {available(rows.table)} Name a count of picks, as with --lines-column{name}, or one of "
            f"pieces with --quantity-column. If the rows are order lines, give --lines-column none.{periods}"
        )
    return None


def doubt_lines(rows: Rows, findings: Findings) -> None:
    """The rows are read as lines. Say so if they could be sums."""
    figures = [rows.columns["quantity"]] if "quantity" in rows.columns else _figures(rows)
    if "order" in rows.columns or not figures:
        return
    counts = rows.per_sku(rows.kept)
    counts = counts[counts > 0]
    by_period = "period" in map(role_of, rows.table.header.headings)
    is_flat = len(counts) >= 10 and counts.var() < counts.mean() * (2 if by_period else 0.5)
    if rows.stamps is None or counts.max() == 1:
        could_be_sums = is_flat
    else:
        times = rows.stamps.days.astype(np.int64) << 28 | rows.stamps.clock
        is_daily = counts.max() <= 1000 and counts.var() < counts.mean() ** 2 / 4  # most SKUs in most periods
        could_be_sums = is_daily and _once_per(rows, pd.factorize(times)[0], None)
    if could_be_sums:
        name, title = rows.table.name(figures[0]), rows.table.title(figures[0])
        fact = "Each row was counted as one order line, but the table may hold sums per SKU or period."
        findings.doubts.append(
            Doubt(
                "lines_column",
                name,
                f"{fact} Is {title} the demand?",
                f"{fact} If so, give --lines-column {typed(name)} (or --lines-column none if not).",
                f"Rank by {title}",
                yes={"lines_column": name},
                no={"lines_column": "none"},
            )
        )


def _once_per(rows: Rows, codes: NDArray[np.integer], position: int | None) -> bool:
    """Whether no SKU has a value twice, in a column headed as a site or period, or where chance would have it so."""
    codes, counts = codes[rows.kept], rows.per_sku(rows.kept).astype(float)
    shares = np.bincount(codes) / len(codes)
    is_named = position is not None and role_of(rows.table.header.headings[position]) in ("site", "period", "variant")
    coincidences = (counts * (counts - 1) / 2).sum() * (shares**2).sum()
    if counts.max() > np.count_nonzero(shares) or not (is_named or coincidences >= _BEYOND_CHANCE):
        return False
    return len(pd.unique(rows.sku[rows.kept].astype(np.int64) * len(shares) + codes)) == len(codes)


def _figures(rows: Rows) -> list[int]:
    """The columns of numbers that have a heading and no known use."""
    header = rows.table.header
    unused = (
        c for c, name in enumerate(header.headings) if name and c not in rows.columns.values() and not role_of(name)
    )
    return [column for column in unused if header.holds(column, is_number)]
