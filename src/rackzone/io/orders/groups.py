"""Rows that belong together: a group under its heading, and an order's lines under the first of them."""

import re

import numpy as np
from numpy.typing import NDArray

from rackzone.io.orders.rows import Rows
from rackzone.io.tables.cells import Mask
from rackzone.io.tables.remarks import Remarks, counted

_COUNTED = re.compile(r".* \((\d{1,9})\)", re.S)  # Bolts (40)
_NEARLY_ALL = 0.9
_HEADING = "heading or closing a group"


def drop_group_headings(rows: Rows) -> None:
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


def take_skus_from_headings(rows: Rows, remarks: Remarks) -> None:
    """A report by SKU names each once, above its dated lines."""
    if "" not in rows.ids:
        return
    dated, no_sku = rows.dated, rows.sku == rows.ids.index("")
    lines, heads = rows.kept & dated & no_sku, rows.kept & ~dated & ~no_sku
    if lines.any() and heads.any() and heads.argmax() < lines.argmax() and not (dated & ~no_sku).any():
        rows.sku[lines] = rows.sku[_last(heads)[lines]]
        rows.drop(heads, _HEADING)
        remarks.notes.append("Each line has the SKU of the heading above it.")


def _unlike_the_others(rows: Rows) -> Mask:
    """Words among codes: no digit or a space, where most rows' ids have a digit and none."""
    is_code = np.array([" " not in sku and any(map(str.isdigit, sku)) for sku in rows.ids])
    return ~is_code & (2 * rows.per_sku(rows.kept)[is_code].sum() > rows.count)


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


def fill_order_fields(rows: Rows, fixed: set[int], remarks: Remarks) -> None:
    """Give an order's later lines the number, date and other fields that only its first line holds.

    The `fixed` columns belong to the line, so a blank in them stays one.
    """
    if rows.order is not None:
        unnumbered = rows.order == 0
        later = unnumbered | np.append(False, rows.order[1:] == rows.order[:-1])
        if rows.blank_date is not None:
            later &= ~unnumbered | rows.blank_date  # a date of its own makes it a movement without an order
    elif rows.blank_date is not None and np.count_nonzero(rows.blank_date & rows.kept) > (1 - _NEARLY_ALL) * rows.count:
        later = unnumbered = rows.blank_date
    else:
        return
    first, later = (rows.kept | rows.dated) & ~later, later & rows.kept  # the first may have had no SKU
    if rows.order is None and later[: first.argmax()].any():
        return
    later[: first.argmax()] = False
    if not later.any():
        return

    is_sure, filled = bool((later & unnumbered).any()), []
    for position, column in rows.coded.items():
        if position not in fixed and not (later & ~(blank := column.blank)).any():
            stated = np.count_nonzero(first & ~blank)
            filled += [position] if stated and (is_sure or 2 * stated > np.count_nonzero(first)) else []
    undated = later & (rows.blank_date is not None and rows.blank_date)
    if not (filled or is_sure or undated.any()):
        return
    source = _last(first)
    for position in filled:
        rows.coded[position].codes[later] = rows.coded[position].codes[source[later]]
    if rows.order is not None:
        rows.order[later] = rows.order[source[later]]
    if rows.stamps is not None and undated.any():
        for part in (rows.stamps.days, rows.stamps.clock):
            part[undated] = part[source[undated]]
        filled.insert(0, rows.columns["date"])
    if filled:
        titles = ", ".join(map(rows.table.title, dict.fromkeys(filled)))
        remarks.notes.append(
            f"In {counted(np.count_nonzero(later), 'row')}, a blank in {titles} was read as 'as above'."
        )
