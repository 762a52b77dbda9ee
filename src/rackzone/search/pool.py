"""The chains that a search has found, with their scores."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from rackzone.model.rectangles import new_scratch
from rackzone.model.screen import score
from rackzone.model.tables import Aisle
from rackzone.policies.policy import Policy
from rackzone.runtime.progress import Watch
from rackzone.search.polish import Screen, best_of, polish
from rackzone.search.space import CUT, Space, splits
from rackzone.values.arrays import Ints
from rackzone.values.layout import Layout


class Pool:
    """Scores are those of the lift policy's screen."""

    def __init__(self, aisle: Aisle, space: Space, policy: Policy, watch: Watch | None = None) -> None:
        self.aisle, self.space, self.policy = aisle, space, policy
        self._screen = Screen(policy.screen_pointer(), policy.simulated, np.zeros(1, dtype=np.int64))
        self._watch = watch or Watch()
        self._scratch = new_scratch(aisle)
        self._found: dict[int, dict[bytes, tuple[float, Ints]]] = defaultdict(dict)
        self._split: set[bytes] = set()
        self.add(np.zeros((0, 3), dtype=np.int64))

    def score(self, chain: Ints) -> float:
        """In totes/h."""
        return score(self.aisle, chain, self._scratch, self._screen.pointer, 0.0)

    def add(self, chain: Ints) -> None:
        """Keep a valid chain."""
        self._found[len(chain) + 1][chain[:, :CUT].tobytes()] = (self.score(chain), chain)

    def add_best(self, chains: Ints) -> None:
        """Polish and keep the best of these valid chains, if it beats those known with as many zones."""
        if len(chains):
            found = best_of(self.aisle, chains, self._scratch, self._screen, self.top(chains.shape[1] + 1))
            if found >= 0:
                self.polish(chains[found].copy())

    def top(self, zones: int) -> float:
        """The best score with this many zones; 0 without a chain."""
        return max((value for value, _ in self._found[zones].values()), default=0.0)

    def polish(self, chain: Ints) -> float:
        """Improve a valid chain in place, keep it, and return its score."""
        spare = np.empty((2, *chain.shape), dtype=np.int64)
        with self._watch.halting(self._screen.halt):
            value = polish(self.aisle, self.space, chain, spare, self._scratch, self._screen)
        self.add(chain)
        return value

    def split_best(self, zones: int, starts: int) -> None:
        """Start from the best chain with a zone fewer, so that the extra zone costs next to nothing."""
        for parent in self.best(zones - 1):
            if (key := parent.tobytes() + bytes([starts])) not in self._split:
                self._split.add(key)
                for chain in self.ranked(splits(self.space, parent))[:starts]:
                    self.polish(chain)

    def ranked(self, chains: Iterable[Ints]) -> list[Ints]:
        """The distinct ones among these chains, best first."""
        return sorted(distinct(chains), key=self.score, reverse=True)

    def best(self, zones: int, count: int = 1) -> list[Ints]:
        """Up to `count` chains with this many zones, best first. Ties go by shape, not by who came first."""
        ranked = sorted(self._found[zones].values(), key=lambda found: (-found[0], found[1].tolist()))
        return [chain for _, chain in ranked[:count]]


def distinct(chains: Iterable[Ints]) -> list[Ints]:
    """Without repeats, in order."""
    return list({chain[:, :CUT].tobytes(): chain for chain in chains}.values())


def to_layout(chain: Ints) -> Layout:
    """A chain as the public value."""
    return Layout(chain[:, :CUT])
