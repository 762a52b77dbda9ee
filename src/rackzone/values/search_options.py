"""The options of a search, each declared once.

The commands derive their flags from `SEARCH_OPTIONS`, and the API's functions take their defaults from here. An option
that overrides a scenario's key takes its help from that key, as the page's field does.
"""

from typing import Any, Literal, NamedTuple

from rackzone.values.controller import LIFT_POLICIES, Controller
from rackzone.values.upkeep import Upkeep
from rackzone.values.validation import Section

Shape = Literal["rectangle", "free"]
ZONES = range(1, 5)
TRIALS = 24
TOLERANCE = 0.005

# The groups in a help page. The options of a first run have none, and so come first.
SITE = "Your controller and your review period"
SEARCH = "How to search"


class SearchOption(NamedTuple):
    """One keyword argument of `optimize`, `study` and `design`, which is also their flag of the same name."""

    name: str
    kind: Any  # its type; `range` stands for zone counts, and "share" for a fraction that may be typed in per cent
    default: Any
    metavar: str | None
    help: str
    group: str | None = SEARCH


def _override(section: type[Section], name: str, kind: type, metavar: str) -> SearchOption:
    meaning = str(section.model_fields[name].description)
    text = f"{meaning[0].upper()}{meaning[1:]}. It overrides the scenario's {section.place}.{name}."
    return SearchOption(name, kind, None, metavar, text, SITE)


SEARCH_OPTIONS = (
    SearchOption("zones", range, ZONES, "N|N-M", "How many zones to consider: a count such as 3, or a range.", None),
    _override(Controller, "lift_policy", str, "|".join(LIFT_POLICIES)),
    _override(Controller, "open_totes", int, "N"),
    _override(Upkeep, "review_days", int, "DAYS"),
    _override(Upkeep, "half_life_days", float, "DAYS"),
    SearchOption("shape", str, "rectangle", "rectangle|free", "A free shape gives each tier its own zone boundaries."),
    SearchOption("simulate", bool, True, None, "Without simulation, only the paper's formula is used."),
    SearchOption("tolerance", "share", TOLERANCE, "SHARE", "The throughput that may be given up for fewer zones."),
    SearchOption("trials", int, TRIALS, "N", "The Optuna trials for each zone count."),
    SearchOption("timeout", float, None, "SECONDS", "End by then, with the best layout found so far."),
    SearchOption("prove", bool, True, None, "Work out how much better any other rectangles could be."),
    SearchOption("gap", "share", None, "SHARE", "Go on until no rectangles can be this much better. 0 is a proof."),
    SearchOption("storage", str, None, "PLACE", "Where workers share their work: a file, or postgresql://..."),
    SearchOption("seed", int, 0, "N", "The same seed gives the same result."),
    SearchOption("jobs", int, None, "N", "The cores to use. By default, all are used."),
)
