"""The options that say how order files and stock files are read.

Each option is declared once, as a field of `OrderOptions`. The argument in Python, the command-line flag, the key under
a scenario's [demand] and the field on the page are all derived from that declaration, through `READING_OPTIONS`.
"""

import difflib
import os
import re
import zoneinfo
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import Any, Literal, NamedTuple

from rackzone.errors import InputError, suggest
from rackzone.messages import Mention, Message, Phrase, flag

Kind = Literal["column", "columns", "filter", "day", "choice", "switch", "file", "text"]

# The groups of options, in the order in which they are shown.
ROWS = "Reading orders: which rows"
COLUMNS = "Reading orders: which columns"
FORMAT = "Reading orders: the file's format"
STOCK = "Reading stock"
GROUPS = (ROWS, COLUMNS, FORMAT, STOCK)

_METAVARS = {"column": "NAME", "columns": "A,B", "filter": "COLUMN=A,B", "day": "DAY", "file": "FILE", "text": "NAME"}
_KEYS = {"from_date": "from", "to_date": "to"}  # `from` cannot be an argument's name
_FILTER = re.compile(r"\s*(.*?\S)\s*(!=|==?)(.*)", re.S)


@dataclass(frozen=True)
class ReadingOption:
    """The declaration of one option. Its default is always None, which leaves the decision to the reader.

    The kinds are: one "column"; one or more "columns", with commas between them; a "filter", which may be given several
    times; a "day"; a "choice" among `choices`; a "switch" that is on or off; a "file"; and any other "text".
    """

    kind: Kind
    group: str
    label: str  # what its field on the page is called
    help: str  # whole sentences that name no flag, so that they suit the terminal and the page alike
    example: str = ""
    choices: tuple[str, ...] = ()
    name: str = ""  # the argument of OrderOptions

    @property
    def key(self) -> str:
        """Its key under a scenario's [demand]."""
        return _KEYS.get(self.name, self.name)

    @property
    def flag(self) -> str:
        return flag_of(self.name)

    @property
    def metavar(self) -> str | None:
        """What stands for its value in a help page. A switch has no value."""
        return "|".join(self.choices) or _METAVARS.get(self.kind)


def _option(kind: Kind, group: str, label: str, help: str, example: str = "", choices: tuple[str, ...] = ()) -> Any:
    return field(default=None, metadata={"option": ReadingOption(kind, group, label, help, example, choices)})


def mention_of(option: str) -> Mention:
    """An option as a message names it."""
    return flag(f"demand.{_KEYS.get(option, option)}")


def flag_of(option: str) -> str:
    """Its name on the command line."""
    return mention_of(option).text


def _fault(option: str, problem: Phrase, remedy: Phrase) -> InputError:
    return InputError(Message(problem, remedy, mention_of(option)))


class Filter(NamedTuple):
    """COLUMN=VALUES or COLUMN!=VALUES. The values are still one text, as a comma may belong to one of them."""

    column: str
    excludes: bool
    values: str


def parse_filter(text: object, option: str = "where") -> Filter:
    match = _FILTER.fullmatch(text) if isinstance(text, str) else None
    if match is None or match[1][-1] in "<>" or match[1] == "!":
        form = 'Write COLUMN=VALUES or COLUMN!=VALUES, such as "Movement type=261,601". Days are chosen with '
        raise _fault(option, f"{text!r} is not allowed.", (form, mention_of("from"), " and ", mention_of("to"), "."))
    return Filter(match[1], match[2] == "!=", match[3].strip())


def filter_text(column: str, values: Sequence[str], excludes: bool = False) -> str:
    """A value is put in quotation marks where it could be taken for several, or for all."""
    texts = ('"' + value.replace('"', '""') + '"' if re.search(r'[,"]|^\*$', value) else value for value in values)
    return f"{column}{'!=' if excludes else '='}{','.join(texts)}"


@dataclass(frozen=True, kw_only=True)
class OrderOptions:
    """How to read an order file, where the reader's own choice is wrong or it asks you to decide.

    Give it to `read_orders` or `load_scenario`. Every argument is optional, and one that is left out is detected from
    the file. Each is also the command-line flag of the same name, and a key under a scenario's [demand].

    A column is named by its heading, or by its position counted from 1, as text. "none" in place of any column but the
    SKU's means that no such column is used. Several columns are written "Size,Colour". A filter is
    written "COLUMN=A,B" to keep the rows with one of these values, or "COLUMN!=A,B" to keep the others.

    Args:
        sku_column: The column of SKU ids.
        variant_column: The columns, such as size or owner, that together with the SKU identify what is stored.
        quantity_column: The column of quantities. A row with a quantity of zero or less is no pick.
        date_column, time_column: The column of dates, and the one with the time of day if that stands apart.
        time_zone: The site's time zone, such as "Australia/Sydney". Stamps in UTC or with an offset are moved to it.
        totes_column: The column with each SKU's totes in stock.
        lines_column: The column that counts a SKU's lines or picks.
        period_columns: The columns, one for each month or week, that are summed as demand, such as "10-65".
        where: Filters that a row must all pass, such as ["Status!=Cancelled"].
        from_date, to_date: The first and the last day to keep. Their flags are --from and --to.
        issues: "negative" or "positive": the sign of the quantities that are picks.
        hidden_rows: "skip" or "keep" the rows that a filter in Excel hides.
        repeated_rows: "drop" or "keep" the rows that repeat another in every column.
        line_columns: The columns in which the rows of one order line agree, such as "Order,Line".
        fold_ids: Whether ids that differ only in letter case or leading zeros are one SKU.
        sheet: The workbook's sheet, by name or number, or "*" for all.
        encoding: The text's encoding, such as "cp1252".
        date_order: "day-first" or "month-first".
        decimal: The decimal mark, "point" or "comma".
        overrides: The path of a table that fixes SKUs to zones, or lends a new SKU the history of another.
        stock: The path of a stock file. The following arguments need it.
        stock_sku_column, stock_variant_column, stock_totes_column, stock_where, stock_sheet: As above, for that file.
        stock_location_column: Its column of locations, or several columns that together make a location.
        stock_quantity_column: Its column of pieces. A row with none takes up its slot, but is no stock.
        stock_free: Filters for its rows that stand for a free slot, such as ["Status=Free"].

    Raises:
        InputError: If a value is not allowed. The message names the option and says what to give.

    Example:
        >>> options = rz.OrderOptions(where=["Status!=Cancelled"], from_date="2025-03-01")
        >>> options.where
        ('Status!=Cancelled',)
    """

    sku_column: str | None = _option(
        "column", COLUMNS, "SKU", "The column of SKU ids: its heading, or its position counted from 1."
    )
    quantity_column: str | None = _option("column", COLUMNS, "Quantity", "The column of quantities, or 'none'.")
    date_column: str | None = _option("column", COLUMNS, "Date", "The column of dates, or 'none'.")
    totes_column: str | None = _option(
        "column", COLUMNS, "Totes in stock", "The column with each SKU's totes in stock, or 'none'."
    )
    lines_column: str | None = _option(
        "column", COLUMNS, "Count of lines", "The column that counts a SKU's lines or picks, or 'none'."
    )
    variant_column: str | None = _option(
        "columns", COLUMNS, "Variant", "The columns that, with the SKU, identify what is stored.", "Size,Colour"
    )
    period_columns: str | None = _option(
        "columns", COLUMNS, "Columns of periods", "The months or weeks to sum as demand, or 'none'.", "10-65"
    )
    where: Sequence[str] | None = _option(
        "filter",
        ROWS,
        "Keep only these rows",
        "Keep the rows with one of these values, or with != the others. A * stands for any text.",
        "Status!=Cancelled",
    )
    from_date: str | date | None = _option("day", ROWS, "First day", "The first day to keep.", "2025-03-01")  # noqa: RUF009
    to_date: str | date | None = _option("day", ROWS, "Last day", "The last day to keep.", "2025-03-31")  # noqa: RUF009
    issues: str | None = _option(
        "choice", ROWS, "Sign of the picks", "Which quantities are the picks.", choices=("negative", "positive")
    )
    hidden_rows: str | None = _option(
        "choice", ROWS, "Hidden rows", "What to do with rows that a filter in Excel hides.", choices=("skip", "keep")
    )
    repeated_rows: str | None = _option(
        "choice", ROWS, "Repeated rows", "What to do with rows that repeat another whole.", choices=("drop", "keep")
    )
    sheet: str | None = _option("text", FORMAT, "Sheet", "The workbook's sheet: its name or number, or * for all.")
    encoding: str | None = _option("text", FORMAT, "Encoding", "The encoding of a text file.", "cp1252")
    date_order: str | None = _option(
        "choice", FORMAT, "Date order", "How to read a date such as 03/04/2025.", choices=("day-first", "month-first")
    )
    decimal: str | None = _option(
        "choice", FORMAT, "Decimal mark", "How to read a number such as 1.234.", choices=("point", "comma")
    )
    stock: str | None = _option("file", STOCK, "Stock file", "A separate file with each SKU's totes or locations.")
    stock_sku_column: str | None = _option("column", STOCK, "SKU", "The stock file's column of SKU ids.")
    stock_totes_column: str | None = _option("column", STOCK, "Totes in stock", "The stock file's column of totes.")
    stock_variant_column: str | None = _option("columns", STOCK, "Variant", "The stock file's columns of variants.")
    stock_where: Sequence[str] | None = _option(
        "filter",
        STOCK,
        "Keep only these stock rows",
        "Keep the stock rows with one of these values, or with != the others.",
        "Warehouse=North",
    )
    stock_sheet: str | None = _option("text", STOCK, "Stock sheet", "The stock workbook's sheet.")
    stock_location_column: str | None = _option(
        "columns",
        STOCK,
        "Location",
        "The stock file's column of locations, or several in the order of the location code, or 'none'.",
        "Aisle,Tier,Column,Side",
    )
    overrides: str | None = _option(
        "file",
        COLUMNS,
        "Overrides",
        "A table with 'sku' and either 'zone' (the SKU is fixed there) or 'like' (it takes that SKU's history).",
    )
    line_columns: str | None = _option(
        "columns",
        ROWS,
        "Columns that make a line",
        "Rows that agree in these columns and the SKU count as one line. 'none' counts every row.",
        "Order,Line",
    )
    fold_ids: bool | None = _option(
        "switch", COLUMNS, "Merge like ids", "Take ids that differ only in letter case or leading zeros for one SKU."
    )
    stock_free: Sequence[str] | None = _option(
        "filter", STOCK, "Rows of free slots", "The stock rows that stand for a free slot.", "Status=Free"
    )
    stock_quantity_column: str | None = _option(
        "column",
        STOCK,
        "Quantity",
        "The stock file's column of pieces, or 'none'. A row with 0 only takes up its slot.",
    )
    time_column: str | None = _option(
        "column", COLUMNS, "Time of day", "The column with the time of day, if it is not in the date; or 'none'."
    )
    time_zone: str | None = _option(
        "text",
        FORMAT,
        "Time zone",
        "The site's time zone. Stamps in UTC or with an offset are moved to it.",
        "Australia/Sydney",
    )

    def __post_init__(self) -> None:
        for option in READING_OPTIONS:
            if (given := getattr(self, option.name)) is not None:
                object.__setattr__(self, option.name, value := _checked(option, given))
                if value and option.group == STOCK and self.stock is None:
                    raise _fault(option.name, "there is no stock file.", ("Name one with ", mention_of("stock"), "."))
        if self.time_zone is not None:
            object.__setattr__(self, "time_zone", _known_time_zone(self.time_zone))
        if self.from_date and self.to_date and str(self.from_date) > str(self.to_date):
            raise _fault(
                "from", (f"{self.from_date} is after ", flag("demand.to", str(self.to_date)), "."), "Swap them."
            )
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)  # also refuses codecs that are not for text, such as "zip"
            except (LookupError, ValueError):
                remedy = "Give one such as utf-8, utf-16 or cp1252."
                raise _fault("encoding", f"'{self.encoding}' is not known.", remedy) from None

    @property
    def days(self) -> tuple[date, date]:
        """The first and the last day to keep."""
        return date.fromisoformat(str(self.from_date or date.min)), date.fromisoformat(str(self.to_date or date.max))


_DECLARED = [replace(each.metadata["option"], name=each.name) for each in fields(OrderOptions)]
READING_OPTIONS: tuple[ReadingOption, ...] = tuple(sorted(_DECLARED, key=lambda option: GROUPS.index(option.group)))
OPTION_BY_KEY = {option.key: option for option in _DECLARED}
READING_KEYS = tuple(OPTION_BY_KEY)
FILTERS = tuple(option.key for option in _DECLARED if option.kind == "filter")
PATHS = tuple(option.key for option in _DECLARED if option.kind == "file")


def reading_options(table: Mapping[str, Any]) -> OrderOptions:
    """From the keys of a scenario's [demand] table, where a position may be written as a number."""
    given: dict[str, Any] = {
        OPTION_BY_KEY[key].name: str(value) if type(value) is int else value for key, value in table.items()
    }
    return OrderOptions(**given)


def reading_table(options: OrderOptions) -> dict[str, Any]:
    """The options that are set, as the keys of a scenario's [demand] table."""
    values = {key: getattr(options, option.name) for key, option in OPTION_BY_KEY.items()}
    return {key: list(value) if key in FILTERS else value for key, value in values.items() if value is not None}


def overridden(stated: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """A scenario's `stated` keys, with the `given` flags taking their place.

    A filter replaces only those on its own column, so that a flag can add a filter to the scenario's.
    """
    table = {**stated, **given}
    for key in set(FILTERS) & stated.keys() & given.keys():
        columns = {parse_filter(text).column.casefold() for text in given[key]}
        earlier = _checked(OPTION_BY_KEY[key], stated[key]) or ()
        others = [text for text in earlier if parse_filter(text).column.casefold() not in columns]
        table[key] = [*others, *given[key]]
    return table


def changed(options: OrderOptions, keys: Mapping[str, str]) -> OrderOptions:
    """A copy of the options with these scenario keys set as well."""
    given = {key: [value] if key in FILTERS else value for key, value in keys.items()}
    return reading_options(overridden(reading_table(options), given))


def _checked(option: ReadingOption, value: Any) -> Any:
    """The value as text, a bool or a tuple of filters, so that options can be compared and hashed."""
    name = option.name
    if option.kind == "switch":
        if str(value).lower() not in ("true", "false"):
            raise _fault(name, f"{value!r:.80} is not allowed.", "Give true or false.")
        return str(value).lower() == "true"
    if option.kind == "filter":
        texts = tuple(value) if isinstance(value, list | tuple) else (value,)
        return texts if [parse_filter(text, name) for text in texts] else None
    if option.kind == "day":
        try:
            return date.fromisoformat(value.isoformat()[:10] if isinstance(value, date) else value.strip()).isoformat()
        except (ValueError, AttributeError, TypeError):
            raise _fault(name, f"{value!r} is not a day.", "Write it as year-month-day: 2025-03-31.") from None
    if option.kind == "file" and isinstance(value, os.PathLike):
        value = os.fspath(value)
    if option.kind == "columns" and isinstance(value, list | tuple) and all(type(v) in (str, int) for v in value):
        value = ",".join(map(str, value))
    if not isinstance(value, str) or not value.strip():
        shown = type(value).__name__ if "\n" in repr(value) else f"{value!r:.80}"
        raise _fault(name, f"{shown} is not allowed.", "Give some text, or leave it out.")
    if option.choices and value not in option.choices:
        raise _fault(name, f"'{value}' is not known.", suggest(value, option.choices))
    return value


def _known_time_zone(name: str) -> str:
    """The zone's name in the time zone database, whatever its letter case."""
    with suppress(zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        return zoneinfo.ZoneInfo(name).key
    known = {zone.casefold(): zone for zone in sorted(zoneinfo.available_timezones())}
    wanted = name.strip().replace(" ", "_").casefold()
    if wanted in known:
        return known[wanted]
    known |= {zone.rpartition("/")[2]: spelt for zone, spelt in reversed(known.items())}  # by its city alone
    nearest = difflib.get_close_matches(wanted, known, n=1, cutoff=0.8)
    remedy = f"Did you mean '{known[nearest[0]]}'?" if nearest else "Give a region and a city, such as Europe/Berlin."
    raise _fault("time_zone", f"{name!r:.80} is not known.", remedy)
