"""Sizes and colours: a second column that, with the SKU's, identifies what is stored."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from rackzone.io.orders.columns import Columns, is_none, matches, named_column
from rackzone.io.orders.doubts import Doubt, Findings, typed
from rackzone.io.orders.ids import sku_id
from rackzone.io.orders.names import role_of, says, vocabulary
from rackzone.io.orders.rows import Rows
from rackzone.io.orders.values import Values
from rackzone.io.tables.cells import Mask
from rackzone.io.tables.spelling import squeezed
from rackzone.io.tables.table import Table

_JOINT = " / "
_SECOND_CODES = 2  # a SKU may have a new barcode, or one for its carton


def variant_columns(table: Table, given: str | None, flag: str = "--variant-column") -> list[int]:
    """One name, or several with commas."""
    if given is None or is_none(given):
        return []
    return [named_column(table, name, flag) for name in ([given] if matches(table, given) else given.split(","))]


def with_variant(columns: Columns, variants: Sequence[int]) -> Columns:
    return {**columns, "variant": variants[0]} if variants else columns


def is_variant_heading(heading: str) -> bool:
    role = role_of(heading)
    return role == "variant" or (role == "sku" and (says(heading, "variant") or says(heading, "barcode")))


def join_variants(rows: Rows, positions: Sequence[int], findings: Findings) -> None:
    """Ids become 'Shirt / XL'. A row without a variant keeps its SKU's id."""
    for position in positions:
        column = rows.coded[position]
        variants = [sku_id(cell) for cell in column.cells]
        codes, pairs = pd.factorize(rows.sku.astype(np.int64) * len(variants) + column.codes)
        names = (
            filter(None, (rows.ids[pair // len(variants)], variants[pair % len(variants)])) for pair in pairs.tolist()
        )
        ids: dict[str, int] = {}
        merged = np.array([ids.setdefault(_JOINT.join(name), len(ids)) for name in names], dtype=np.int32)
        rows.ids, rows.sku = list(ids), merged[codes]
    if positions:
        titles = " and ".join(map(rows.table.title, positions))
        findings.notes.append(f"A SKU is an id together with its {titles}, as in 'id{_JOINT}variant'.")


def notice_variants(
    rows: Rows, among: Mask, given: str | None, settled: Collection[int], findings: Findings
) -> list[int]:
    """The columns that are headed as a variant, or hold sizes, and in which one SKU has several values."""
    headings = rows.table.header.headings
    if given is not None:
        if not is_none(given):
            findings.doubts.append(_doubt(given, f"SKUs are told apart by {given!r}.", ""))
        return []
    found = []
    for position, column in rows.coded.items():
        if position not in settled and (
            is_variant_heading(headings[position]) or _holds_sizes(headings[position], column.cells)
        ):
            values = Values.of(column)
            pairs = len(pd.unique(rows.sku[among].astype(np.int64) * len(values.texts) + values.codes(among)))
            slack = (
                _SECOND_CODES if role_of(headings[position]) == "sku" and not says(headings[position], "variant") else 1
            )
            if pairs > slack * np.count_nonzero(rows.per_sku(among)):
                found.append((position, values, pairs))
    if not found:
        return []
    position, values, pairs = max(found, key=lambda each: each[2])
    tally, skus = values.tally(among), np.count_nonzero(rows.per_sku(among))
    fact = (
        f"Column {rows.table.title(position)} divides {skus:,} SKUs into {pairs:,} variants: {values.listed(tally, 6)}."
    )
    name, key = ",".join(rows.table.name(each[0]) for each in found), "variant_column"
    if role_of(headings[position]) == "sku" and len(tally) == pairs and all(values.texts[value] for value in tally):
        name, key = rows.table.name(position), "sku_column"  # it identifies them on its own
    advice = (
        f"If each is stored on its own, give --{key.replace('_', '-')} {typed(name)} (or --variant-column none if not)."
    )
    findings.doubts.append(_doubt(name, fact, f"{fact} {advice}", key))
    return [each[0] for each in found]


def _holds_sizes(heading: str, cells: list[object]) -> bool:
    """S, M and L alone could be anything."""
    texts = {squeezed(str(cell)) for cell in cells[:100]} - {""}
    sizes = texts & vocabulary("size")
    return len(sizes) >= max(3, 0.6 * len(texts)) and not says(heading, "harmless")


def _doubt(name: str, fact: str, warning: str, key: str = "variant_column") -> Doubt:
    question, action = f"{fact} Is each variant stored on its own?", "Rank each variant"
    return Doubt("variant_column", name, question, warning, action, yes={key: name}, no={"variant_column": "none"})
