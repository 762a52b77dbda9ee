"""Rows that belong together: a group under its heading, and an order's lines under the first of them."""

import re
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.ids import is_variant_heading
from rackzone.io.orders.rows import TableRows
from rackzone.io.tables.column import Mask
from rackzone.io.tables.dates import BLANK
from rackzone.messages import counted

_COUNTED = re.compile(r".* \((\d{1,9})\)", re.S)  # Bolts (40)
_NEARLY_ALL = 0.9
_HEADING = "heading or closing a group"


def drop_group_headings(rows: TableRows) -> None:
    """A heading lacks a line's details, and holds its group's count of rows, its group's sum, or no number."""
    dated, no_sku = rows.dated, rows.with_id([not sku for sku in rows.ids])
    if (opening := rows.kept & dated & no_sku).any():  # an order's or a day's own row, above its undated lines
        for column in rows.amounts.values():
            opening &= column.blank
        rows.drop(opening & np.append(~dated[1:] & ~no_sku[1:], False), _HEADING)
    lacking = rows.kept & ~dated & (~rows.described | no_sku)
    if not lacking.any():
        return
    sizes = np.array([int(match[1]) if (match := _COUNTED.fullmatch(sku)) else 0 for sku in rows.ids])
    if (numbered := lacking & rows.with_id(sizes)).any():
        fits = _closes(numbered, sizes[rows.sku], rows.kept & ~numbered)
        rows.drop(numbered & (fits[numbered].mean() >= 0.5), _HEADING)
    if not rows.amounts:
        if 2 * np.count_nonzero(dated) > len(dated):
            rows.drop(lacking & rows.with_id(_unlike_the_others(rows) & (rows.per_sku(dated) == 0)), _HEADING)
        rows.drop(lacking & no_sku & dated.any(), _HEADING)
        return

    column = next(iter(rows.amounts.values()))
    suspects = lacking & rows.kept & (no_sku | rows.with_id(_unlike_the_others(rows)))
    rows.drop(suspects & column.blank, _HEADING)
    if dated.any() or rows.order is not None:  # a SKU's own sum, above or below its lines
        own = (rows.sku == np.roll(rows.sku, 1)) | (rows.sku == np.roll(rows.sku, -1))
        suspects = lacking & ((suspects | own)[lacking].mean() >= _NEARLY_ALL)
    if np.count_nonzero(suspects := suspects & rows.kept) > 1:
        amounts = np.nan_to_num(column.numbers.values)[column.codes]
        parts = amounts * (rows.kept & ~suspects)
        fits = _closes(suspects, amounts, parts) | _closes(suspects[::-1], amounts[::-1], parts[::-1])[::-1]
        if fits[suspects].mean() >= _NEARLY_ALL and np.abs(amounts[suspects]).max() > 1:
            rows.drop(suspects & (fits | no_sku), _HEADING)


def take_skus_from_headings(rows: TableRows, remarks: Remarks) -> None:
    """A report by SKU names each once, above its dated lines."""
    if "" not in rows.ids:
        return
    dated, no_sku = rows.dated, rows.sku == rows.ids.index("")
    lines, heads = rows.kept & dated & no_sku, rows.kept & ~dated & ~no_sku
    if lines.any() and heads.any() and heads.argmax() < lines.argmax() and not (dated & ~no_sku).any():
        rows.sku[lines] = rows.sku[_last(heads)[lines]]
        rows.drop(heads, _HEADING)
        remarks.note("Each line has the SKU of the heading above it.")


def _unlike_the_others(rows: TableRows) -> Mask:
    """Words among codes: no digit or a space, where most rows' ids have a digit and none."""
    codes = np.array([" " not in sku and any(map(str.isdigit, sku)) for sku in rows.ids])
    return ~codes & (2 * rows.per_sku(rows.kept)[codes].sum() > rows.count)


def _closes(heads: Mask, totals: NDArray[np.generic], parts: NDArray[np.generic]) -> Mask:
    """The heads whose total is the sum of the parts from there to a later head, or to the end. Groups may nest."""
    running = np.cumsum(parts, dtype=float)
    ends = np.round(np.append(running[heads], running[-1]), 3)
    found = np.zeros_like(heads)
    found[heads] = np.isin(np.round(running[heads] + totals[heads], 3), ends)
    return found


def _last(marked: Mask) -> NDArray[np.int32]:
    """For each row, the last marked row up to it; 0 before the first."""
    return np.maximum.accumulate(np.arange(len(marked), dtype=np.int32) * marked)


def fill_order_fields(rows: TableRows, variants: Collection[int], remarks: Remarks) -> None:
    """Give an order's later lines the number, date and other fields that only its first line holds.

    Variants belong to the line, as do the columns with a role, so a blank in them stays one.
    """
    order, dates = rows.order, rows.dates
    undated = np.zeros_like(rows.kept) if dates is None else dates.day == BLANK
    if order is not None:
        unnumbered = order.blank
        later = unnumbered | np.append(False, order.codes[1:] == order.codes[:-1])
        later &= dates is None or ~unnumbered | undated  # a date of its own makes it a movement without an order
    elif np.count_nonzero(undated & rows.kept) > (1 - _NEARLY_ALL) * rows.count:
        later = unnumbered = undated
    else:
        return
    first, later = (rows.kept | rows.dated) & ~later, later & rows.kept  # the first may have had no SKU
    if order is None and later[: first.argmax()].any():
        return
    later[: first.argmax()] = False
    is_sure, undated, filled = bool((later & unnumbered).any()), undated & later, {}
    for position, column in rows.cells.items():
        is_fixed = position in (*variants, *rows.columns.values()) or is_variant_heading(rows.table.headings[position])
        if (blank := later & column.blank).any() and (column is order or (not is_fixed and (blank == later).all())):
            stated = np.count_nonzero(first & ~column.blank)
            if stated and (is_sure or 2 * stated > np.count_nonzero(first)):
                filled[position] = later, [column.codes]
    if dates is not None and undated.any():
        own = [rows.cells[date].codes] if (date := rows.columns["date"]) in rows.cells else []
        filled[date] = undated, [dates.day, dates.clock, dates.zone, *own]
    if filled:
        source, titles = _last(first), ", ".join(map(rows.table.title, filled))
        for blank, array in ((blank, array) for blank, arrays in filled.values() for array in arrays):
            array[blank] = array[source[blank]]
        remarks.note(f"In {counted(np.count_nonzero(later), 'row')}, a blank in {titles} was read as 'as above'.")
