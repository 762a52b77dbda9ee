"""Notice a column of movement types, statuses, sites or areas that divides the rows, by its heading or its content."""

import re
from collections.abc import Collection
from functools import lru_cache
from itertools import islice, pairwise

import numpy as np
from numpy.typing import NDArray

from rackzone.io.order_options import filter_text, parse_filter
from rackzone.io.orders.doubts import Doubt, Remarks
from rackzone.io.orders.names import LOOSE, meanings, role_of, says
from rackzone.io.orders.rows import TableRows
from rackzone.io.orders.values import BLANK, Values
from rackzone.io.tables.column import Mask, numbered
from rackzone.io.tables.numbers import is_number
from rackzone.io.tables.stamps import is_date
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import flag, message

Kinds = dict[int, str | None]  # of the most frequent values

_FEW_VALUES, _TICKED_VALUES, _WATCHED_COLUMNS, _UNREAD_VALUES = 12, 60, 24, 5
_SOME_VALUES, MANY_VALUES = 5_000, 500_000
_NAMED = {"movement": "kinds of movement", "kind": "kinds", "status": "statuses", "site": "sites", "place": "sites"}
_SAMPLED_ROWS = 200_000


def watched_columns(table: RawTable, used: Collection[int]) -> dict[int, int]:
    """The columns that may divide the rows: by their heading, or because their first rows have few values.

    Each comes with the most different values that are of interest. A status may be a time of cancelling, with many.
    """
    named, few = {}, {}
    for column, meaning in ((c, meaning) for c, meaning in enumerate(meanings(table.headings)) if c not in used):
        if meaning and meaning[0] in (*_NAMED, "period"):
            named[column] = MANY_VALUES if meaning == ("status", 0) else _SOME_VALUES
        elif len(set(table.header.cells(column))) <= 2 * _FEW_VALUES and not table.header.holds(column, is_date):
            few[column] = _SOME_VALUES
    return dict([*named.items(), *few.items()][:_WATCHED_COLUMNS])


@lru_cache(maxsize=4096)
def kind_of(value: str) -> str | None:
    """What a cell says about its row: "issue", "done", "other" or "void".

    The lists of words are tried in a fixed order, because a 'Sales return' is no sale.
    """
    if re.fullmatch(r"\d+[.,]\d*[1-9]\d*", value):  # 10.5 is a size or a price, and not SAP's movement type 105
        return None
    kind = next((kind for kind in ("void", "money", "other", "issue", "done") if says(value[:80], kind)), None)
    kind = kind or {"incoming": "other", "outgoing": "issue"}.get(role_of(value) or "")  # a bare 'In'
    return None if kind == "money" else kind


def notice_dividers(rows: TableRows, among: Mask, columns: Collection[int], remarks: Remarks, option: str) -> None:
    """Ask about each column that divides the rows `among`, which count so far. In a stock file, only sites matter."""
    table, known = rows.table, meanings(rows.table.headings)
    for position in (position for position in columns if position in rows.cells):
        role, rank = known[position] or (None, LOOSE)
        if rank == LOOSE and role in _NAMED:
            role = None if says(table.headings[position], "harmless") else "place" if role == "site" else "kind"
        if role in ("sku", "variant") or (option != "where" and role != "site"):
            continue
        if len(rows.cells[position].texts) > (MANY_VALUES if role == "status" else _SOME_VALUES):
            continue
        values = Values(rows.cells[position], among)
        kinds = {value: kind_of(values.texts[value]) for value in islice(values.tally, _TICKED_VALUES)}
        is_told = role in ("movement", "kind") or (len(kinds) > 1 and not any(map(is_number, values.texts)))
        if is_told and set(kinds.values()) - {"void"} == {"other"}:
            fact = f"This seems to be a ledger without picks: {table.title(position)} has only {values.listed()}."
            no = {option: f"{table.name(position)}=*"}
            remarks.ask("no_picks", fact, "Are the picks missing?", "export the goods issues", {}, no)
        elif len(kinds) > 1 and (holds := _holds(rows, position, role, values, kinds)):
            picks = {next(iter(kinds))} if "SKUs" in holds or holds == "sites" else _likely_picks(rows, values, kinds)
            ask_which(table, position, values, picks, remarks, option, holds)


def _holds(rows: TableRows, position: int, role: str | None, values: Values, kinds: Kinds) -> str | None:
    """What the column divides the rows into, if that matters. The less its heading says, the more its values must."""
    headings, size, are_picks = rows.table.headings, len(values.tally), set(kinds.values()) <= {"issue", "done"}
    if role == "site" and size <= max(_FEW_VALUES, sum(values.tally.values()) / 10):
        return "sites"
    if role == "place" and size <= min(_FEW_VALUES, np.count_nonzero(rows.per_sku(values.among)) / 4):
        return "sites"  # a 'Location' is as often a bin, of which there are about as many as SKUs
    if role in ("movement", "status") or size > 2 * _FEW_VALUES or are_picks:
        return _NAMED[role] if role in ("movement", "status") and not are_picks else None
    is_unknown = role == "kind" or not is_understood(headings[position])
    found = {kind for value, kind in kinds.items() if is_unknown or not values.texts[value].isdigit()}
    if {"issue", "done"} & found and {"other", "void"} & found and 2 * list(kinds.values()).count(None) <= size:
        return _NAMED["movement" if "issue" in found else "status"]
    texts = list(filter(None, (values.texts[value] for value in kinds)))
    is_figure = all(map(is_number, texts)) and not re.fullmatch(r"( \d{2})+|( \d{3})+|( \d{4})+", " " + " ".join(texts))
    if not is_unknown or (is_figure and role is None and size > 3):
        return None
    step = max(1, np.count_nonzero(values.among) // _SAMPLED_ROWS)
    codes, skus = (numbered(part[::step])[0] for part in (values.codes, rows.sku[values.among]))
    counts = np.zeros((codes.max() + 1, skus.max() + 1), dtype=np.int32)
    np.add.at(counts, (codes, skus), 1)
    if counts.max(axis=0).sum() >= 0.99 * counts.sum():  # it describes the SKU, as a category does
        return None
    if any(kind in ("other", "void") and len(values.texts[v]) > 3 for v, kind in kinds.items()):
        return _NAMED["status" if "void" in found else "movement"]
    if role == "kind" and size <= _FEW_VALUES:
        return _NAMED[role]
    if _favour_different_skus(counts):
        return "groups that favour different SKUs"
    is_foreign = 2 * sum(map(is_understood, headings)) <= len(headings)
    is_few = size <= _UNREAD_VALUES and not is_figure and {"quantity", "lines"}.isdisjoint(map(role_of, headings))
    return "groups whose meaning is not recognised" if is_foreign and is_few else None


def is_understood(heading: str) -> bool:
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


def _likely_picks(rows: TableRows, values: Values, kinds: Kinds) -> set[int]:
    """The values whose rows are probably the picks, or none if no choice is safe.

    They are those called issues or done, or else all but the cancelled ones. A code that says nothing must look like
    picks: it has most of the rows, and no larger quantities than the others, since goods are received in bulk.
    """
    tally, called = values.tally, set(kinds.values())
    if "issue" in called and "done" not in called:
        return {value for value, kind in kinds.items() if kind == "issue"}
    unnamed = [value for value in tally if kinds.get(value) not in ("other", "void")]
    if "done" in called or called - {None} == {"void"}:
        return set(unnamed) if {"other", "void"} & called else {value for value in kinds if kinds[value]}
    if not unnamed or tally[unnamed[0]] < 2 / 3 * sum(tally.values()):
        return set()
    if column := rows.amounts.get("quantity"):
        sides = (values.rows(unnamed[:1]), ~values.rows(unnamed[:1]))
        own, others = (np.nan_to_num(column.numbers.values)[column.codes[side & values.among]] for side in sides)
        return set(unnamed[:1]) if abs(own.mean()) <= 1.5 * abs(others.mean()) else set()
    return set(unnamed[:1])


def notice_areas(rows: TableRows, among: Mask, position: int, remarks: Remarks) -> None:
    """Bins such as AKL-01 and PAL-01 lie in different areas. Those that begin with A, B, C or digits lie in aisles."""
    values = Values(rows.cells[position].rewritten(r"^(\pL+|.).*", r"\1*"), among)
    names = {value: values.texts[value][:-1].upper() for value in values.tally if values.texts[value]}
    steps = pairwise(sorted(name for name in names.values() if not name.isdigit()))
    are_aisles = all(a[:-1] == b[:-1] and ord(b[-1]) - ord(a[-1]) < 3 for a, b in steps)
    called = {side: {value for value in names if says(names[value], side)} for side in ("rack", "store")}
    short = {value for value in names if len(names[value]) == 1}
    if (are_aisles or len(short) > 3 or len(names) > _FEW_VALUES) and not any(called.values()):
        return
    picks = called["rack"] or (names.keys() - called["store"] if called["store"] else set(islice(names, 1)))
    if sum(values.tally[value] for value in names.keys() - picks) >= np.count_nonzero(among) / 50:
        prefixes = [names[value] for value in picks]
        is_exact = not any(names[other].startswith(tuple(prefixes)) for other in names.keys() - picks)
        ask_which(rows.table, position, values, picks if is_exact else set(), remarks, "where", "areas")


def ask_which(
    table: RawTable, position: int, values: Values, picks: set[int], remarks: Remarks, option: str, holds: str = ""
) -> None:
    """Ask which of a column's values to keep.

    With `holds`, which says what the column divides the rows into, the question is open and gives a warning. Without
    it, a filter has answered it already. A filter is offered only if it keeps exactly the `picks`.
    """
    name, title, warning = table.name(position), table.title(position), ""
    meant = "stock in this rack" if option == "stock_where" else "picks from this rack"
    kept, others = ([values.texts[v] for v in values.tally if (v in picks) == side] for side in (True, False))
    if holds:
        excludes = all(kind_of(text) == "void" for text in others)
        offer = filter_text(name, [text or BLANK for text in (others if excludes else kept)], excludes)
        named, unknown = values.named(parse_filter(offer).values)
        is_safe = picks and not unknown and picks == (values.tally.keys() - named if excludes else named)
        step = f"as with {flag(option, offer)}" if is_safe else f"by naming them in {flag(option)}"
        rows, were = ("negative rows", "would be") if remarks.is_open("issues") else ("rows", "were")
        counts = values.listed(_FEW_VALUES if len(values.tally) <= _TICKED_VALUES else 3)
        warning = message(
            f"Column {title} divides the {rows} into {holds}, and all {were} counted: {counts}.",
            f"Keep those that are {meant}, {step} (or {flag(option, f'{name}=*')} if all are).",
        )
    if holds or len(values.tally) <= _TICKED_VALUES:
        shown = tuple((values.texts[value], count) for value, count in islice(values.tally.items(), _TICKED_VALUES))
        question = f"Column {title} divides the rows. Which of them are {meant}?"
        remarks.doubts.append(Doubt(option, name, question, warning, values=shown, ticked=tuple(kept)))
