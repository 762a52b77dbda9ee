"""How picks sort the rack by themselves, and what it is worth to have a tote elsewhere meanwhile.

A picked tote is stored in its own zone, else in the next one outward with room, and failing that inward. Totes flow as
a fluid, in groups of one home, one pace of picks and one zone. Run backward, the same steps give the cost to come of a
tote in each group: that of its own picks, and that of the picks of the totes that it keeps out of a full zone.
A line is a retrieval and a storage, so half of it counts where its tote was, and half where that goes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.upkeep.totes import Totes
from rackzone.values.arrays import Floats, Ints

_PACES = 24
_SLOWEST = 0.03  # lines in a review period; slower totes are shared between this pace and none


class Course(NamedTuple):
    """By step and zone: the lines served there, and the totes held. `steps` is what the way back needs."""

    lines: Floats
    held: Floats
    step: float  # in review periods
    steps: list[tuple[Floats, list[tuple[float, Floats]]]]  # picks; for each offer, the share taken and who asked


class Drift:
    """Arrays are home × zone × pace. One more zone, the last, holds the totes to come until their first pick."""

    def __init__(self, totes: Totes, room: Ints) -> None:
        self._totes, self._room, zones = totes, room, len(totes.zone_slots)
        home, lines, count = totes.to_come
        paces = totes.paces()
        fastest = max(paces.max(), lines.max(), 2 * _SLOWEST)
        self._paces = np.append(0, np.geomspace(_SLOWEST, fastest, _PACES - 1))
        self._shape = (zones, zones + 1, _PACES)
        self._pace, self._faster = self._between(paces)
        self._to_come = self._grouped(home, np.full(len(home), zones), *self._between(lines), count)
        self._at_source = np.append(np.full(zones, 0.5), 0)  # of a line
        homes, sources = np.indices(self._shape[:2])
        # The zones offer their room in turn, each to some homes. A tote that was picked there keeps its slot.
        self._offers: list[tuple[int, NDArray[np.bool_], NDArray[np.bool_]]] = [
            (zone, wants & (sources != zone), wants & (sources == zone))
            for zone, wants in [(zone, homes <= zone) for zone in range(zones)]
            + [(zone, homes > zone) for zone in reversed(range(zones - 1))]
        ]

    def run(self, zone: Ints, periods: float, steps: int) -> Course:
        """From the totes in these zones."""
        totes = self._grouped(self._totes.home, zone, self._pace, self._faster, 1 / len(self._pace)) + self._to_come
        course = Course(np.zeros((steps, self._shape[1])), np.zeros((steps, self._shape[1])), periods / steps, [])
        odds, again = self._picks(course.step)
        for step in range(steps):
            picked = totes * odds
            totes = totes - picked
            leaving = picked.sum(axis=2)
            goes, taken = self._store(leaving, self._room - totes.sum(axis=(0, 2))[:-1])
            stored = goes.transpose(0, 2, 1) @ picked
            course.lines[step] = stored.sum(axis=0) @ again + leaving.sum(axis=0) * self._at_source
            course.lines[step] += np.einsum("hs,hsz->z", leaving * (1 - self._at_source), goes)
            totes += stored
            course.held[step] = totes.sum(axis=(0, 2))
            course.steps.append((picked, taken))
        course.lines[:, -2] += course.lines[:, -1]  # what found no room at all
        return course._replace(lines=course.lines[:, :-1], held=course.held[:, :-1])

    def costs_to_come(self, course: Course, line_costs: Floats) -> Floats:
        """Totes × zones: what each would cost over the course if it began there, given what a line costs in each."""
        odds, again = self._picks(course.step)
        costs, to_come = np.append(line_costs, line_costs[-1])[:, None], np.zeros(self._shape)
        first_pick, arriving = costs * self._at_source[:, None], 1 - self._at_source[:, None]
        for picked, taken in reversed(course.steps):
            stored = to_come + costs * again
            after, rent = stored + arriving * costs, np.zeros_like(costs)
            for (zone, asks, stays), (share, asking) in zip(self._offers[: len(taken)][::-1], taken[::-1], strict=True):
                there = stored[:, zone, None] + arriving * costs[zone]
                if share < 1 and (wanting := picked * asking[..., None]).any():  # one more keeps another out
                    rent[zone] = (wanting * (after - there)).sum() / wanting.sum()
                after += (share * asks + stays)[..., None] * (there + rent[zone] - after)
            to_come = (1 - odds) * (to_come + rent) + odds * (first_pick + after)
        slower, faster = (to_come[self._totes.home, :-1, self._pace + up] for up in (0, 1))
        mixed: Floats = (slower + self._faster[..., None] * (faster - slower)).mean(axis=0)
        return mixed

    def _store(self, leaving: Floats, room: Floats) -> tuple[Floats, list[tuple[float, Floats]]]:
        """The share of the picked totes, home × zone, that go to each zone; and how each offer went."""
        goes, left, taken = np.zeros((*leaving.shape, leaving.shape[1])), np.ones(leaving.shape), []
        for zone, asks, stays in self._offers:
            staying, asking = left * stays, left * asks
            free, wanted = room[zone] - np.vdot(staying, leaving), np.vdot(asking, leaving)
            share = 1.0 if free > wanted else max(free, 0.0) / (wanted + 1e-12)
            placed = staying + share * asking
            goes[..., zone] += placed
            left = left - placed
            room[zone] = free - share * wanted
            taken.append((share, asking))
            if not left.any():
                break
        goes[..., -1] += left
        return goes, taken

    def _picks(self, step: float) -> tuple[Floats, Floats]:
        """By pace: the odds of a pick within a step, and the further picks in it of a tote that has had one."""
        odds = -np.expm1(-self._paces * step)
        return odds, (self._paces * step - odds) / np.maximum(odds, 1e-300)

    def _between(self, lines: Floats) -> tuple[Ints, Floats]:
        """The next slower pace, and the share of a tote that goes to the one above it, which keeps its lines."""
        place = np.interp(lines, self._paces, np.arange(_PACES))
        slower = np.minimum(place.astype(np.int64), _PACES - 2)
        return slower, place - slower

    def _grouped(self, home: Ints, zone: Ints, pace: Ints, faster: Floats, count: Floats | float) -> Floats:
        group, size = np.ravel_multi_index((home, zone, pace), self._shape).ravel(), int(np.prod(self._shape))
        above = (count * faster).ravel()
        totes = np.bincount(group, count - above, size) + np.bincount(group + 1, above, size)
        return totes.astype(float).reshape(self._shape)
