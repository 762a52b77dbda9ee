"""Tables in Excel workbooks."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from rackzone.errors import InputError
from rackzone.io.tables import limits
from rackzone.io.tables.cells import Coded, cell_text
from rackzone.io.tables.header import SAMPLE_ROWS, Header, Sought, find_header
from rackzone.io.tables.remarks import Remarks, listed, quoted
from rackzone.io.tables.sheet_xml import Untold, scan_archive
from rackzone.io.tables.table import Chunk, Table

_CHUNK_CELLS = 500_000
_PROTECTED = "the workbook is protected by a password. Save a copy without one."


def open_workbook(path: Path, is_zip: bool, sought: Sought, remarks: Remarks) -> Table:
    with _explained():
        if is_zip:
            untold = scan_archive(path)
        elif path.stat().st_size > limits.WORKBOOK_BYTES:
            raise InputError(
                f"the workbook is over the limit of {limits.WORKBOOK_BYTES / 1e6:,.0f} MB. Save it as CSV."
            )
        elif "EncryptedPackage".encode("utf-16-le") in path.read_bytes():
            raise InputError(_PROTECTED)
        else:
            untold = _scan_xls(path)
        with path.open("rb") as file:  # given a path, the library would trust its extension
            book = CalamineWorkbook.from_filelike(file)
        sheet, header = _best_sheet(book, untold, sought, remarks)
    form = f"sheet {quoted(sheet.name)} of a workbook"
    own, first = untold.get(sheet.name, Untold()), header.rows_before_data
    hidden = tuple(row - first for row in own.hidden if row >= first)
    return Table(header, form, partial(_chunks, sheet, own, header), sheet=sheet.name, hidden=hidden)


def _scan_xls(path: Path) -> dict[str, Untold]:
    """xlrd tells hidden rows and error cells, but opens fewer files than the main library, which has the last word."""
    import xlrd

    found = {}
    with suppress(Exception), xlrd.open_workbook(path, io.StringIO(), formatting_info=True, ragged_rows=True) as book:
        for sheet in book.sheets():
            hidden = {row for row, looks in sheet.rowinfo_map.items() if looks.hidden and not looks.outline_level}
            found[sheet.name] = untold = Untold(hidden)
            for row in range(sheet.nrows):
                for column, kind in enumerate(sheet.row_types(row)):
                    if kind == xlrd.XL_CELL_ERROR:
                        text = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                        untold.errors.setdefault(row, {})[column] = text
    return found


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except PasswordError:
        raise InputError(_PROTECTED) from None
    except BaseException as error:  # a panic in the library's Rust code is no Exception
        raise InputError(
            f"the workbook is damaged, or is no Excel file ({quoted(error)}). "
            "Export it again, or save it from Excel as xlsx or CSV."
        ) from None


def _candidates(book: CalamineWorkbook, sought: Sought) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if sought.sheet is None:
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
    given = sought.sheet.strip().casefold()
    by_name = [name for name in names if name.strip().casefold() == given]
    by_position = [name for number, name in enumerate(names, start=1) if str(number) == given]
    if not (by_name or by_position):
        raise InputError(f"there is no sheet {quoted(sought.sheet)}. Give {sought.sheet_flag} one of: {listed(names)}.")
    return (by_name or by_position)[:1]


def _best_sheet(
    book: CalamineWorkbook, untold: dict[str, Untold], sought: Sought, remarks: Remarks
) -> tuple[CalamineSheet, Header]:
    best: tuple[tuple[bool, bool, bool, int], CalamineSheet, Header] | None = None
    fitting = []
    names = _candidates(book, sought)
    for name in names:
        sheet = book.get_sheet_by_name(name)
        rows = [list(map(cell_text, row)) for row in islice(_rows(sheet, untold.get(name, Untold())), SAMPLE_ROWS)]
        if (header := find_header(rows, sought)) is None:
            continue
        roles = set(map(sought.role_of, header.headings))
        named = any(heading in sought.named for heading in header.headings)
        fits = (bool(header.sample), named or sought.key in roles, named or bool(roles & set(sought.telling)))
        if all(fits):
            fitting.append(name)
        if best is None or (*fits, header.score) > best[0]:
            best = (*fits, header.score), sheet, header
    if best is None:
        raise InputError(
            f"nothing is in the sheets read ({listed(names)}). Name the right one with {sought.sheet_flag}."
        )
    _, sheet, header = best
    if others := [name for name in fitting if name != sheet.name]:
        remarks.warnings.append(
            f"Only sheet {quoted(sheet.name)} was read, though {listed(others)} could be meant too. "
            f"Choose with {sought.sheet_flag}."
        )
    return sheet, header


def _rows(sheet: CalamineSheet, untold: Untold) -> Iterator[list[Any]]:
    """All rows from the sheet's first, each from column A.

    The library leaves out empty leading columns, and gives an error cell as a blank.
    """
    if sheet.start is not None:
        margin = [""] * sheet.start[1]
        for number, row in enumerate(sheet.iter_rows()):
            cells = margin + row if margin else row
            if errors := untold.errors.get(number):
                cells = [errors.get(column, cell) for column, cell in enumerate(cells)]
            yield cells


def _chunks(sheet: CalamineSheet, untold: Untold, header: Header, dtypes: Mapping[int, str]) -> Iterator[Chunk]:
    rows = islice(_rows(sheet, untold), header.rows_before_data, None)
    while True:
        with _explained():
            part = list(islice(rows, max(1, _CHUNK_CELLS // len(header.headings))))
        if not part:
            return
        yield {column: _coded([row[column] for row in part]) for column in dtypes}


def _coded(cells: list[Any]) -> Coded:
    """Numbers stay numbers, so that no decimal mark has to be guessed."""
    return Coded.of(np.array([cell if type(cell) in (float, int) else str(cell) for cell in cells], dtype=object))
