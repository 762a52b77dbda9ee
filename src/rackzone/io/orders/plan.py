"""From the headings and the options to what each column is read for."""

from dataclasses import dataclass

from rackzone.errors import InputError
from rackzone.io.order_options import Filter, OrderOptions, parse_filter
from rackzone.io.orders.choosing import place_filters
from rackzone.io.orders.columns import Columns, choose_columns, is_none
from rackzone.io.orders.dividers import watched_columns
from rackzone.io.orders.loading import Extras
from rackzone.io.orders.names import Role, role_of, says
from rackzone.io.orders.periods import Periods, find_periods
from rackzone.io.orders.repeats import compares_rows
from rackzone.io.orders.variants import is_variant_heading, variant_columns
from rackzone.io.tables.header import Sought
from rackzone.io.tables.numbers import is_number
from rackzone.io.tables.remarks import Remarks
from rackzone.io.tables.table import Table

_SIGNED_COLUMNS = 12
_MANY_PERIODS = 4


@dataclass(frozen=True)
class Plan:
    columns: Columns
    periods: Periods | None
    filters: dict[int, list[Filter]]
    variants: list[int]
    extras: Extras
    finer: list[int]  # the variants, given or likely


def sought_for(options: OrderOptions) -> Sought:
    names = [*_given(options).values(), options.variant_column, *(parse_filter(f).column for f in options.where or ())]
    named = [name for name in names if name and not is_none(name)]
    telling = ("lines", "quantity", "outgoing", "date", "order")
    return Sought(role_of, "sku", telling, named, options.sheet, "--sheet", options.encoding)


def _given(options: OrderOptions) -> dict[Role, str | None]:
    return {
        "sku": options.sku_column,
        "lines": options.lines_column,
        "quantity": options.quantity_column,
        "totes": options.totes_column if options.stock is None else "none",
        "date": options.date_column,
        "order": None,
        "line": None,
    }


def make_plan(table: Table, options: OrderOptions, remarks: Remarks) -> Plan:
    given, headings = _given(options), table.header.headings
    filters, variants = place_filters(table, options.where), variant_columns(table, options.variant_column)
    periods = _periods(table, options, variants, remarks)
    if periods is not None:
        given |= dict.fromkeys(("lines", "quantity", "date", "order", "line"), "none")
    columns = choose_columns(table, given, remarks, besides=[*variants, *(periods.columns if periods else ())])
    if columns["sku"] in variants:
        raise InputError(f"--variant-column: {table.title(columns['sku'])} is the SKU column. Name another.")

    used = {*columns.values(), *filters, *variants, *(periods.columns if periods else ())}
    finer = [c for c, heading in enumerate(headings) if c not in used and is_variant_heading(heading)]
    signed = []
    if periods is None and options.quantity_column is None and columns.keys().isdisjoint(("quantity", "lines")):
        unused = (
            column for column in range(len(headings)) if column not in used and not says(headings[column], "harmless")
        )
        signed = [column for column in unused if table.header.holds(column, is_number)][:_SIGNED_COLUMNS]
    extras = Extras(
        needed=[*filters, *variants],
        watched=watched_columns(table, used, finer if options.variant_column is None else ()),
        periods=periods.columns if periods else (),
        signed=signed,
        whole=compares_rows(table, columns, options.repeated_rows),
    )
    return Plan(columns, periods, filters, variants, extras, [*variants, *finer])


def _periods(table: Table, options: OrderOptions, variants: list[int], remarks: Remarks) -> Periods | None:
    """Unless they are named, periods give way to a column that is, to dated orders, and to a count of picks.

    'M2' and 'D1' may be anything, so they also give way to any two signs that they are no demand.
    """
    is_named = options.period_columns is not None and not is_none(options.period_columns)
    for flag, name in (("--lines-column", options.lines_column), ("--quantity-column", options.quantity_column)):
        if name is not None and not is_none(name):
            if is_named:
                raise InputError(f"--period-columns and {flag} each name the demand. Give one of them.")
            return None
    roles = [role_of(heading) for heading in table.header.headings]
    if not is_named and {"order", "date"} <= set(roles):
        return None
    sku = choose_columns(table, {"sku": options.sku_column}, Remarks(), besides=variants)["sku"]
    periods = find_periods(table, options, [sku, *variants], remarks)
    if periods is None or is_named or periods.measure == "lines":
        return periods
    others = [(role, table.header.headings[c]) for c, role in enumerate(roles) if c not in periods.columns]
    if options.lines_column is None and any(role == "lines" for role, _ in others):
        return None
    signs = (
        len(periods.columns) < _MANY_PERIODS or periods.measure not in ("", "quantity", "outgoing", "figure"),
        any(role in ("order", "date") for role, _ in others),
        any(role == "quantity" and not says(heading, "total") for role, heading in others),
    )
    return None if sum(signs) > 1 else periods
