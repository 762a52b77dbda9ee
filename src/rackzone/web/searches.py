"""The searches of all tabs. They run one after the other, and their results are kept for the downloads."""

from dataclasses import dataclass, field, replace
from typing import Any

from rackzone.advice.advise import advise
from rackzone.advice.result import Result
from rackzone.errors import InputError
from rackzone.runtime.progress import Watch, log
from rackzone.runtime.threads import job_count
from rackzone.search.settings import Settings, Work, zone_counts
from rackzone.values.layout import Layout
from rackzone.web.checking import CheckedForm
from rackzone.web.search_reply import search_reply
from rackzone.web.wording import sentences
from rackzone.web.work_queue import WorkQueue

_KEPT = 48
_REPLACED = "A newer search has replaced this one."


def run_search(checked: CheckedForm, zones: tuple[int, ...], watch: Watch) -> Result:
    """What `rackzone optimize` finds for these counts of zones."""
    scenario, lift_policy = checked.scenario.under(None, None)
    return advise(scenario, Settings(zones=zones, lift_policy=lift_policy), Work(job_count(None), watch))


@dataclass
class Search:
    """One run of `optimize`, with the command line's defaults."""

    checked: CheckedForm
    status: dict[str, Any] = field(default_factory=lambda: {"running": True, "stage": "Waiting for its turn"})
    result: Result | None = None
    replaced: bool = False
    stopping: bool = False

    def __post_init__(self) -> None:
        self._watch = Watch(self._report)

    def _report(self, stage: str, done: int, total: int) -> None:
        if self.replaced:  # a mere stop would go on to simulate its best layout, which nobody is waiting for
            raise InputError(_REPLACED)
        self.status = {"running": True, "stage": stage, "done": done, "total": total}

    def stop(self) -> None:
        """Finish with the best so far."""
        self.stopping = True
        self._watch.interrupt()

    def abandon(self) -> None:
        """End at the next report, without a result."""
        self.replaced = True
        self.stop()

    def run(self, zones: tuple[int, ...]) -> None:
        try:
            self._report("Preparing the search", 0, 0)
            self.result = run_search(self.checked, zones, self._watch)
            self.status = {"running": False, "result": search_reply(self.result, zones[-1])}
        except InputError as error:
            self.status = {"running": False, "error": "\n".join(sentences(error.messages))}
        except Exception as error:
            log.exception("The search failed: %r", error)
            self.status = {"running": False, "error": f"The search failed: {error!r}"}


class Searches:
    """All searches by their numbers. A tab knows only its own number, so it cannot touch another tab's search."""

    def __init__(self) -> None:
        self._queue = WorkQueue()
        self.by_number: dict[int, Search] = {}

    def start(self, checked: CheckedForm, most_zones: int, replaces: int | None = None) -> int:
        """Returns the search's number. Raises InputError for a form with faults, and then replaces nothing."""
        zones, _ = zone_counts(range(1, most_zones + 1)), checked.scenario
        if earlier := self.by_number.get(replaces or 0):
            earlier.abandon()
        number = max(self.by_number, default=0) + 1
        started = self.by_number[number] = Search(checked)
        self.by_number.pop(number - _KEPT, None)
        self._queue.start(lambda: started.run(zones))
        return number

    def status(self, number: int) -> dict[str, Any]:
        """Its progress, its result or why it has none."""
        if (found := self.by_number.get(number)) is None:
            return {"running": False, "error": _REPLACED}
        return found.status | {"stopping": found.stopping}

    def stop(self, number: int) -> None:
        if number in self.by_number:
            self.by_number[number].stop()

    def result(self, number: int | None, checked: CheckedForm, layout: Layout) -> Result | None:
        """That search's result, if it recommends this layout and still holds for the form."""
        found = self.by_number.get(number or 0)
        if found is None or found.result is None or found.result.layout != layout:
            return None
        then, now = ((each.fingerprint, each.today) for each in (found.checked, checked))
        return replace(found.result, scenario=checked.scenario) if then == now else None

    def close(self) -> bool:
        """True if no search is still running."""
        for each in self.by_number.values():
            each.abandon()
        return self._queue.close()
