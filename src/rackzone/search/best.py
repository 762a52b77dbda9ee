"""The one way from a scenario to its best layout. Every command that needs zones comes through here."""

from collections.abc import Callable
from dataclasses import dataclass, field

from rackzone.search.searcher import Search, ZoneCount
from rackzone.search.settings import Effort, Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario


@dataclass(frozen=True)
class Best:
    """What a search found.

    `layout` has the fewest zones whose `throughput`, in totes/h, is within the tolerance of the best.
    `bound` is the totes/h by the formula that no rectangles pass; it is infinite where nothing was shown.
    `throughputs` judges any other layout of the scenario, and repeats none of the search's simulations.
    `one_way()` gives the best horizontal and the best vertical zoning, which are worked out only when asked for.
    """

    layout: Layout
    throughput: float
    by_zone_count: tuple[ZoneCount, ...]
    bound: float
    throughputs: Throughputs = field(repr=False)
    one_way: Callable[[], dict[str, Layout]] = field(repr=False)

    @property
    def proven_optimal(self) -> bool:
        """Whether no rectangles of any allowed zone count beat that count's row."""
        return all(row.proven_optimal for row in self.by_zone_count)


def best_layout(
    scenario: Scenario,
    settings: Settings,
    effort: Effort = Effort.FULL,
    work: Work | None = None,
    throughputs: Throughputs | None = None,
) -> Best:
    """Search the scenario's zones under `settings.lift_policy`.

    Args:
        scenario: The aisle and its demand.
        settings: The zone counts, the lift policy and the other choices that decide the result.
        effort: How hard to look. With `Effort.ESTIMATE`, the throughputs returned are estimates too.
        work: The cores, progress, deadline and trial storage to use. By default, one core and no deadline.
        throughputs: An existing judge of this scenario, whose simulations the search then shares.

    Raises:
        InputError: The policy cannot drive these lifts, or there is no room for the fewest zones allowed.
    """
    settings.check(scenario)
    work = work or (throughputs.work if throughputs else Work())
    throughputs = throughputs or Throughputs(scenario, settings, work)
    search = Search(scenario, settings, effort, work, throughputs)
    rows = search.by_zone_count()
    chosen = rows[fewest_within([row.throughput for row in rows], settings.tolerance)]
    return Best(chosen.layout, chosen.throughput, tuple(rows), search.bound, throughputs, search.one_way)


def fewest_within(throughputs: list[float], tolerance: float) -> int:
    """The index of the first throughput within `tolerance` of the best, since every zone costs effort to run."""
    return next(i for i, throughput in enumerate(throughputs) if throughput >= max(throughputs) * (1 - tolerance))
