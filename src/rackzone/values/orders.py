"""An order history per SKU, ranked by lines per tote."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rackzone.errors import InputError, refusal
from rackzone.values.history import History
from rackzone.values.stock_list import StockCount, StockList
from rackzone.values.upkeep import Overrides


@dataclass(frozen=True, eq=False, init=False)
class Orders:
    """The order lines of each SKU. `read_orders` makes them from a file, or you can give the counts yourself.

    The arrays are sorted so that the SKU with the most lines per tote comes first. Ties go by id, so the order of the
    input never matters. After `dataclasses.replace`, the dates of the lines follow their SKUs by id. If you change a
    SKU's lines, the dates are dropped, and a note says so.

    Args:
        skus: The ids, each once.
        lines: The order lines of each SKU. One line is one retrieval.
        totes: The totes that each SKU has in stock, 1 or more. None gives all SKUs equal space.
        earlier_lines: The part of each SKU's lines that came first, by which the backtest chooses its zones.
        notes, warnings: How the files were read, and what may be wrong with them.
        files: The paths of those files.
        read_with: The keys of a scenario's [demand] table that would read them again.
        descriptions: The name of each SKU, by its id.
        history, stock_list, overrides, stored, in_stock, stock_count, export_read_with: What else the files say, such
            as when the lines were picked and where the totes are. Leave these to `read_orders`.

    Raises:
        InputError: If an id is repeated, a count is not allowed, or no SKU has any lines.

    Example:
        >>> orders = rz.Orders(["nut", "bolt", "washer"], lines=[30, 60, 10], totes=[1, 4, 5])
        >>> orders.skus.tolist()
        ['nut', 'bolt', 'washer']
        >>> float(orders.order_share(0.1))  # the hottest tenth of the totes
        0.3
    """

    skus: NDArray[np.object_]
    lines: NDArray[np.float64]
    totes: NDArray[np.int64] | None
    earlier_lines: NDArray[np.float64] | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    files: tuple[str, ...]
    read_with: dict[str, Any]
    history: History | None
    stock_list: StockList | None
    overrides: Overrides | None
    descriptions: Mapping[str, str]
    stored: int | None  # the totes in the rack, where their locations are known; SKUs may share one
    in_stock: int | None  # the totes that the stock figures list; `totes` adds one for each SKU that has none
    stock_count: StockCount | None  # how `totes` and `stored` were counted from the stock's locations
    export_read_with: dict[str, Any] | None  # for the SKU list of a result: `read_with` of the export behind it

    def __init__(
        self,
        skus: ArrayLike,
        lines: ArrayLike,
        totes: ArrayLike | None = None,
        *,
        earlier_lines: ArrayLike | None = None,
        notes: tuple[str, ...] = (),
        warnings: tuple[str, ...] = (),
        files: tuple[str, ...] = (),
        read_with: dict[str, Any] | None = None,
        history: History | None = None,
        stock_list: StockList | None = None,
        overrides: Overrides | None = None,
        descriptions: Mapping[str, str] | None = None,
        stored: int | None = None,
        in_stock: int | None = None,
        stock_count: StockCount | None = None,
        export_read_with: dict[str, Any] | None = None,
    ) -> None:
        ids = [str(sku) for sku in np.asarray(skus, dtype=object).ravel()]
        if len(set(ids)) != len(ids):
            raise refusal("orders.skus", "an id is repeated.", "Give one entry per SKU.")
        counts = _counts("lines", lines, len(ids))
        if not counts.any():
            raise refusal("orders.lines", "there is no demand.", "Give at least one SKU with lines.")
        stock = None if totes is None else _counts("totes", totes, len(ids))
        if stock is not None and ((stock < 1) | (stock % 1 != 0)).any():
            raise InputError("orders.totes: give every SKU a whole number of totes, 1 or more.")
        earlier = None if earlier_lines is None else _counts("earlier_lines", earlier_lines, len(ids))
        if earlier is not None and ((earlier > counts).any() or not 0 < earlier.sum() < counts.sum()):
            raise InputError("orders.earlier_lines: give a part of each SKU's lines, with some left over.")

        if history is not None and (history := history.carried_to(ids, counts)) is None:
            notes = (*notes, "The lines were changed after they were read, so their dates no longer apply.")

        by_id = np.array(sorted(range(len(ids)), key=ids.__getitem__))
        heat = counts if stock is None else counts / stock
        rank = by_id[np.argsort(-heat[by_id], kind="stable")]
        self._keep("skus", np.array(ids, dtype=object)[rank])
        self._keep("lines", counts[rank])
        self._keep("totes", None if stock is None else stock[rank].astype(np.int64))
        self._keep("earlier_lines", None if earlier is None else earlier[rank])
        for name, texts in (("notes", notes), ("warnings", warnings), ("files", files)):
            self._keep(name, tuple(texts))
        self._keep("read_with", dict(read_with or {}))
        self._keep("descriptions", descriptions or {})
        if history is not None and (rank != np.arange(len(rank))).any():
            history = replace(history, sku=np.argsort(rank).astype(np.int32)[history.sku])
        for name, value in (
            ("history", history and history.owned_by(self.skus, self.lines)),
            ("stock_list", stock_list),
            ("overrides", overrides),
            ("stored", stored),
            ("in_stock", in_stock),
            ("stock_count", stock_count),
            ("export_read_with", export_read_with),
        ):
            self._keep(name, value)

    def _changed(self, **changes: Any) -> "Orders":
        """A copy with some arguments changed. All derived orders are made here, so that none forgets a field.

        The `history`, old or new, must point into the `skus` that the copy is given.
        """
        given = vars(self) | changes
        if (history := given["history"]) is not None:
            given["history"] = History(history.sku, history.time, history.lines)
        return Orders(**given)

    def _earlier(self) -> "Orders | None":
        """The earlier part of a dated history, by which the backtest chooses its zones. None without dates.

        It has today's stock, and neither dates nor overrides.
        """
        if self.earlier_lines is None:
            return None
        # Without stock figures, nobody knew of a SKU before its first line.
        known = (self.earlier_lines > 0) | (self.totes is not None)
        return self._among(known, self.earlier_lines, None, overrides=None)

    def _among(
        self, known: NDArray[np.bool_], lines: NDArray[np.float64], history: History | None, **changes: Any
    ) -> "Orders":
        """Only the `known` SKUs, with other lines and their history, which both count SKUs as these orders do."""
        return self._changed(
            skus=self.skus[known],
            lines=lines[known],
            totes=None if self.totes is None else self.totes[known],
            earlier_lines=None,
            history=history and replace(history, sku=(np.cumsum(known, dtype=np.int32) - 1)[history.sku]),
            **changes,
        )

    def _before(self, day: int) -> "Orders | None":
        """What was known on the morning of this day, counted from 1970. None if there was no line yet."""
        past = self.history and self.history.among(self.history.day < day)
        if past is None or not len(past.sku):
            return None
        lines = past.per_sku(len(self.skus))
        # Without stock figures, nobody knew of a SKU before its first line, unless it never had one.
        known = (lines > 0) | (self.lines == 0) | (self.totes is not None)
        return self._among(known, lines, past)

    def _keep(self, name: str, value: Any) -> None:
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
        object.__setattr__(self, name, value)

    @property
    def space(self) -> NDArray[np.int64]:
        """Totes per SKU; one each without stock figures."""
        return np.ones(len(self.skus), dtype=np.int64) if self.totes is None else self.totes

    def knots(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The corners of F, from (0, 0) to (1, 1). SKUs that tie share one straight piece."""
        space = self.space
        corners = np.append(np.diff(self.lines / space) != 0, True)
        totes, lines = np.cumsum(space)[corners], np.cumsum(self.lines)[corners]
        return np.append(0.0, totes / totes[-1]), np.append(0.0, lines / lines[-1])

    def order_share(self, slot_share: ArrayLike) -> NDArray[np.float64]:
        """F: the share of lines that this hottest share of the totes gets."""
        return np.interp(np.asarray(slot_share, dtype=float), *self.knots())

    def __repr__(self) -> str:
        return f"Orders({len(self.skus):,} SKUs, {self.lines.sum():,.0f} lines)"


def line_count(lines: float) -> float:
    """A whole number of lines as an int, so that it is written without a decimal point."""
    return int(lines) if lines % 1 == 0 else float(lines)


def _counts(name: str, given: ArrayLike, skus: int) -> NDArray[np.float64]:
    try:
        counts = np.array(given, dtype=float)
    except (TypeError, ValueError):
        counts = np.array(np.nan)
    if counts.shape != (skus,) or not ((counts >= 0) & (counts < 1e15)).all():
        raise InputError(f"orders.{name}: give one finite number of 0 or more for each of the {skus:,} SKUs.")
    return counts
