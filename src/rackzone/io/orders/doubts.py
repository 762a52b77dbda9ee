"""What the reader has to tell the planner, and the questions that only the planner can answer."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from rackzone.io.order_options import FILTERS, Filter, OrderOptions, changed, filter_text
from rackzone.io.orders.names import Role
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import flag, message

Keys = Mapping[str, str]  # of a scenario's [demand]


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
    yes: Keys = field(default_factory=dict)
    no: Keys = field(default_factory=dict)
    values: tuple[tuple[str, int], ...] = ()
    ticked: tuple[str, ...] = ()

    @property
    def answered(self) -> bool:
        return not self.warning

    def answer(self, options: OrderOptions, ticked: Sequence[str] | None = None) -> OrderOptions:
        chosen = filter_text(self.column, self.ticked if ticked is None else ticked)
        return changed(options, {self.kind: chosen} if self.kind in FILTERS else self.yes)

    def dismiss(self, options: OrderOptions) -> OrderOptions:
        """The file is right as it stands."""
        return changed(options, {self.kind: f"{self.column}=*"} if self.kind in FILTERS else self.no)


@dataclass
class Remarks:
    """Notes say how a file was read, and warnings what may be wrong. The doubts matter more than either.

    `works` reads the file with some more keys, and returns the lines found, or 0 if it is then refused. The `table` and
    its `columns` stay at hand if the file is refused. `stock` is the same for a stock file. `carried` are the filters
    that come from an earlier review, and so were written for another export.
    """

    works: Callable[[Keys], int] = lambda _: 0
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    table: RawTable | None = None
    columns: dict[Role, int] = field(default_factory=dict)
    stock: "Remarks | None" = None
    carried: Collection[Filter] = ()

    def note(self, text: str) -> None:
        self.notes.append(message(text))

    def warn(self, problem: str, remedy: str = "") -> None:
        self.warnings.append(message(problem, remedy))

    def ask(self, kind: str, fact: str, question: str, action: str, yes: Keys, no: Keys, is_open: bool = True) -> None:
        """A question of yes or no. Without a `yes`, `action` says what else to do."""
        step = " ".join(flag(key, value, "" if n else "give") for n, (key, value) in enumerate(yes.items())) or action
        warning = message(fact, f"{question} If so, {step} (or {flag(*min(no.items()))} if not).") if is_open else ""
        column = next((value for key, value in yes.items() if key.endswith("_column")), "")
        self.doubts.append(Doubt(kind, column, f"{fact} {question}", warning, action * bool(yes), yes, no))

    def is_open(self, *kinds: str) -> bool:
        return any(doubt.kind in kinds and not doubt.answered for doubt in self.doubts)
