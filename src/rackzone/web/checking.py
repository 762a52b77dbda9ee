"""From a form to a scenario, with every fault that keeps it from being one."""

import functools
import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rackzone import __version__
from rackzone.calibration.measured_aisle import as_measured
from rackzone.errors import InputError
from rackzone.io.location_file import read_locations
from rackzone.io.timed_cycles import read_timed_cycles
from rackzone.policies import PAPER, POLICIES
from rackzone.policies.policy import Policy
from rackzone.simulation.outcome import Simulation
from rackzone.values.demand import Classes, Curve, Demand
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.values.rack import Rack
from rackzone.values.scenario import MACHINES, Scenario
from rackzone.values.stations import Stations, place_stations
from rackzone.web.form import FORM_SECTIONS, NAMING_KEYS, Form, NamedFile
from rackzone.web.wording import Fault, fault

_READERS: dict[str, Callable[[Path], Any]] = {"rack.locations": read_locations, "measured.cycles": read_timed_cycles}


@dataclass
class CheckedForm:
    """A form, its faults, and as much of its scenario as could be built.

    Each part is checked alone, so the rack is drawn while the orders are still wrong, and the other way round.
    """

    form: Form
    stamp: str = ""  # of its files on disk, when they were read
    faults: list[Fault] = field(default_factory=list)
    rack: Rack | None = None
    stations: Stations | None = None
    today: Layout | None = None
    demand: Demand | None = None
    built: Scenario | None = None
    fingerprint: str = ""  # of all that a layout's figures depend on; empty while there is a fault
    unzoned: dict[str, Simulation] = field(default_factory=dict)  # by lift policy, once it has been simulated

    @property
    def scenario(self) -> Scenario:
        """The whole scenario. Raises InputError with the faults if it could not be built."""
        if self.built is None:
            raise InputError(*(each.whole for each in self.faults))
        return self.built

    @functools.cached_property
    def aisle(self) -> Scenario:
        """The scenario that a layout's figures are for. With measurements, it is their most believable explanation."""
        return as_measured(self.scenario).scenario

    def policy(self, assumed: str = "") -> Policy:
        """The lift policy whose figures the page shows.

        That is the controller's. Where none is stated, it is the `assumed` one if that can run, or else the paper's.
        """
        if controller := self.aisle.controller:
            return POLICIES[controller.lift_policy]
        chosen = POLICIES.get(assumed, PAPER)
        return chosen if chosen.can_run(self.aisle) else PAPER

    @contextmanager
    def noting_faults(self, part: str) -> Iterator[None]:
        """Record an InputError as faults of this part of the form, and carry on."""
        try:
            yield
        except InputError as error:
            self.faults += [fault(message, part) for message in error.messages]


def check_form(
    form: Form, read: Callable[[Form], Orders], path_of: Callable[[NamedFile], Path], file: str, stamp: str = ""
) -> CheckedForm:
    """`read` gives the form's orders, and `path_of` the place of an upload. `file` names the scenario in a report."""
    checked = CheckedForm(form, stamp)
    sections: dict[str, Any] = {}
    for name, kind in FORM_SECTIONS.items():
        if (table := form.table(name)) or name in MACHINES:
            for key in [key for key in table if form.file_for(f"{name}.{key}")]:
                del table[key]  # a name, which is never opened
                with checked.noting_faults(whole := f"{name}.{key}"):
                    table[key] = _READERS[whole](path_of(form.file_for(whole)[0]))
            with checked.noting_faults(name):
                sections[name] = kind(**table)
    checked.rack = sections.get("rack")
    if checked.rack and "lift" in sections:
        with checked.noting_faults("lift.after_columns"):
            checked.stations = place_stations(checked.rack, sections["lift"])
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
            title = form.text("name") or None
            built = Scenario(**sections, demand=checked.demand, layout=checked.today, name=title, file=file)
            if built.controller:
                POLICIES[built.controller.lift_policy].check(built)
            checked.built = built
    return checked


def fingerprint(checked: CheckedForm, digest: Callable[[NamedFile], str]) -> str:
    """A digest of all that a layout's figures depend on, so that answers are kept until one of those things changes.

    It goes by the values and by the files' contents. So "0,5" is "0.5", and a saved answer holds in a later run.
    """
    form, scenario = checked.form, checked.scenario
    has_orders = form.kind == "orders"
    idle = () if has_orders and form.stock else NAMING_KEYS
    values = {
        f"{name}.{key}": value
        for name in FORM_SECTIONS
        if (section := getattr(scenario, name)) is not None
        for key, value in section.stated().items()
        if not any(each.startswith(f"{name}.{key}") for each in idle) and not form.file_for(f"{name}.{key}")
    }
    demand = [form.reading_table(), form.rules_table()] if has_orders else scenario.demand
    measured_in = scenario.layout if scenario.measured else None
    parts = (__version__, values, demand, measured_in, [digest(file) for file in form.files()])
    return hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:16]
