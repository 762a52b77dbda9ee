"""Which sign a pick's quantity has. An order list books returns negative; a ledger, its issues."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from rackzone.errors import InputError
from rackzone.io.orders.dividers import kind_of
from rackzone.io.orders.doubts import Doubt, Findings, typed
from rackzone.io.orders.names import Role, role_of
from rackzone.io.orders.rows import Rows
from rackzone.io.orders.values import Values
from rackzone.io.tables.cells import Mask
from rackzone.io.tables.numbers import readings
from rackzone.io.tables.remarks import counted

_LEDGER_ROWS = 1 / 3  # more negative rows than this are no returns
_BALANCED_ROWS, _BALANCED_SUM = 0.1, 0.5  # nor are fewer, if they take out so much of what came in
_TAKING_TURNS = 0.95  # of the sampled rows


def orient(rows: Rows, issues: str | None, findings: Findings) -> Mask | None:
    """Turn the signs if the picks are negative. Returns the negative rows if that is in doubt."""
    role: Role = "quantity" if "quantity" in rows.amounts else "lines"
    if role not in rows.amounts:
        if issues == "negative":
            raise InputError("--issues: no column of quantities is used. Name one with --quantity-column.")
        return None
    column = rows.amounts[role]
    if issues != "negative" and not (column.numbers.values < 0).any():
        return None
    negative, positive = (column.where(sign * column.numbers.values > 0) & rows.kept for sign in (-1, 1))
    minus, plus = int(np.count_nonzero(negative)), int(np.count_nonzero(positive))
    title = "the periods" if rows.periods else f"column {rows.table.title(column.position)}"
    if issues == "negative" and not minus:
        raise InputError(f"--issues: no row is negative in {title}. Leave it out, or check --quantity-column.")
    if issues is None and minus > plus and role_of(rows.table.header.headings[column.position]) == "outgoing":
        issues = "negative"
    is_open = issues is None and minus > 0 and _is_ledger(rows, role, negative, positive)
    if is_open or issues:
        fact = (
            f"The signs in {title} are like a stock ledger's: {counted(minus, 'row')} negative and {plus:,} positive."
        )
        advice = (
            "Only the positive ones were ranked. If your system books issues as negative, those are the receipts: "
            "give --issues negative (or --issues positive if the negative rows are returns)."
        )
        findings.doubts.append(
            Doubt(
                "issues",
                "",
                f"{fact} Are the picks the negative rows?",
                f"{fact} {advice}" if is_open else "",
                "Rank the negative rows",
                yes={"issues": "negative"},
                no={"issues": "positive"},
            )
        )
    if issues == "negative":
        for key, each in rows.amounts.items():
            rows.amounts[key] = replace(each, numbers=-each.numbers) if each.position == column.position else each
        rows.periods = [replace(each, numbers=-each.numbers) for each in rows.periods]
        rows.is_turned = True
        findings.notes.append(f"The picks are the negative numbers in {title}.")
    return negative if is_open else None


def _is_ledger(rows: Rows, role: Role, negative: Mask, positive: Mask) -> bool:
    """A column that names each side settles it. Else the shares do: what a warehouse receives, it issues."""
    for coded in (coded for coded in rows.coded.values() if 1 < len(coded.cells) <= 100):
        values = Values.of(coded)
        sides = [kind_of(values.texts[next(iter(values.tally(side)))]) for side in (negative, positive) if side.any()]
        if sides in (["issue", "other"], ["other", "issue"], ["void", "issue"]):
            return sides[0] == "issue"
    share = np.count_nonzero(negative) / np.count_nonzero(negative | positive)
    if not _BALANCED_ROWS <= share <= _LEDGER_ROWS:
        return bool(share > _LEDGER_ROWS)
    column = rows.amounts[role]
    out, received = (abs(column.numbers.values[column.codes[side]].sum()) for side in (negative, positive))
    return bool(out >= _BALANCED_SUM * received)


def notice_unused_quantities(rows: Rows, findings: Findings) -> None:
    """Where no quantity is recognised, it may have a heading in a language not known.

    The signs show it, or two columns that take turns, as those for receipts and issues do.
    """
    table = rows.table
    facts = {
        position: (f"column {table.title(position)} has {counted(count, 'negative number')}", count)
        for position, count in rows.negatives.items()
        if count
    }
    filled = {c: np.array([np.fmax(*readings(cell)) > 0 for cell in table.header.cells(c)]) for c in rows.negatives}
    for fewer, more in combinations(sorted(filled, key=lambda column: filled[column].sum()), 2):
        if not facts and filled[fewer].any() and (filled[fewer] ^ filled[more]).mean() > _TAKING_TURNS:
            turns = f"column {table.title(more)} takes turns with {table.title(fewer)}, as issues do with receipts"
            facts[more] = turns, 0
    for position, (fact, negatives) in [*facts.items()][:3]:
        name, is_ledger = table.name(position), negatives > _LEDGER_ROWS * len(rows.sku)
        fact = f"No quantity column is recognised, but {fact}."
        findings.doubts.append(
            Doubt(
                "quantity_column",
                name,
                f"{fact} Is it the quantity?",
                f"{fact} Every row was counted, returns and receipts too. If it is the quantity, give "
                f"--quantity-column {typed(name)}{' --issues negative' * is_ledger} (or --quantity-column none).",
                "Use it as the quantity",
                yes={"quantity_column": name} | ({"issues": "negative"} if is_ledger else {}),
                no={"quantity_column": "none"},
            )
        )
