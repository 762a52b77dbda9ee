"""What a search is asked to do, checked before any work."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, get_args

from rackzone.errors import expect, refusal, suggest, whole_number
from rackzone.messages import Mention, give
from rackzone.policies import POLICIES
from rackzone.policies.policy import Policy
from rackzone.runtime.progress import Watch
from rackzone.values.controller import PAPERS_POLICY, check_lift_policy
from rackzone.values.layout import MAX_ZONES
from rackzone.values.scenario import Scenario
from rackzone.values.search_options import TOLERANCE, TRIALS, ZONES, Shape
from rackzone.values.validation import word

if TYPE_CHECKING:
    from optuna.samplers import BaseSampler
    from optuna.storages import BaseStorage

_SIMULATE = Mention("Leave out --no-simulate", "simulate", "true", is_step=True)


class Effort(Enum):
    """How hard a search looks."""

    ESTIMATE = auto()  # a local search on the lift policy's estimate; it simulates nothing, and takes milliseconds
    QUICK = auto()  # also a few trials and short simulations, but no proof; for layouts that are only compared with
    FULL = auto()  # all that the settings ask for; for the layout that is recommended


@dataclass(frozen=True)
class Work:
    """How a search is run: its threads, its progress and deadline, and where and how Optuna's trials are made."""

    jobs: int = 1
    watch: Watch = field(default_factory=Watch)
    storage: "BaseStorage | None" = None
    sampler: "BaseSampler | None" = None


@dataclass(frozen=True)
class Settings:
    """The arguments of `optimize` that decide its result."""

    zones: tuple[int, ...] = tuple(ZONES)
    lift_policy: str = PAPERS_POLICY
    shape: Shape = "rectangle"
    simulate: bool = True
    tolerance: float = TOLERANCE
    trials: int = TRIALS
    timeout: float | None = None
    prove: bool = True
    seed: int = 0
    gap: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "lift_policy", check_lift_policy(self.lift_policy))
        object.__setattr__(self, "shape", word(self.shape))
        expect("simulate", self.simulate, bool)
        expect("prove", self.prove, bool)
        if self.shape not in get_args(Shape):
            raise refusal("shape", f"{self.shape!r} is unknown.", suggest(str(self.shape), get_args(Shape)))
        if self.policy.simulated and not self.simulate:
            problem = f"the figures for {self.policy.lift_that} come from simulation."
            use_formula = give("lift_policy", PAPERS_POLICY, "add")
            raise refusal("lift policy", problem, (_SIMULATE, ", or ", use_formula, " for the paper's formula."))
        if not (isinstance(self.tolerance, int | float) and 0 <= self.tolerance < 1):
            raise refusal("tolerance", f"{self.tolerance!r} is not allowed.", "Give a fraction, such as 0.005.")
        if self.timeout is not None and not (isinstance(self.timeout, int | float) and 0 < self.timeout < math.inf):
            raise refusal("timeout", f"{self.timeout!r} is not allowed.", "Give a number of seconds above 0.")
        if self.gap is not None and not (isinstance(self.gap, int | float) and 0 <= self.gap < 1):
            raise refusal("gap", f"{self.gap!r} is not allowed.", "Give a fraction, such as 0.01, or 0 for a proof.")
        if self.gap is not None and not self.prove:
            conflict = ("it asks for a bound, which ", Mention("--no-prove", "prove", "false"), " turns off.")
            raise refusal("gap", conflict, "Leave out one of them.")
        object.__setattr__(self, "trials", whole_number("trials", self.trials, 1))
        object.__setattr__(self, "seed", whole_number("seed", self.seed, 0))

    @property
    def policy(self) -> Policy:
        """The one that the result leads with."""
        return POLICIES[self.lift_policy]

    def check(self, scenario: Scenario) -> None:
        """Refuse a scenario that cannot be searched in this way."""
        self.policy.check(scenario)
        if self.policy.simulated_for(scenario) and not self.simulate:
            problem = "the paper has no formula for several sets of lifts, so their figures come from simulation."
            raise refusal("lift.after_columns", problem, (_SIMULATE, "."))


def zone_counts(zones: int | Iterable[int]) -> tuple[int, ...]:
    """One count or several, as a rising tuple."""
    if isinstance(zones, str):
        raise refusal("zones", f"{zones!r} is text.", "Give a count such as 3, or counts such as range(1, 5).")
    given = zones if isinstance(zones, Iterable) else [zones]
    counts = {whole_number("zones", count, 1, MAX_ZONES) for count in given}
    if not counts:
        raise refusal("zones", "none is given.", "Give a count such as 3, or a range such as 1-4.")
    return tuple(sorted(counts))
