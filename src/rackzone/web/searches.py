"""The page's one search: a new one replaces it."""

from dataclasses import dataclass, field
from typing import Any

from rackzone.advice.optimize import search
from rackzone.advice.result import Result
from rackzone.errors import InputError
from rackzone.runtime.progress import Watch, log
from rackzone.runtime.threads import job_count
from rackzone.search.settings import Settings, zone_counts
from rackzone.web import replies
from rackzone.web.checking import Checked
from rackzone.web.form import Form
from rackzone.web.lane import Lane
from rackzone.web.words import in_page_words


class _Replaced(Exception):
    """Ends a search at its next report. A stop would still quote its best so far, which nobody is waiting for."""


@dataclass
class Search:
    """One run of `optimize`, with the command line's defaults."""

    number: int
    form: Form
    status: dict[str, Any] = field(default_factory=lambda: {"running": True, "stage": "Starting"})  # it waits its turn
    result: Result | None = None
    replaced: bool = False
    stopping: bool = False

    def __post_init__(self) -> None:
        self._watch = Watch(self._report)

    def _report(self, stage: str, done: int, total: int) -> None:
        if self.replaced:
            raise _Replaced
        self.status = {"running": True, "stage": stage, "done": done, "total": total}

    def stop(self) -> None:
        """Finish with the best so far."""
        self.stopping = True
        self._watch.interrupt()

    def run(self, checked: Checked, zones: tuple[int, ...]) -> None:
        try:
            self._report("Preparing the search", 0, 0)
            settings = Settings(zones=zones, lift_policy=checked.policy.name)
            self.result = search(checked.scenario, settings, job_count(None), self._watch, None)
            self.status = {"running": False, "result": replies.result(self.result, self.form.name, zones[-1])}
        except (InputError, _Replaced) as error:
            self.status = {"running": False, "error": in_page_words(str(error))}
        except Exception as error:
            log.exception("The search failed: %r", error)
            self.status = {"running": False, "error": f"The search failed: {error!r}"}


class Searches:
    def __init__(self) -> None:
        self._lane = Lane()
        self.latest: Search | None = None

    def start(self, form: Form, checked: Checked, most_zones: int) -> int:
        """Returns the search's number. Raises InputError for a form with faults, and then replaces nothing."""
        zones, _ = zone_counts(range(1, most_zones + 1)), checked.scenario
        self._drop()
        started = self.latest = Search(self.latest.number + 1 if self.latest else 1, form)
        self._lane.start(lambda: started.run(checked, zones))
        return started.number

    def status(self, number: int) -> dict[str, Any]:
        """Its progress, its result or why it has none."""
        if self.latest is None or self.latest.number != number:
            return {"running": False, "error": "A newer search has replaced this one."}
        return self.latest.status | {"stopping": self.latest.stopping}

    def stop(self, number: int) -> None:
        if self.latest is not None and self.latest.number == number:
            self.latest.stop()

    def close(self) -> bool:
        """True if no search is still running."""
        self._drop()
        return self._lane.close()

    def _drop(self) -> None:
        if self.latest is not None:
            self.latest.replaced = True
            self.latest.stop()
