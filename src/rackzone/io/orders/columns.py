"""Which column plays which role."""

import difflib
from collections.abc import Collection, Mapping
from itertools import pairwise

from rackzone.errors import InputError
from rackzone.io.orders.names import LOOSE, Role, meanings, role_of, says, vocabulary
from rackzone.io.tables.numbers import is_number
from rackzone.io.tables.remarks import Remarks, listed, quoted
from rackzone.io.tables.spelling import squeezed
from rackzone.io.tables.stamps import is_date
from rackzone.io.tables.table import Table

Columns = dict[Role, int]

_LABELS: dict[Role, str] = {
    "sku": "SKU",
    "quantity": "quantity",
    "lines": "lines",
    "totes": "totes",
    "date": "date",
    "location": "location",
    "tote": "tote id",
}
_QUANTITIES: tuple[Role, ...] = ("outgoing", "quantity", "incoming")
_UNSURE = (("outgoing", 1), ("quantity", LOOSE), ("figure", LOOSE))


def is_none(name: str | None) -> bool:
    return name is not None and name.strip().lower() == "none"


def matches(table: Table, name: str) -> list[int]:
    """The columns with this heading: exactly, else in any case and spacing, else the one at this position."""
    headings, key = list(enumerate(table.header.headings)), squeezed(name)
    return (
        [column for column, heading in headings if heading == name.strip()]
        or [column for column, heading in headings if key and squeezed(heading) == key]
        or [column for column, _ in headings if str(column + 1) == name.strip()]
    )


def choose_columns(
    table: Table,
    given: Mapping[Role, str | None],
    remarks: Remarks,
    flag_prefix: str = "--",
    besides: Collection[int] = (),
) -> Columns:
    """A column for each role in `given` that has one: the column named there, else one recognised `besides` those."""
    columns: Columns = {}
    flags = {role: f"{flag_prefix}{role}-column" for role in given}
    for role, name in given.items():
        if name is not None and (role == "sku" or not is_none(name)):
            column = named_column(table, name, flags[role])
            for other in columns:
                if columns[other] == column and {role, other} != {"quantity", "lines"}:
                    raise InputError(
                        f"column {table.title(column)} is named by both {flags[other]} and {flags[role]}. "
                        "Give each its own column."
                    )
            columns[role] = column
    for role, name in given.items():
        for kind in _stand_ins(table, role) if name is None else ():
            found = _recognised(table, kind, {*columns.values(), *besides}, flags[role], remarks)
            if found is not None:
                columns[role] = found
                if kind == "incoming":
                    remarks.warnings.append(
                        f"The only quantity, {table.title(found)}, seems to be one of receipts, not of picks. "
                        f"If another column holds what went out, name it with {flags[role]}."
                    )
                break
    if given.get("quantity", "none") is None and columns.keys().isdisjoint(("quantity", "lines", "date", "order")):
        found = _recognised(table, "figure", {*columns.values(), *besides}, flags["quantity"], remarks)
        columns |= {} if found is None else {"quantity": found}
    if "sku" not in columns:
        raise missing_column(table, "the SKU", flags["sku"])
    return columns


def _stand_ins(table: Table, role: Role) -> tuple[Role, ...]:
    """The first of these that a table has. With no column of receipts, 'Out' may be a mere mark."""
    found = set(filter(None, meanings(table.header.headings)))
    if role != "quantity" or "incoming" in dict(found):
        return _QUANTITIES if role == "quantity" else (role,)
    is_plain = ("outgoing", 0) in found and ("quantity", 0) not in found
    return ("outgoing", "quantity") if is_plain else ("quantity", "outgoing")


def missing_column(table: Table, what: str, flag: str) -> InputError:
    return InputError(f"no column is recognised as {what}. {available(table)} Name it with {flag}.")


def available(table: Table) -> str:
    where = f" of sheet {quoted(table.sheet)}" if table.sheet else ""
    if any(table.header.headings):
        return f"The columns{where} are {listed(filter(None, table.header.headings))}."
    return (
        f"The table{where} has no headings, so its columns go by position, from 1; "
        f"the first row holds {listed(table.header.sample[0])}."
    )


def describe_columns(table: Table, columns: Columns) -> str:
    chosen = (f"{label} = {table.title(columns[role])}" for role, label in _LABELS.items() if role in columns)
    return f"Columns: {', '.join(chosen)}."


def named_column(table: Table, name: str, flag: str) -> int:
    found = matches(table, name)
    if not found:
        near = difflib.get_close_matches(name, table.header.headings, n=1)
        remedy = f"Did you mean {quoted(near[0])}?" if near else "Give one of them."
        raise InputError(f"{flag}: there is no column {quoted(name)}. {available(table)} {remedy}")
    if len(found) > 1:
        positions = " or ".join(str(column + 1) for column in found)
        raise InputError(f"{flag}: {len(found)} columns are headed {quoted(name)}. Give the position, {positions}.")
    return found[0]


def _misfit(table: Table, role: Role, column: int) -> int:
    """0 if the sampled cells suit the role, 1 if they are blank or a last resort, 2 if they are something else."""
    cells = list(filter(None, table.header.cells(column)))
    if not cells:
        return 1
    if role == "sku" and squeezed(table.header.headings[column]) in vocabulary("counter") and _counts_up(cells):
        return 1
    if role == "order" and not any(map(str.isdigit, "".join(cells))) and any(says(c, "issue") for c in set(cells)):
        return 2  # a 'Transaction' may be a sale or a receipt
    if role in ("sku", "order"):
        return 0
    return 0 if 3 * sum(map(is_date if role == "date" else is_number, cells)) >= len(cells) else 2


def _counts_up(cells: list[str]) -> bool:
    """As the numbers of an order's lines do: 1, 2, 1 or 10, 20, 30."""
    if not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    numbers = list(map(int, cells))
    step = min(numbers)
    return (
        step in (1, 10)
        and max(numbers) > step
        and sum(b in (step, a + step) for a, b in pairwise([0, *numbers])) >= 0.9 * len(cells)
    )


def _recognised(table: Table, role: Role, taken: Collection[int], flag: str, remarks: Remarks) -> int | None:
    merits = {}
    label = _LABELS.get("quantity" if role in (*_QUANTITIES, "figure") else role)
    for column, found in enumerate(meanings(table.header.headings)):
        if found is None or found[0] != role or column in taken:
            continue
        misfit = _misfit(table, role, column)
        if misfit == 1 and (role, found[1]) in _UNSURE and "incoming" not in map(role_of, table.header.headings):
            continue  # blank, it would drop every row
        # 'Behälter' may hold the ids of totes, and a loose match may be about anything.
        if misfit < 2 or (role in ("lines", "quantity", "date") and found[1] != LOOSE):
            merits[column] = (misfit, found[1])
        elif role in _LABELS:
            remarks.notes.append(f"Column {table.title(column)} was not used: it does not read as {role}.")
    if not merits:
        return None
    best, *others = sorted(merits, key=merits.__getitem__)
    if label is None or not others:
        return best
    tied = [column for column in others if merits[column] == merits[best]]
    choices = " and ".join(f"{table.title(column)} (position {column + 1})" for column in [best, *tied][:10])
    if tied and role in ("sku", "lines", "totes", "figure"):
        raise InputError(f"{choices} could each be the {label} column. Choose one with {flag}.")
    passed_over = listed(table.header.headings[column] for column in others)
    (remarks.warnings if tied else remarks.notes).append(
        f"Took {table.title(best)} as the {label} column, not {passed_over}; {flag} changes that."
    )
    return best
