"""The rows of skus.csv."""

from typing import Any

from rackzone.advice.assignment import SkuList
from rackzone.values.orders import line_count


def sku_rows(listed: SkuList) -> list[list[Any]]:
    """The header, and then the SKUs by rank."""
    ranked, names = listed.ranking, listed.zone_names
    rows: list[list[Any]] = [["sku", "zone", "rank", "lines", "totes", "overflow", "stock", "expected_lines"]]
    columns = (
        ranked.skus,
        listed.zones.tolist(),
        ranked.lines.tolist(),
        ranked.space.tolist(),
        listed.expected_lines.round(3).tolist(),
    )
    for rank, (sku, zone, lines, stock, expected) in enumerate(zip(*columns, strict=True)):
        elsewhere = listed.overflow.get(rank, {})
        overflow = "; ".join(f"{totes} in {names[other]}" for other, totes in elsewhere.items()) or None
        rows.append(
            [sku, names[zone], rank + 1, line_count(lines), stock - sum(elsewhere.values()), overflow, stock, expected]
        )
    return rows
