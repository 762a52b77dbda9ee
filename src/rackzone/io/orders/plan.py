"""From the headings and the options to what each column is read for."""

import math
from collections.abc import Collection
from dataclasses import dataclass

from rackzone.io.order_options import OrderOptions, parse_filter
from rackzone.io.orders.choosing import Filters, place_filters
from rackzone.io.orders.clock import find_time_column
from rackzone.io.orders.columns import Columns, choose_columns, codes_column, description_column, is_none, named_columns
from rackzone.io.orders.dividers import MANY_VALUES, is_understood, watched_columns
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.ids import is_variant_heading
from rackzone.io.orders.names import Role, role_of, says
from rackzone.io.orders.periods import Periods, find_periods
from rackzone.io.orders.relations import holds_bins
from rackzone.io.orders.split_lines import document_column
from rackzone.io.tables.header import HeaderHints
from rackzone.io.tables.numbers import is_number
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import flag, refusal

_FIGURES = 12
_MANY_PERIODS = 4


@dataclass(frozen=True)
class Plan:
    """What each column is read for. Columns are given by their positions."""

    columns: Columns
    periods: Periods | None
    filters: Filters
    variants: list[int]
    line_keys: list[int]
    figures: list[int]  # of numbers, where none is recognised as the quantity
    bins: int | None  # headed as a location
    places: int | None  # the same, or else a column whose cells look like bins
    document: int | None  # the order number, or a column that acts like it
    description: int | None
    watched: dict[int, int]  # with the most different values that are of interest

    @property
    def loaded(self) -> dict[int, float]:
        """The columns to load beside those with a role, each with the most different values that are of interest."""
        whole = (*self.filters, *self.variants, *self.line_keys, *([] if self.document is None else [self.document]))
        places: dict[int, float] = {} if self.places is None else {self.places: MANY_VALUES}
        return {**places, **self.watched, **dict.fromkeys(whole, math.inf)}


def header_hints(options: OrderOptions) -> HeaderHints:
    names = [*_given(options).values(), options.variant_column, *(parse_filter(f).column for f in options.where or ())]
    named = [name for name in names if name and not is_none(name)]
    telling = ("lines", "quantity", "outgoing", "date", "order")
    return HeaderHints(role_of, "sku", telling, named, options.sheet, "sheet", options.encoding)


def _given(options: OrderOptions) -> dict[Role, str | None]:
    roles: tuple[Role, ...] = ("sku", "lines", "quantity", "totes", "order", "line", "date", "time")
    given = {role: getattr(options, f"{role}_column", None) for role in roles}
    return given | ({"totes": "none"} if options.stock else {})


def make_plan(table: RawTable, options: OrderOptions, remarks: Remarks) -> Plan:
    given, filters = _given(options), place_filters(table, options.where)
    variants = named_columns(table, options.variant_column, "variant_column")
    line_keys = named_columns(table, options.line_columns, "line_columns")
    if periods := _periods(table, options, variants, remarks):
        given |= dict.fromkeys(("lines", "quantity", "date", "time", "order", "line"), "none")
    used = {*variants, *(periods.columns if periods else ())}
    remarks.columns = columns = choose_columns(table, given, remarks, used)
    if "time" in columns and "date" not in columns:
        raise refusal("no column of dates is used.", f"Name one with {flag('date_column')}.", "time_column")
    if "date" in columns and given["time"] is None:
        time = find_time_column(table, columns["date"], {*used, *columns.values()}, remarks)
        columns |= {} if time is None else {"time": time}
    if columns["sku"] in variants:
        raise refusal(f"{table.title(columns['sku'])} is the SKU column.", "Name another.", "variant_column")
    remarks.columns = {**columns, "variant": variants[0]} if variants else columns

    used |= {*columns.values(), *filters, *line_keys}
    unused = {column: heading for column, heading in enumerate(table.headings) if column not in used}
    figures = []
    if periods is None and options.quantity_column is None and columns.keys().isdisjoint(("quantity", "lines")):
        figures = [c for c in unused if not says(unused[c], "harmless") and table.header.holds(c, is_number)][:_FIGURES]
    finer = [column for column in unused if options.variant_column is None and is_variant_heading(unused[column])]
    bins, description = codes_column(table, "location", used), description_column(table, columns["sku"], used)
    wanted = dict.fromkeys((c for c in (*finer, *figures, bins, description) if c is not None), MANY_VALUES)
    watched = watched_columns(table, used) | wanted
    if description is not None:
        watched = _possible_owners(table, columns["sku"], description, unused) | watched
    places, document = bins, columns.get("order")
    if document is None and periods is None and "lines" not in columns:
        unknown = (column for column, heading in unused.items() if not is_understood(heading))
        places = (
            next((column for column in unknown if holds_bins(table.header, column)), None) if bins is None else bins
        )
        if options.line_columns is None:
            taken = {*used, *(column for column in (bins, description) if column is not None)}
            document = document_column(table, columns["sku"], columns.get("date"), taken)
    return Plan(columns, periods, filters, variants, line_keys, figures, bins, places, document, description, watched)


def _possible_owners(table: RawTable, sku: int, description: int, unused: Collection[int]) -> dict[int, int]:
    """Where an id has several descriptions in the first rows, the columns that settle which it has."""
    skus, texts = table.header.cells(sku), table.header.cells(description)
    described = set(zip(skus, texts, strict=True))
    if len(described) == len(set(skus)):
        return {}
    found = []
    for column in (column for column in unused if column != description):
        cells = table.header.cells(column)
        settles = len(set(zip(skus, cells, texts, strict=True))) == len(set(zip(skus, cells, strict=True)))
        found += [column] if settles and len(set(cells)) <= len(cells) / 2 else []
    return dict.fromkeys(found[:_FIGURES], MANY_VALUES)


def _periods(table: RawTable, options: OrderOptions, variants: list[int], remarks: Remarks) -> Periods | None:
    """The columns of periods to sum as demand, if the table is of that kind.

    Periods that the user did not name give way to a named quantity, to dated orders, and to a count of picks. Headings
    such as 'M2' and 'D1' may mean anything, so they also give way to any two signs that they are no demand.
    """
    is_named = options.period_columns is not None
    named = [key for key in ("lines_column", "quantity_column") if not is_none(getattr(options, key) or "none")]
    if named and is_named and not is_none(options.period_columns):
        raise refusal(f"{flag('period_columns')} and {flag(named[0])} each name the demand.", "Give one of them.")
    roles = list(map(role_of, table.headings))
    if named or is_none(options.period_columns) or (not is_named and {"order", "date"} <= set(roles)):
        return None
    sku, own = choose_columns(table, {"sku": options.sku_column}, Remarks(), variants)["sku"], Remarks()
    if (periods := find_periods(table, options, [sku, *variants], own)) is None:
        return None
    others = [(role, table.headings[column]) for column, role in enumerate(roles) if column not in periods.columns]
    signs = (
        2 * (options.lines_column is None and any(role == "lines" for role, _ in others)),
        len(periods.columns) < _MANY_PERIODS or periods.measure not in ("", "quantity", "outgoing", "figure"),
        any(role in ("order", "date") for role, _ in others),
        any(role == "quantity" and not says(heading, "total") for role, heading in others),
    )
    if not is_named and periods.measure != "lines" and sum(signs) > 1:
        return None
    remarks.notes += own.notes
    remarks.warnings += own.warnings
    return periods
