"""What identifies a SKU: its id as written, perhaps with a variant, perhaps whatever its spelling."""

import re
import statistics
import unicodedata
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from rackzone.io.order_options import filter_text
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.names import role_of, says, vocabulary
from rackzone.io.orders.relations import dependence
from rackzone.io.orders.rows import TableRows
from rackzone.io.tables.column import Mask, numbered, row_keys
from rackzone.io.tables.spelling import squeezed, words
from rackzone.io.tables.wording import flag, listed
from rackzone.messages import counted

_EDGES = re.compile(r"^[\s\ufeff\u200b\x1a]+|[\s\ufeff\u200b\x1a]+$")
_TEXT_GUARD = re.compile(r"""="(.*)"|'([-=+@'＝＋－＠].*|\d+)""", re.S)  # how a CSV keeps Excel from changing an id
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")
_FORMATTED = re.compile(r"\d+[.,]0|[1-9]\d{0,2}([.,\s]\d{3})+")
_MISSING = re.compile(r"null|\\n|nan|none|n/a|\(blank\)|\(leer\)|#(n/?[advb]|n\.d\.?|div/0!|¡?[^\W\d]+[!?])", re.I)
_JOINT = " / "
_VARIANTS, _NO_VARIANTS = ("Is each variant stored on its own?", "Rank each variant"), {"variant_column": "none"}
_SECOND_CODES = 2  # a SKU may have a new barcode, or one for its carton
_SAMPLED_ROWS = 100_000
_NOTICEABLE = 0.01  # of the lines; fewer hardly move the zones


def sku_id(cell: str) -> str:
    text = cell.strip()
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _EDGES.sub("", text))
    if text.startswith(("=", "'")) and (guarded := _TEXT_GUARD.fullmatch(text)):
        return guarded[2] or guarded[1].replace('""', '"')
    return text


def check_ids(rows: TableRows, remarks: Remarks) -> None:
    """Warn of ids that look damaged, as by a spreadsheet or a wrong encoding."""
    ids, as_text = rows.ids, "Export the column as text."
    if rounded := [sku for sku in ids if "+" in sku and _ROUNDED.fullmatch(sku)]:
        which = f"{counted(len(rounded), 'SKU id')} ({listed(rounded, 2)})"
        remarks.warn(f"A spreadsheet seems to have rounded {which}, which merges different SKUs.", as_text)
    if markers := list(filter(_MISSING.fullmatch, ids)):
        remarks.warn(f"Kept {listed(markers, 4)} as SKU ids, but they may stand for a missing one.", "Check them.")
    if len(formatted := list(filter(_FORMATTED.fullmatch, ids[:1000]))) > len(ids[:1000]) / 2:
        remarks.warn(f"SKU ids such as {listed(formatted, 2)} look like formatted numbers, and stay so.", as_text)
    guess = next(filter(None, (part.guessed_encoding for part in rows.table.parts)), None)
    if guess and (foreign := [sku for sku in ids if not sku.isascii()]):
        remarks.warn(
            f"The file does not show its encoding for certain, so that was guessed as {guess}.",
            f"If ids such as {listed(foreign, 2)} look wrong, name the right one with {flag('encoding')}.",
        )


def folded(sku: str) -> str:
    return sku.casefold().lstrip("0") or sku[:1]


def fold_ids(rows: TableRows, choice: bool | None, remarks: Remarks, known: Collection[str] = ()) -> None:
    """Ids that differ only in letter case or leading zeros take the `known` spelling, else their most frequent one."""
    keys, spelling = list(map(folded, rows.ids)), {folded(sku): sku for sku in known}
    if choice is False or (len(set(keys)) == len(keys) and not known):
        return
    counts = rows.per_sku(rows.kept).tolist()
    ranked = sorted(zip([-count for count in counts], rows.ids, keys, strict=True))
    if others := [(-minus, sku, key) for minus, sku, key in ranked if spelling.setdefault(key, sku) != sku and minus]:
        example = listed([others[0][1], spelling[others[0][2]]])
        fact = f"Some ids differ only in letter case or leading zeros, such as {example} ({len(others):,} in all)."
        if choice or sum(count for count, *_ in others) >= _NOTICEABLE * rows.count:
            yes, no = {"fold_ids": "true"}, {"fold_ids": "false"}
            remarks.ask("fold_ids", fact, "Are such ids one SKU?", "Count them as one", yes, no, not choice)
        if not remarks.is_open("fold_ids"):
            remarks.note(f"{fact} " + ("They count as one." if choice else f"{flag('fold_ids', 'true')} joins them."))
    if choice:
        rows.identify(rows.sku, [spelling[key] for key in keys])


def notice_charges(rows: TableRows, lines: NDArray[np.float64], names: dict[str, str], remarks: Remarks) -> None:
    """A hot id that is a word among codes, or is called freight, is not picked from a rack."""

    def is_charge(text: str) -> bool:
        return bool(found := set(words(re.sub(r"\d", " ", text)))) and found <= vocabulary("charge")

    hot = [rows.ids[sku] for sku in np.argsort(-lines, stable=True)[:100] if lines[sku] >= _NOTICEABLE * lines.sum()]
    ordered = [rows.ids[sku] for sku in np.flatnonzero(lines)[:1000]]
    among_codes = sum(any(map(str.isdigit, sku)) for sku in ordered) >= max(10, 0.85 * len(ordered))
    # Random codes of one length may lack a digit by chance.
    lengths = set(range(1, 20)) - {statistics.mode(map(len, ordered))} if among_codes else set()
    named = [sku for sku in hot if len(sku) in lengths and not re.search(r"\d", sku) and not _MISSING.fullmatch(sku)]
    found = [sku for sku in hot if sku in named or is_charge(sku) or is_charge(names.get(sku, ""))]
    if 0 < len(found) < len(ordered) / 4:
        name = rows.table.name(rows.columns["sku"])
        yes, no = {"where": filter_text(name, found, excludes=True)}, {"where": f"{name}=*"}
        fact = f"Among the hottest SKUs, {listed(found, 6)} may be a charge or a service, with nothing to pick."
        remarks.ask("non_stock", fact, "Should such lines be left out?", "Leave them out", yes, no)


def is_variant_heading(heading: str) -> bool:
    role = role_of(heading)
    return role == "variant" or (role == "sku" and (says(heading, "variant") or says(heading, "barcode")))


def join_variants(rows: TableRows, positions: Sequence[int], remarks: Remarks) -> None:
    """Ids become 'Shirt / XL'. A row without a variant keeps its SKU's id."""
    for column in (rows.cells[position] for position in positions):
        variants = list(map(sku_id, column.cells))
        codes, keys = numbered(rows.sku.astype(np.int64) * len(variants) + column.codes)
        pairs = (divmod(key, len(variants)) for key in keys.tolist())
        rows.identify(codes, [_JOINT.join(filter(None, (rows.ids[sku], variants[code]))) for sku, code in pairs])
    if positions:
        titles = " and ".join(map(rows.table.title, positions))
        remarks.note(f"A SKU is an id together with its {titles}, as in 'id{_JOINT}variant'.")
        yes = {"variant_column": ",".join(map(rows.table.name, positions))}
        remarks.ask("variant_column", f"SKUs are told apart by {titles}.", *_VARIANTS, yes, _NO_VARIANTS, False)


def notice_variants(rows: TableRows, among: Mask, columns: Collection[int], remarks: Remarks) -> list[int]:
    """The columns that are headed as a variant, or hold sizes, and in which one SKU has several values."""
    found, skus = {}, np.count_nonzero(rows.per_sku(among))
    for position, column in ((position, rows.cells[position]) for position in columns if position in rows.cells):
        heading, texts = rows.table.headings[position], set(map(squeezed, column.texts[:100].to_pylist())) - {""}
        holds_sizes = len(texts & vocabulary("size")) >= max(3, 0.6 * len(texts))  # S, M and L alone could be anything
        if is_variant_heading(heading) or (holds_sizes and not says(heading, "harmless")):
            pairs = len(numbered(row_keys([rows.sku[among], column.codes[among]]))[1])
            if pairs > skus * (_SECOND_CODES if role_of(heading) == "sku" and not says(heading, "variant") else 1):
                found[position] = pairs
    if found:
        column, pairs = rows.cells[best := max(found, key=found.__getitem__)], found[best]
        cells = [column.cells[code] for code in numbered(column.codes[among])[1]]
        fact = f"Column {rows.table.title(best)} divides {skus:,} SKUs into {pairs:,} variants: {listed(cells, 6)}."
        is_id = role_of(rows.table.headings[best]) == "sku" and len(cells) == pairs and all(cells)
        option, columns = ("sku_column", [best]) if is_id else ("variant_column", [*found])
        remarks.ask("variant_column", fact, *_VARIANTS, {option: ",".join(map(rows.table.name, columns))}, _NO_VARIANTS)
    return [*found]


def notice_shared_ids(rows: TableRows, among: Mask, description: int, remarks: Remarks) -> list[int]:
    """The column, if any, that settles which of its descriptions an id has. The id then stands for several SKUs.

    That happens where two owners or suppliers use the same numbers. A remark or a new name follows no such column.
    """
    table, texts = rows.table, rows.cells[description]
    step = np.count_nonzero(among) // _SAMPLED_ROWS + 1  # a long history is judged by a sample of its SKUs
    judged = np.flatnonzero(among & ~texts.blank & rows.with_id(np.arange(len(rows.ids)) % step == 0))
    sku, text = rows.sku[judged], texts.codes[judged]
    least = max(5, _NOTICEABLE * len(judged))
    if dependence(sku, text).exceptions < least:
        return []
    text, used = numbered(text)
    text = np.unique([squeezed(texts.cells[code]) for code in used.tolist()], return_inverse=True)[1][text]
    alone, found = dependence(sku, text), {}
    is_split = np.bincount(sku[np.unique(row_keys([sku, text]), return_index=True)[1]])[sku] > 1
    for position, column in rows.cells.items() if alone.exceptions >= least else ():
        heading = table.headings[position]
        is_circumstance = role_of(heading) in ("movement", "status", "kind", "period") or says(heading, "elsewhere")
        if position not in (description, *rows.columns.values()) and not is_circumstance:
            joint = dependence(row_keys([sku, column.codes[judged]])[is_split], text[is_split])
            if joint.holds and joint.exceptions <= alone.exceptions / 4 and joint.repeats >= joint.values:
                found[position] = joint.exceptions, joint.values
    if not found:
        return []
    best = min(found, key=found.__getitem__)
    example = np.bincount(sku[is_split]).argmax()
    names = [texts.cells[code] for code in np.argsort(-np.bincount(texts.codes[judged[sku == example]]))[:2]]
    skus = np.count_nonzero(rows.per_sku(among))
    pairs = len(numbered(row_keys([rows.sku[among], rows.cells[best].codes[among]]))[1])
    fact = f"Some ids have a different description for each {table.title(best)}: {listed([rows.ids[example]])} is "
    fact += f"{' or '.join(listed([name]) for name in names)}. By id alone there are {skus:,} SKUs, as were counted; "
    fact += f"with {table.title(best)} there are {pairs:,}."
    yes = {"variant_column": table.name(best)}
    remarks.ask("variant_column", fact, "Are they different goods?", "Rank them apart", yes, _NO_VARIANTS)
    return [best]
