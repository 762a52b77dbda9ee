"""Notice a column of movement types, statuses or sites that divides the rows, by its heading or by its content."""

from collections.abc import Collection, Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from rackzone.io.order_options import flag_of
from rackzone.io.orders.doubts import ALL, Doubt, Findings, filter_text, typed
from rackzone.io.orders.names import LOOSE, meanings, says
from rackzone.io.orders.rows import Rows
from rackzone.io.orders.values import Values
from rackzone.io.tables.cells import Mask
from rackzone.io.tables.stamps import is_date
from rackzone.io.tables.table import Table

_FEW_VALUES, _TICKED_VALUES, _WATCHED_COLUMNS = 12, 60, 24
_NAMED = {"movement": "kinds of movement", "status": "statuses", "site": "sites", "place": "sites"}
_SAMPLED_ROWS = 200_000


def watched_columns(table: Table, used: Collection[int]) -> list[int]:
    """Those whose heading suggests that they divide the rows, then any other that begins with few values."""
    named, few = [], []
    for column, meaning in enumerate(meanings(table.header.headings)):
        if column in used:
            continue
        if meaning and meaning[0] in (*_NAMED, "period"):
            named.append(column)
        elif len(set(table.header.cells(column))) <= 2 * _FEW_VALUES and not table.header.holds(column, is_date):
            few.append(column)
    return (named + few)[:_WATCHED_COLUMNS]


@lru_cache(maxsize=4096)
def kind_of(value: str) -> str | None:
    """The list of words that a cell is in. 'Sales return' is no sale, so the order matters."""
    return next((kind for kind in ("void", "other", "issue", "done") if says(value[:80], kind)), None)


def notice_dividers(rows: Rows, among: Mask, settled: Collection[int], findings: Findings, kind: str = "where") -> None:
    """`among` are the rows that count so far. In a stock file, only sites matter."""
    known = meanings(rows.table.header.headings)
    for position in (position for position in rows.coded if position not in settled):
        values = Values.of(rows.coded[position])
        if len(values.texts) < 2 or len(tally := values.tally(among)) < 2:
            continue
        role, rank = known[position] or (None, LOOSE)
        role = "place" if role == "site" and rank == LOOSE else role
        kinds = {value: kind_of(values.texts[value]) for value in tally}
        if kind == "where":
            holds = _by_heading(rows, among, role, tally, kinds) or _by_content(rows, among, position, values, kinds)
        else:
            holds = _by_heading(rows, among, role, tally, kinds) if role == "site" else None
        if holds:
            picks = _likely_picks(tally, {} if holds == "sites" else kinds)
            findings.doubts += filter_doubt(rows.table, position, values, tally, picks, kind, holds)


def _by_heading(
    rows: Rows, among: Mask, role: str | None, tally: dict[int, int], kinds: dict[int, str | None]
) -> str | None:
    if role not in _NAMED:
        return None
    if role in ("movement", "status"):
        return None if set(kinds.values()) <= {"issue", "done"} else _NAMED[role]
    if role == "site":
        return _NAMED[role] if len(tally) <= max(_FEW_VALUES, sum(tally.values()) / 10) else None
    # A 'Location' is as often a bin, of which there are about as many as SKUs.
    return _NAMED[role] if len(tally) <= min(_FEW_VALUES, np.count_nonzero(rows.per_sku(among)) / 4) else None


def _by_content(rows: Rows, among: Mask, position: int, values: Values, kinds: dict[int, str | None]) -> str | None:
    if len(kinds) > 2 * _FEW_VALUES or set(kinds.values()) <= {"issue", "done"}:
        return None
    heading = rows.table.header.headings[position]
    is_unknown = meanings([heading])[0] is None and not says(heading, "harmless")
    found = {kind for value, kind in kinds.items() if is_unknown or not values.texts[value].isdigit()}
    if {"issue", "done"} & found and {"other", "void"} & found and 2 * list(kinds.values()).count(None) <= len(kinds):
        return _NAMED["movement" if "issue" in found else "status"]
    if not is_unknown:
        return None
    step = max(1, np.count_nonzero(among) // _SAMPLED_ROWS)
    counts = np.zeros((len(values.texts), len(rows.ids)), dtype=np.int32)
    np.add.at(counts, (values.codes(among)[::step], rows.sku[among][::step]), 1)
    if counts.max(axis=0).sum() == counts.sum():  # it describes the SKU, as a category does
        return None
    if any(kind in ("other", "void") and len(values.texts[v]) > 3 for v, kind in kinds.items()):
        return _NAMED["status" if "void" in found else "movement"]
    return "groups that favour different SKUs" if _favour_different_skus(counts) else None


def _favour_different_skus(counts: NDArray[np.int32]) -> bool:
    """Whether a large group's hottest SKUs are far from hot in the largest group, beyond what chance explains."""
    counts = counts[:, counts.any(axis=0)]
    main, *others = sorted(counts, key=lambda group: -group.sum())
    for other in (group for group in others if group.sum() >= max(30, counts.sum() / 10)):
        # Poisson noise adds its mean to a variance, and nothing to a covariance.
        spreads = [group.var() - group.mean() for group in (main, other)]
        is_skewed = [spread > group.mean() for spread, group in zip(spreads, (main, other), strict=True)]
        if all(is_skewed) and np.cov(main, other, bias=True)[0, 1] < 0.3 * np.sqrt(spreads[0] * spreads[1]):
            return True
        if sum(is_skewed) == 1 and min(main.mean(), other.mean()) >= 3 and np.cov(main, other)[0, 1] <= other.mean():
            return True
    return False


def _likely_picks(tally: dict[int, int], kinds: dict[int, str | None]) -> set[int]:
    """Those that are called issues, else those not called anything else, else the most frequent."""
    issues = {value for value, kind in kinds.items() if kind == "issue"}
    wrong = {value for value, kind in kinds.items() if kind in ("other", "void")}
    if issues and "done" not in kinds.values():
        return issues
    return (set(tally) - wrong if wrong else {v for v, kind in kinds.items() if kind}) or {next(iter(tally))}


def filter_doubt(
    table: Table, position: int, values: Values, tally: dict[int, int], picks: set[int], kind: str, holds: str = ""
) -> Iterable[Doubt]:
    """Open if it is said what the column `holds`, and else answered."""
    name, title, flag = table.name(position), table.title(position), flag_of(kind)
    name = str(position + 1) if "=" in name else name
    meant = "stock in this rack" if kind == "stock_where" else "picks from this rack"
    kept, others = ([values.texts[v] for v in tally if (v in picks) == side] for side in (True, False))
    warning = ""
    if holds:
        excludes = all(kind_of(text) == "void" for text in others)
        advice = typed(filter_text(name, others if excludes else kept, excludes))
        warning = (
            f"Column {title} divides the rows into {holds}, and all were counted: {values.listed(tally)}. "
            f"Keep those that are {meant}, as with {flag} {advice} (or {typed(f'{name}={ALL}')} if all are)."
        )
    if holds or len(tally) <= _TICKED_VALUES:
        shown = tuple((values.texts[value], rows) for value, rows in [*tally.items()][:_TICKED_VALUES])
        question = f"Column {title} divides the rows. Which of them are {meant}?"
        yield Doubt(kind, name, question, warning, values=shown, ticked=tuple(kept))
