"""ABC classes from an order history."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from rackzone.advice.evidence import Evidence, gather_evidence
from rackzone.errors import InputError, expect, suggest
from rackzone.values.layout import MAX_ZONES
from rackzone.values.orders import Orders, line_count
from rackzone.values.scenario import FORMAT

if TYPE_CHECKING:
    import pandas as pd

_CUTS = {"slots": (0.2, 0.5), "orders": (0.8, 0.95)}
_CURVE = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_RULE = "The SKU that crosses a cut-off stays in the hotter class. Ties go by id."


@dataclass(frozen=True)
class SkuClass:
    """One class: its SKUs and lines, and its shares of the space and of the lines."""

    name: str
    skus: int
    lines: float
    slot_share: float
    order_share: float


@dataclass(frozen=True)
class Classification:
    """What `classify` returns: an order history's ABC classes and its demand curve.

    Attributes:
        lines, skus: The order lines that were used, and their SKUs.
        top20_share: The share of the lines that the hottest fifth of the space gets, as a fraction.
        classes: For each class, its `name`, `skus`, `lines`, `slot_share` and `order_share`.
        curve: Pairs of a share of the slots, hottest first, and the share of the lines that it gets.
        by, cuts, rule: How the classes were cut.
        orders: The orders, with their `notes` and `warnings`.

    Example:
        >>> found = rz.classify(rz.read_orders("synthetic_orders.csv"))
        >>> list(found.to_frame().columns)
        ['sku', 'class', 'lines', 'totes']
    """

    orders: Orders
    by: Literal["slots", "orders"]
    cuts: tuple[float, ...]
    rule: str
    lines: float
    skus: int
    top20_share: float
    classes: tuple[SkuClass, ...]
    curve: tuple[tuple[float, float], ...] = field(repr=False)

    @property
    def evidence(self) -> Evidence:
        """The ten hottest SKUs, and the lines per week."""
        return gather_evidence(self.orders)

    def to_frame(self) -> "pd.DataFrame":
        """A row per SKU, hottest first: `sku`, `class`, `lines` and `totes`."""
        import pandas as pd

        names = np.repeat([c.name for c in self.classes], [c.skus for c in self.classes])
        orders = self.orders
        return pd.DataFrame({"sku": orders.skus, "class": names, "lines": orders.lines, "totes": orders.space})

    def to_dict(self) -> dict[str, Any]:
        """What `rackzone classify --json` prints."""
        return {
            "format": FORMAT,
            "lines": self.lines,
            "skus": self.skus,
            "top20_share": self.top20_share,
            "by": self.by,
            "cuts": list(self.cuts),
            "rule": self.rule,
            "classes": [asdict(sku_class) for sku_class in self.classes],
            "curve": [{"slot_share": slots, "order_share": orders} for slots, orders in self.curve],
            "evidence": self.evidence.to_dict(),
            "notes": list(map(str, self.orders.notes)),
            "warnings": list(map(str, self.orders.warnings)),
        }


def classify(
    orders: Orders, cuts: Sequence[float] | None = None, *, by: Literal["slots", "orders"] = "slots"
) -> Classification:
    """Rank the SKUs by their lines, and cut them into ABC classes.

    Args:
        orders: What `read_orders` returned.
        cuts: Where each class but the last ends, as cumulative fractions or per cent. The default is 20% and 50% of
            the slots, or 80% and 95% of the orders.
        by: "slots" or "orders": what the cuts are shares of.

    Returns:
        A `Classification`.

    Raises:
        InputError: The cuts do not rise from 0 to 100%, or `by` is unknown.

    Example:
        >>> found = rz.classify(rz.read_orders("synthetic_orders.csv"), [80, 95], by="orders")
        >>> [each.name for each in found.classes]
        ['A', 'B', 'C']
    """
    expect("orders", orders, Orders)
    shares = check_cuts(cuts, by)
    weights = orders.space if by == "slots" else orders.lines
    before = (np.cumsum(weights) - weights) / weights.sum()
    edges = [0, *np.searchsorted(before, np.array(shares) - 1e-12).tolist(), len(weights)]
    classes = tuple(
        SkuClass(
            name=chr(ord("A") + number),
            skus=end - start,
            lines=line_count(orders.lines[start:end].sum()),
            slot_share=float(orders.space[start:end].sum() / orders.space.sum()),
            order_share=float(orders.lines[start:end].sum() / orders.lines.sum()),
        )
        for number, (start, end) in enumerate(pairwise(edges))
    )
    curve = dict(zip(_CURVE, orders.order_share(_CURVE).tolist(), strict=True))
    lines = line_count(orders.lines.sum())
    return Classification(orders, by, shares, _RULE, lines, len(weights), curve[0.2], classes, (*curve.items(),))


def check_cuts(cuts: Sequence[float] | None, by: str) -> tuple[float, ...]:
    """The cut-offs as rising fractions."""
    if by not in _CUTS:
        raise InputError(f"by: {by!r} is unknown. {suggest(str(by), _CUTS)}")
    if cuts is None:
        return _CUTS[by]
    whole = 100 if max(cuts, default=0) > 1 else 1
    shares = [float(cut) / whole for cut in cuts]
    shares = shares[:-1] if shares[-1:] == [1] else shares
    if not 0 < len(shares) < MAX_ZONES or not all(low < high for low, high in pairwise([0, *shares, 1])):
        raise InputError(
            f"cuts: {list(cuts)} is not allowed. Give up to {MAX_ZONES - 1} cumulative shares that rise "
            "between 0 and 100%, such as 20,50."
        )
    return tuple(shares)
