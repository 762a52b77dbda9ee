"""Questions that only the planner can answer, each with the options that settle it."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from rackzone.io.order_options import FILTERS, OrderOptions, overridden, reading_options, reading_table
from rackzone.io.orders.names import Role
from rackzone.io.tables.remarks import Remarks
from rackzone.io.tables.table import Table

ALL = "*"


@dataclass(frozen=True)
class Doubt:
    """`warning` asks it with a flag to paste, and is empty once it is answered. A form asks `question` instead.

    A doubt of the kind "where" or "stock_where" has `values` with their rows, of which some are to be ticked.
    Any other is answered by the keys in `yes`, which `action` describes, or by those in `no`.
    """

    kind: str
    column: str
    question: str
    warning: str = ""
    action: str = ""
    yes: Mapping[str, str] = field(default_factory=dict)
    no: Mapping[str, str] = field(default_factory=dict)
    values: tuple[tuple[str, int], ...] = ()
    ticked: tuple[str, ...] = ()

    @property
    def answered(self) -> bool:
        return not self.warning

    def answer(self, options: OrderOptions, ticked: Sequence[str] | None = None) -> OrderOptions:
        if self.kind not in FILTERS:
            return _with(options, self.yes)
        return _with(options, {self.kind: [filter_text(self.column, self.ticked if ticked is None else ticked)]})

    def dismiss(self, options: OrderOptions) -> OrderOptions:
        """The file is right as it stands."""
        return _with(options, {self.kind: [f"{self.column}={ALL}"]} if self.kind in FILTERS else self.no)


@dataclass
class Findings(Remarks):
    """Remarks, and the doubts, which matter more than any other warning.

    The `table` and its `columns` stay at hand if the file is refused. `stock` is the same for a stock file.
    """

    doubts: list[Doubt] = field(default_factory=list)
    table: Table | None = None
    columns: dict[Role, int] = field(default_factory=dict)
    stock: "Findings | None" = None

    @property
    def all_warnings(self) -> tuple[str, ...]:
        return (*(doubt.warning for doubt in self.doubts if not doubt.answered), *self.warnings)

    def is_open(self, kind: str) -> bool:
        return any(doubt.kind == kind and not doubt.answered for doubt in self.doubts)


def filter_text(column: str, values: Sequence[str], excludes: bool = False) -> str:
    """A value is put in quotation marks where it could be taken for several, or for all."""
    texts = (
        f'"{value.replace(chr(34), 2 * chr(34))}"' if re.search(r'[,"]|^\*$', value) else value for value in values
    )
    return f"{column}{'!=' if excludes else '='}{','.join(texts)}"


def typed(text: str) -> str:
    """A flag's value as any usual shell takes it. Windows knows only double quotes."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    if re.fullmatch(r"[\w=./:+-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\]|!(?!=)', text) else f'"{text}"'


def _with(options: OrderOptions, keys: Mapping[str, object]) -> OrderOptions:
    return reading_options(overridden(reading_table(options), keys))
