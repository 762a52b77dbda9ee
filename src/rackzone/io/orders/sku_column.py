"""Which column holds the SKUs. The headings name candidates, and the values decide between them.

The surest sign is a column of descriptions: each SKU has one description, and each description one SKU.
"""

import re
from collections.abc import Collection, Mapping
from functools import cached_property

import numpy as np

from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.ids import is_variant_heading
from rackzone.io.orders.names import LOOSE, meanings, says, vocabulary
from rackzone.io.orders.relations import JUDGED_ROWS, Dependence, both_ways, holds_codes, holds_phrases
from rackzone.io.tables.column import Column
from rackzone.io.tables.header import is_value
from rackzone.io.tables.spelling import words
from rackzone.io.tables.table import Batch, RawTable
from rackzone.io.tables.wording import flag, listed, refusal

Merits = Mapping[int, tuple[int, int]]  # by column: how badly its cells fit, then its heading's rank; lower is better

_MOST_CANDIDATES = 30
_OWN_DESCRIPTIONS = 0.7  # descriptions per id, at least; sizes of one article may share theirs
_LEAST_IDS = 10  # fewer codes with names are kinds of something, such as reasons or units
_FINER = 1.2  # times as many ids
_LAST_PLAIN_RANK = 2  # later headings are those of barcodes and of parent articles
_NO_SKU = ("harmless", "elsewhere", "party", "location", "tote", "serial", "description")


def choose_sku(table: RawTable, merits: Merits, free: Collection[int], option: str, remarks: Remarks) -> int | None:
    """One of the columns in `merits`, which are headed as a SKU, or else one of the `free` ones, which have no role."""
    evidence = _Evidence(table, merits, free)
    if not merits:
        return _by_values_alone(evidence, option, remarks)
    best, *others = sorted(merits, key=merits.__getitem__)
    if tied := [column for column in others if merits[column] == merits[best]]:
        return _among_equals(evidence, [best, *tied], option, remarks)
    chosen, rival = _weighed(evidence, best, others)
    if rival is not None:
        _ask(evidence, chosen, rival, option, remarks)
    elif passed_over := [table.headings[column] for column in (best, *others) if column != chosen]:
        took = f"Took {table.title(chosen)} as the SKU column, not {listed(passed_over)}"
        remarks.note(f"{took}; {flag(option)} changes that.")
    return chosen


class _Evidence:
    """What the top of a table shows about its columns. The rows are read only once a question needs them."""

    def __init__(self, table: RawTable, merits: Merits, free: Collection[int]) -> None:
        self.table, self.merits, self.known = table, merits, meanings(table.headings)
        self.order = next((c for c, meaning in enumerate(self.known) if meaning and meaning[0] == "order"), None)
        self.texts = [column for column in free if self._may_describe(column)][:_MOST_CANDIDATES]
        unheaded = (column for column in free if self.texts and column not in merits and self._may_identify(column))
        self.codes = [*unheaded][:_MOST_CANDIDATES]

    def _may_describe(self, column: int) -> bool:
        heading, header = self.table.headings[column], self.table.header
        if says(heading, "description"):
            return not says(heading, "party") and header.holds(column, lambda cell: not is_value(cell))
        is_open = column in self.merits or not (self.known[column] or any(says(heading, key) for key in _NO_SKU))
        return is_open and holds_phrases(header, column)

    def _may_identify(self, column: int) -> bool:
        heading, meaning = self.table.headings[column], self.known[column]
        if self.names_goods(column):
            is_open = meaning is None or meaning[1] == LOOSE
        else:
            is_open = meaning is None and not any(says(heading, key) for key in _NO_SKU)
        return is_open and column not in self.texts and holds_codes(self.table.header, column)

    @cached_property
    def rows(self) -> Batch:
        order = [] if self.order is None else [self.order]
        return self.table.first_rows({*self.merits, *self.codes, *self.texts, *order}, JUDGED_ROWS)

    def relation(self, first: int, second: int) -> tuple[Dependence, Dependence]:
        return both_ways(self.rows[first], self.rows[second])

    def is_finer(self, column: int, other: int) -> bool:
        """Whether its ids divide the other column's further, as SKUs divide their groups."""
        own, others = self.relation(column, other)
        return own.holds and own.values > _FINER * others.values and column not in self.texts

    def names_goods(self, column: int) -> bool:
        """Whether a word such as 'item' is anywhere in its heading, or it is one such as 'Stock ID'."""
        found = set(words(self.table.headings[column]))
        is_stock_number = says(self.table.headings[column], "stock") and found & vocabulary("number", "parts")
        return bool(is_stock_number or found & {"sku", *vocabulary("article", "parts")})

    def describes_goods(self, column: int) -> bool:
        """Whether it is headed as the goods' description. A bare 'Name' or a 'Reason text' may be of anything."""
        heading = self.table.headings[column]
        found = set(words(heading)) - vocabulary("filler")
        is_plain = len(found) == 1 and found.isdisjoint(vocabulary("name"))
        return column in self.merits or (says(heading, "description") and (is_plain or self.names_goods(column)))

    def description_of(self, column: int) -> int | None:
        """The column of descriptions that is one-to-one with this one, if there is one."""
        found = []
        for text in (text for text in self.texts if text != column):
            forward, backward = self.relation(column, text)
            if forward.holds and backward.values >= max(3, _OWN_DESCRIPTIONS * forward.values):
                found.append(text)
        return max(found, key=self.describes_goods) if found and not self._belongs_to_orders(column) else None

    def _belongs_to_orders(self, column: int) -> bool:
        """A customer is the same on all lines of an order, while the SKU is not."""
        return self.order is not None and self.relation(self.order, column)[0].holds

    def counts_positions(self, column: int) -> bool:
        """Whether its cells are small numbers with few gaps, as 1, 2, 3 or 10, 20, 30 are, in any order of the rows."""
        own = self.rows[column]
        cells = [own.cells[code] for code in np.unique(own.codes[~own.blank]).tolist()]
        numbers = [int(cell) for cell in cells if re.fullmatch(r"[0-9]{1,9}", cell) and int(cell)]
        if len(numbers) < max(2, 0.9 * len(cells) - 1) or (step := min(numbers)) not in (1, 10, 100, 1000, 10_000):
            return False
        return bool(np.median(np.diff(sorted(numbers))) == step and len(numbers) < 1000)


def _by_values_alone(evidence: _Evidence, option: str, remarks: Remarks) -> int | None:
    """No heading is known, so it is the column of ids that is one-to-one with the descriptions."""
    table, found = evidence.table, {}
    for column in evidence.codes:
        if (text := evidence.description_of(column)) is not None:
            found[column] = evidence.names_goods(column) + evidence.describes_goods(text), text
    if not found:
        return None
    chosen, *others = sorted(found, key=lambda column: -found[column][0])
    hints, text = found[chosen]
    equals = [column for column in others if found[column][0] == hints]
    if any(found[column][1] != text for column in equals):  # such as customers and goods, each with their names
        return None
    fact = f"No heading is known as a SKU's. Took {table.title(chosen)}, which is one-to-one with {table.title(text)}."
    # The names may be those of product groups, beside a finer column that holds the SKUs.
    if rivals := equals or [column for column in evidence.codes if evidence.is_finer(column, chosen)]:
        _ask(evidence, chosen, rivals[0], option, remarks)
    elif hints:
        remarks.note(f"{fact} {flag(option)} changes that.")
    else:
        remedy = f"If those are the goods, confirm it with {flag(option, table.name(chosen))}. If not, name another."
        remarks.warn(fact, remedy)
    return chosen


def _among_equals(evidence: _Evidence, tied: list[int], option: str, remarks: Remarks) -> int:
    """Of headings that fit equally well, the only one with descriptions."""
    described = [column for column in tied if evidence.description_of(column) not in (None, *tied)]
    if len(described) != 1:
        choices = " and ".join(f"{evidence.table.title(column)} (position {column + 1})" for column in tied[:10])
        raise refusal(f"{choices} could each be the SKU column.", f"Choose one with {flag(option)}.")
    _ask(evidence, described[0], next(column for column in tied if column != described[0]), option, remarks)
    return described[0]


def _weighed(evidence: _Evidence, best: int, others: list[int]) -> tuple[int, int | None]:
    """The column to take, where `best` has the best heading; and its rival, if the call is close."""
    merits, headings = evidence.merits, evidence.table.headings
    headed = [c for c in others if merits[c][0] <= merits[best][0] and not is_variant_heading(headings[c])]
    is_plain = merits[best][1] == 0  # headed 'SKU', which is never overruled
    unheaded = [] if is_plain else evidence.codes
    if not (headed or unheaded):
        return best, None
    if evidence.description_of(best) is not None:
        return best, None
    is_position = evidence.counts_positions(best)
    for rival in (*headed, *unheaded):
        forward, backward = evidence.relation(best, rival)
        own_text = evidence.description_of(rival)
        are_unrelated = forward.fails and backward.fails
        is_finer = evidence.is_finer(rival, best)
        # An 'Item ID' that never repeats among order lines is the id of the line.
        numbers_rows = not forward.repeats and backward.fails and evidence.order is not None
        numbers_rows &= rival in merits and merits[rival][1] <= _LAST_PLAIN_RANK
        if rival in unheaded:
            if own_text is None or not are_unrelated or backward.values < _LEAST_IDS:
                continue
            if evidence.describes_goods(own_text):
                return (rival, best) if is_position or evidence.names_goods(rival) else (best, rival)
            if is_position:  # the names could be the customers', unless they are seen to vary within an order
                return (best, rival) if evidence.order is None else (rival, best)
        elif own_text is not None and (are_unrelated or is_finer or numbers_rows):
            return (best, rival) if is_plain else (rival, None if is_position and are_unrelated else best)
        elif (are_unrelated or is_finer) and not evidence.counts_positions(rival):
            return (rival, best) if is_position and are_unrelated and not is_plain else (best, rival)
    return best, None


def _ask(evidence: _Evidence, chosen: int, rival: int, option: str, remarks: Remarks) -> None:
    """A close call names both readings, each with its count of ids in the whole table."""
    table, parts = evidence.table, {chosen: list[Column](), rival: []}
    for batch in table.batches(parts):
        for column, held in parts.items():
            held.append(Column(np.zeros(0, np.uint8), batch[column].texts))
    count = {column: len(set(Column.joined(held).cells) - {""}) for column, held in parts.items()}
    text = evidence.description_of(chosen)
    reason = "" if text is None else f" and is one-to-one with {table.title(text)}"
    fact = f"Took {table.title(chosen)} as the SKU column, which has {count[chosen]:,} different ids{reason}. "
    fact += f"It could also be {table.title(rival)}, which has {count[rival]:,}."
    yes, no = {option: table.name(rival)}, {option: table.name(chosen)}
    remarks.ask(option, fact, f"Does {table.title(rival)} hold the SKUs?", f"Use {table.title(rival)}", yes, no)
