"""The flags that say how an order file is to be read."""

import inspect
from typing import Annotated

import typer

from rackzone.io.order_options import OrderOptions, flag_of

_READING = "Reading orders"
_READING_HELP = {
    "sku_column": ("NAME", "The column of SKU ids: its heading, or its position from 1."),
    "quantity_column": ("NAME", "The column of quantities, or 'none'."),
    "date_column": ("NAME", "The column of dates, or 'none' for no backtest."),
    "totes_column": ("NAME", "The column of totes in stock per SKU, or 'none'."),
    "lines_column": ("NAME", "The column that counts a SKU's lines or picks, or 'none'."),
    "sheet": ("NAME", "The workbook's sheet: its name or number."),
    "encoding": ("NAME", "Such as utf-8, cp1252 or shift_jis."),
    "date_order": ("ORDER", "day-first or month-first."),
    "decimal": ("MARK", "point or comma."),
    "stock": ("FILE", "A separate file with the totes per SKU."),
    "stock_sku_column": ("NAME", "The stock file's column of SKU ids."),
    "stock_totes_column": ("NAME", "The stock file's column of totes."),
    "stock_sheet": ("NAME", "The stock workbook's sheet."),
}


def reading_flags(**given: str | None) -> OrderOptions:
    """A flag for each field of OrderOptions."""
    return OrderOptions(**given)


reading_flags.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[
                str | None,
                typer.Option(flag_of(name), metavar=metavar, help=text, rich_help_panel=_READING),
            ],
        )
        for name, (metavar, text) in _READING_HELP.items()
    ]
)
