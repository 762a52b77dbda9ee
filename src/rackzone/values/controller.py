"""The names of the lift policies."""

from rackzone.errors import InputError, suggest

# A line for each module of policies/. The paper's comes first.
LIFT_POLICIES = (
    "turn-away",
    "wait",
)
PAPERS_POLICY = LIFT_POLICIES[0]


def check_lift_policy(policy: str) -> None:
    """Refuse an unknown lift policy."""
    if policy not in LIFT_POLICIES:
        raise InputError(f"lift policy: {policy!r} is unknown. {suggest(str(policy), LIFT_POLICIES)}")
