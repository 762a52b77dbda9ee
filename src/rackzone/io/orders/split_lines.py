"""Order lines that take up several rows: one for each piece, serial number or batch."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from rackzone.io.orders.dividers import is_understood
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.names import role_of, says
from rackzone.io.orders.relations import JUDGED_ROWS, dependence, holds_bins, holds_codes
from rackzone.io.orders.repeats import keyed_rows, line_numbers, repeats_among
from rackzone.io.orders.rows import TableRows
from rackzone.io.tables.column import Codes, Mask, numbered, repeated, row_keys
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import listed
from rackzone.messages import counted

# The shares of the rows that must repeat before the planner is asked: where a line number or a heading says so,
# where the repeats are single pieces, and where they have any quantity.
_FEW_ROWS, _SOME_PIECES, _MANY_ROWS = 0.005, 0.02, 0.1
_NEARLY_ALL, _MOSTLY = 0.9, 0.7
_MOST_VARIANTS = 100
_LEAST_PAIRS = 8
_MOST_ROWS_PER_DOCUMENT, _MOST_CANDIDATES = 50, 12
_SAMPLED_ROWS = 100_000


def merge_lines(rows: TableRows, given: Sequence[int], remarks: Remarks) -> None:
    """Count the rows that agree in the `given` columns and the SKU as one line."""
    among, codes = keyed_rows(rows, given)
    found = repeats_among(among, codes)
    _ask_about_lines(rows, given, found, remarks, is_open=False)
    reason = f"for a line that has a row already, by {' and '.join(map(rows.table.title, given))}"
    rows.drop(found, reason, is_explained=True)


def notice_split_lines(rows: TableRows, document: int | None, remarks: Remarks) -> None:
    """Ask whether several rows make one line, as where there is a row per piece, serial number or batch.

    A line number that comes twice shows that. Otherwise it is shown by a SKU that comes several times in one
    `document`, which is the column of order numbers or one that acts like it.
    """
    if numbers := line_numbers(rows):
        at = _sampled_rows(rows, numbers[0])
        repeats = repeated(row_keys([rows.sku[at], *(rows.cells[number].codes[at] for number in numbers)]))
        if np.count_nonzero(repeats) >= _FEW_ROWS / 4 * len(at):  # a wide margin, as the whole table then decides
            keys, found = _on_one_day(rows, numbers)
            if np.count_nonzero(found) >= max(1, _FEW_ROWS * rows.count):
                return _ask_about_lines(rows, keys, found, remarks)
    if document is None or document not in rows.cells:
        return
    column, at = rows.cells[document], at if document in numbers[:1] else _sampled_rows(rows, document)
    again = at[repeated(row_keys([column.codes[at], rows.sku[at]]))]
    if not len(again):
        return
    has_serials = not numbers and any(says(heading, "serial") for heading in rows.table.headings)
    least = _FEW_ROWS if has_serials else _least_share(rows, at, again, column.codes, bool(numbers), remarks)
    if len(again) < least * len(at):
        return
    if not has_serials and (variant := _telling_apart(rows, at, column.codes, len(again))) is not None:
        return _ask_about_variant(rows, document, variant, remarks)
    keys, found = _on_one_day(rows, [document])
    if np.count_nonzero(found) >= least * rows.count:
        _ask_about_lines(rows, keys, found, remarks)


def _sampled_rows(rows: TableRows, document: int) -> Codes:
    """The kept rows of some of the documents, by which a long history is judged. A short one is judged by all."""
    column, step = rows.cells[document], rows.count // _SAMPLED_ROWS + 1
    sampled = np.zeros(len(column.texts), dtype=bool)
    sampled[::step] = ~column.blank_texts[::step]
    return np.flatnonzero(column.where(sampled) & rows.kept)


def _least_share(
    rows: TableRows, at: Codes, again: Codes, documents: Codes, is_numbered: bool, remarks: Remarks
) -> float:
    """The share of the rows `at` that must repeat a SKU of their document, as those `again` do, for a question."""
    quantity = rows.amounts.get("quantity")
    are_pieces = quantity is None or (quantity.numbers.values[quantity.codes[again]] == 1).mean() >= _NEARLY_ALL
    # Other variants, movements or exports would explain the repeats too, so those questions come first.
    if remarks.is_open("where", "variant_column", "repeated_rows") or (is_numbered and not are_pieces):
        return math.inf
    if clusters_skus(documents[at], rows.sku[at]):
        return _SOME_PIECES if are_pieces else _MANY_ROWS
    # In a small assortment, chance could explain as many repeats. But it would not put them next to each other.
    is_next = (documents[again] == documents[again - 1]) & (rows.sku[again] == rows.sku[again - 1])
    is_open = quantity is None and not is_numbered and len(again) >= _LEAST_PAIRS
    return _SOME_PIECES if is_open and is_next.mean() > _MOSTLY else math.inf


def _telling_apart(rows: TableRows, at: Codes, documents: Codes, repeats: int) -> int | None:
    """A column of a few values in which most of the repeats differ, as sizes do. One that counts from 1 is no size."""
    for position, column in rows.cells.items():
        is_unknown = position not in rows.columns.values() and not is_understood(rows.table.headings[position])
        if is_unknown and len(column.texts) <= min(_MOST_VARIANTS, repeats) and not {"1", "2"} <= set(column.cells):
            left = np.count_nonzero(repeated(row_keys([documents[at], rows.sku[at], column.codes[at]])))
            if left <= (1 - _MOSTLY) * repeats and not says(rows.table.headings[position], "elsewhere"):
                return position
    return None


def _ask_about_variant(rows: TableRows, document: int, variant: int, remarks: Remarks) -> None:
    table, column = rows.table, rows.cells[variant]
    skus = np.count_nonzero(rows.per_sku(rows.kept))
    pairs = len(numbered(row_keys([rows.sku[rows.kept], column.codes[rows.kept]]))[1])
    fact = f"One {table.title(document)} often has a SKU several times, each with another {table.title(variant)} "
    fact += f"({listed(column.cells, 6)}). That column would divide {skus:,} SKUs into {pairs:,} variants."
    yes, no = {"variant_column": table.name(variant)}, {"line_columns": "none"}
    remarks.ask("variant_column", fact, "Is each variant stored on its own?", "Rank each variant", yes, no)


def clusters_skus(documents: Codes, skus: Codes) -> bool:
    """Whether two rows of one document have the same SKU clearly more often than two rows of different documents do."""

    def pairs(*columns: Codes) -> float:
        counts = np.bincount(numbered(row_keys(columns))[0]).astype(float)
        return float((counts * (counts - 1)).sum() / 2)

    if (both := pairs(documents, skus)) < _LEAST_PAIRS:
        return False
    together, all_pairs = pairs(documents), len(skus) * (len(skus) - 1) / 2
    chance = (pairs(skus) - both) / max(all_pairs - together, 1)
    expected = chance * together
    # The pairs of one document are not independent, so the margin is wider than a Poisson count would need.
    is_beyond_chance = both > 1.3 * expected + 5 * math.sqrt(expected) or both / together > (1 + chance) / 2
    return is_beyond_chance and together < all_pairs / 2


def document_column(table: RawTable, sku: int, date: int | None, taken: Collection[int]) -> int | None:
    """A column with an unknown heading that acts like an order or line number, and within which SKUs repeat.

    Such a number has few rows, which stand together or at least share their day, and it does not belong to the SKU.
    """
    unknown = (c for c, heading in enumerate(table.headings) if c not in taken and role_of(heading) is None)
    if not (candidates := [column for column in unknown if holds_codes(table.header, column)][:_MOST_CANDIDATES]):
        return None
    top, found = table.first_rows({sku, *candidates, *([] if date is None else [date])}, JUDGED_ROWS), {}
    for position in candidates:
        filled = ~top[position].blank & ~top[sku].blank
        codes, skus = top[position].codes[filled], top[sku].codes[filled]
        values, runs = len(np.unique(codes)), 1 + np.count_nonzero(codes[1:] != codes[:-1])
        # A file may be sorted by bin or by customer, so it shows nothing if such rows stand together.
        may_be_sorted = holds_bins(table.header, position) or is_understood(table.headings[position])
        has_one_day = date is not None and dependence(codes, top[date].codes[filled]).holds
        is_compact = has_one_day or (runs <= 1.2 * values and not may_be_sorted)
        is_short = len(codes) <= _MOST_ROWS_PER_DOCUMENT * values
        if is_compact and is_short and not dependence(skus, codes).holds and clusters_skus(codes, skus):
            found[position] = values
    return max(found, key=found.__getitem__, default=None)


def _on_one_day(rows: TableRows, keys: list[int]) -> tuple[list[int], Mask]:
    """The rows that repeat these columns and the SKU on one day, since a part delivered later is another pick.

    The date column is added to the keys where it makes a difference.
    """
    among, codes = keyed_rows(rows, keys)
    found = repeats_among(among, codes)
    if rows.dates is None or not found.any():
        return keys, found
    on_one_day = repeats_among(among, [*codes, rows.dates.day])
    return keys if (found == on_one_day).all() else [*keys, rows.columns["date"]], on_one_day


def _ask_about_lines(rows: TableRows, keys: Sequence[int], found: Mask, remarks: Remarks, is_open: bool = True) -> None:
    count, titles = np.count_nonzero(found), " and ".join(map(rows.table.title, keys))
    fact = f"In the SKU and {titles}, {counted(count, 'row')} of {rows.count:,} agree with an earlier one, as where"
    fact += f" there is a row per piece, serial number or batch. Without them there are {rows.count - count:,} lines."
    yes, no = {"line_columns": ",".join(map(rows.table.name, keys))}, {"line_columns": "none"}
    remarks.ask("line_columns", fact, "Are such rows one retrieval?", "Count them once", yes, no, is_open)
