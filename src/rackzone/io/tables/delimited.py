"""Tables in text files: CSV, TSV and their kin.

The text is cut into blocks of whole lines. Arrow parses a block in which each line is a row of the same width;
Python's csv module, which is slower and takes anything, parses the others.
"""

import csv
import io
import re
from collections.abc import Collection, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from rackzone.io.tables.column import Column
from rackzone.io.tables.decoding import Encoding
from rackzone.io.tables.header import SAMPLE_ROWS, Header, HeaderHints, find_header
from rackzone.io.tables.table import Batch, Part
from rackzone.io.tables.wording import refusal
from rackzone.messages import counted
from rackzone.runtime.threads import job_count

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "vertical bars", " ": "spaces"}
_SAMPLE_CHARACTERS, _BLOCK_CHARACTERS, _CELL_CHARACTERS = 1 << 20, 1 << 22, 1 << 24
_CLOSE_IT = "Close or remove that quotation mark."

csv.field_size_limit(max(csv.field_size_limit(), 2**31 - 1))


def open_delimited(path: Path, encoding: Encoding, hints: HeaderHints) -> Part:
    with encoding.open(path) as file:
        sample = file.read(_SAMPLE_CHARACTERS).lstrip("\ufeff").replace("\0", "")
    separator, header = _find_separator(sample, hints)
    form = f"{encoding} text" + f" separated by {_SEPARATORS.get(separator, repr(separator))}" * (header.width > 1)
    text = _TextFile(path, encoding, separator, header)
    expected_rows = round(
        sample.count("\n") * max(1, path.stat().st_size / len(sample.encode(encoding.codec, "replace")))
    )
    return Part(header, form, text.batches, faults=text.faults, expected_rows=expected_rows)


def _find_separator(sample: str, hints: HeaderHints) -> tuple[str, Header]:
    """The separator under which the headings are best recognised and the rows are as wide as they are."""
    declared = re.match(r'"?sep=([ -!#-~\t])"?[,;\t]*\n', sample, re.I)
    merits: dict[str, tuple[int, bool, float, int]] = {}
    headers: dict[str, Header] = {}
    absent = [each for each in _SEPARATORS if each not in sample]  # one of them stands for a single column
    for separator in [declared[1]] if declared else (each for each in _SEPARATORS if each not in absent[1:]):
        rows = list(islice(csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True), SAMPLE_ROWS))
        if header := find_header([[], *rows[1:]] if declared else rows, hints):
            even = sum(len(row) == header.width for row in header.sample) / max(len(header.sample), 1)
            # Spaces also part the words of a title, so they are the last resort.
            if separator == " " and merits and (even < 1 or header.score <= max(merits.values())[0]):
                continue
            is_table = header.width > 1 or hints.key in map(hints.role_of, header.headings)
            merits[separator] = (max(header.score, 0) * is_table, header.width > 1, even, header.width)
            headers[separator] = header
            if header.score >= 3 and even == 1:
                break
    if not merits or not sample.strip(",;| \t\n") or ("\n" not in sample and len(sample) == _SAMPLE_CHARACTERS):
        raise refusal("it holds no table.", "Give a file with a row of headings and data below it.")
    best = max(merits, key=merits.__getitem__)
    return best, headers[best]


@dataclass
class _TextFile:
    path: Path
    encoding: Encoding
    separator: str
    header: Header
    faults: dict[str, str] = field(default_factory=dict)

    def batches(self, columns: Collection[int]) -> Iterator[Batch]:
        spill = self.header.width  # the column after the last catches the rows that have too many cells
        row, spilt, first_spilt, rest = self.header.rows_before_data + 1, 0, 0, ""
        for block, batch in self._blocks(wanted := {*columns, spill}):
            if rest or not batch:
                batch, rest = self._by_python(rest + block, wanted, row)
            if len(over := ~batch[spill].blank):
                first_spilt = first_spilt if spilt else row + int(over.argmax())
                row, spilt = row + len(over), spilt + int(over.sum())
                yield batch
            if len(rest) > _CELL_CHARACTERS:
                break
        if rest:
            raise refusal(f"row {row:,}: a quoted cell never ends.", _CLOSE_IT)
        if spilt:
            fault = f"There are more cells than headings in {counted(spilt, 'row')}, first in row {first_spilt:,}."
            self.faults[f"{fault} The cells left over were ignored."] = (
                "If a value there holds the separator, the columns after it are shifted: put it in quotation marks."
            )

    def _blocks(self, columns: Collection[int]) -> Iterator[tuple[str, Batch | None]]:
        """Each block of text, with its rows if Arrow can parse them."""
        if self.path.stat().st_size < _BLOCK_CHARACTERS:  # a short file is not worth a thread
            yield from ((block, self._by_arrow(block, columns)) for block in self._texts())
            return
        # Arrow needs no GIL, so it works on the next blocks while the caller is busy with this one.
        ahead: list[tuple[str, Future[Batch | None]]] = []
        with ThreadPoolExecutor(jobs := min(job_count(None), 2)) as pool:
            for block in self._texts():
                ahead.append((block, pool.submit(self._by_arrow, block, columns)))
                if len(ahead) > jobs:
                    oldest, parsed = ahead.pop(0)
                    yield oldest, parsed.result()
            yield from ((block, parsed.result()) for block, parsed in ahead)

    def _texts(self) -> Iterator[str]:
        """The text below the headings, in blocks of whole lines."""
        skipped = self.header.rows_before_data
        with self.encoding.open(self.path) as file:
            if not skipped and file.read(1) != "\ufeff":
                file.seek(0)
            list(islice(csv.reader(file, delimiter=self.separator, skipinitialspace=True), skipped))
            while block := (file.read(_BLOCK_CHARACTERS) + file.readline()).replace("\0", " "):
                yield block if block.endswith("\n") else block + "\n"

    def _by_arrow(self, block: str, columns: Collection[int]) -> Batch | None:
        """None if the lines are not rows of one width, or if spaces stand before a quotation mark or part cells."""
        has_quotes, data = '"' in block, block.encode(errors="replace")
        padded = rf'[\n{(mark := re.escape(self.separator))}] +"(?!"[^"\n{mark}])'
        if self.separator == " " or (has_quotes and ' "' in block and re.search(padded, "\n" + block)):
            return None
        width = len(next(csv.reader([block[: block.index("\n")]], delimiter=self.separator)))
        names = {str(column): pa.string() for column in (0, *columns) if column < width}
        form = {"delimiter": self.separator, "newlines_in_values": has_quotes, "ignore_empty_lines": False}
        with suppress(pa.ArrowInvalid):
            table = pyarrow.csv.read_csv(
                pa.py_buffer(data + b"\n"),  # a quotation mark left open would swallow this empty row
                pyarrow.csv.ReadOptions(column_names=list(map(str, range(max(width, 1)))), use_threads=False),
                pyarrow.csv.ParseOptions(**form),
                pyarrow.csv.ConvertOptions(column_types=names, include_columns=list(names), check_utf8=False),
            )
            if names and (rows := len(table) - 1) == np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")):
                cells = {c: Column.encoded(table[str(c)][:rows].combine_chunks()) for c in columns if c < width}
                return dict.fromkeys(columns, Column.constant("", rows)) | cells
        return None

    def _by_python(self, block: str, columns: Collection[int], row: int) -> tuple[Batch, str]:
        """The whole rows, and the text from a quoted cell on that runs over the block's end."""
        lines, records, line = io.StringIO(block).readlines(), list[list[str]](), 0
        for record in (reader := csv.reader([*lines, "\n"], delimiter=self.separator, skipinitialspace=True)):
            if reader.line_num <= len(lines):
                if reader.line_num > line + 1:
                    self._check_quotes(record, row + len(records))
                records.append(record)
                line = reader.line_num
        batch = {c: Column.of([cells[c] if c < len(cells) else "" for cells in records]) for c in columns}
        return batch, "".join(lines[line:])

    def _check_quotes(self, record: list[str], row: int) -> None:
        """Line breaks in quotes are fine, unless stray quotation marks have made one cell of whole rows."""
        gaps = self.header.width - 1
        for inner in ([line.count(self.separator) for line in cell.split("\n")] for cell in record if "\n" in cell):
            if inner[0] + inner[-1] == gaps and set(inner[1:-1]) <= {gaps}:
                cause = f"{row:,}: a quoted cell runs over {len(inner):,} lines that look like rows of their own."
                if len(inner) > 2:
                    raise refusal(f"row {cause}", _CLOSE_IT)
                if not self.faults:
                    self.faults[f"Row {cause}"] = "It was read as one row; check its quotation marks."
