"""All that the server holds for its one user, and the work that it does on a form."""

import functools
import os
import secrets
from collections.abc import Hashable
from importlib import resources
from pathlib import Path
from typing import Any

from starlette.requests import Request

from rackzone.advice.stock.outlook import placed_stock
from rackzone.calibration.measured_aisle import calibrate
from rackzone.errors import InputError, located
from rackzone.io.examples import EXAMPLES, SAMPLE_ORDERS, SAMPLE_STOCK
from rackzone.io.files import reading
from rackzone.io.orders.recognising import kind_of_file
from rackzone.io.scenario_reader import load_scenario
from rackzone.io.scenario_tables import parse_scenario
from rackzone.model.evaluation import evaluate
from rackzone.policies import PAPER
from rackzone.report.palette import text_colours, zone_colours
from rackzone.runtime.progress import Watch
from rackzone.search.settings import zone_counts
from rackzone.values.layout import MAX_ZONES, Layout
from rackzone.values.machines import Lift
from rackzone.values.rack import Rack
from rackzone.values.search_options import ZONES
from rackzone.values.stations import place_stations
from rackzone.web import figures, replies, uploads
from rackzone.web.checking import CheckedForm, check_form, fingerprint
from rackzone.web.downloads import EVERYTHING, Downloads
from rackzone.web.fields import describe_form
from rackzone.web.figures import Reply
from rackzone.web.form import FILE_ROLES, NAMING_KEYS, SECTION_FILES, Form, NamedFile, Work
from rackzone.web.last_review import review_reply
from rackzone.web.moves import moves_reply, plan_moves
from rackzone.web.order_files import Answer, OrderFiles
from rackzone.web.peak_day import peak_reply, replay_day
from rackzone.web.reading_fields import describe_reading
from rackzone.web.saving import is_rescued, work_from
from rackzone.web.searches import Searches, run_search
from rackzone.web.wording import CHOICE_WORDS, Fault
from rackzone.web.work_queue import WorkQueue

_FORMS_KEPT = 8
_PLANS_KEPT = 4
_PLAN_SETTINGS = {"moves": ("moves", "between_aisles"), "peak": ("day", "growth", "open_totes")}
_OF_A_REVIEW = (
    "skus.csv",
    "skus.xlsx",
    EVERYTHING,
)  # files that hold the SKU list
_LARGEST_SCENARIO = 5_000_000  # bytes
_EXAMPLE_NAMES = {"paper": "simple", "two-lifts": "two shared lifts", "own-codes": "own location codes"}


class Backend:
    """Does the work behind each route.

    Every request brings its whole form. So tabs share nothing, and all that is kept here may be forgotten.
    """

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
        self._example = Form(**example["form"])
        work = example if scenario is None else self._given(scenario)
        self.setup = {
            "work": work,
            "rack": _first_rack(self._example),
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
        """Open the scenario that the command was given. Only the files that this one names are read from disk."""
        if not _holds_rescued_work(path):
            load_scenario(path)
        with reading(path):
            data = path.read_bytes()
        work = open_work(data, path.name)
        named = [file for role in (*FILE_ROLES, *SECTION_FILES) for file in work["form"][role]]
        for file in [*named, *work["previous"]]:
            name = os.path.expanduser(file["name"])
            beside = path.absolute().parent
            file["id"] = self.uploads.admit(beside / (name if (beside / name).exists() else name.replace("\\", "/")))
        return work

    async def checked(self, request: Request, form: Form) -> CheckedForm:
        """The form with its scenario or its faults. The last few are kept, so a step of a drag does not wait."""
        key = form.model_dump_json(), self.uploads.stamp(form.files())
        if (checked := self._checked.get(key)) is None:
            checked = await self._checking.run(request, lambda: self._check(form, key[1]))
            self._checked = dict([*self._checked.items(), (key, checked)][-_FORMS_KEPT:])
        return checked

    def _check(self, form: Form, stamp: str) -> CheckedForm:
        file = str(self._folder / uploads.harmless(form.name))
        checked = check_form(form, self._orders.read, self.uploads.path_of, file, stamp)
        if checked.built is not None:
            with checked.noting_faults("demand"):  # the event loop must not wait for the kernels or the forecast
                figures.quick(checked, Layout())
                PAPER.estimate(checked.aisle, Layout())  # which loads the kernel for rectangles
                checked.fingerprint = fingerprint(checked, self.uploads.digest)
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

    async def role_of(self, request: Request, file: NamedFile) -> str | None:
        """What an uploaded file is for, by what it holds. None if its values do not tell."""
        path = self.uploads.path_of(file)
        kind = await self._checking.run(request, lambda: kind_of_file(path))
        return "previous" if kind == "review" else kind

    async def review(self, request: Request, work: Work) -> Reply:
        """What the work's last review brings into its form."""
        if not work.previous:
            raise InputError("No review was sent. Reload the page.")
        path, checked = self.uploads.path_of(work.previous[0]), await self.checked(request, work.form)
        return await self._checking.run(request, lambda: review_reply(path, checked, self._example, self.uploads.keep))

    async def settle(self, request: Request, work: Work) -> Reply:
        """The final figures of the layout on screen, which take the place of the quick estimate."""
        checked = await self.checked(request, work.form)
        return await self._simulating.run(
            request, lambda: figures.settled(checked, work.shown, work.setting("assumed"))
        )

    async def download(self, request: Request, work: Work, search: int | None, zones: int | None, name: str) -> bytes:
        """The files of `optimize --out` for the recommended layout, and of `evaluate --out` for any other.

        `search` is the number of the tab's search. `zones` is set if a search for up to so many zones recommended the
        layout on screen. One that an earlier run of the server made, and a saved file kept, is then run again.
        """
        checked = await self.checked(request, work.form)
        if name in _OF_A_REVIEW and (work.previous or await self._has_moves(request, checked, work)):
            # The lists of a review are the ones to load, so no view offers others.
            return await self.plan_file(request, work, "moves", name)
        scenario, searched = checked.scenario, self.searches.result(search, checked, work.shown)

        def result() -> Any:
            found = searched or (run_search(checked, zone_counts(range(1, zones + 1)), Watch()) if zones else None)
            return found if found and found.layout == work.shown else evaluate(scenario, work.shown)

        subject = (work.form.model_dump_json(), checked.stamp, work.shown, searched and search, zones)
        return await self._exporting.run(request, lambda: self._downloads.read(name, subject, result, work.byline))

    async def _has_moves(self, request: Request, checked: CheckedForm, work: Work) -> bool:
        """Whether there are zones on screen, and a stock file whose locations are in the rack."""
        return work.shown.zones > 1 and bool(await self._checking.run(request, lambda: placed_stock(checked.scenario)))

    async def _planned(self, request: Request, work: Work, use: str) -> tuple[Hashable, Any]:
        """The moves or the peak day, after a key that tells them from any others. The last few are kept."""
        checked = await self.checked(request, work.form)
        scenario, settings = checked.scenario, tuple(map(work.setting, _PLAN_SETTINGS[use]))
        asked = work.model_dump_json(include={"form", "previous"})
        subject = (use, asked, work.shown, settings, checked.stamp, self.uploads.stamp(work.previous))

        def make() -> Any:
            if use == "peak":
                return replay_day(scenario, work)
            return plan_moves(scenario, work, next(map(self.uploads.path_of, work.previous), None))

        found = self._plans.get(subject) or await self._planning.run(request, make)
        self._plans = dict([*self._plans.items(), (subject, found)][-_PLANS_KEPT:])
        return subject, found

    async def plan(self, request: Request, work: Work, use: str, aisle: int) -> Reply:
        """What the page shows of the moves or the peak day. `aisle` is the one whose totes are drawn."""
        _, found = await self._planned(request, work, use)
        reply = functools.partial(moves_reply, aisle=aisle) if use == "moves" else peak_reply
        return await self._planning.run(request, lambda: reply(found))

    async def plan_file(self, request: Request, work: Work, use: str, name: str) -> bytes:
        """One of the files of the moves or the peak day."""
        subject, found = await self._planned(request, work, use)
        read = self._downloads.read
        return await self._exporting.run(request, lambda: read(name, subject, lambda: found, work.byline))

    async def cycles_sheet(self, request: Request, work: Work, name: str) -> bytes:
        """The sheet of test cycles that `calibrate --out` writes, for the planner to time."""
        checked = await self.checked(request, work.form)
        scenario, subject, read = checked.scenario, ("cycles", checked.fingerprint), self._downloads.read
        return await self._exporting.run(request, lambda: read(name, subject, lambda: calibrate(scenario), work.byline))

    def close(self) -> bool:
        """Give up all work. True if none is still running."""
        parts: list[Any] = [self.searches, self._checking, self._simulating, self._planning, self._exporting]
        return not [part for part in parts if not part.close()]


def _first_rack(example: Form) -> Reply:
    """The page draws it until the server has checked the form, which waits for a first run to compile."""
    rack = Rack(**example.table("rack"))
    return replies.rack_reply(rack, place_stations(rack, Lift(**example.table("lift"))))


def _holds_rescued_work(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return is_rescued(parse_scenario(file.read(_LARGEST_SCENARIO)))
    except (OSError, InputError):
        return False  # `load_scenario` says what is wrong


def open_work(data: bytes, name: str) -> Reply:
    """A scenario file as the page has it. The files that it names are only named: the page asks for them."""
    name = uploads.harmless(uploads.last_part(name))
    with located(name):
        work = work_from(parse_scenario(data), name)
    return work.model_dump(exclude_none=True)
