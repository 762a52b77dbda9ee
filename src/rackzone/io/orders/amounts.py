"""Numbers whose size matters, not just their sign."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.rows import NumberColumn, TableRows
from rackzone.io.tables.column import Mask
from rackzone.io.tables.wording import flag, give, refusal


def exact_values(
    rows: TableRows, columns: Sequence[NumberColumn], is_count: bool, remarks: Remarks
) -> NDArray[np.float64]:
    """Of the texts that these columns share. In a kept row, each must be one definite number."""
    numbers, texts = columns[0].numbers, columns[0].cells

    def first(of_texts: Mask) -> tuple[str, int] | None:
        for column in columns if of_texts.any() else ():
            if (found := column.where(of_texts) & rows.kept).any():
                return rows.first(found, column), column.codes[found.argmax()]
        return None

    if bad := first(np.isnan(numbers.values)):
        remedy = f"Correct it, or leave it blank for zero; check {flag('decimal')} if you gave it."
        raise refusal(f"{bad[0]} is not a usable number.", remedy)
    if not (doubtful := first(numbers.ambiguous)):
        return numbers.values
    cell, point, comma = doubtful[0], abs(numbers.values[doubtful[1]]), abs(numbers.rivals[doubtful[1]])
    # Beside bare numbers that all stay below 1000, a count of 1.234 is no fraction; nor is a quantity of 1.230.
    is_whole = is_count or any(text.endswith("0") for text in compress(texts, numbers.ambiguous))
    if not (is_whole and 0 < max((len(text) for text in texts if text.isdigit()), default=0) <= 3):
        raise refusal(
            f"{cell} can mean {point:g} or {comma:g}, and the column does not show which.",
            f"{flag('decimal', 'point', 'Give')} for {point:g} or {flag('decimal', 'comma')} for {comma:g}.",
        )
    remarks.warn(
        f"In {cell} was read as {max(point, comma):g}, as the other cells are whole numbers.",
        f"If it means {min(point, comma):g}, {give('decimal', 'point' if point < comma else 'comma')}.",
    )
    return np.where(np.abs(numbers.values) < np.abs(numbers.rivals), numbers.rivals, numbers.values)
