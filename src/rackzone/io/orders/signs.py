"""Which sign a pick's quantity has. An order list books returns negative; a ledger, its issues."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from rackzone.io.orders.dividers import kind_of
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.names import role_of
from rackzone.io.orders.rows import NumberColumn, TableRows
from rackzone.io.tables.column import Mask
from rackzone.io.tables.numbers import parse_numbers
from rackzone.io.tables.wording import flag, refusal
from rackzone.messages import counted

_LEDGER_ROWS = 1 / 3  # more negative rows than this are no returns
_BALANCED_ROWS, _BALANCED_SUM = 0.1, 0.5  # nor are fewer, if they take out so much of what came in
_TAKING_TURNS = 0.95  # of the rows


def orient(rows: TableRows, issues: str | None, remarks: Remarks) -> Mask | None:
    """Turn the signs if the picks are negative. Returns the negative rows if that is in doubt."""
    if (column := rows.amounts.get("quantity", rows.amounts.get("lines"))) is None:
        if issues == "negative":
            raise refusal("no column of quantities is used.", f"Name one with {flag('quantity_column')}.", "issues")
        return None
    negative, positive = (column.where(sign * column.numbers.values > 0) & rows.kept for sign in (-1, 1))
    minus, plus = np.count_nonzero(negative), np.count_nonzero(positive)
    title = "the periods" if rows.periods else f"column {rows.table.title(column.position)}"
    if issues == "negative" and not minus:
        raise refusal(f"no row is negative in {title}.", f"Leave it out, or check {flag('quantity_column')}.", "issues")
    if not minus:
        return None
    if issues is None and minus > plus and role_of(rows.table.headings[column.position]) == "outgoing":
        issues = "negative"
    if (is_open := issues is None and _is_ledger(rows, column, negative, positive)) or issues:
        fact = f"The signs in {title} are like a ledger's: {counted(minus, 'row')} negative and {plus:,} positive."
        fact += " Only the positive ones were ranked, which are receipts if issues are booked as negative." * is_open
        yes, no = {"issues": "negative"}, {"issues": "positive"}
        remarks.ask("issues", fact, "Are the picks the negative rows?", "Rank the negative rows", yes, no, is_open)
    if issues == "negative":
        for key, each in rows.amounts.items():
            rows.amounts[key] = replace(each, numbers=-each.numbers) if each.position == column.position else each
        rows.periods = [replace(each, numbers=-each.numbers) for each in rows.periods]
        remarks.note(f"The picks are the negative numbers in {title}, and quantities below have their signs turned.")
    return negative if is_open else None


def _is_ledger(rows: TableRows, column: NumberColumn, negative: Mask, positive: Mask) -> bool:
    """Whether the negative rows may be the issues, and not just returns.

    A column that names the movements settles it. Otherwise the shares do, since a warehouse issues what it receives.
    """
    for each in (each for c, each in rows.cells.items() if len(each.texts) <= 100 and c not in rows.columns.values()):
        issues = each.where([kind_of(cell) == "issue" for cell in each.cells])
        others = each.where([kind_of(cell) in ("other", "void") for cell in each.cells])
        if others.any() and (issues.any() or others[negative].all()):
            return bool(np.count_nonzero(issues & negative) > np.count_nonzero(issues & positive))
    share = np.count_nonzero(negative) / np.count_nonzero(negative | positive)
    if not _BALANCED_ROWS <= share <= _LEDGER_ROWS:
        return bool(share > _LEDGER_ROWS)
    out, received = (abs(column.numbers.values[column.codes[side]].sum()) for side in (negative, positive))
    return bool(out >= _BALANCED_SUM * received)


def notice_unused_quantities(rows: TableRows, figures: Sequence[int], remarks: Remarks) -> None:
    """Where no quantity is recognised, it may have a heading in a language not known.

    The signs show it, or two columns that take turns, as those for receipts and issues do.
    """
    table, facts, filled = rows.table, {}, {}
    for position, column in ((c, rows.cells[c]) for c in figures if c in rows.cells):
        values = parse_numbers(column.texts.to_pylist(), None).values
        filled[position] = column.where(values > 0)[rows.kept]
        if count := int(np.count_nonzero(column.where(values < 0) & rows.kept)):
            facts[position] = f"has {counted(count, 'negative number')}", count > _LEDGER_ROWS * rows.count
    for fewer, more in combinations(sorted(filled, key=lambda position: filled[position].sum()), 2):
        if not facts and filled[fewer].any() and (filled[fewer] ^ filled[more]).mean() > _TAKING_TURNS:
            facts[more] = f"takes turns with {table.title(fewer)}, as issues do with receipts", False
    for position, (sign, is_ledger) in [*facts.items()][:3]:
        fact = f"No quantity is recognised, so returns and receipts count too. But {table.title(position)} {sign}."
        yes = {"quantity_column": table.name(position)} | ({"issues": "negative"} if is_ledger else {})
        yes, action = (yes, "Use it as the quantity") if remarks.works(yes) else ({}, "make all its cells numbers")
        remarks.ask("quantity_column", fact, "Is it the quantity?", action, yes, {"quantity_column": "none"})
