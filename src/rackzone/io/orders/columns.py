"""Which column plays which role: its heading suggests it, and its first rows must bear that out."""

import difflib
from collections import Counter
from collections.abc import Collection, Mapping
from datetime import date
from itertools import pairwise

import numpy as np

from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.names import LABELS, LOOSE, PLANNED, Role, meanings, role_of, says, vocabulary
from rackzone.io.orders.relations import holds_phrases
from rackzone.io.orders.sku_column import Merits, choose_sku
from rackzone.io.tables.column import Column
from rackzone.io.tables.dates import NO_DAY, day_number, resolve_dates
from rackzone.io.tables.header import is_value
from rackzone.io.tables.numbers import is_number
from rackzone.io.tables.spelling import squeezed
from rackzone.io.tables.stamps import is_date, split_stamps
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import flag, listed, quoted, refusal

Columns = dict[Role, int]

_QUANTITIES: tuple[Role, ...] = ("outgoing", "quantity", "incoming")
_UNSURE = (("outgoing", 1), ("quantity", LOOSE), ("figure", LOOSE), ("date", LOOSE), ("date", PLANNED))
_FITS, _LAST_RESORT, _UNFIT = range(3)


def is_none(name: str | None) -> bool:
    return name is not None and name.strip().lower() == "none"


def matches(table: RawTable, name: str) -> list[int]:
    """The columns with this heading: exactly, else in any case and spacing, else the one at this position."""
    headings, key = list(enumerate(table.headings)), squeezed(name)
    return (
        [column for column, heading in headings if heading == name.strip()]
        or [column for column, heading in headings if key and squeezed(heading) == key]
        or [column for column, _ in headings if str(column + 1) == name.strip()]
    )


def named_column(table: RawTable, name: str, option: str) -> int:
    found = matches(table, name)
    if not found:
        near = difflib.get_close_matches(name, table.headings, n=1)
        remedy = f"Did you mean {quoted(near[0])}?" if near else "Give one of them."
        raise refusal(f"there is no column {quoted(name)}. {available(table)}", remedy, option)
    if len(found) > 1:
        positions = " or ".join(str(column + 1) for column in found)
        raise refusal(f"{len(found)} columns are headed {quoted(name)}.", f"Give the position, {positions}.", option)
    return found[0]


def named_columns(table: RawTable, given: str | None, option: str) -> list[int]:
    """The columns that an option names: one, or several with commas between them."""
    if given is None or is_none(given):
        return []
    return [named_column(table, name, option) for name in ([given] if matches(table, given) else given.split(","))]


def choose_columns(
    table: RawTable, given: Mapping[Role, str | None], remarks: Remarks, besides: Collection[int], prefix: str = ""
) -> Columns:
    """A column for each role in `given` that has one: the column named there, else one recognised `besides` those."""
    columns: Columns = {}
    options = {role: f"{prefix}{role}_column" for role in given}
    for role, name in given.items():
        if name is not None and (role == "sku" or not is_none(name)):
            column = named_column(table, name, options[role])
            for other in (r for r in columns if columns[r] == column and {role, r} != {"quantity", "lines"}):
                both = f"{flag(options[other])} and {flag(options[role])}"
                raise refusal(f"column {table.title(column)} is named by both {both}.", "Give each its own column.")
            columns[role] = column
    if "sku" not in columns:
        free = [column for column in range(len(table.headings)) if column not in (*columns.values(), *besides)]
        sku = choose_sku(table, _merits(table, "sku", columns, besides, remarks), free, options["sku"], remarks)
        if sku is None:
            raise refusal(f"no SKU column is recognised. {available(table)}", f"Name it with {flag(options['sku'])}.")
        columns["sku"] = sku
    for role, name in given.items():
        for kind in _stand_ins(table, role) if name is None and role != "sku" else ():
            if (found := _recognised(table, kind, columns, besides, options[role], remarks)) is not None:
                columns[role] = found
                if kind == "incoming":
                    problem = f"The only quantity, {table.title(found)}, seems to be one of receipts, not of picks."
                    remarks.warn(problem, f"If another column holds what went out, name it with {flag(options[role])}.")
                break
    if given.get("quantity", "none") is None and columns.keys().isdisjoint(("quantity", "lines", "date", "order")):
        found = _recognised(table, "figure", columns, besides, options["quantity"], remarks)
        columns |= {} if found is None else {"quantity": found}
    return columns


def _stand_ins(table: RawTable, role: Role) -> tuple[Role, ...]:
    """The kinds of column that can play a role, best first.

    A column of issues beats a plain quantity. But without a column of receipts beside it, 'Out' may be a mere tick.
    """
    found = set(filter(None, meanings(table.headings)))
    if role != "quantity" or "incoming" in dict(found):
        return _QUANTITIES if role == "quantity" else (role,)
    is_plain = ("outgoing", 0) in found and ("quantity", 0) not in found
    return ("outgoing", "quantity") if is_plain else ("quantity", "outgoing")


def available(table: RawTable) -> str:
    where = f" of sheet {quoted(sheet)}" if (sheet := table.parts[0].sheet) else ""
    if any(table.headings):
        return f"The columns{where} are {listed(filter(None, table.headings))}."
    first = listed(table.header.sample[0])
    return f"The table{where} has no headings, so its columns go by position, from 1; the first row holds {first}."


def _label(role: Role) -> str | None:
    return LABELS.get("quantity" if role in (*_QUANTITIES, "figure") else role)


def _merits(table: RawTable, role: Role, chosen: Columns, besides: Collection[int], remarks: Remarks) -> Merits:
    """The columns whose heading suggests the role, unless their cells rule it out."""
    label = _label(role)
    known = {c: found for c, found in enumerate(meanings(table.headings)) if c not in (*chosen.values(), *besides)}
    ranks = {column: found[1] for column, found in known.items() if found and found[0] == role}
    merits = {}
    for column, rank in ranks.items():
        misfit = _misfit(table, role, column, ranks, chosen)
        if misfit == _LAST_RESORT and (role, rank) in _UNSURE and "incoming" not in map(role_of, table.headings):
            continue  # a blank quantity would drop every row
        # 'Behälter' may hold the ids of totes, and a loose match may be about anything.
        if misfit < _UNFIT or (role in ("lines", "quantity", "date") and rank < LOOSE):
            merits[column] = (misfit, rank)
        elif label and not (role == "date" and says(table.headings[column], "time")):
            remarks.note(f"Column {table.title(column)} was not used: it does not read as {label}.")
    return merits


def _recognised(
    table: RawTable, role: Role, chosen: Columns, besides: Collection[int], option: str, remarks: Remarks
) -> int | None:
    """The column that fits the role best. A close call is refused where the counts depend on it, or else warned of."""
    label, merits = _label(role), _merits(table, role, chosen, besides, remarks)
    if role == "date" and merits and min(merits.values())[0] and any(table.header.cells(first := min(merits))):
        remarks.warn(f"The days in {table.title(first)} do not look like picks'.", f"{flag(option)} names others.")
    if role == "date" and any(misfit < _UNFIT for misfit, _ in merits.values()):  # a 'Time' beside it is no rival
        merits = {column: merit for column, merit in merits.items() if merit[0] < _UNFIT}
    if label is None or len(merits) < 2:
        return min(merits, key=merits.__getitem__, default=None)
    best, *others = sorted(merits, key=merits.__getitem__)
    tied = [column for column in others if merits[column] == merits[best]]
    if tied and role in ("lines", "totes", "figure"):
        choices = " and ".join(f"{table.title(column)} (position {column + 1})" for column in [best, *tied][:10])
        raise refusal(f"{choices} could each be the {label} column.", f"Choose one with {flag(option)}.")
    if role == "date":  # a close call: no heading says 'picked', and the days differ
        close = (c for c in others if c in tied or (merits[best][1] and merits[c] < (_FITS, PLANNED)))
        tied = [column for column in close if (_days(table, column) != _days(table, best)).any()]
    took = f"Took {table.title(best)} as the {label} column, not {listed(table.headings[c] for c in others)}"
    (remarks.warn if tied else remarks.note)(f"{took}; {flag(option)} changes that.")
    return best


def _misfit(table: RawTable, role: Role, column: int, rivals: Collection[int], chosen: Columns) -> int:
    cells = list(filter(None, table.header.cells(column)))
    if not cells:
        return _LAST_RESORT
    if role == "sku":
        return _as_positions(cells, table.headings[column], max(len(set(table.header.cells(c))) for c in rivals))
    if role == "order":  # a 'Transaction' may be a sale or a receipt
        return _UNFIT * (not any(map(str.isdigit, "".join(cells))) and any(says(c, "issue") for c in set(cells)))
    if 3 * sum(map(is_date if role == "date" else is_number, cells)) < len(cells):
        return _UNFIT
    if role != "date":
        return _FITS
    # No day of a pick lies in the future, is far from its order's others, belongs to the SKU, or is often missing.
    days, skus = _days(table, column), table.header.cells(chosen.get("sku", 0))
    is_future = 2 * np.count_nonzero(days > day_number(date.today()) + 1) > len(cells)
    is_odd = len(set(cells)) > 4 and len(set(zip(skus, days, strict=True))) == len(set(skus)) < len(cells) / 2
    if "order" in chosen:
        orders = np.array(table.header.cells(chosen["order"]))[days > NO_DAY]
        gaps = abs(np.diff(days[days > NO_DAY]))[(orders[1:] == orders[:-1]) & (orders[1:] != "")]
        is_odd = len(gaps) > 20 and len(set(orders)) > 10 and bool((gaps > 14).mean() > 0.5)
    is_sparse = len(cells) < 0.9 * max(np.count_nonzero(_days(table, rival) > NO_DAY) for rival in rivals)
    return _LAST_RESORT * bool(is_future or is_odd or is_sparse)


def _days(table: RawTable, column: int) -> np.typing.NDArray[np.int32]:
    return resolve_dates(split_stamps(Column.of(table.header.cells(column) or [""])), None).day


def _as_positions(cells: list[str], heading: str, most_ids: int) -> int:
    """How badly a column fits the SKU because it seems to number the lines of each order.

    Such numbers run 1, 2, 1 or 10, 20, 30, and there are fewer of them than ids in a rival column.
    """
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 10]
    if len(numbers) < 0.9 * len(cells) or (step := min(numbers)) not in (1, 10, 100, 1000, 10_000):
        return _FITS
    counts, is_plain = Counter(numbers), squeezed(heading) == "sku"
    counts_up = sum(b in (step, a + step) for a, b in pairwise([0, *numbers])) >= 0.9 * len(numbers)
    if counts_up and counts[step] > 4 and len(set(counts.values())) > 2 and not is_plain:
        return _UNFIT  # orders differ in length, while a list of ids from 1 comes round whole
    is_short = len(counts) < most_ids - 1 and counts[step] == max(counts.values()) and max(numbers) < 300 * step
    is_counter = counts_up and len(counts) > 1 and squeezed(heading) in vocabulary("counter")
    return _LAST_RESORT * ((is_short and not is_plain) or is_counter)


def codes_column(table: RawTable, word: str, taken: Collection[int]) -> int | None:
    """The column that is headed with such a word and holds the most different codes."""
    merits = {}
    for column in (c for c, heading in enumerate(table.headings) if c not in taken and says(heading, word)):
        cells = list(filter(None, table.header.cells(column)))
        is_code = table.header.holds(column, lambda cell: len(cell) > 3 and any(map(str.isdigit, cell)))
        if is_code and len(set(cells)) > min(12, len(cells) / 3):
            merits[column] = len(set(cells))
    return max(merits, key=merits.__getitem__, default=None)


def description_column(table: RawTable, sku: int, taken: Collection[int]) -> int | None:
    """The column of words that has about one text per SKU and one SKU per text.

    An id may have several texts if each of them recurs, as where two owners use the same numbers. Under a heading that
    does not say what the column holds, enough SKUs must repeat to show it.
    """
    skus, merits = table.header.cells(sku), {}
    for column, heading in enumerate(table.headings):
        is_headed = says(heading, "description") or role_of(heading) == "sku"
        if column in taken or says(heading, "party") or not (is_headed or holds_phrases(table.header, column)):
            continue
        rows = [pair for pair in zip(skus, table.header.cells(column), strict=True) if all(pair)]
        pairs, ids, texts = len(set(rows)), len({id_ for id_, _ in rows}), len({text for _, text in rows})
        fits = pairs <= min(1.3 * ids, 2 * texts) or pairs <= min(1.1 * texts, 0.8 * len(rows))
        is_shown = is_headed or (role_of(heading) is None and pairs <= min(1.1 * texts, len(rows) - 20))
        if fits and is_shown and table.header.holds(column, lambda cell: not is_value(cell)):
            merits[column] = says(heading, "description"), is_headed, texts
    return max(merits, key=merits.__getitem__, default=None)
