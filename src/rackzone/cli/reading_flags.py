"""The flags that say how an order file is to be read."""

import inspect
from typing import Annotated, Any

import typer

from rackzone.io.order_options import FILTERS, OrderOptions, flag_of

_PANELS: dict[str, dict[str, tuple[str | None, str]]] = {
    "Choosing rows": {
        "where": (
            "COLUMN=A,B",
            "Keep the rows with one of these values; with != the others. * is any text. Repeatable.",
        ),
        "from_date": ("DAY", "The first day to keep, such as 2025-03-01."),
        "to_date": ("DAY", "The last day to keep."),
        "issues": ("SIGN", "negative or positive: the quantities that are picks."),
        "hidden_rows": ("WHAT", "skip or keep the rows that an Excel filter hides."),
        "line_columns": ("Order,Line", "Rows that agree in these columns and the SKU are one line; or 'none'."),
        "repeated_rows": ("WHAT", "drop or keep the rows that repeat another whole."),
    },
    "Reading orders": {
        "sku_column": ("NAME", "The column of SKU ids: its heading, or its position from 1."),
        "variant_column": ("NAME", "The sizes or colours that, with the SKU, identify what is stored."),
        "fold_ids": (None, "Take ids that differ only in letter case or leading zeros for one SKU."),
        "quantity_column": ("NAME", "The column of quantities, or 'none'."),
        "date_column": ("NAME", "The column of dates, or 'none'."),
        "totes_column": ("NAME", "The column of totes in stock per SKU, or 'none'."),
        "lines_column": ("NAME", "The column that counts a SKU's lines or picks, or 'none'."),
        "period_columns": ("10-65", "The columns, one per month or week, to sum as demand; or 'none'."),
        "sheet": ("NAME", "The workbook's sheet: its name or number, or * for all."),
        "encoding": ("NAME", "Such as utf-8, cp1252 or shift_jis."),
        "date_order": ("ORDER", "day-first or month-first."),
        "decimal": ("MARK", "point or comma."),
        "overrides": (
            "FILE",
            "A table with 'sku' and either 'zone' (fixed there) or 'like' (takes that SKU's history).",
        ),
    },
    "Reading stock": {
        "stock": ("FILE", "A separate file with the totes per SKU."),
        "stock_sku_column": ("NAME", "The stock file's column of SKU ids."),
        "stock_variant_column": ("NAME", "The stock file's column of variants."),
        "stock_totes_column": ("NAME", "The stock file's column of totes."),
        "stock_location_column": ("NAME", "The stock file's column of locations, or 'none'."),
        "stock_where": ("COLUMN=A,B", "As --where, for the stock file."),
        "stock_sheet": ("NAME", "The stock workbook's sheet."),
    },
}


def _flags(name: str, metavar: str | None) -> str:
    """A switch has its opposite, which overrides a scenario's key."""
    return flag_of(name) if metavar else f"{flag_of(name)}/--no-{flag_of(name)[2:]}"


def reading_flags(**given: Any) -> OrderOptions:
    """A flag for each field of OrderOptions."""
    return OrderOptions(**given)


reading_flags.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[
                list[str] | None if name in FILTERS else str | None if metavar else bool | None,
                typer.Option(_flags(name, metavar), metavar=metavar, help=text, rich_help_panel=panel),
            ],
        )
        for panel, flags in _PANELS.items()
        for name, (metavar, text) in flags.items()
    ]
)
