"""Drop the rows that are no data: empty ones, repeated headings, totals and footers."""

import re
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.io.orders.names import Role
from rackzone.io.orders.remarks import Remarks, counted, listed, quoted
from rackzone.io.orders.rows import Mask, NumberColumn, Rows
from rackzone.io.orders.table import cell_text
from rackzone.io.orders.total_words import BARE_TOTAL, SUBTOTAL, TOTAL

_ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d\d")
_FORMATTED_ID = re.compile(r"\d+[.,]0|[1-9]\d{0,2}([.,\s]\d{3})+")
_MISSING = {"null", "\\n", "nan", "none", "n/a", "#n/a", "#nv", "#ref!", "#bezug!", "(blank)", "(leer)"}
_RULE = re.compile(r"[-=_]{3,}|")


def drop_non_data(rows: Rows, remarks: Remarks) -> None:
    bare = ~rows.described & ~rows.labelled & ~_dated(rows)
    for column in rows.amounts.values():
        bare &= column.blank
    no_sku = rows.with_id([bool(_RULE.fullmatch(sku)) for sku in rows.ids])
    rows.drop(no_sku & bare, "with nothing in the columns used")
    rows.drop(no_sku & rows.labelled, "with totals")
    missing = rows.drop(no_sku, "without a SKU")
    if missing > max(2, len(no_sku) / 20):
        remarks.warnings.append(
            f"{missing:,} rows have no SKU and were dropped, the first at "
            f"{rows.table.place(int((no_sku & ~bare).argmax()), rows.columns['sku'])}. "
            "If a blank means 'as above', fill those cells in."
        )
    rows.drop(_repeated_headings(rows), "repeating the headings")
    _drop_footer(rows, bare)
    rows.drop(_subtotals(rows), "with totals")
    rows.drop(_totals(rows, remarks), "with totals")
    _check_ids(rows, remarks)


def exact_values(rows: Rows, role: Role, remarks: Remarks) -> NDArray[np.float64]:
    """A column whose size matters, not just its sign: every kept cell must be one definite number."""
    column = rows.amounts[role]
    if (bad := column.where(np.isnan(column.numbers.values)) & rows.kept).any():
        raise InputError(
            f"{rows.cell(int(bad.argmax()), role)} is not a usable number. Correct it, or leave it blank for "
            "zero; check --decimal if you gave it."
        )
    if (doubtful := column.where(column.numbers.ambiguous) & rows.kept).any():
        row = int(doubtful.argmax())
        point, comma = column.numbers.values[column.codes[row]], column.numbers.rivals[column.codes[row]]
        if _groups_thousands(column, is_count=role != "quantity"):
            remarks.warnings.append(
                f"In {rows.cell(row, role)} was read as {max(point, comma):g}, as the other cells are whole numbers. "
                f"If it means {min(point, comma):g}, give --decimal {'point' if point < comma else 'comma'}."
            )
            return np.maximum(column.numbers.values, column.numbers.rivals)[column.codes]
        raise InputError(
            f"{rows.cell(row, role)} can mean {point:g} or {comma:g}, and the column does not show which. "
            f"Give --decimal point for {point:g} or --decimal comma for {comma:g}."
        )
    return column.numbers.values[column.codes]


def _groups_thousands(column: NumberColumn, is_count: bool) -> bool:
    """Beside bare numbers that all stay below 1000, a count of 1.234 is no fraction; nor is a quantity of 1.230."""
    cells = [cell_text(cell).strip() for cell in column.cells]
    bare = [cell for cell in cells if cell.isdigit()]
    padded = any(cell.endswith("0") for cell in compress(cells, column.numbers.ambiguous))
    return bool(bare) and max(map(len, bare)) <= 3 and (is_count or padded)


def _dated(rows: Rows) -> Mask:
    return np.zeros(len(rows.sku), dtype=bool) if rows.stamps is None else rows.stamps.days > 0


def _repeated_headings(rows: Rows) -> Mask:
    heading = rows.table.header.headings[rows.columns["sku"]].casefold()
    found = rows.with_id([sku.casefold() == heading for sku in rows.ids]) & ~_dated(rows)
    for column in rows.amounts.values():
        found &= column.where(np.isnan(column.numbers.values))
    return found


def _drop_footer(rows: Rows, bare: Mask) -> None:
    """Closing remarks, such as 'Printed on 3 May', fill the first cell alone."""
    if rows.columns["sku"] == 0 and len(rows.columns) > 1 and not any(" " in sku for sku in rows.ids[:1]):
        end = len(bare) - int((~bare & rows.kept)[::-1].argmax())
        footer = np.zeros_like(bare)
        footer[end:] = np.array([" " in sku and not TOTAL.fullmatch(sku) for sku in rows.ids])[rows.sku[end:]]
        rows.drop(footer, "with a closing remark")


def _subtotals(rows: Rows) -> Mask:
    """Rows such as 'A17 Total' right below a row of A17, with no date or description of their own."""
    found = np.zeros(len(rows.sku), dtype=bool)
    stems = [match[1] if " " in sku and (match := SUBTOTAL.fullmatch(sku)) else None for sku in rows.ids]
    for row in np.flatnonzero(rows.with_id([stem is not None for stem in stems]) & ~rows.described):
        found[row] = row > 0 and stems[rows.sku[row]] == rows.ids[rows.sku[row - 1]]
    return found & ~_dated(rows)


def _totals(rows: Rows, remarks: Remarks) -> Mask:
    """The word alone is not enough, for a SKU or a customer can be called Total."""
    named = rows.with_id([bool(TOTAL.fullmatch(sku)) for sku in rows.ids])
    suspect = (named | rows.labelled) & rows.kept & ~_dated(rows)
    if not suspect.any():
        return suspect
    data, at = rows.kept & ~suspect, np.flatnonzero(suspect)
    is_last = at > len(data) - 1 - data[::-1].argmax()
    lacks_details = ~rows.described[at]
    has_details = "order" in rows.columns or _dated(rows).any()
    if not rows.amounts:
        suspect[at] = lacks_details & (has_details | (is_last & (len(at) == 1)))
        return suspect

    role = next(iter(rows.amounts))
    column = rows.amounts[role]
    adds_up, largest = np.zeros((2, len(at)), dtype=bool)
    for values in (column.numbers.values, column.numbers.rivals):
        amounts = np.nan_to_num(values)[column.codes]
        running = np.cumsum(amounts * data)
        for total in (running[-1], np.diff(running[at], prepend=0)):
            adds_up |= np.isclose(amounts[at], total, rtol=1e-4) & (total != 0)
        largest |= amounts[at] > amounts.max(where=data, initial=0)
    no_amount = (column.blank | column.where(np.isnan(column.numbers.values)))[at]
    sure = lacks_details & (has_details | adds_up | (no_amount & is_last))
    sure |= adds_up & is_last & (data.sum() >= 3) & ("order" not in rows.columns)
    sure &= named[at] | is_last | (rows.sku[at] == rows.sku[at - 1])  # a subtotal follows its own SKU
    is_bare = rows.labelled[at] | [bool(BARE_TOTAL.fullmatch(rows.ids[sku])) for sku in rows.sku[at]]
    likely = lacks_details & is_last & largest & is_bare & ~sure
    for row in at[likely][:1]:
        remarks.warnings.append(
            f"Row {rows.table.row_number(row):,} was dropped as a totals row, though the rows above do not "
            "add up to it. Check that the export is complete; if it is a SKU, move it up."
        )
    suspect[at] = sure | likely
    for row in np.flatnonzero(named & rows.kept & ~suspect & ~rows.described & ~_dated(rows))[:1]:
        remarks.warnings.append(
            f"{quoted(rows.ids[rows.sku[row]])} in row {rows.table.row_number(row):,} was kept as a SKU, as "
            "the other rows do not add up to it. If it is a totals row, delete it."
        )
    return suspect


def _check_ids(rows: Rows, remarks: Remarks) -> None:
    if rounded := [sku for sku in rows.ids if "+" in sku and _ROUNDED_ID.fullmatch(sku)]:
        remarks.warnings.append(
            f"A spreadsheet seems to have rounded {counted(len(rounded), 'SKU id')} ({listed(rounded, 2)}), "
            "which merges different SKUs. Export the column as text."
        )
    if markers := [sku for sku in rows.ids if sku.lower() in _MISSING]:
        remarks.warnings.append(
            f"Kept {listed(markers, 4)} as SKU ids, but they may stand for a missing one. If so, delete those rows."
        )
    formatted = [sku for sku in rows.ids[:1000] if _FORMATTED_ID.fullmatch(sku)]
    if len(formatted) > len(rows.ids[:1000]) / 2:
        remarks.warnings.append(
            f"SKU ids such as {listed(formatted, 2)} look like formatted numbers. They are kept as written; "
            "if your system writes them otherwise, export the column as text."
        )
    encoding = rows.table.guessed_encoding
    if encoding and (foreign := [sku for sku in rows.ids if not sku.isascii()]):
        remarks.warnings.append(
            f"The file is not plain UTF-8, and its encoding was guessed as {encoding}. If ids such as "
            f"{listed(foreign, 2)} look wrong, name the right one with --encoding."
        )
