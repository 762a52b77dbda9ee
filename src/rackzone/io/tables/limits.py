"""The largest input that is read, for all files together. Anything beyond is refused before it can fill the memory."""

from rackzone.io.tables.wording import refusal

FILE_BYTES = 2_000_000_000
ROWS = 30_000_000
COLUMNS = 16_384
DISTINCT_VALUES = 3_000_000
WORKBOOK_BYTES = 600_000_000  # unpacked
SHEET_CELLS = 30_000_000  # of the rectangles in use, which the workbook library holds whole

SHORTEN = "Export a shorter period, or a table with a row per SKU and its count of lines."


class Allowance:
    """What the files have used so far."""

    size = workbook_size = cells = 0

    def take(self, size: int = 0, workbook_size: int = 0, cells: int = 0) -> None:
        self.size += size
        self.workbook_size += workbook_size
        self.cells += cells
        if self.size > FILE_BYTES:
            raise refusal(f"the data unpacks to more than the limit of {FILE_BYTES / 1e9:g} GB.", SHORTEN)
        if self.workbook_size > WORKBOOK_BYTES or self.cells > SHEET_CELLS:
            limit = f"{SHEET_CELLS:,} cells" if cells else f"{WORKBOOK_BYTES / 1e6:,.0f} MB, once unpacked"
            raise refusal(f"the sheets are over the limit of {limit}.", "Save them as CSV.")
