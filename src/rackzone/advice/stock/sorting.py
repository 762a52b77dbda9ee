"""How picks sort the rack by themselves, and what it is worth to have a tote in another zone meanwhile.

A picked tote is stored in its own zone. If that is full it goes to the next one outward with room, and failing that
inward. The totes are followed as a fluid, in groups that share a home zone, a present zone and a rate of picks.

Run backward, the same steps give the cost to come of one tote in each group. That is the cost of its own picks, and
of the picks of the totes that it keeps out of a full zone. A line is one retrieval and one storage, so half of it
counts in the zone where its tote was, and half in the zone where that goes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.advice.stock.totes import Totes
from rackzone.values.arrays import Floats, Ints

_RATES = 24  # the rates of picks that are followed; a tote is shared between the two nearest
_SLOWEST = 0.03  # lines in a review period: the least of those rates above zero
Offered = list[tuple[float, Floats]]  # for each offer of room: the share of the askers who got it, and who asked


class Course(NamedTuple):
    """How the rack develops. `lines` served and totes `held` are steps × zones."""

    lines: Floats
    held: Floats
    step: float  # in review periods
    steps: list[tuple[Floats, Offered]]  # each step's picked totes and offers, for `costs_to_come` to retrace


class Sorting:
    """Follows some totes in zones with so much `room`. By default these are all totes, with all aisles pooled.

    For one aisle, `among` names its totes, and `arriving` is its share of the totes that are still to arrive.
    The arrays of groups are home × zone × rate. An extra, last zone holds the arrivals until their first pick.
    """

    def __init__(
        self, totes: Totes, room: Floats | Ints, among: Ints | slice = slice(None), arriving: float = 1.0
    ) -> None:
        self._home, self._room, zones = totes.home[among], room, len(totes.zone_slots)
        home, lines, count = totes.arrivals
        rates = totes.rates(among)
        fastest = max(rates.max(initial=0), lines.max(), 2 * _SLOWEST)
        self._rates = np.append(0, np.geomspace(_SLOWEST, fastest, _RATES - 1))
        self._shape = (zones, zones + 1, _RATES)
        self._rate, self._faster = self._between(rates)
        self._arrivals = self._grouped(home, np.full(len(home), zones), *self._between(lines), count * arriving)
        self._at_source = np.append(np.full(zones, 0.5), 0)  # the part of a line that counts where its tote was
        homes, sources = np.indices(self._shape[:2])
        # The zones offer their room in turn: outward to the totes of hotter homes, and then inward to the rest.
        # Each offer names the zone, the groups that ask for a slot, and those that were picked there and keep theirs.
        self._offers: list[tuple[int, NDArray[np.bool_], NDArray[np.bool_]]] = [
            (zone, wants & (sources != zone), wants & (sources == zone))
            for zone, wants in [(zone, homes <= zone) for zone in range(zones)]
            + [(zone, homes > zone) for zone in reversed(range(zones - 1))]
        ]

    def run(self, zone: Ints, periods: float, steps: int) -> Course:
        """The course of so many review periods, if the totes begin in these zones."""
        totes = self._grouped(self._home, zone, self._rate, self._faster, 1 / len(self._rate)) + self._arrivals
        course = Course(np.zeros((steps, self._shape[1])), np.zeros((steps, self._shape[1])), periods / steps, [])
        odds, again = self._picks(course.step)
        for step in range(steps):
            picked = totes * odds
            totes = totes - picked
            leaving = picked.sum(axis=2)
            goes, offered = self._store(leaving, self._room - totes.sum(axis=(0, 2))[:-1])
            stored = goes.transpose(0, 2, 1) @ picked
            course.lines[step] = stored.sum(axis=0) @ again + leaving.sum(axis=0) * self._at_source
            course.lines[step] += np.einsum("hs,hsz->z", leaving * (1 - self._at_source), goes)
            totes += stored
            course.held[step] = totes.sum(axis=(0, 2))
            course.steps.append((picked, offered))
        course.lines[:, -2] += course.lines[:, -1]  # arrivals that found no room count in the outermost zone
        return course._replace(lines=course.lines[:, :-1], held=course.held[:, :-1])

    def costs_to_come(self, course: Course, line_costs: Floats) -> Floats:
        """Totes × zones: what each tote would cost over the course if it began in each zone.

        `line_costs` is what one line costs in each zone, and the result has the same unit.
        """
        odds, again = self._picks(course.step)
        costs, to_come = np.append(line_costs, line_costs[-1])[:, None], np.zeros(self._shape)
        retrieving, storing = costs * self._at_source[:, None], 1 - self._at_source[:, None]
        for picked, offered in reversed(course.steps):
            stored = to_come + costs * again
            after, rent = stored + storing * costs, np.zeros_like(costs)
            offers = zip(self._offers[: len(offered)][::-1], offered[::-1], strict=True)
            for (zone, asks, stays), (share, asking) in offers:
                there = stored[:, zone, None] + storing * costs[zone]
                # A slot in a full zone has a rent: what the tote that it keeps out loses by going elsewhere.
                if share < 1 and (wanting := picked * asking[..., None]).any():
                    rent[zone] = (wanting * (after - there)).sum() / wanting.sum()
                after += (share * asks + stays)[..., None] * (there + rent[zone] - after)
            to_come = (1 - odds) * (to_come + rent) + odds * (retrieving + after)
        slower, faster = (to_come[self._home, :-1, self._rate + up] for up in (0, 1))
        mixed: Floats = (slower + self._faster[..., None] * (faster - slower)).mean(axis=0)
        return mixed

    def _store(self, leaving: Floats, room: Floats) -> tuple[Floats, Offered]:
        """The share of the picked totes, home × zone, that goes to each zone; and how each offer went."""
        goes, left, offered = np.zeros((*leaving.shape, leaving.shape[1])), np.ones(leaving.shape), []
        for zone, asks, stays in self._offers:
            staying, asking = left * stays, left * asks
            free, wanted = room[zone] - np.vdot(staying, leaving), np.vdot(asking, leaving)
            share = 1.0 if free > wanted else max(free, 0.0) / (wanted + 1e-12)
            placed = staying + share * asking
            goes[..., zone] += placed
            left = left - placed
            room[zone] = free - share * wanted
            offered.append((share, asking))
            if not left.any():
                break
        goes[..., -1] += left
        return goes, offered

    def _picks(self, step: float) -> tuple[Floats, Floats]:
        """By rate: the chance of a pick within a step, and the further picks in that step of a tote that had one."""
        odds = -np.expm1(-self._rates * step)
        return odds, (self._rates * step - odds) / np.maximum(odds, 1e-300)

    def _between(self, lines: Floats) -> tuple[Ints, Floats]:
        """The next slower rate, and the share of a tote that goes to the rate above it so as to keep its lines."""
        place = np.interp(lines, self._rates, np.arange(_RATES))
        slower = np.minimum(place.astype(np.int64), _RATES - 2)
        return slower, place - slower

    def _grouped(self, home: Ints, zone: Ints, rate: Ints, faster: Floats, count: Floats | float) -> Floats:
        """The totes in each group."""
        group, size = np.ravel_multi_index((home, zone, rate), self._shape).ravel(), int(np.prod(self._shape))
        above = (count * faster).ravel()
        totes = np.bincount(group, count - above, size) + np.bincount(group + 1, above, size)
        return totes.astype(float).reshape(self._shape)
