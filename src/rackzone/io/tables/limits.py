"""The largest input that is read. Anything beyond is refused before it can fill the memory."""

FILE_BYTES = 2_000_000_000
ROWS = 30_000_000
COLUMNS = 16_384
DISTINCT_VALUES = 3_000_000
WORKBOOK_BYTES = 600_000_000  # unpacked
SHEET_CELLS = 30_000_000  # of the rectangle in use, which the workbook library holds whole

SHORTEN = "Export a shorter period, or a table with a row per SKU and its count of lines."
