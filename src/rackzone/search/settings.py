"""What a search is asked to do, checked before any work."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, get_args

from rackzone.errors import InputError, expect, refusal, suggest, whole_number
from rackzone.policies import POLICIES
from rackzone.policies.policy import Policy
from rackzone.values.controller import PAPERS_POLICY, check_lift_policy
from rackzone.values.layout import MAX_ZONES
from rackzone.values.validation import word

Shape = Literal["rectangle", "free"]
ZONES = range(1, 5)
TRIALS, _FEW_TRIALS = 24, 4
TOLERANCE = 0.005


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
            raise InputError(
                f"lift policy: the figures for {self.policy.lift_that} come from simulation. "
                f"Leave out --no-simulate, or add --lift-policy {PAPERS_POLICY} for the paper's formula."
            )
        if not (isinstance(self.tolerance, int | float) and 0 <= self.tolerance < 1):
            raise refusal("tolerance", f"{self.tolerance!r} is not allowed.", "Give a fraction, such as 0.005.")
        if self.timeout is not None and not (isinstance(self.timeout, int | float) and 0 < self.timeout < math.inf):
            raise refusal("timeout", f"{self.timeout!r} is not allowed.", "Give a number of seconds above 0.")
        if self.gap is not None and not (isinstance(self.gap, int | float) and 0 <= self.gap < 1):
            raise refusal("gap", f"{self.gap!r} is not allowed.", "Give a fraction, such as 0.01, or 0 for a proof.")
        if self.gap is not None and not self.prove:
            raise InputError("gap: it asks for a bound, which --no-prove turns off. Leave out one of them.")
        object.__setattr__(self, "trials", whole_number("trials", self.trials, 1))
        object.__setattr__(self, "seed", whole_number("seed", self.seed, 0))

    @property
    def policy(self) -> Policy:
        """The one that the result leads with."""
        return POLICIES[self.lift_policy]

    def hurried(self) -> "Settings":
        """For a second search, whose layouts nobody builds."""
        return replace(self, prove=False, gap=None, trials=min(self.trials, _FEW_TRIALS))


def zone_counts(zones: int | Iterable[int]) -> tuple[int, ...]:
    """One count or several, as a rising tuple."""
    if isinstance(zones, str):
        raise refusal("zones", f"{zones!r} is text.", "Give a count such as 3, or counts such as range(1, 5).")
    given = zones if isinstance(zones, Iterable) else [zones]
    counts = {whole_number("zones", count, 1, MAX_ZONES) for count in given}
    if not counts:
        raise refusal("zones", "none is given.", "Give a count such as 3, or a range such as 1-4.")
    return tuple(sorted(counts))
