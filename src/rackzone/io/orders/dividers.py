"""Notice a column of movement types, statuses or sites that divides the rows, by its heading or by its content."""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import islice

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rackzone.io.order_options import flag_of
from rackzone.io.orders.doubts import ALL, Doubt, Findings, filter_text, typed
from rackzone.io.orders.names import LOOSE, meanings, role_of, says
from rackzone.io.orders.rows import Rows
from rackzone.io.orders.values import BLANK, Values
from rackzone.io.tables.cells import Mask
from rackzone.io.tables.numbers import is_number
from rackzone.io.tables.stamps import is_date
from rackzone.io.tables.table import Table

_FEW_VALUES, _TICKED_VALUES, _WATCHED_COLUMNS, _UNREAD_VALUES = 12, 60, 24, 5
_MOST_VALUES, _MOST_NAMED_VALUES = 5_000, 500_000  # beyond these a column is let go
_NAMED = {
    "movement": "kinds of movement",
    "kind": "kinds",
    "status": "statuses",
    "site": "sites",
    "place": "sites",
}
_SAMPLED_ROWS = 200_000


def watched_columns(table: Table, used: Collection[int], finer: Collection[int] = ()) -> dict[int, int]:
    """The `finer` ones, those whose heading suggests that they divide the rows, then any that begin with few values.

    Each comes with the most values that it may have. A time of cancelling has many.
    """
    named, few = dict.fromkeys(finer, _MOST_NAMED_VALUES), {}
    for column, meaning in enumerate(meanings(table.header.headings)):
        if column in used or column in finer:
            continue
        if meaning and meaning[0] in (*_NAMED, "period"):
            named[column] = _MOST_NAMED_VALUES if meaning == ("status", 0) else _MOST_VALUES
        elif len(set(table.header.cells(column))) <= 2 * _FEW_VALUES and not table.header.holds(column, is_date):
            few[column] = _MOST_VALUES
    return dict([*named.items(), *few.items()][:_WATCHED_COLUMNS])


@lru_cache(maxsize=4096)
def kind_of(value: str) -> str | None:
    """The list of words that a cell is in. 'Sales return' is no sale, so the order matters."""
    kind = next((kind for kind in ("void", "money", "other", "issue", "done") if says(value[:80], kind)), None)
    kind = kind or {"incoming": "other", "outgoing": "issue"}.get(role_of(value) or "")  # a bare 'In'
    return None if kind == "money" else kind


def notice_dividers(rows: Rows, among: Mask, settled: Collection[int], findings: Findings, kind: str = "where") -> None:
    """`among` are the rows that count so far. In a stock file, only sites matter."""
    known = meanings(rows.table.header.headings)
    for position in (position for position in rows.coded if position not in settled):
        role, rank = known[position] or (None, LOOSE)
        if rank == LOOSE and role in _NAMED:
            role = "place" if role == "site" else "kind"
            role = None if says(rows.table.header.headings[position], "harmless") else role
        if role in ("sku", "variant") or (kind != "where" and role != "site"):
            continue
        values = Values.of(rows.coded[position])
        if len(values.texts) < 2 or len(tally := values.tally(among)) < 2:
            continue
        kinds = {value: kind_of(values.texts[value]) for value in islice(tally, _TICKED_VALUES)}
        if holds := _by_heading(rows, among, role, tally, kinds) or _by_content(
            rows, among, position, role, values, kinds
        ):
            picks = _likely_picks(tally, {} if holds == "sites" else kinds)
            unsigned = kind == "where" and findings.is_open("issues")
            findings.doubts += filter_doubt(rows.table, position, values, tally, picks, kind, holds, unsigned)


def _by_heading(
    rows: Rows, among: Mask, role: str | None, tally: dict[int, int], kinds: dict[int, str | None]
) -> str | None:
    if role in ("movement", "status"):
        return None if set(kinds.values()) <= {"issue", "done"} else _NAMED[role]
    if role == "site":
        return _NAMED[role] if len(tally) <= max(_FEW_VALUES, sum(tally.values()) / 10) else None
    if role == "place":  # a 'Location' is as often a bin, of which there are about as many as SKUs
        return _NAMED[role] if len(tally) <= min(_FEW_VALUES, np.count_nonzero(rows.per_sku(among)) / 4) else None
    return None


def _by_content(
    rows: Rows, among: Mask, position: int, role: str | None, values: Values, kinds: dict[int, str | None]
) -> str | None:
    """The less a heading says, the less evidence it takes."""
    if len(kinds) > 2 * _FEW_VALUES or set(kinds.values()) <= {"issue", "done"}:
        return None
    headings = rows.table.header.headings
    is_unknown = role == "kind" or not _is_understood(headings[position])
    found = {kind for value, kind in kinds.items() if is_unknown or not values.texts[value].isdigit()}
    if {"issue", "done"} & found and {"other", "void"} & found and 2 * list(kinds.values()).count(None) <= len(kinds):
        return _NAMED["movement" if "issue" in found else "status"]
    texts = list(filter(None, (values.texts[value] for value in kinds)))
    is_figure = all(map(is_number, texts)) and not re.fullmatch(r"( \d{2})+|( \d{3})+|( \d{4})+", " " + " ".join(texts))
    if not is_unknown or (is_figure and role is None and len(kinds) > 3):
        return None
    step = max(1, np.count_nonzero(among) // _SAMPLED_ROWS)
    codes, skus = (pd.factorize(part[::step])[0] for part in (values.codes(among), rows.sku[among]))
    counts = np.zeros((codes.max() + 1, skus.max() + 1), dtype=np.int32)
    np.add.at(counts, (codes, skus), 1)
    if counts.max(axis=0).sum() >= 0.99 * counts.sum():  # it describes the SKU, as a category does
        return None
    if any(kind in ("other", "void") and len(values.texts[v]) > 3 for v, kind in kinds.items()):
        return _NAMED["status" if "void" in found else "movement"]
    if role == "kind" and len(kinds) <= _FEW_VALUES:
        return _NAMED[role]
    if _favour_different_skus(counts):
        return "groups that favour different SKUs"
    is_foreign = 2 * sum(map(_is_understood, headings)) <= len(headings) and not {"quantity", "lines"} & set(
        map(role_of, headings)
    )
    is_few = len(kinds) <= _UNREAD_VALUES and not is_figure
    return "groups whose meaning is not recognised" if is_foreign and is_few else None


def _is_understood(heading: str) -> bool:
    return role_of(heading) is not None or says(heading, "harmless")


def _favour_different_skus(counts: NDArray[np.int32]) -> bool:
    """Whether a large group's hottest SKUs are far from hot in the largest group, beyond what chance explains."""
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
    table: Table,
    position: int,
    values: Values,
    tally: dict[int, int],
    picks: set[int],
    kind: str,
    holds: str = "",
    unsigned: bool = False,
) -> Iterable[Doubt]:
    """Open if it is said what the column `holds`, else answered. If `unsigned`, the negative rows were tallied."""
    name, title, flag = table.name(position), table.title(position), flag_of(kind)
    name = str(position + 1) if "=" in name else name
    meant = "stock in this rack" if kind == "stock_where" else "picks from this rack"
    kept, others = ([values.texts[v] for v in tally if (v in picks) == side] for side in (True, False))
    warning = ""
    if holds:
        excludes = all(kind_of(text) == "void" for text in others)
        advice = typed(filter_text(name, [text or BLANK for text in (others if excludes else kept)], excludes))
        counts = values.listed(tally, _FEW_VALUES if len(tally) <= _TICKED_VALUES else 3)
        rows, were = ("negative rows", "would be") if unsigned else ("rows", "were")
        warning = (
            f"Column {title} divides the {rows} into {holds}, and all {were} counted: {counts}. "
            f"Keep those that are {meant}, as with {flag} {advice} (or {typed(f'{name}={ALL}')} if all are)."
        )
    if holds or len(tally) <= _TICKED_VALUES:
        shown = tuple((values.texts[value], count) for value, count in [*tally.items()][:_TICKED_VALUES])
        question = f"Column {title} divides the rows. Which of them are {meant}?"
        yield Doubt(kind, name, question, warning, values=shown, ticked=tuple(kept))
