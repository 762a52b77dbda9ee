"""Demand as a curve: F(x) is the share of orders that the hottest share x of totes gets."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rackzone.errors import refusal, suggest
from rackzone.values.arrays import Floats
from rackzone.values.orders import Orders
from rackzone.values.validation import plain

SUM_TOLERANCE = 0.0011  # lets 33.3 + 33.3 + 33.3 pass


@dataclass(frozen=True, init=False)
class Classes:
    """Demand as ABC classes that are already fixed. A zone is then one class, or several neighbouring ones.

    Args:
        classes: A mapping for each class, with its `name`, its share of the `slots` and its share of the `orders`.
            The shares are fractions or per cent, and each kind adds up to 1 or 100. The classes may come in any
            order, and are sorted so that the one with the most orders per slot comes first.

    Raises:
        InputError: If a name is repeated, a class has no slots, or the shares do not add up.

    Example:
        >>> classes = rz.Classes([{"name": "C", "slots": 80, "orders": 25}, {"name": "A", "slots": 20, "orders": 75}])
        >>> classes.names, classes.slots
        (('A', 'C'), (0.2, 0.8))
    """

    names: tuple[str, ...]
    slots: tuple[float, ...]
    orders: tuple[float, ...]

    def __init__(self, classes: Sequence[Mapping[str, Any]]) -> None:
        example = '{ name = "A", slots = 0.2, orders = 0.6 }'
        if not isinstance(classes, list | tuple) or not classes:
            raise refusal("demand.classes", "no list of classes.", f"Write it like [{example}, ...].")
        names: list[str] = []
        for number, entry in enumerate(classes, 1):
            check_keys(f"demand.classes[{number}]", entry, ("name", "slots", "orders"), example)
            name = entry["name"]
            if not isinstance(name, str) or not name.strip() or not name.isprintable() or name in names:
                raise refusal(
                    f"demand.classes[{number}].name",
                    f"{name!r} is not allowed.",
                    "Give each class its own name, on one line and in quotes.",
                )
            names.append(name)
        slots, orders = _shares(classes, "slots"), _shares(classes, "orders")
        if 0 in slots:
            raise refusal(f"demand.classes[{slots.index(0) + 1}].slots", "0.", "Give the class room or remove it.")
        ranked = sorted(zip(names, slots, orders, strict=True), key=lambda c: (-c[2] / c[1], c[0]))
        for field, values in zip(("names", "slots", "orders"), zip(*ranked, strict=True), strict=True):
            object.__setattr__(self, field, values)

    def knots(self) -> tuple[Floats, Floats]:
        """The corners of F, from (0, 0) to (1, 1)."""
        slots, orders = np.cumsum((0.0, *self.slots)), np.cumsum((0.0, *self.orders))
        return slots / slots[-1], orders / orders[-1]

    def order_share(self, slot_share: ArrayLike) -> Floats:
        """F: the share of orders that this hottest share of the slots gets."""
        return np.interp(np.asarray(slot_share, dtype=float), *self.knots())

    def needs(self, positions: int) -> NDArray[np.int64]:
        """The positions (tier × column) that each class boundary needs, rounded up."""
        exact = self.knots()[0][1:-1] * positions
        return np.ceil(exact * (1 - 1e-13)).astype(np.int64)  # 0.1 + 0.2 must not cost a position


@dataclass(frozen=True, init=False)
class Curve:
    """Demand as a smooth curve through one point, such as "20% of the slots get 80% of the orders".

    The hottest share u of the slots gets the share F(u) = (1 + s)·u / (s + u) of the orders, where s follows from
    the point. Demand is uniform if the two shares are equal.

    Args:
        slots: The hottest share of the slots, as 0.2, 20 or "20%".
        orders: The share of the orders that those slots get.

    Raises:
        InputError: Unless 0 < slots <= orders < 100%.

    Example:
        >>> round(float(rz.Curve(slots=0.2, orders=0.8).order_share(0.5)), 2)
        0.94
    """

    slots: float
    orders: float

    def __init__(self, slots: float | str, orders: float | str) -> None:
        x, y = _share("demand.curve.slots", slots), _share("demand.curve.orders", orders)
        if not isinstance(orders, str) and y > 1 and (isinstance(slots, str) or x >= 1):
            y /= 100
        if not isinstance(slots, str) and x >= 1 and y < 1:
            x /= 100
        if not 1e-9 <= x <= y < 1:
            raise refusal(
                "demand.curve",
                f"slots = {slots!r} with orders = {orders!r} is no demand curve.",
                "Give both as fractions or both in per cent, with 0 < slots <= orders < 100%, "
                "like slots = 0.2, orders = 0.8.",
            )
        object.__setattr__(self, "slots", x)
        object.__setattr__(self, "orders", y)

    @property
    def skew(self) -> float:
        """1/s in F(u) = (1 + s)·u / (s + u); 0 is uniform demand."""
        return (self.orders - self.slots) / (self.slots * (1 - self.orders))

    def order_share(self, slot_share: ArrayLike) -> Floats:
        """F: the share of orders that this hottest share of the slots gets."""
        u = np.asarray(slot_share, dtype=float)
        return (1 + self.skew) * u / (1 + self.skew * u)


@dataclass(frozen=True, eq=False)
class Polyline:
    """F in straight pieces, from (0, 0) to (1, 1)."""

    slots: Floats
    orders: Floats

    @classmethod
    def through(cls, space: NDArray[Any], lines: Floats) -> "Polyline":
        """Through SKUs in rank order. Those that tie share one piece."""
        corners = np.append(np.diff(lines / space) != 0, True)
        totes, served = np.cumsum(space)[corners], np.cumsum(lines)[corners]
        return cls(np.append(0.0, totes / totes[-1]), np.append(0.0, served / served[-1]))

    def squeezed(self, share: float) -> "Polyline":
        """The same totes in the first `share` of the slots, and none beyond."""
        return self if share == 1 else Polyline(np.append(self.slots * share, 1.0), np.append(self.orders, 1.0))

    def knots(self) -> tuple[Floats, Floats]:
        """The corners of F."""
        return self.slots, self.orders

    def order_share(self, slot_share: ArrayLike) -> Floats:
        """F: the share of orders that this hottest share of the slots gets."""
        return np.interp(np.asarray(slot_share, dtype=float), self.slots, self.orders)


Demand = Classes | Curve | Orders  # as it is given
DemandCurve = Classes | Curve | Polyline  # as the model sees it


def zone_names(demand: Demand, sizes: NDArray[np.int64]) -> list[str]:
    """A, B, C…; with given classes, the classes that lie mostly in each zone."""
    if not isinstance(demand, Classes):
        return [chr(ord("A") + zone) for zone in range(len(sizes))]
    edges = demand.knots()[0]
    homes = np.searchsorted(np.cumsum(sizes)[:-1] / sizes.sum(), (edges[:-1] + edges[1:]) / 2)
    names = ["+".join(demand.names[i] for i in np.flatnonzero(homes == zone)) for zone in range(len(sizes))]
    distinct = all(names) and len(set(names)) == len(names)
    return names if distinct else [f"zone {zone + 1}" for zone in range(len(sizes))]


def check_keys(place: str, table: Any, keys: Sequence[str], example: str) -> None:
    """Refuse an inline table that has other keys than these."""
    if not isinstance(table, Mapping):
        raise refusal(place, f"{table!r} is not a table.", f"Write it like {example}.")
    for key in table:
        if key not in keys:
            raise refusal(f"{place}.{key}", "unknown key.", suggest(str(key), keys))
    for key in keys:
        if key not in table:
            raise refusal(f"{place}.{key}", "missing.", f"Write it like {example}.")


def _share(field: str, given: Any) -> float:
    """A number as it is, or text such as "20%" as a fraction."""
    value = plain(given)
    if isinstance(value, str) and value.strip().endswith("%"):
        try:
            value = float(value.strip()[:-1].replace(",", ".")) / 100
        except ValueError:
            value = None
    if type(value) not in (int, float) or not 0 <= value <= 100:
        raise refusal(field, f"{given!r} is not allowed.", 'Give a share such as 0.2, 20 or "20%".')
    return float(value)


def _shares(classes: Sequence[Mapping[str, Any]], key: str) -> list[float]:
    shares = [_share(f"demand.classes[{n}].{key}", entry[key]) for n, entry in enumerate(classes, 1)]
    total = math.fsum(shares)
    if min(abs(total - 1), abs(total / 100 - 1)) > SUM_TOLERANCE:
        raise refusal("demand.classes", f"the shares of {key} add up to {total:g}.", "Make them add up to 1 or 100.")
    return shares if abs(total - 1) < 1e-12 else [share / total for share in shares]
