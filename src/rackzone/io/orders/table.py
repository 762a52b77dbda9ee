"""A table, whatever kind of file holds it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from rackzone.io.orders.header import Header
from rackzone.io.orders.names import Role
from rackzone.io.orders.remarks import quoted

Chunk = dict[int, NDArray[Any]]


@dataclass(frozen=True)
class SheetChoice:
    """The sheet that the user named, its flag, and the roles that mark the right sheet otherwise."""

    name: str | None
    flag: str
    roles: tuple[Role, ...]


@dataclass(frozen=True)
class Table:
    """`chunks` takes the dtype wanted for each column ("O", or "S16" for bytes) and yields all data rows."""

    header: Header
    form: str
    chunks: Callable[[Mapping[int, str]], Iterator[Chunk]]
    sheet: str | None = None
    guessed_encoding: str | None = None

    def title(self, column: int) -> str:
        heading = self.header.headings[column]
        return quoted(heading) if heading else f"{column + 1}"

    def row_number(self, row: int) -> int:
        """A data row's number as a spreadsheet shows it."""
        return self.header.rows_before_data + int(row) + 1

    def place(self, row: int, column: int) -> str:
        sheet = f"sheet {quoted(self.sheet)}, " if self.sheet else ""
        return f"{sheet}row {self.row_number(row):,}, column {self.title(column)}"


def cell_text(cell: object) -> str:
    """A workbook's cell as a CSV would hold it: 17.0 is 17."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell)
