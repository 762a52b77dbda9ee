"""The values of a data sheet that may be wrong, and how far from it each can be believed.

A change is handled as a shift: the natural logarithm of the new value over the old one.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from operator import attrgetter

from rackzone.values.controller import MAX_OPEN_TOTES
from rackzone.values.scenario import Scenario

OPEN_TOTES = "controller.open_totes"
LIFT_POLICY = "controller.lift_policy"

# The phrase and unit of each value. The phrase completes "… 4.32 s".
_WORDS = {
    "lift.transfer_time": ("the lift's transfer takes", "s"),
    "lift.speed": ("the lift runs at", "m/s"),
    "lift.acceleration": ("the lift accelerates at", "m/s²"),
    "shuttle.transfer_time": ("the shuttle's transfer takes", "s"),
    "shuttle.speed": ("the shuttles run at", "m/s"),
    "shuttle.acceleration": ("the shuttles accelerate at", "m/s²"),
}
DRIVES = tuple(_WORDS)

# These are judgements, not measurements. Real machines are more often slower than their data sheet than faster.
MOST_WORSE, MOST_BETTER = 3.0, 1.5  # as factors on a drive value or a transfer time
_FEWEST_OPEN, _MOST_OPEN = 0.2, 2.0  # as factors on the stated open totes
_USUAL_SHIFT, _SPREAD = 0.25, 0.4  # of a value that is wrong: the mean shift for the worse, and its standard deviation
_OPEN_SHIFT, _OPEN_SPREAD = 0.4, 0.6
_DRIVE_ODDS, _SETTING_ODDS = 0.15, 0.3  # that a value is wrong. A transfer time or a limit is more often so.
_SHORTEST_TRANSFER = 0.5  # s, from which a stated transfer time of 0 is changed


@dataclass(frozen=True)
class Suspect:
    """A value that may be wrong. `lowest` and `highest` are the limits of belief, in the value's own unit."""

    key: str
    stated: float
    lowest: float
    highest: float
    usual_shift: float
    spread: float
    odds: float

    @property
    def part(self) -> str:
        """The table that it stands in: "lift", "shuttle" or "controller"."""
        return self.key.partition(".")[0]

    @property
    def shifts(self) -> tuple[float, float]:
        """The lowest and the highest believable shift."""
        return math.log(self.lowest / self.stated), math.log(self.highest / self.stated)

    @property
    def worst_shift(self) -> float:
        """The believable shift with which the aisle is slowest."""
        return self.shifts[self.usual_shift > 0]

    def value(self, shift: float) -> float:
        return self.stated * math.exp(shift)

    def share_of_limit(self, shift: float) -> float:
        """0 for the stated value, and 1 at either limit."""
        lowest, highest = self.shifts
        return shift / highest if shift >= 0 else shift / min(lowest, -1e-9)


def drive_suspect(scenario: Scenario, key: str) -> Suspect:
    """One of the `DRIVES`."""
    stated = float(attrgetter(key)(scenario))
    if key.endswith("transfer_time"):
        stated = stated or _SHORTEST_TRANSFER
        return Suspect(key, stated, stated / MOST_BETTER, stated * MOST_WORSE, _USUAL_SHIFT, _SPREAD, _SETTING_ODDS)
    return Suspect(key, stated, stated / MOST_WORSE, stated * MOST_BETTER, -_USUAL_SHIFT, _SPREAD, _DRIVE_ODDS)


def suspects(scenario: Scenario, certain: Collection[str]) -> list[Suspect]:
    """The values of this scenario that are not certain."""
    found = [drive_suspect(scenario, key) for key in DRIVES]
    if (stated := scenario.open_totes) is not None:
        limits = max(stated * _FEWEST_OPEN, 1.0), min(stated * _MOST_OPEN, MAX_OPEN_TOTES + 0.4)
        found.append(Suspect(OPEN_TOTES, stated, *limits, -_OPEN_SHIFT, _OPEN_SPREAD, _SETTING_ODDS))
    return [suspect for suspect in found if suspect.key not in certain]


def unstated_open_totes(scenario: Scenario) -> Suspect:
    """The limit of a controller that nobody has stated. About one open tote for each tier is taken as usual."""
    tiers = scenario.rack.tiers
    usual = max(tiers, 15)
    return Suspect(OPEN_TOTES, usual, max(tiers * _FEWEST_OPEN, 2.0), 8.0 * usual, 0.0, 0.8, 1.0)


def rounded(key: str, value: float) -> float:
    """A value as a scenario would state it: whole totes, or three digits."""
    return max(round(value), 1) if key == OPEN_TOTES else float(f"{value:.3g}")


def amount(key: str, value: float) -> str:
    """Such as "4.32 s" or "20 totes"."""
    return f"{value:,.0f} totes" if key == OPEN_TOTES else f"{rounded(key, value):g} {_WORDS[key][1]}"


def change_in_words(key: str, value: float, stated: float | None) -> str:
    """Such as "the lift's transfer takes 4.32 s, not 2.8"."""
    instead = "" if stated is None else f", not {stated:g}"
    if key == OPEN_TOTES:
        return f"{'1 tote is' if round(value) == 1 else f'{value:,.0f} totes are'} open{instead}"
    return f"{_WORDS[key][0]} {amount(key, value)}{instead}"
