"""The layouts that a search has found so far, with their scores."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from rackzone.model.rectangles import new_scratch
from rackzone.model.scoring import best_of
from rackzone.model.tables import Aisle
from rackzone.policies.policy import Policy
from rackzone.runtime.progress import Watch
from rackzone.search.local_search import Scoring, improve
from rackzone.search.space import CUT, Space, splits
from rackzone.values.arrays import Ints
from rackzone.values.layout import Layout


class Pool:
    """Layouts, each held as its corners. A score is in totes/h, by the formula or by the controller's estimate."""

    def __init__(self, aisle: Aisle, space: Space, policy: Policy, watch: Watch | None = None) -> None:
        self.aisle, self.space, self.policy = aisle, space, policy
        self._scoring = Scoring(
            policy.estimate_pointer(), policy.simulated or aisle.sets > 1, np.zeros(1, dtype=np.int64)
        )
        self._watch = watch or Watch()
        self._scratch = new_scratch(aisle)
        self._found: dict[int, dict[bytes, tuple[float, Ints]]] = defaultdict(dict)
        self._split: set[bytes] = set()
        self.add(np.zeros((0, 3), dtype=np.int64))

    def score(self, corners: Ints) -> float:
        """The score of a valid layout."""
        return best_of(self.aisle, corners[None], self._scratch, self._scoring.pointer, 0.0)[1]

    def add(self, corners: Ints) -> None:
        """Keep a valid layout."""
        self._found[len(corners) + 1][corners[:, :CUT].tobytes()] = (self.score(corners), corners)

    def add_best(self, layouts: Ints) -> None:
        """Improve and keep the best of these valid layouts, if it beats those known with as many zones."""
        if len(layouts):
            found, _ = best_of(
                self.aisle, layouts, self._scratch, self._scoring.pointer, self.top(layouts.shape[1] + 1)
            )
            if found >= 0:
                self.improve(layouts[found].copy())

    def top(self, zones: int) -> float:
        """The best score with this many zones; 0 if none is known."""
        return max((value for value, _ in self._found[zones].values()), default=0.0)

    def improve(self, corners: Ints) -> float:
        """Improve a valid layout in place by local search, keep it, and return its score."""
        spare = np.empty((2, *corners.shape), dtype=np.int64)
        with self._watch.halting(self._scoring.halt):
            value = improve(self.aisle, self.space, corners, spare, self._scratch, self._scoring)
        self.add(corners)
        return value

    def split_best(self, zones: int, starts: int) -> None:
        """Split a zone of the best layout with one zone fewer in several ways, and improve the best `starts`."""
        for parent in self.best(zones - 1):
            if (key := parent.tobytes() + bytes([starts])) not in self._split:
                self._split.add(key)
                for corners in self.ranked(splits(self.space, parent))[:starts]:
                    self.improve(corners)

    def ranked(self, layouts: Iterable[Ints]) -> list[Ints]:
        """The distinct ones among these layouts, best first."""
        return sorted(distinct(layouts), key=self.score, reverse=True)

    def best(self, zones: int, count: int = 1) -> list[Ints]:
        """Up to `count` layouts with this many zones, best first. Ties go by shape, not by who came first."""
        ranked = sorted(self._found[zones].values(), key=lambda found: (-found[0], found[1].tolist()))
        return [corners for _, corners in ranked[:count]]


def distinct(layouts: Iterable[Ints]) -> list[Ints]:
    """Without repeats, in order."""
    return list({corners[:, :CUT].tobytes(): corners for corners in layouts}.values())


def to_layout(corners: Ints) -> Layout:
    """Corners as the public `Layout`."""
    return Layout(corners[:, :CUT])
