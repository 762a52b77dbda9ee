"""Tables in text files: CSV, TSV and their kin."""

import csv
import io
import re
from collections.abc import Generator, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, TextIO, cast

import numpy as np
import pandas as pd

from rackzone.errors import InputError
from rackzone.io.tables import limits
from rackzone.io.tables.cells import Coded
from rackzone.io.tables.decoding import Encoding, blocks, detect_encoding, undecodable
from rackzone.io.tables.header import SAMPLE_ROWS, Header, Sought, find_header
from rackzone.io.tables.remarks import Remarks, counted
from rackzone.io.tables.table import CODED, Chunk, Table

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "vertical bars", " ": "spaces"}
_SAMPLE_CHARACTERS = 1 << 20
_CHUNK_CELLS, _CHUNK_ROWS = 2_000_000, 32_768  # more rows would not stay in the processor's cache
_CLOSE_IT = "Close or remove that quotation mark."


def open_delimited(path: Path, head: bytes, sought: Sought, remarks: Remarks) -> Table:
    _refuse_too_many_rows(path)
    decoding = detect_encoding(path, head, sought)
    try:
        with decoding.open(path) as file:
            sample = file.read(_SAMPLE_CHARACTERS).lstrip("\ufeff").replace("\0", "")
    except UnicodeError:
        raise undecodable(path, decoding) from None
    if re.match(r"\s*(<[?!]|<html|<table|<workbook|mime-version:|\[?\s*\{\s*\")", sample, re.I):
        raise InputError("this is HTML, XML or JSON, not a table. Open it in Excel and save it as xlsx or CSV.")
    separator, header = _find_separator(sample, sought)
    if len(header.headings) > limits.COLUMNS:
        raise InputError(f"it has over {limits.COLUMNS:,} columns, the limit. Export fewer columns.")
    form = f"{decoding} text"
    if len(header.headings) > 1:
        form += f" separated by {_SEPARATORS.get(separator, repr(separator))}"
    text = _TextFile(path, decoding, separator, header, remarks)
    return Table(header, form, text.chunks, guessed_encoding=str(decoding) if decoding.guessed else None, is_text=True)


def _refuse_too_many_rows(path: Path) -> None:
    if path.stat().st_size <= limits.ROWS:
        return
    rows = 0
    for block in blocks(path):
        line_end = ord("\n" if b"\n" in block else "\r")
        rows += int(np.count_nonzero(np.frombuffer(block, dtype=np.uint8) == line_end))
        if rows > limits.ROWS + 1:
            raise InputError(f"it has over {limits.ROWS:,} rows, the limit. {limits.SHORTEN}")


def _records(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _find_separator(sample: str, sought: Sought) -> tuple[str, Header]:
    """The separator under which the headings are best recognised and the rows are as wide as they are."""
    declared = re.match(r'"?sep=([ -!#-~\t])"?[,;\t]*\n', sample, re.I)
    merits: dict[str, tuple[int, bool, float, int]] = {}
    headers: dict[str, Header] = {}
    for separator in [declared[1]] if declared else _SEPARATORS:
        rows: list[list[str]] = []
        try:
            rows.extend(islice(_records(io.StringIO(sample), separator), SAMPLE_ROWS))
        except csv.Error:
            if len(rows) < 2:  # else an unclosed quote further down, which the full read names
                continue
        if declared:
            rows[0] = []
        if header := find_header(rows, sought):
            width = len(header.headings)
            even = sum(len(row) == width for row in header.sample) / max(len(header.sample), 1)
            # Spaces also part the words of a title, so they are the last resort.
            if separator == " " and merits and (even < 1 or header.score <= max(merits.values())[0]):
                continue
            headers[separator] = header
            is_table = width > 1 or sought.key in map(sought.role_of, header.headings)
            merits[separator] = (max(header.score, 0) * is_table, width > 1, even, width)
    if not merits or not sample.strip(",;| \t\n"):
        raise InputError("it holds no table. Give a file with a row of headings and data below it.")
    best = max(merits, key=merits.__getitem__)
    return best, headers[best]


class _Body(io.TextIOBase):
    """The data rows of an open file under a given first line, counting the lines that pass."""

    def __init__(self, first_line: str, file: TextIO) -> None:
        self._first_line, self._file = first_line, file
        self._ends_in_break = True
        self.lines = 0

    def read(self, size: int | None = -1) -> str:
        if self._first_line:
            text, self._first_line = self._first_line, ""
            return text
        text = self._file.read(size or -1)
        if not text:
            text = "" if self._ends_in_break else "\n"
        self._ends_in_break = text.endswith("\n") or not text
        self.lines += text.count("\n")
        return text.replace("\0", " ")  # the parser would cut the cell there


def _one_ahead(frames: Iterator[pd.DataFrame]) -> Generator[pd.DataFrame, None, None]:
    """The parser frees the interpreter, so it can make the next chunk while this one is worked on."""
    with ThreadPoolExecutor(1) as parser:
        coming = parser.submit(next, frames, None)
        while (frame := coming.result()) is not None:
            coming = parser.submit(next, frames, None)
            yield frame


@dataclass(frozen=True)
class _TextFile:
    path: Path
    encoding: Encoding
    separator: str
    header: Header
    remarks: Remarks

    def chunks(self, dtypes: Mapping[int, str]) -> Iterator[Chunk]:
        try:
            yield from self._parse(dtypes)
        except UnicodeError:
            raise undecodable(self.path, self.encoding) from None
        except (pd.errors.ParserError, csv.Error) as error:
            if opened := re.search(r"inside string starting at row (\d+)", str(error)):
                row = self.header.rows_before_data + int(opened[1])
                raise InputError(f"row {row:,}: a quoted cell never ends. {_CLOSE_IT}") from None
            raise InputError(
                f"it cannot be split into cells ({str(error).strip()}). Save it again as CSV or xlsx."
            ) from None

    def _parse(self, dtypes: Mapping[int, str]) -> Iterator[Chunk]:
        # One column more than there are headings catches the rows that spill over.
        spill = len(self.header.headings)
        read = {**dtypes, spill: "S1"}
        rows = spilt = first_spilt = 0
        with self.encoding.open(self.path) as file:
            for _ in islice(_records(file, self.separator), self.header.rows_before_data):
                pass
            body = _Body(self.separator.join(f"c{column}" for column in range(spill + 1)) + "\n", file)
            with (
                pd.read_csv(
                    cast(TextIO, body),
                    sep=self.separator,
                    usecols=sorted(read),
                    dtype=cast(Any, {f"c{column}": dtype for column, dtype in read.items()}),
                    index_col=False,
                    na_filter=False,
                    skip_blank_lines=False,
                    skipinitialspace=True,
                    low_memory=False,
                    chunksize=max(2, min(_CHUNK_CELLS // (spill + 1), _CHUNK_ROWS)),
                ) as reader,
                closing(_one_ahead(reader)) as frames,
            ):
                for frame in frames:
                    chunk = {column: np.asarray(frame[f"c{column}"], dtype) for column, dtype in read.items()}
                    over = np.flatnonzero(chunk.pop(spill).view(np.uint8) > ord(" "))
                    if len(over) and not spilt:
                        first_spilt = self.header.rows_before_data + rows + int(over[0]) + 1
                    spilt, rows = spilt + len(over), rows + len(frame)
                    if len(frame):
                        yield {c: Coded.of(cells) if read[c] == CODED else cells for c, cells in chunk.items()}
        if body.lines > rows:
            self._refuse_swallowed_rows()
        if spilt:
            self.remarks.warnings.append(
                f"There are more cells than headings in {counted(spilt, 'row')}, first in row "
                f"{first_spilt:,}. The cells left over were ignored. If a value there holds the separator, "
                "the columns after it are shifted: put it in quotation marks."
            )

    def _refuse_swallowed_rows(self) -> None:
        """Line breaks in quotes are fine, unless stray quotation marks have made one cell of whole rows."""
        gaps = len(self.header.headings) - 1
        with self.encoding.open(self.path) as file:
            records, lines = csv.reader(file, delimiter=self.separator, skipinitialspace=True), 0
            for number, record in enumerate(records, start=1):
                breaks, lines = records.line_num - lines - 1, records.line_num
                if not breaks or number <= self.header.rows_before_data:
                    continue
                for cell in record:
                    inner = [line.count(self.separator) for line in cell.split("\n")]
                    whole_rows = len(inner) > 2 and set(inner[1:-1]) == {gaps}
                    if len(inner) > 1 and inner[0] + inner[-1] == gaps and (whole_rows or len(inner) == 2):
                        self._doubt_quote(number, len(inner), whole_rows)
                        return

    def _doubt_quote(self, row: int, lines: int, certain: bool) -> None:
        cause = f"{row:,}: a quoted cell runs over {lines:,} lines that look like rows of their own."
        if certain:
            raise InputError(f"row {cause} {_CLOSE_IT}")
        self.remarks.warnings.append(f"Row {cause} It was read as one row; check its quotation marks.")
