"""Numbers whose size matters, not just their sign."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.io.orders.rows import NumberColumn, Rows
from rackzone.io.tables.cells import cell_text
from rackzone.io.tables.remarks import Remarks


def exact_values(rows: Rows, column: NumberColumn, is_count: bool, remarks: Remarks) -> NDArray[np.float64]:
    """Of each row."""
    return exact_cells(rows, [column], is_count, remarks)[column.codes]


def exact_cells(rows: Rows, columns: Sequence[NumberColumn], is_count: bool, remarks: Remarks) -> NDArray[np.float64]:
    """Of the distinct cells, which these columns share. In a kept row, each must be one definite number."""
    numbers = columns[0].numbers

    def first(of_cells: NDArray[np.bool_]) -> tuple[str, int] | None:
        for column in columns if of_cells.any() else ():
            if (found := column.where(of_cells) & rows.kept).any():
                return rows.cell(row := int(found.argmax()), column), column.codes[row]
        return None

    if bad := first(np.isnan(numbers.values)):
        raise InputError(
            f"{bad[0]} is not a usable number. Correct it, or leave it blank for zero; check --decimal if you gave it."
        )
    if not (doubtful := first(numbers.ambiguous)):
        return numbers.values
    cell, point, comma = doubtful[0], abs(numbers.values[doubtful[1]]), abs(numbers.rivals[doubtful[1]])
    if not _groups_thousands(columns[0], is_count):
        raise InputError(
            f"{cell} can mean {point:g} or {comma:g}, and the column does not show which. "
            f"Give --decimal point for {point:g} or --decimal comma for {comma:g}."
        )
    remarks.warnings.append(
        f"In {cell} was read as {max(point, comma):g}, as the other cells are whole numbers. "
        f"If it means {min(point, comma):g}, give --decimal {'point' if point < comma else 'comma'}."
    )
    return np.where(np.abs(numbers.values) < np.abs(numbers.rivals), numbers.rivals, numbers.values)


def _groups_thousands(column: NumberColumn, is_count: bool) -> bool:
    """Beside bare numbers that all stay below 1000, a count of 1.234 is no fraction; nor is a quantity of 1.230."""
    cells = [cell_text(cell).strip() for cell in column.cells]
    bare = [cell for cell in cells if cell.isdigit()]
    padded = any(cell.endswith("0") for cell in compress(cells, column.numbers.ambiguous))
    return bool(bare) and max(map(len, bare)) <= 3 and (is_count or padded)
