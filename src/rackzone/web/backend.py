"""All that the server holds for its one user, and the work that it does on a form."""

import functools
import os
import secrets
from collections.abc import Hashable
from importlib import resources
from pathlib import Path
from typing import Any

from starlette.requests import Request

from rackzone.errors import located
from rackzone.io.examples import EXAMPLES, SAMPLE_ORDERS, SAMPLE_STOCK
from rackzone.io.files import reading
from rackzone.io.scenario_reader import load_scenario, parse_scenario
from rackzone.model.evaluation import evaluate
from rackzone.policies import PAPER
from rackzone.report.palette import text_colours, zone_colours
from rackzone.search.settings import ZONES
from rackzone.values.layout import MAX_ZONES, Layout
from rackzone.values.rack import Rack
from rackzone.web import figures, replies, uploads
from rackzone.web.checking import CheckedForm, check_form
from rackzone.web.downloads import Downloads
from rackzone.web.fields import describe_form
from rackzone.web.figures import Reply
from rackzone.web.form import FILE_ROLES, NAMING_KEYS, Form, Work
from rackzone.web.moves import moves_reply, plan_moves
from rackzone.web.order_files import Answer, OrderFiles
from rackzone.web.peak_day import peak_reply, replay_day
from rackzone.web.reading_fields import describe_reading
from rackzone.web.saving import work_from
from rackzone.web.searches import Searches
from rackzone.web.wording import CHOICE_WORDS, Fault
from rackzone.web.work_queue import WorkQueue

_FORMS_KEPT = 8
_PLANS_KEPT = 4
_EXAMPLE_NAMES = {"paper": "simple"}


class Backend:
    """Every request brings its whole form, so tabs share nothing, and lose nothing when the server forgets one."""

    def __init__(self, folder: Path, scenario: Path | None) -> None:
        self._folder = folder
        self.uploads, self.searches = uploads.Uploads(folder), Searches()
        self._orders, self._downloads = OrderFiles(self.uploads), Downloads(folder / "results")
        self._checking, self._simulating, self._exporting = WorkQueue(), WorkQueue(), WorkQueue()
        self._planning = WorkQueue()
        self._plans: dict[Hashable, Any] = {}
        self._checked: dict[tuple[str, str], CheckedForm] = {}
        first = EXAMPLES["paper"]
        example = open_work((resources.files("rackzone") / "examples" / first).read_bytes(), first)
        work = example if scenario is None else self._given(scenario)
        self.setup = {
            "work": work,
            "rack": replies.rack_reply(Rack(**Form(**work["form"]).table("rack"))),  # drawn while a first run compiles
            "example": example["form"]["values"],
            "examples": {_EXAMPLE_NAMES.get(name, name): file for name, file in EXAMPLES.items()},
            "sample_orders": SAMPLE_ORDERS,
            "sample_stock": SAMPLE_STOCK,
            **describe_form(),
            **describe_reading(),
            "naming_keys": NAMING_KEYS,
            "choice_words": CHOICE_WORDS,
            "run": secrets.token_hex(8),
            "zones": ZONES[-1],
            "most_zones": MAX_ZONES,
            "colours": {zones: zone_colours(zones) for zones in range(1, MAX_ZONES + 1)},
            "inks": {zones: text_colours(zones) for zones in range(1, MAX_ZONES + 1)},
            "upload": {"most": uploads.UPLOAD_BYTES, "refusal": uploads.refusal(uploads.UPLOAD_BYTES, uploads.REMEDY)},
        }

    def _given(self, path: Path) -> Reply:
        """The files that this scenario names are read where they lie: the command line asked for them."""
        load_scenario(path)
        with reading(path):
            data = path.read_bytes()
        work = open_work(data, path.name)
        for file in [*(file for role in FILE_ROLES for file in work["form"][role]), *work["previous"]]:
            name = os.path.expanduser(file["name"])
            beside = path.absolute().parent
            file["id"] = self.uploads.admit(beside / (name if (beside / name).exists() else name.replace("\\", "/")))
        return work

    async def checked(self, request: Request, form: Form) -> CheckedForm:
        """At once for a form that was seen lately, as in every step of a drag."""
        key = form.model_dump_json(), self.uploads.stamp(form.files())
        if (checked := self._checked.get(key)) is None:
            checked = await self._checking.run(request, lambda: self._check(form, key[1]))
            self._checked = dict([*self._checked.items(), (key, checked)][-_FORMS_KEPT:])
        return checked

    def _check(self, form: Form, stamp: str) -> CheckedForm:
        checked = check_form(form, self._orders.read, str(self._folder / uploads.harmless(form.name)), stamp)
        if checked.built is not None:
            with checked.noting_faults("demand"):  # the event loop must not wait for the kernels or the forecast
                figures.quick(checked, Layout())
                PAPER.estimate(checked.scenario, Layout())  # the one that rectangles need
        checked.faults = [Fault(*map(self.uploads.without_folders, fault)) for fault in checked.faults]
        checked.built = None if checked.faults else checked.built
        return checked

    async def describe(self, request: Request, form: Form) -> Reply:
        """The form's faults, its rack, and how its orders were read."""
        checked = await self.checked(request, form)
        return await self._checking.run(request, lambda: replies.aisle(checked, self._orders.describe(form)))

    async def answer(self, request: Request, form: Form, answer: Answer) -> dict[str, str]:
        """The form's reading options, with this doubt settled."""
        return await self._checking.run(request, lambda: self._orders.answer(form, answer))

    async def settle(self, request: Request, work: Work) -> Reply:
        checked = await self.checked(request, work.form)
        return await self._simulating.run(request, lambda: figures.settled(checked, work.shown))

    async def download(self, request: Request, work: Work, search: int | None, name: str) -> bytes:
        """The files of `optimize --out` for the search's own layout, and of `evaluate --out` for any other."""
        checked = await self.checked(request, work.form)
        scenario, searched = checked.scenario, self.searches.result(search, checked, work.shown)
        subject = (work.form.model_dump_json(), checked.stamp, work.shown, searched and search)
        read = functools.partial(self._downloads.read, name, subject)
        return await self._exporting.run(request, lambda: read(lambda: searched or evaluate(scenario, work.shown)))

    async def plan(self, request: Request, work: Work, use: str, name: str | None) -> Reply | bytes:
        """The moves or the peak day: what the page draws of it or, with a `name`, that one of its files."""
        checked = await self.checked(request, work.form)
        scenario, asked = checked.scenario, work.model_dump_json(include={"form", "layout", "settings", "previous"})
        subject = (use, asked, checked.stamp, self.uploads.stamp(work.previous))

        def make() -> Any:
            if use == "peak":
                return replay_day(scenario, work)
            return plan_moves(scenario, work, next(map(self.uploads.path_of, work.previous), None))

        found = self._plans.get(subject) or await self._planning.run(request, make)
        self._plans = dict([*self._plans.items(), (subject, found)][-_PLANS_KEPT:])
        if name is not None:
            return await self._exporting.run(request, lambda: self._downloads.read(name, subject, lambda: found))
        return await self._planning.run(request, lambda: (peak_reply if use == "peak" else moves_reply)(found))

    def close(self) -> bool:
        """Give up all work. True if none is still running."""
        parts: list[Any] = [self.searches, self._checking, self._simulating, self._planning, self._exporting]
        return not [part for part in parts if not part.close()]


def open_work(data: bytes, name: str) -> Reply:
    """A scenario file as the page has it. The files that it names are only named: the page asks for them."""
    name = uploads.harmless(uploads.last_part(name))
    with located(name):
        work = work_from(parse_scenario(data), name)
    return work.model_dump(exclude_none=True)
