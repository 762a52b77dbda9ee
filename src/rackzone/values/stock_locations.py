"""Read the locations of a stock list by the rack's table, and refuse what could send a tote to a wrong slot."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.messages import Message, Phrase, counted, flag, give, key
from rackzone.values.arrays import Bools, Ints
from rackzone.values.location_guess import Proposal, parts_in_words, propose
from rackzone.values.location_pattern import EXAMPLE
from rackzone.values.location_table import COLUMN_JOINT, LocationTable, Naming, PatternTable, Verdict, location_table
from rackzone.values.slots import NO_SLOT, Slot
from rackzone.values.stock_list import SlotState, StockList, Texts, UncountedRows

_OUTSIDE = (Verdict.OTHER_AISLE, Verdict.JUST_OUTSIDE, Verdict.FAR_OUTSIDE)
_MANY = 0.1  # of the rows; so many outside the rack are no stray ones
_SPELLING_SAMPLE = 2_000  # codes


@dataclass(frozen=True, eq=False)
class LocatedRows:
    """Every row of a stock list, the counted ones first, with the slot that it names."""

    stock: StockList
    table: LocationTable
    codes: Texts
    numbers: Ints  # NO_SLOT where the row names no slot of this rack
    verdicts: NDArray[np.int8]
    states: NDArray[np.int8]  # the SlotState that the row gives its slot
    skus: Texts
    tote_ids: Texts
    rows: Ints

    @property
    def in_rack(self) -> Bools:
        """The rows that name one of the rack's slots."""
        return np.asarray(self.numbers != NO_SLOT)

    @property
    def unfiltered(self) -> Bools:
        """The rows that no filter leaves out. The others may be anywhere, so their codes prove nothing."""
        found = np.asarray(self.states != SlotState.LEFT_OUT)
        for column in self.stock.uncounted.filters if self.stock.uncounted else ():
            found[len(self.stock.rows) :] &= np.equal(column.values, np.array(None))
        return found

    def having(self, *verdicts: Verdict) -> Bools:
        """The rows with one of these verdicts, less those that a filter leaves out."""
        return np.isin(self.verdicts, verdicts) & self.unfiltered

    def examples(self, rows: Bools) -> str:
        """The most frequent locations of these rows, in quotes."""
        return _examples(self.codes[rows].tolist())


def locate_rows(stock: StockList, naming: Naming) -> LocatedRows:
    """Raises InputError, with the pattern and ranges that the codes suggest, if they do not fit the rack."""
    table = _table_for(stock, naming)
    none = np.zeros(0, dtype=object)
    others = stock.uncounted or UncountedRows(np.zeros(0, np.int8), none, none, none, np.zeros(0, np.int64))
    codes = np.concatenate([stock.locations, others.locations])
    if stock.is_split:
        codes = np.array(table.joined(codes.tolist()), dtype=object)
    numbers, verdicts = table.decode(codes.tolist())
    if not stock.is_split:
        plain = np.flatnonzero(verdicts[: len(stock.rows)] == Verdict.SLOT)
        sample = plain[:: len(plain) // _SPELLING_SAMPLE + 1]
        table = table.spelt_like([code.strip() for code in codes[sample]], numbers[sample])
    ids = np.full(len(stock.rows), "", dtype=object) if stock.tote_ids is None else stock.tote_ids
    located = LocatedRows(
        stock=stock,
        table=table,
        codes=codes,
        numbers=numbers,
        verdicts=verdicts,
        states=np.concatenate([np.full(len(stock.rows), SlotState.TOTE, np.int8), others.states]),
        skus=np.concatenate([stock.skus, others.skus]),
        tote_ids=np.concatenate([ids, others.tote_ids]),
        rows=np.concatenate([stock.rows, others.rows]),
    )
    if isinstance(table, PatternTable):
        _refuse_misfits(located, table)
        _refuse_outsiders(located, table)
        _refuse_unread_field(located, table)
    if not located.in_rack[: len(stock.rows)].any():
        problem = f'no tote is at one of the rack\'s locations, such as "{_first_code(table)}". '
        problem += f"The file has {_examples(stock.locations.tolist())}."
        remedy = ("Check that the file is this rack's, or ", give("demand.stock_location_column"), ".")
        raise InputError(Message(problem, remedy, file=stock.file))
    return located


def doubts_about_codes(located: LocatedRows) -> Iterator[Phrase]:
    """Warnings about rows that were left out as not in the rack, and about codes that the lists will spell anew."""
    table, codes = located.table, located.codes
    if (outside := located.having(*_OUTSIDE)).any():
        row = int(outside.argmax())
        why = table.outside_in_words(codes[row]) if isinstance(table, PatternTable) else "an aisle that the rack lacks"
        yield (
            f'"{codes[row]}" in row {located.rows[row]:,} has {why}. '
            f"Left out as outside the rack: {counted(outside.sum(), 'row')} like this."
        )
    if (unlisted := located.having(Verdict.UNLISTED)).any():
        fault = f"{table.naming.master} lacks them" if table.naming.master else "their first field does not fit"
        yield (
            f"locations such as {located.examples(unlisted)} look like slots, but {fault}. "
            f"They were left out as outside the rack ({counted(unlisted.sum(), 'row')}). "
            "If they are slots of this rack, correct that before any tote is moved."
        )
    elsewhere = located.having(Verdict.ELSEWHERE)
    if (share := elsewhere.sum() / located.unfiltered.sum()) > 0.25:
        yield (
            f"{share:.0%} of its rows do not fit the rack's location codes, such as "
            f"{located.examples(elsewhere)}. If those are slots of this rack, they pass for free."
        )
    plain = np.flatnonzero(located.having(Verdict.SLOT))
    sample = plain[:: len(plain) // _SPELLING_SAMPLE + 1]
    for code, written in zip(codes[sample], table.codes(located.numbers[sample]), strict=True):
        if code.strip() != written and not located.stock.is_split:
            yield f'it has "{code}", which the lists will write as "{written}".'
            break


def sample_meanings(stock: StockList, naming: Naming | None, count: int) -> list[tuple[str, str]]:
    """Codes from all over the file, each with what the rack makes of it."""
    codes = stock.locations[stock.locations != ""]
    shown = list(dict.fromkeys(codes[np.linspace(0, len(codes) - 1, min(count, len(codes))).astype(int)].tolist()))
    if naming is None or (table := location_table(naming)) is None:
        return [(code, "") for code in shown]
    whole = table.joined(shown) if stock.is_split else shown

    def meaning(code: str, number: int, verdict: int) -> str:
        if number != NO_SLOT:
            slot = Slot(*table.shape.slots_at([number])[0].tolist()).in_words(table.fields)
            return slot if verdict == Verdict.SLOT else f"a compartment at {slot}"
        if not isinstance(table, PatternTable):
            return "not among this rack's locations"
        return (
            f"outside the rack: {table.outside_in_words(code)}" if verdict in _OUTSIDE else "does not fit the pattern"
        )

    return list(zip(shown, map(meaning, whole, *table.decode(whole)), strict=True))


def _table_for(stock: StockList, naming: Naming) -> LocationTable:
    table, aisles = location_table(naming), naming.shape.aisles
    if table is None:
        problem = f"missing, so locations such as {_examples(stock.locations.tolist())} cannot be read."
        fallback = (f'Give their pattern, such as "{EXAMPLE}", or a list of them in ', key("rack.locations"), ".")
        raise _misfit(stock, naming, stock.locations, problem, fallback)
    if aisles > 1 and "aisle" not in table.fields:
        problem = f'"{naming.pattern}" has no {{aisle}}, but the rack has {aisles} aisles.'
        raise _misfit(stock, naming, stock.locations, problem, "Add it where the codes have it.")
    return table


def _refuse_misfits(located: LocatedRows, table: PatternTable) -> None:
    """A code that begins like a slot's and fails in one field is no dock: its slot would pass for free."""
    mistyped = located.having(Verdict.MISTYPED)
    any_fits = located.having(Verdict.SLOT, Verdict.COMPARTMENT, *_OUTSIDE).any()
    if any_fits and not mistyped.any():
        return
    row = int((mistyped if mistyped.any() else located.codes != "").argmax())
    code, naming = located.codes[row], table.naming
    example = np.minimum(Slot(1, 2, 3, 0, 1), naming.shape)
    problem = (
        f'row {located.rows[row]:,} has the location "{code}", which does not fit the pattern "{naming.pattern}"'
        f"{'' if any_fits else ', nor does any other'}. By it, tier {example[1]}, column {example[2]} on the left is "
        f'"{table.codes(naming.shape.numbers_of(example))[0]}".'
    )
    or_master = (", or list the codes with their slots in ", key("rack.locations"), ".")
    setting: Phrase = key("rack.location_code")
    if table.wrong_field(code) == "side":
        setting = (key("rack.side_codes"), f" (now {' and '.join(naming.side_codes)})")
    remedy = (
        ("Correct the row or ", setting, _leaving_out(located, row)) if any_fits else ("Correct ", setting, or_master)
    )
    raise _misfit(located.stock, naming, _as_exported(located), problem, remedy)


def _refuse_outsiders(located: LocatedRows, table: PatternTable) -> None:
    """Codes outside the rack often show that the others are read wrongly too, and that targets would not exist.

    An export may hold other aisles as well as ours, and a few far-off codes such as 99-999 for a lift's own places.
    """
    inside, naming = located.having(Verdict.SLOT, Verdict.COMPARTMENT), table.naming
    near, far, other_aisles = map(located.having, (Verdict.JUST_OUTSIDE, Verdict.FAR_OUTSIDE, Verdict.OTHER_AISLE))
    wrong = near if near.any() else far if far.sum() > max(_MANY * inside.sum(), inside.any()) else None
    if wrong is None and other_aisles.sum() > _MANY * inside.sum():
        aisles = np.unique(np.unravel_index(located.numbers[inside], naming.shape)[0])
        if len(aisles) < naming.shape.aisles or propose(_as_exported(located).tolist(), naming):
            wrong = other_aisles
    if wrong is None:
        return
    row = int(wrong.argmax())
    problem = (
        f'"{located.codes[row]}" in row {located.rows[row]:,} has {table.outside_in_words(located.codes[row])} '
        f"({counted((near | far | other_aisles).sum(), 'row')} outside the rack in all)."
    )
    remedy = (
        ("Check the rack's size and the order of the fields, and give the site's own ranges in ", key("rack.codes")),
        _leaving_out(located, row) if wrong.sum() < _MANY * inside.sum() else ".",
    )
    raise _misfit(located.stock, naming, _as_exported(located), problem, remedy)


def _refuse_unread_field(located: LocatedRows, table: PatternTable) -> None:
    """What follows nearly every code is no compartment if it is always the same, or could be the depth."""
    divided, naming = np.flatnonzero(located.having(Verdict.COMPARTMENT)), table.naming
    if len(divided) <= 9 * located.having(Verdict.SLOT).sum():
        return
    suffixes = {table.suffix(code).casefold() for code in located.codes[divided[:: len(divided) // 2000 + 1]]}
    code = located.codes[divided[0]]
    if table.names_lanes_only and len(suffixes) <= naming.shape.depth:
        problem = f'"{naming.pattern}" has no {{depth}}, but the rack is {naming.shape.depth} deep, '
        problem += f'and codes such as "{code}" go on.'
    elif len(suffixes) == 1 and len(divided) > 1:
        problem = f'codes such as "{code}" end in "{table.suffix(code)}", which "{naming.pattern}" lacks.'
    else:
        return
    raise _misfit(located.stock, naming, _as_exported(located), problem, "Add it to the pattern.")


def _misfit(stock: StockList, naming: Naming, codes: Texts, problem: str, fallback: Phrase) -> InputError:
    """The remedy is what the codes suggest. If they suggest nothing, it is the fallback."""
    texts = [code.replace(COLUMN_JOINT, "-") for code in codes.tolist()] if stock.is_split else codes.tolist()
    proposal: Proposal | None = propose(texts, naming)
    if proposal is not None:
        check = ". Check that against a location that you know: a file cannot show which end of the rack is which."
        remedy: Phrase = ("The file's codes fit the rack with ", proposal.in_words(), check)
    elif len(texts) > 20 and (parts := parts_in_words(texts)):
        aisles, tiers, columns, *_ = naming.shape
        size = f"{counted(aisles, 'aisle')}, {counted(tiers, 'tier')} and {counted(columns, 'column')}"
        remedy = (f"The parts of the file's codes run from {parts}, and the rack has {size}. ", fallback)
    else:
        remedy = fallback
    if stock.is_split and naming.pattern is not None:
        order = (flag("demand.stock_location_column"), " lists its columns in the order of the pattern's fields. ")
        remedy = ("First check that ", order, remedy)
    return InputError(Message(problem, remedy, key("rack.location_code"), stock.file))


def _as_exported(located: LocatedRows) -> Texts:
    """The locations that no filter leaves out, as the file has them."""
    stock = located.stock
    others = () if stock.uncounted is None else (stock.uncounted.locations,)
    return np.asarray(np.concatenate([stock.locations, *others])[located.unfiltered])


def _leaving_out(located: LocatedRows, row: int) -> Phrase:
    """The end of a remedy, which offers to leave one row out."""
    if located.stock.is_split:
        return "."
    return ", or ", give("demand.stock_where", f"{located.stock.heading}!={located.codes[row]}"), " to leave it out."


def _first_code(table: LocationTable) -> str:
    return table.codes([0] if table.listed is None else table.listed[:1])[0]


def _examples(codes: Iterable[str]) -> str:
    return ", ".join(f'"{code}"' for code, _ in Counter(filter(None, codes)).most_common(3)) or "one without a location"
