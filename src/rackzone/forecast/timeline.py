"""A history in steps of a day, or of one period where its dates are weeks or months apart."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from rackzone.messages import Message, counted, flag
from rackzone.values.arrays import Floats
from rackzone.values.history import History

_STRAY_GAP = 62  # days without a line, beyond which a few lines are mistyped rather than a part of the history
_FEW, _FEW_IN_FUTURE = 0.01, 0.3  # of the rows


@dataclass(frozen=True, eq=False)
class Timeline:
    """Rows sorted by step, so that any span of time is a slice."""

    sku: NDArray[np.int32]
    lines: Floats | None
    starts: NDArray[np.int64]  # the first row of each step, and the end
    step_days: float
    first_steps: NDArray[np.int64]  # of each SKU's first line; `steps` if it has none
    warnings: tuple[Message, ...]

    @property
    def steps(self) -> int:
        return len(self.starts) - 1

    def steps_in(self, days: float) -> int:
        """The whole number of steps nearest to so many days, and at least one."""
        return max(round(days / self.step_days), 1)

    def per_sku(self, start: int, end: int, weights: Floats | None = None) -> Floats:
        """Each SKU's lines in these steps, perhaps with a weight for each step."""
        rows = slice(self.starts[start], self.starts[end])
        each = None if self.lines is None else self.lines[rows]
        if weights is not None:
            each = np.repeat(weights, np.diff(self.starts[start : end + 1])) * (1 if each is None else each)
        return np.bincount(self.sku[rows], each, len(self.first_steps)).astype(float)

    def faded(self, cuts: list[int], half_life_days: float) -> Iterator[Floats]:
        """At each of these rising steps, each SKU's lines so far, halved for every half-life of their age."""
        total, start, fade = np.zeros(len(self.first_steps)), 0, 0.5 ** (self.step_days / half_life_days)
        for cut in cuts:
            total = total * fade ** (cut - start) + self.per_sku(start, cut, fade ** np.arange(cut - start)[::-1])
            start = cut
            yield total


def lay_out_in_time(history: History, skus: int) -> Timeline:
    """Stray early lines join the first step. Stray late ones are left out: they would make all others look old."""
    day = history.day
    earliest = int(day.min())
    day -= earliest
    rows_by_day = np.bincount(day)
    days = np.flatnonzero(rows_by_day)
    today = (date.today() - date(1970, 1, 1)).days - earliest
    first, last = _without_strays(days, rows_by_day[days], today)
    gaps = np.diff(days[(days >= first) & (days <= last)])
    step_days = 1.0
    if len(gaps) and gaps.min() >= 4 and np.median(gaps) >= 7:  # the first and last week may be part weeks
        step_days = float((last - first) / np.round(gaps / np.median(gaps)).sum())
    step_of_day = np.round(np.maximum(np.arange(len(rows_by_day)) - first, 0) / step_days).astype(np.int32)
    steps = int(step_of_day[last]) + 1
    step_of_day[last + 1 :] = steps
    step = step_of_day.astype(np.uint16 if steps < 2**16 else np.int32)[day]  # 16 bits are sorted by radix
    order = np.argsort(step, kind="stable")
    starts = np.append(0, np.cumsum(np.bincount(step, minlength=steps)[:steps]))
    sku, first_steps = history.sku[order], np.full(skus, steps)
    for number in np.flatnonzero(np.diff(starts))[::-1]:
        first_steps[sku[starts[number] : starts[number + 1]]] = number
    lines = None if history.lines is None else history.lines[order]
    warnings = _date_warnings(len(day) - int(starts[-1]), earliest + last, last > today + 1)
    return Timeline(sku, lines, starts, step_days, first_steps, tuple(warnings))


def _without_strays(days: NDArray[np.int64], rows: NDArray[np.int64], today: int) -> tuple[int, int]:
    """The first and the last day of the history proper."""
    if len(days) == 1:
        return int(days[0]), int(days[0])
    gaps, before = np.diff(days), np.cumsum(rows)[:-1] / rows.sum()
    wide = gaps > max(_STRAY_GAP, 3 * np.median(gaps))
    early = np.flatnonzero(wide & (before <= _FEW))
    late = np.flatnonzero(wide & (1 - before <= np.where(days[1:] > today, _FEW_IN_FUTURE, _FEW)))
    return int(days[early[-1] + 1 if len(early) else 0]), int(days[late[0] if len(late) else -1])


def _date_warnings(strays: int, last_day: int, in_future: bool) -> Iterator[Message]:
    last = np.datetime64(last_day, "D")
    if strays:
        yield Message(
            f"The forecast ends the history on {last}, and leaves out {counted(strays, 'row')} dated "
            "months later, or far in the future.",
            "Check those dates.",
        )
    if in_future:
        yield Message(
            f"The dates run to {last}, which is in the future. The forecast takes them as days of picking.",
            ("If they are planned dates, choose another ", flag("demand.date_column"), " or an earlier ",
             flag("demand.to"), "."),
        )  # fmt: skip
