"""The rows of a stock file that name a location but give no stock, and which of its values might mean "free"."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from rackzone.errors import InputError
from rackzone.io.order_options import filter_text
from rackzone.io.orders.choosing import Filters, apply_filters
from rackzone.io.orders.columns import is_none, named_column
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.ids import sku_id
from rackzone.io.orders.names import TOTAL, role_of, says
from rackzone.io.orders.rows import TableRows
from rackzone.io.orders.values import BLANK, Values
from rackzone.io.tables.column import Column, Mask
from rackzone.io.tables.numbers import is_number
from rackzone.io.tables.spelling import words
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import flag, refusal
from rackzone.values.location_table import COLUMN_JOINT
from rackzone.values.stock_list import FilteredColumn, FreeHint, SlotState, StockList, Texts, UncountedRows

_NO_PIECES = (
    r"[+-]?0*([.,]0*)?(e[+-]?\d+)?(\s*\pL+\.?)?|[-–−(].*|.*\d-"  # blank, zero with or without a unit, or negative
)
_WHOLE_NUMBER = re.compile(r"[0-9]{1,9}[.,]0{1,2}|[0-9]([.,][0-9]+)?E\+0[0-9]", re.IGNORECASE)
_FREE_WORDS = frozenset(
    {"free", "empty", "vacant", "unoccupied", "frei", "leer", "unbelegt", "libre", "vide", "vacio", "vacia"}
    | {"libero", "libera", "vuoto", "vuota", "livre", "vazio", "vrij", "leeg", "wolne", "wolny", "pusty", "ledig"}
)
_FEW_VALUES = 30  # in a column that gives each bin's status


def _printable(cell: str) -> str:
    text = sku_id(cell)
    return text if text.isprintable() else "".join(letter if letter.isprintable() else " " for letter in text).strip()


def field_text(cell: str) -> str:
    """One field of a location, such as the tier. A program may have written the number 7 as 7.0 or 7E+00."""
    text = _printable(cell)
    if _WHOLE_NUMBER.fullmatch(text) and (number := float(text.replace(",", "."))).is_integer():
        return str(int(number))
    return text


def cell_texts(column: Column, rows: Mask, cleaned: Callable[[str], str] = _printable) -> Texts:
    """The cells of these rows, without anything that a terminal would obey."""
    used, codes = np.unique(column.codes[rows], return_inverse=True)
    cells = column.cells
    return np.array([cleaned(cells[code]) for code in used.tolist()], dtype=object)[codes]


def quantity_columns(table: RawTable, named: str | None, used: Collection[int]) -> list[int]:
    """The named column of pieces, or else all columns of numbers that are headed as a quantity or as stock."""
    if named is not None:
        return [] if is_none(named) else [named_column(table, named, "stock_quantity_column")]

    def is_quantity(cell: str) -> bool:
        return is_number(re.sub(r"\s*[^\W\d]+\.?$", "", cell))

    headed = (c for c, heading in enumerate(table.headings) if role_of(heading) == "quantity" or says(heading, "stock"))
    return [column for column in headed if column not in used and table.header.holds(column, is_quantity)]


@dataclass
class SlotRows:
    """Follows a stock file's rows while they are dropped, and remembers why each one that names a location was."""

    rows: TableRows
    locations: Sequence[int]  # the positions of the columns that give a location
    states: np.typing.NDArray[np.int8] = field(init=False)  # by row: its SlotState, or -1 if it names no slot
    left_out: list[tuple[str, bool, Texts]] = field(default_factory=list)  # as FilteredColumn, but for all rows

    def __post_init__(self) -> None:
        self.states = np.full(len(self.rows.kept), -1, dtype=np.int8)

    @cached_property
    def located(self) -> Mask:
        """The rows with something in a column of the location, other than its heading or a word such as "Total"."""
        cells, first = self.rows.cells, self.locations[0]
        is_label = cells[first].matching(f"{re.escape(self.rows.table.headings[first]) or '-'}|{TOTAL.pattern}")
        return ~np.logical_and.reduce([cells[position].blank for position in self.locations]) & ~is_label

    def without_sku(self) -> Mask:
        """The rows with a location and no SKU. None in a report that gives each SKU as a heading above its rows."""
        rows, located = self.rows, self.located
        blank = rows.with_id([not sku.strip("-=_`") for sku in rows.ids])
        is_grouped = np.count_nonzero(~blank & ~located) > np.count_nonzero(~blank & located)
        return blank & located & (not is_grouped)

    def drop(self, which: Mask, state: SlotState, reason: str) -> None:
        """Stop counting these rows. Each still gives its slot this state."""
        self.states[which & self.rows.kept] = state
        self.rows.drop(which, reason)

    def note_filter(self, title: str, is_site: bool, failing: Mask, column: Column | None) -> None:
        """Remember the rows that one filter leaves out, with their values. Hidden rows have no column."""
        values = np.full(len(failing), None, dtype=object)
        values[failing] = "hidden" if column is None else cell_texts(column, failing)
        self.left_out.append((title, is_site, values))
        self.states[failing] = SlotState.LEFT_OUT

    def passing(self, filters: Filters, among: Mask, remarks: Remarks, option: str) -> Mask:
        """Those of these rows that pass the filters. No row is dropped."""
        trial = replace(self.rows, kept=among.copy(), dropped=Counter())
        apply_filters(trial, filters, Remarks(carried=remarks.carried), option)
        return trial.kept

    def free_rows(self, filters: Filters, among: Mask, remarks: Remarks) -> Mask:
        """The rows that --stock-free names. A rule of the last review may find none, if the rack is now full."""
        try:
            free = self.passing(filters, among, remarks, "stock_free")
        except InputError:
            if not all(each in remarks.carried for on_column in filters.values() for each in on_column):
                raise
            remarks.note(f"No row matches the last review's {flag('stock_free')}.")
            return np.zeros_like(among)
        if not (among & ~free).any():
            raise refusal("it makes every row a free slot.", "Name only the value that marks those.", "stock_free")
        skus = {self.rows.ids[sku] for sku in np.unique(self.rows.sku[free])} - {""}
        if len(skus) > 1:
            problem = f"The rows that {flag('stock_free')} names hold {len(skus):,} different SKUs."
            remarks.warn(problem, "Moves may go to their slots, so make sure that those are really free.")
        return free

    def drop_without_pieces(self, columns: Sequence[int], is_named: bool, remarks: Remarks) -> None:
        """Drop the rows in which every column of pieces is zero.

        A column that was only recognised must look like stock on hand: mostly above zero, which a reserved quantity is
        not, and with more values than a code such as a stock type has, if there is a choice.
        """
        rows = self.rows
        zero = {c: rows.cells[c].matching(_NO_PIECES) for c in columns if c in rows.cells}
        if not is_named:
            zero = {c: none for c, none in zero.items() if 2 * np.count_nonzero(none & rows.kept) <= rows.count}
            zero = {c: none for c, none in zero.items() if len(rows.cells[c].texts) > 3} or zero
        if zero:
            titles = " and ".join(map(rows.table.title, zero))
            self.drop(np.logical_and.reduce(list(zero.values())), SlotState.NO_STOCK, f"with no pieces in {titles}")
            if not rows.kept.any():
                problem = f"no row has any pieces in column {titles}."
                raise refusal(problem, "Name another column, or 'none'.", "stock_quantity_column")

    def stock_list(self, file: str, ordered: Collection[str], others: Collection[int]) -> StockList:
        """The rows that are still kept, and the uncounted ones. `others` are columns that may hold a bin's status."""
        rows, table = self.rows, self.rows.table
        uncounted = ~rows.kept & (self.states >= 0) & self.located
        ids = np.array(rows.ids, dtype=object)

        def texts(which: Mask) -> tuple[Texts, Texts, Texts, np.typing.NDArray[np.int64]]:
            """SKUs, locations, tote ids and row numbers."""
            if len(self.locations) == 1:
                joined = cell_texts(rows.cells[self.locations[0]], which)
            else:
                cells = [cell_texts(rows.cells[position], which, field_text) for position in self.locations]
                joined = np.array([COLUMN_JOINT.join(row) * any(row) for row in zip(*cells, strict=True)], dtype=object)
            totes = np.full(len(joined), "", dtype=object)
            if "tote" in rows.columns:
                totes = cell_texts(rows.cells[rows.columns["tote"]], which)
            numbers = np.fromiter(map(table.row_number, np.flatnonzero(which).tolist()), np.int64)
            return ids[rows.sku[which]], joined, totes, numbers

        filters = tuple(FilteredColumn(title, is_site, values[uncounted]) for title, is_site, values in self.left_out)
        skus, locations, totes, numbers = texts(rows.kept)
        has_free_rows = bool((self.states == SlotState.FREE).any())
        hints = () if has_free_rows else self._free_hints(ordered, others)
        return StockList(
            skus=skus,
            locations=locations,
            rows=numbers,
            file=file,
            heading=",".join(map(table.name, self.locations)),
            tote_ids=totes if "tote" in rows.columns else None,
            uncounted=UncountedRows(self.states[uncounted], *texts(uncounted), filters) if uncounted.any() else None,
            is_split=len(self.locations) > 1,
            free_hint=max(hints, key=lambda hint: hint.says_so, default=None),
        )

    def _free_hints(self, ordered: Collection[str], others: Collection[int]) -> Iterator[FreeHint]:
        """The values that could mark a free slot, the likeliest first. A row with a tote's id is never free."""
        rows, table = self.rows, self.rows.table
        sku_column = rows.columns["sku"]
        no_tote = rows.cells[rows.columns["tote"]].blank if "tote" in rows.columns else np.ones_like(rows.kept)

        # A stand-in such as <<empty>>: nobody orders it, and it says so or fills far more bins than any real SKU.
        per_sku = rows.per_sku(rows.kept)
        first, *rest = np.argsort(-per_sku, stable=True)[:20].tolist()
        for sku in (first, *rest):
            stands_out = sku == first and per_sku[sku] >= max(10, 3 * per_sku[rest[:1]].sum())
            says_so, own = _says_free(rows.ids[sku]), rows.kept & (rows.sku == sku)
            if per_sku[sku] and (says_so or stands_out) and rows.ids[sku] not in ordered and no_tote[own].all():
                yield FreeHint(filter_text(table.name(sku_column), [rows.ids[sku]]), int(per_sku[sku]), says_so)

        # A status that only bins without stock have.
        idle = np.isin(self.states, (SlotState.NO_SKU, SlotState.NO_STOCK, SlotState.LEFT_OUT)) & no_tote
        if not idle.any():
            return
        for position in (c for c in others if c in rows.cells and len(rows.cells[c].texts) <= _FEW_VALUES):
            values, stocked = Values(rows.cells[position], idle), Values(rows.cells[position], rows.kept).tally
            for value, count in values.tally.items():
                text = values.texts[value]
                is_bare = not (self.states[values.rows([value]) & idle] == SlotState.LEFT_OUT).any()
                if (
                    value not in stocked
                    and (_says_free(text) or is_bare)
                    and not re.search("(?i)bloc|lock|sperr", text)
                ):
                    yield FreeHint(filter_text(table.name(position), [text or BLANK]), count, _says_free(text))

        no_sku = self.states == SlotState.NO_SKU
        if count := int(np.count_nonzero(no_sku & no_tote)):
            blank = rows.columns["tote"] if "tote" in rows.columns and not no_tote[rows.kept].any() else sku_column
            if blank != sku_column or count == np.count_nonzero(no_sku):
                yield FreeHint(filter_text(table.name(blank), [BLANK]), count, False)


def _says_free(text: str) -> bool:
    """An "empty tote" is no free slot."""
    found = set(words(text))
    return bool(found & _FREE_WORDS) and found.isdisjoint(("not", "nicht", "non", "no")) and not says(text, "tote")
