"""All that the server holds for its one user, and the work that it does on a form."""

import secrets
from dataclasses import replace
from importlib import resources
from pathlib import Path
from typing import Any

from starlette.requests import Request

from rackzone.advice.result import Result
from rackzone.errors import InputError, located
from rackzone.io.examples import EXAMPLES, SAMPLE_ORDERS
from rackzone.io.files import reading
from rackzone.io.scenario_reader import load_scenario, parse_scenario
from rackzone.model.evaluation import Evaluation, evaluate
from rackzone.policies import PAPER
from rackzone.report.palette import ZONE_COLOURS, text_colour
from rackzone.search.settings import ZONES
from rackzone.values.hardware import Rack
from rackzone.values.layout import MAX_ZONES, Layout
from rackzone.web import replies, uploads
from rackzone.web.checking import Checked, check_form
from rackzone.web.downloads import Downloads
from rackzone.web.fields import describe_form
from rackzone.web.form import FILE_ROLES, Form, NamedFile, form_of, layout_table
from rackzone.web.lane import Lane
from rackzone.web.orders import Answer, OrderFiles
from rackzone.web.reading_fields import describe_reading
from rackzone.web.searches import Searches
from rackzone.web.words import fault

_FORMS_KEPT = 4


class Desk:
    """Every request brings its whole form, so the page loses nothing when the server forgets one."""

    def __init__(self, folder: Path, scenario: Path | None) -> None:
        self._folder = folder
        self.uploads, self.searches = uploads.Uploads(folder), Searches()
        self._orders, self._downloads = OrderFiles(self.uploads), Downloads(folder / "results")
        self._checking, self._simulating, self._exporting = Lane(), Lane(), Lane()
        self._checked: dict[str, Checked] = {}
        first = EXAMPLES["paper"]
        example = self.open((resources.files("rackzone") / "examples" / first).read_bytes(), first)
        opened = example if scenario is None else self._given(scenario)
        self.setup = {
            **opened,
            "rack": replies.rack_reply(
                Rack(**Form(**opened["form"]).table("rack"))
            ),  # drawn while a first run compiles
            "example": example["form"]["values"],
            "examples": EXAMPLES,
            "sample_orders": SAMPLE_ORDERS,
            **describe_form(),
            **describe_reading(),
            "run": secrets.token_hex(8),
            "zones": ZONES[-1],
            "most_zones": MAX_ZONES,
            "colours": ZONE_COLOURS,
            "inks": [text_colour(zone) for zone in range(MAX_ZONES)],
            "upload": {"most": uploads.UPLOAD_BYTES, "refusal": uploads.refusal(uploads.UPLOAD_BYTES, uploads.REMEDY)},
        }

    def _given(self, path: Path) -> replies.Reply:
        """The files that this scenario names are read where they lie: the command line asked for them."""
        files = load_scenario(path).input_files[1:]
        with reading(path):
            data = path.read_bytes()
        opened = self.open(data, path.name)
        for role, file in zip(FILE_ROLES, files, strict=False):
            named = NamedFile(name=opened["form"][role]["name"], id=self.uploads.admit(role, Path(file)))
            opened["form"][role] = named.model_dump()
        return opened

    def open(self, data: bytes, name: str) -> replies.Reply:
        """A scenario file as a form. The files that it names are only named: the page asks for them."""
        name = uploads.harmless(uploads.last_part(name))
        with located(name):
            form = form_of(parse_scenario(data), name)
            today = form.layout_table()  # without one, the page sketches a layout to start from
            return {"form": form.model_dump(), "layout": layout_table(Layout(**today)) if today else None}

    async def checked(self, request: Request, form: Form) -> Checked:
        """At once for a form that was seen lately, as in every step of a drag."""
        key = form.model_dump_json()
        if (checked := self._checked.get(key)) is None:
            checked = await self._checking.run(request, lambda: self._check(form))
            self._checked = dict([*self._checked.items(), (key, checked)][-_FORMS_KEPT:])
        return checked

    def _check(self, form: Form) -> Checked:
        checked = check_form(form, self._orders.read, str(self._folder / uploads.harmless(form.name)))
        if checked.built is not None:
            with checked.noting_faults():  # a first call loads the kernels, which the event loop must not wait for
                replies.figures(checked, Layout())
                PAPER.estimate(checked.scenario, Layout())  # the one that rectangles need
        return replace(checked, faults=[self.uploads.without_folders(fault) for fault in checked.faults])

    async def describe(self, request: Request, form: Form) -> replies.Reply:
        """The form's faults, its rack, and how its orders were read."""
        checked = await self.checked(request, form)
        return replies.aisle(checked, await self._checking.run(request, lambda: self._orders.describe(form)))

    async def answer(self, request: Request, form: Form, answer: Answer) -> dict[str, str]:
        """The form's reading options, with this doubt settled."""
        return await self._checking.run(request, lambda: self._orders.answer(form, answer))

    async def simulate(self, request: Request, form: Form, layout: Layout) -> replies.Reply:
        checked = await self.checked(request, form)
        return await self._simulating.run(request, lambda: replies.simulation(checked, layout))

    async def scenario_file(self, request: Request, form: Form, layout: Layout | None) -> bytes:
        """An order file that is only named does not keep a scenario from being saved."""
        checked = await self.checked(request, form)
        awaited = form.kind == "orders" and form.orders is not None
        if faults := [each["whole"] for each in map(fault, checked.faults) if not awaited or each["step"] != "orders"]:
            raise InputError("\n".join(["Correct this first, so that the file can be read again.", *faults]))
        if layout is not None and checked.rack is not None:
            checked.rack.zone_ends(layout)
        return form.to_toml(layout).encode()

    async def download(self, request: Request, form: Form, layout: Layout, name: str) -> bytes:
        """The files of `optimize --out` for the search's own layout, and of `evaluate --out` for any other."""
        scenario, search = (await self.checked(request, form)).scenario, self.searches.latest
        result = search.result if search and search.form == form else None
        searched = result if result is not None and result.layout == layout else None
        subject = (form.model_dump_json(), layout, search and searched and search.number)

        def figures() -> Result | Evaluation:
            return searched or evaluate(scenario, layout)

        return await self._exporting.run(request, lambda: self._downloads.read(name, subject, figures))

    def close(self) -> bool:
        """Give up all work. True if none is still running."""
        parts: list[Any] = [self.searches, self._checking, self._simulating, self._exporting]
        return not [part for part in parts if not part.close()]
