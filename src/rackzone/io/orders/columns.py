"""Which column plays which role."""

import difflib
from collections.abc import Mapping

from rackzone.errors import InputError
from rackzone.io.orders.names import LOOSE, Role, recognise, squeezed
from rackzone.io.orders.numbers import is_number
from rackzone.io.orders.remarks import Remarks, listed, quoted
from rackzone.io.orders.stamps import is_date
from rackzone.io.orders.table import Table

Columns = dict[Role, int]

_LABELS: dict[Role, str] = {
    "sku": "SKU",
    "quantity": "quantity",
    "lines": "lines",
    "totes": "totes",
    "date": "date",
}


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
    table: Table, given: Mapping[Role, str | None], remarks: Remarks, flag_prefix: str = "--"
) -> Columns:
    """A column for each role in `given` that has one: the column named there, else the one recognised."""
    columns: Columns = {}
    flags = {role: f"{flag_prefix}{role}-column" for role in given}
    for role, name in given.items():
        if name is not None and (role == "sku" or not is_none(name)):
            column = _named(table, name, flags[role])
            for other in columns:
                if columns[other] == column and {role, other} != {"quantity", "lines"}:
                    raise InputError(
                        f"column {table.title(column)} is named by both {flags[other]} and {flags[role]}. "
                        "Give each its own column."
                    )
            columns[role] = column
    for role, name in given.items():
        if name is None and (found := _recognised(table, role, columns, flags[role], remarks)) is not None:
            columns[role] = found
    if "sku" not in columns:
        raise missing_column(table, "the SKU", flags["sku"])
    return columns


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


def _named(table: Table, name: str, flag: str) -> int:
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
    """0 if the sampled cells suit the role, 1 if they are blank, 2 if they are something else."""
    cells = list(filter(None, table.header.cells(column)))
    if not cells:
        return 1
    if role not in _LABELS or role == "sku":
        return 0
    return 0 if 3 * sum(map(is_date if role == "date" else is_number, cells)) >= len(cells) else 2


def _recognised(table: Table, role: Role, taken: Columns, flag: str, remarks: Remarks) -> int | None:
    merits = {}
    for column, heading in enumerate(table.header.headings):
        found = recognise(heading)
        if found is None or found[0] != role or column in taken.values():
            continue
        misfit = _misfit(table, role, column)
        # 'Behälter' may hold the ids of totes, and a loose match may be about anything.
        if misfit == 2 and (role == "totes" or found[1] == LOOSE):
            remarks.notes.append(f"Column {quoted(heading)} was not used: it does not read as {role}.")
        else:
            merits[column] = (misfit, found[1])
    if not merits:
        return None
    best, *others = sorted(merits, key=merits.__getitem__)
    if role not in _LABELS or not others:
        return best
    tied = [column for column in others if merits[column] == merits[best]]
    choices = " and ".join(f"{table.title(column)} (position {column + 1})" for column in [best, *tied][:10])
    if tied and role in ("sku", "lines", "totes"):
        raise InputError(f"{choices} could each be the {_LABELS[role]} column. Choose one with {flag}.")
    passed_over = listed(table.header.headings[column] for column in others)
    (remarks.warnings if tied else remarks.notes).append(
        f"Took {table.title(best)} as the {_LABELS[role]} column, not {passed_over}; {flag} changes that."
    )
    return best
