"""Tables in Excel workbooks."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from rackzone.errors import InputError
from rackzone.io.orders import limits
from rackzone.io.orders.header import SAMPLE_ROWS, Header, find_header
from rackzone.io.orders.names import recognise
from rackzone.io.orders.remarks import Remarks, listed, quoted
from rackzone.io.orders.table import Chunk, SheetChoice, Table, cell_text
from rackzone.io.orders.workbook_size import check_archive

_CHUNK_CELLS = 500_000
_PROTECTED = "the workbook is protected by a password. Save a copy without one."


def open_workbook(path: Path, is_zip: bool, choice: SheetChoice, wanted: Collection[str], remarks: Remarks) -> Table:
    with _explained():
        if is_zip:
            check_archive(path)
        elif path.stat().st_size > limits.WORKBOOK_BYTES:
            raise InputError(
                f"the workbook is over the limit of {limits.WORKBOOK_BYTES / 1e6:,.0f} MB. Save it as CSV."
            )
        elif "EncryptedPackage".encode("utf-16-le") in path.read_bytes():
            raise InputError(_PROTECTED)
        with path.open("rb") as file:  # given a path, the library would trust its extension
            book = CalamineWorkbook.from_filelike(file)
        sheet, header = _best_sheet(book, choice, wanted, remarks)
    form = f"sheet {quoted(sheet.name)} of a workbook"
    return Table(header, form, partial(_chunks, sheet, header), sheet=sheet.name)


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


def _candidates(book: CalamineWorkbook, choice: SheetChoice) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if choice.name is None:
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
    given = choice.name.strip().casefold()
    by_name = [name for name in names if name.strip().casefold() == given]
    by_position = [name for number, name in enumerate(names, start=1) if str(number) == given]
    if not (by_name or by_position):
        raise InputError(f"there is no sheet {quoted(choice.name)}. Give {choice.flag} one of: {listed(names)}.")
    return (by_name or by_position)[:1]


def _best_sheet(
    book: CalamineWorkbook, choice: SheetChoice, wanted: Collection[str], remarks: Remarks
) -> tuple[CalamineSheet, Header]:
    best: tuple[tuple[bool, bool, bool, int], CalamineSheet, Header] | None = None
    fitting = []
    names = _candidates(book, choice)
    for name in names:
        sheet = book.get_sheet_by_name(name)
        rows = [list(map(cell_text, row)) for row in islice(_rows(sheet), SAMPLE_ROWS)]
        if (header := find_header(rows, wanted)) is None:
            continue
        roles = {found[0] for heading in header.headings if (found := recognise(heading))}
        named = any(heading in wanted for heading in header.headings)
        fits = (bool(header.sample), named or "sku" in roles, named or bool(roles & set(choice.roles)))
        if all(fits):
            fitting.append(name)
        if best is None or (*fits, header.score) > best[0]:
            best = (*fits, header.score), sheet, header
    if best is None:
        raise InputError(f"nothing is in the sheets read ({listed(names)}). Name the right one with {choice.flag}.")
    _, sheet, header = best
    if others := [name for name in fitting if name != sheet.name]:
        remarks.warnings.append(
            f"Only sheet {quoted(sheet.name)} was read, though {listed(others)} could be meant too. "
            f"Choose with {choice.flag}."
        )
    return sheet, header


def _rows(sheet: CalamineSheet) -> Iterator[list[Any]]:
    """All rows from the sheet's first, each from column A. The library leaves out empty leading columns."""
    if sheet.start is not None:
        margin = [""] * sheet.start[1]
        for row in sheet.iter_rows():
            yield margin + row if margin else row


def _chunks(sheet: CalamineSheet, header: Header, dtypes: Mapping[int, str]) -> Iterator[Chunk]:
    rows = islice(_rows(sheet), header.rows_before_data, None)
    while True:
        with _explained():
            part = list(islice(rows, max(1, _CHUNK_CELLS // len(header.headings))))
        if not part:
            return
        chunk: Chunk = {}
        for column, dtype in dtypes.items():
            cells = [row[column] for row in part]
            if dtype == "O":  # numbers stay numbers, so that no decimal mark has to be guessed
                cells = [cell if type(cell) in (float, int) else str(cell) for cell in cells]
            else:
                cells = [cell_text(cell).encode() for cell in cells]
            chunk[column] = np.array(cells, dtype=dtype)
        yield chunk
