"""From a form to a scenario, with every fault that keeps it from being one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from rackzone.errors import InputError
from rackzone.policies import PAPER, POLICIES
from rackzone.policies.policy import Policy
from rackzone.simulation.outcome import Simulation
from rackzone.values.demand import Classes, Curve, Demand
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.values.rack import Rack
from rackzone.values.scenario import MACHINES, SECTIONS, Scenario
from rackzone.web.form import Form
from rackzone.web.wording import Fault, fault


@dataclass
class CheckedForm:
    """Each part stands alone, so that the rack is drawn while the orders are still wrong, and the other way round."""

    form: Form
    stamp: str = ""  # of its files on disk, when they were read
    faults: list[Fault] = field(default_factory=list)
    rack: Rack | None = None
    today: Layout | None = None
    demand: Demand | None = None
    built: Scenario | None = None
    unzoned: Simulation | None = None  # once it has been simulated

    @property
    def scenario(self) -> Scenario:
        """Raises InputError if there is none."""
        if self.built is None:
            raise InputError(*(each.whole for each in self.faults))
        return self.built

    @property
    def policy(self) -> Policy:
        """The one whose figures the page shows: the controller's, or else the one that turns totes away."""
        controller = self.built and self.built.controller
        return POLICIES[controller.lift_policy] if controller else PAPER

    @property
    def settles(self) -> bool:
        """Whether the quick figure is only an estimate."""
        return self.policy.simulated or isinstance(self.demand, Orders)

    @contextmanager
    def noting_faults(self, part: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += [fault(message, part) for message in error.messages]


def check_form(form: Form, read: Callable[[Form], Orders], file: str, stamp: str = "") -> CheckedForm:
    """`read` gives the orders of the form's uploads. `file` is the scenario's name in a report."""
    checked = CheckedForm(form, stamp)
    sections: dict[str, Any] = {}
    for name, kind in SECTIONS.items():
        if (table := form.table(name)) or name in MACHINES:
            with checked.noting_faults(name):
                sections[name] = kind(**table)
    checked.rack = sections.get("rack")
    with checked.noting_faults("layout.rectangles" if form.text("layout.rectangles") else "layout.boundaries"):
        if (today := form.today()) and checked.rack:
            checked.rack.zone_ends(today)
            checked.today = today
    with checked.noting_faults("demand"):
        if form.kind == "orders":
            checked.demand = read(form)
        else:
            given = form.demand_table(form.kind)[form.kind]
            checked.demand = Classes(given) if form.kind == "classes" else Curve(**given)
    if checked.demand is not None and not checked.faults:
        with checked.noting_faults("demand"):
            checked.built = Scenario(**sections, demand=checked.demand, layout=checked.today, file=file)
    return checked
