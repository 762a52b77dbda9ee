"""A table, whatever holds it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rackzone.io.tables.cells import Coded
from rackzone.io.tables.header import Header
from rackzone.io.tables.remarks import quoted

CODED = "O"
Chunk = dict[int, Coded | NDArray[np.bytes_]]


@dataclass(frozen=True)
class Table:
    """`chunks` yields all data rows of some columns, each asked for as CODED or as bytes, such as "S16".

    A source may answer the latter with coded cells too. `hidden` holds the data rows, from 0, that a sheet hides.
    A table that `is_text` has no typed cells, and gives bytes much faster than coded cells.
    """

    header: Header
    form: str
    chunks: Callable[[Mapping[int, str]], Iterator[Chunk]]
    sheet: str | None = None
    guessed_encoding: str | None = None
    hidden: tuple[int, ...] = ()
    is_text: bool = False

    def title(self, column: int) -> str:
        heading = self.header.headings[column]
        return quoted(heading) if heading else f"{column + 1}"

    def name(self, column: int) -> str:
        """What a flag can call this column: its heading, or its position where that is missing or shared."""
        headings = self.header.headings
        heading = headings[column]
        usable = heading and heading.isprintable() and heading.lower() != "none" and headings.count(heading) == 1
        return heading if usable else str(column + 1)

    def row_number(self, row: int) -> int:
        """A data row's number as a spreadsheet shows it."""
        return self.header.rows_before_data + int(row) + 1

    def place(self, row: int, column: int) -> str:
        sheet = f"sheet {quoted(self.sheet)}, " if self.sheet else ""
        return f"{sheet}row {self.row_number(row):,}, column {self.title(column)}"
