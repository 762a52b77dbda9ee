"""From a form to a scenario, with every fault that keeps it from being one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from rackzone.errors import InputError
from rackzone.policies import PAPER, POLICIES
from rackzone.policies.policy import Policy
from rackzone.values.demand import Classes, Curve, Demand
from rackzone.values.hardware import Rack
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.values.scenario import MACHINES, SECTIONS, Scenario
from rackzone.web.form import Form
from rackzone.web.words import fault


@dataclass
class Checked:
    """Each part stands alone, so that the rack is drawn while the orders are still wrong, and the other way round."""

    faults: list[str] = field(default_factory=list)  # each begins with its key, or with a file's name
    rack: Rack | None = None
    today: Layout | None = None
    demand: Demand | None = None
    built: Scenario | None = None

    @property
    def scenario(self) -> Scenario:
        """Raises InputError if there is none."""
        if self.built is None:
            raise InputError("\n".join(fault(text)["whole"] for text in self.faults))
        return self.built

    @property
    def policy(self) -> Policy:
        """The one whose figures the page shows: the controller's, or else the paper's."""
        controller = self.built and self.built.controller
        return POLICIES[controller.lift_policy] if controller else PAPER

    @contextmanager
    def noting_faults(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += str(error).splitlines()


def check_form(form: Form, read: Callable[[Form], Orders], file: str) -> Checked:
    """`read` gives the orders of the form's uploads. `file` is the scenario's name in a report."""
    checked = Checked()
    sections: dict[str, Any] = {}
    for name, kind in SECTIONS.items():
        if (table := form.table(name)) or name in MACHINES:
            with checked.noting_faults():
                sections[name] = kind(**table)
    checked.rack = sections.get("rack")
    with checked.noting_faults():
        if (table := form.layout_table()) and checked.rack:
            checked.rack.zone_ends(today := Layout(**table))
            checked.today = today
    with checked.noting_faults():
        if form.kind == "orders":
            checked.demand = read(form)
        else:
            given = form.demand_table()[form.kind]
            checked.demand = Classes(given) if form.kind == "classes" else Curve(**given)
    if checked.demand is not None and not checked.faults:
        with checked.noting_faults():
            checked.built = Scenario(**sections, demand=checked.demand, layout=checked.today, file=file)
    return checked
