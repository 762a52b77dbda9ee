"""A cell as a SKU's id, and the ids that look damaged."""

import re
import unicodedata

from rackzone.io.tables.cells import cell_text
from rackzone.io.tables.remarks import Remarks, counted, listed

_EDGES = re.compile(r"^[\s\ufeff\u200b\x1a]+|[\s\ufeff\u200b\x1a]+$")
_TEXT_GUARD = re.compile(r"""="(.*)"|'([-=+@'＝＋－＠].*|\d+)""", re.S)  # how a CSV keeps Excel from changing an id
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")
_FORMATTED = re.compile(r"\d+[.,]0|[1-9]\d{0,2}([.,\s]\d{3})+")
_MISSING = re.compile(r"null|\\n|nan|none|n/a|\(blank\)|\(leer\)|#(n/?[advb]|n\.d\.?|div/0!|¡?[^\W\d]+[!?])", re.I)


def sku_id(cell: object) -> str:
    text = cell_text(cell).strip()
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _EDGES.sub("", text))
    if guarded := _TEXT_GUARD.fullmatch(text):
        return guarded[2] or guarded[1].replace('""', '"')
    return text


def check_ids(ids: list[str], guessed_encoding: str | None, remarks: Remarks) -> None:
    if rounded := [sku for sku in ids if "+" in sku and _ROUNDED.fullmatch(sku)]:
        remarks.warnings.append(
            f"A spreadsheet seems to have rounded {counted(len(rounded), 'SKU id')} ({listed(rounded, 2)}), "
            "which merges different SKUs. Export the column as text."
        )
    if markers := list(filter(_MISSING.fullmatch, ids)):
        remarks.warnings.append(
            f"Kept {listed(markers, 4)} as SKU ids, but they may stand for a missing one. If so, delete those rows."
        )
    formatted = list(filter(_FORMATTED.fullmatch, ids[:1000]))
    if len(formatted) > len(ids[:1000]) / 2:
        remarks.warnings.append(
            f"SKU ids such as {listed(formatted, 2)} look like formatted numbers. They are kept as written; "
            "if your system writes them otherwise, export the column as text."
        )
    if guessed_encoding and (foreign := [sku for sku in ids if not sku.isascii()]):
        remarks.warnings.append(
            f"The file is not plain UTF-8, and its encoding was guessed as {guessed_encoding}. If ids such as "
            f"{listed(foreign, 2)} look wrong, name the right one with --encoding."
        )
