"""Notice an export that was cut short or filtered. The slots that it lacks would pass for free."""

from collections.abc import Iterator

import numpy as np

from rackzone.messages import counted
from rackzone.values.arrays import Ints
from rackzone.values.layout import SIDES
from rackzone.values.location_table import LocationTable

_LARGE = 0.2  # of an aisle's slots
_CHANCE = 1e-6  # that rows spread at random would all miss the part; if it is likelier, the part may just be empty
_REMEDY = (
    "The export is probably cut or filtered, and moves would then go to slots that are not free. "
    "Export the whole rack, unless that part is really empty."
)


def empty_parts(table: LocationTable, named: Ints) -> Iterator[str]:
    """A warning if no row names a whole aisle, or a large part of one. `named` are the slots that rows name."""
    shape = table.shape
    aisle, *fields = np.unravel_index(named, shape)
    per_aisle = np.bincount(aisle, minlength=shape.aisles)
    existing = None if table.listed is None else np.unravel_index(table.listed, shape)
    has_slots = np.ones(shape.aisles, bool) if existing is None else np.isin(np.arange(shape.aisles), existing[0])
    parts = [f"aisle {_code(table, 'aisle', each)}" for each in np.flatnonzero(has_slots & (per_aisle == 0)).tolist()]

    def tally(aisles: np.typing.NDArray[np.intp], values: np.typing.NDArray[np.intp], size: int) -> Ints:
        return np.bincount(aisles * size + values, minlength=shape.aisles * size).reshape(-1, size)

    largest: dict[int, tuple[float, str]] = {}
    for at, name in enumerate(("tier", "column", "side")):
        size = shape[at + 1]
        rows = tally(aisle, fields[at], size)
        slots = np.ones_like(rows) if existing is None else tally(existing[0], existing[at + 1], size)
        for each in np.flatnonzero(per_aisle).tolist():
            start, end, share = _largest_gap(rows[each], slots[each])
            if share >= _LARGE and (1 - share) ** per_aisle[each] < _CHANCE:
                part = _run_in_words(table, name, start, end) + f" of aisle {_code(table, 'aisle', each)}" * (
                    shape.aisles > 1
                )
                largest[each] = max(largest.get(each, (0.0, "")), (share, part))
    if parts := parts + [part for _, (_, part) in sorted(largest.items())]:
        more = f" and {counted(len(parts) - 3, 'more such part')}" if len(parts) > 3 else ""
        yield f"no row names a slot in {', '.join(parts[:3])}{more}. {_REMEDY}"


def _largest_gap(rows: Ints, slots: Ints) -> tuple[int, int, float]:
    """The run without rows that has the most slots: its start, the index after its end, and its share of the slots."""
    starts, ends = np.flatnonzero(np.diff(rows == 0, prepend=False, append=False)).reshape(-1, 2).T
    if not len(starts):
        return 0, 0, 0.0
    before = np.append(0, np.cumsum(slots))
    best = (before[ends] - before[starts]).argmax()
    return int(starts[best]), int(ends[best]), float((before[ends[best]] - before[starts[best]]) / before[-1])


def _run_in_words(table: LocationTable, name: str, start: int, end: int) -> str:
    if name == "side":
        return f"the {SIDES[start]} side"
    first, last = _code(table, name, start), _code(table, name, end - 1)
    return f"{name} {first}" if first == last else f"{name}s {first} to {last}"


def _code(table: LocationTable, name: str, index: int) -> str:
    return table.naming.field_codes(name)[index]
