"""Drop the rows that are no data: empty ones, repeated headings, totals and footers."""

import re
from itertools import pairwise

import numpy as np

from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.groups import drop_group_headings, take_skus_from_headings
from rackzone.io.orders.ids import check_ids
from rackzone.io.orders.names import BARE_TOTAL, SUBTOTAL, TOTAL
from rackzone.io.orders.rows import TableRows
from rackzone.io.tables.column import Mask
from rackzone.io.tables.wording import quoted

_RULE = re.compile(r"[-=_`]{3,}|")
_NO_UNIT = re.compile(r"[-–—]{1,2}|[(\[][-–—]?[)\]]")


def drop_non_data(rows: TableRows, remarks: Remarks) -> None:
    bare = ~rows.described & ~rows.labelled & ~rows.dated
    for column in rows.amounts.values():
        bare &= column.blank
    no_sku = rows.with_id(is_rule := [bool(_RULE.fullmatch(sku)) for sku in rows.ids])
    rows.drop(no_sku & bare, "with nothing in the columns used", is_explained=True)
    rows.drop(no_sku & rows.labelled, "with totals")
    rows.drop(_repeated_headings(rows), "repeating the headings")
    rows.drop(_units_rows(rows), "with the columns' units")
    take_skus_from_headings(rows, remarks)
    named = rows.kept & ~rows.with_id(is_rule)
    unnamed, rows.kept = rows.kept & ~named, named  # they must not count in the sums that tell a total
    _drop_footer(rows, bare)
    rows.drop(_subtotals(rows), "with totals")
    rows.drop(_totals(rows, remarks), "with totals")
    rows.kept |= unnamed
    drop_group_headings(rows)
    first = rows.table.place(int((unnamed & rows.kept).argmax()), rows.columns["sku"])
    if (missing := rows.drop(unnamed, "without a SKU", is_explained=True)) > max(2, len(unnamed) / 20):
        problem = f"{missing:,} rows have no SKU and were dropped, the first at {first}."
        remarks.warn(problem, "If a blank means 'as above', fill those cells in.")
    check_ids(rows, remarks)


def _repeated_headings(rows: TableRows) -> Mask:
    heading = rows.table.headings[rows.columns["sku"]].casefold()
    found = rows.with_id([sku.casefold() == heading for sku in rows.ids]) & ~rows.dated
    for column in rows.amounts.values():
        found &= column.unreadable
    return found


def _units_rows(rows: TableRows) -> Mask:
    """A row right below the headings that has a dash or a bracket for its SKU, and neither a date nor a number."""
    found = np.zeros_like(rows.kept)
    for row in (start for start, end in pairwise(rows.table.starts) if start < end):
        has_number = any(abs(column.numbers.values[column.codes[row]]) > 0 for column in rows.amounts.values())
        is_dated = rows.dates is not None and rows.dates.written[row]
        found[row] = bool(_NO_UNIT.fullmatch(rows.ids[rows.sku[row]])) and not has_number and not is_dated
    return found


def _drop_footer(rows: TableRows, bare: Mask) -> None:
    """Closing remarks, such as 'Printed on 3 May', fill the first cell alone."""
    if rows.columns["sku"] == 0 and len(rows.columns) > 1 and not any(" " in sku for sku in rows.ids[:1]):
        footer = _below_last(rows, ~bare & rows.kept)
        footer &= footer.any() and rows.with_id([" " in sku and not TOTAL.fullmatch(sku) for sku in rows.ids])
        rows.drop(footer, "with a closing remark")


def _below_last(rows: TableRows, data: Mask) -> Mask:
    """The rows below the last of these in their file or sheet."""
    found = np.zeros_like(data)
    for start, end in pairwise(rows.table.starts):
        found[end - (data[start:end][::-1].argmax() if end > start else 0) : end] = True
    return found


def _subtotals(rows: TableRows) -> Mask:
    """Rows such as 'A17 Total' right below a row of A17, with no date or description of their own."""
    found = np.zeros(len(rows.sku), dtype=bool)
    stems = [match[1] if " " in sku and (match := SUBTOTAL.fullmatch(sku)) else None for sku in rows.ids]
    for row in np.flatnonzero(rows.with_id([stem is not None for stem in stems]) & ~rows.described):
        found[row] = row > 0 and stems[rows.sku[row]] == rows.ids[rows.sku[row - 1]]
    return found & ~rows.dated


def _totals(rows: TableRows, remarks: Remarks) -> Mask:
    """The totals rows. The word alone does not show one, because a SKU or a customer can be called Total."""
    named = rows.with_id([bool(TOTAL.fullmatch(sku)) for sku in rows.ids])
    suspect = (named | rows.labelled) & rows.kept & ~rows.dated
    if not suspect.any():
        return suspect
    data, at = rows.kept & ~suspect, np.flatnonzero(suspect)
    is_last = _below_last(rows, data)[at]
    lacks_details = ~rows.described[at]
    has_details = "order" in rows.columns or rows.dated.any()
    if not rows.amounts:
        suspect[at] = lacks_details & (has_details | (is_last & (len(at) <= len(rows.table.parts))))
        return suspect

    column = next(iter(rows.amounts.values()))
    adds_up, largest = np.zeros((2, len(at)), dtype=bool)
    for values in (column.numbers.values, column.numbers.rivals):
        amounts = np.nan_to_num(values)[column.codes]
        running = np.cumsum(amounts * data)
        for total in (running[-1], running[-1] / 2, np.diff(running[at], prepend=0)):  # groups' sums double it
            adds_up |= np.isclose(amounts[at], total, rtol=1e-4) & (total != 0)
        largest |= amounts[at] > amounts.max(where=data, initial=0)
    no_amount = (column.blank | column.unreadable)[at]
    sure = lacks_details & (has_details | adds_up | (no_amount & is_last))
    sure |= adds_up & is_last & (data.sum() >= 3) & ("order" not in rows.columns)
    sure &= named[at] | is_last | (rows.sku[at] == rows.sku[at - 1])  # a subtotal follows its own SKU
    is_bare = rows.labelled[at] | [bool(BARE_TOTAL.fullmatch(rows.ids[sku])) for sku in rows.sku[at]]
    likely = lacks_details & is_last & largest & is_bare & ~sure
    for row in at[likely][:1]:
        problem = f"Dropped {rows.table.place(row)} as a totals row, though the rows above do not add up to it."
        remarks.warn(problem, "Check that the export is complete; if it is a SKU, move it up.")
    suspect[at] = sure | likely
    for row in np.flatnonzero(named & rows.kept & ~suspect & ~rows.described & ~rows.dated)[:1]:
        where = f"{quoted(rows.ids[rows.sku[row]])} in {rows.table.place(row)}"
        remarks.warn(f"{where} was kept as a SKU, as the others do not add up to it.", "If it is a total, delete it.")
    return suspect
