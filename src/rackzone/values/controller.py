"""How the aisles are run: the lift policy, the limit on open totes, and where a picked tote returns to."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, PlainValidator

from rackzone.errors import InputError, refusal, suggest
from rackzone.messages import Mention, Message
from rackzone.values.validation import Section, word

# A line for each module of policies/, with the keys that it needs. The paper's comes first.
LIFT_POLICIES: dict[str, tuple[str, ...]] = {
    "turn-away": (),
    "wait": (),
    "reroute": ("open_totes",),
}
PAPERS_POLICY = next(iter(LIFT_POLICIES))
MAX_OPEN_TOTES = 100_000


def _known_policy(given: Any) -> str:
    if not isinstance(given, str) or word(given) not in LIFT_POLICIES:
        raise ValueError(suggest(str(given), LIFT_POLICIES))
    return word(given)


class Controller(Section):
    """The software that runs the aisle: the `[controller]` table of a scenario.

    Args:
        lift_policy: What the input lift does when a tier's buffer is full: "turn-away", "wait" or "reroute".
        open_totes: The most totes that one aisle may have on order or on their way. Totes at the pick stations do
            not count. Only "reroute" needs it.
        returns_to: "same-aisle" if a picked tote goes back to the aisle that it came from, or "any-aisle" if it goes
            to the least loaded one. It matters only with several aisles and a stock file with locations.

    Raises:
        InputError: If a value is not allowed, or the lift policy needs one that is missing.

    Example:
        >>> rz.Controller(lift_policy="reroute", open_totes=50).returns_to
        'same-aisle'
    """

    place: ClassVar[str] = "controller"
    lift_policy: Annotated[str, PlainValidator(_known_policy)] = Field(
        title="Controller", description=f"what the lift does at a full buffer, one of {', '.join(LIFT_POLICIES)}"
    )
    open_totes: int | None = Field(
        None,
        ge=1,
        le=MAX_OPEN_TOTES,
        description="the most totes that one aisle has on order or on their way, less those at the pick stations",
    )
    returns_to: Annotated[Literal["same-aisle", "any-aisle"], BeforeValidator(word)] = Field(
        "same-aisle",
        title="Totes return to",
        description="whether a picked tote returns to its own aisle, or to the least loaded one",
    )

    def __init__(self, /, **values: Any) -> None:
        super().__init__(**values)
        for key in LIFT_POLICIES[self.lift_policy]:
            if getattr(self, key) is None:
                flags = Mention(f", or give --{key.replace('_', '-')} beside --lift-policy")
                raise refusal(
                    f"controller.{key}",
                    ("missing", Mention(f", and {self.lift_policy} has no safe default for it"), "."),
                    ("Add it", flags, f": {Controller.model_fields[key].description}."),
                )

    @property
    def evens_aisles(self) -> bool:
        """Whether picks even out the aisles' loads, because a tote may return to another aisle."""
        return self.returns_to == "any-aisle"


def check_lift_policy(policy: str) -> str:
    """A policy's name, in any letter case."""
    try:
        return _known_policy(policy)
    except ValueError as remedy:
        setting = Mention("lift policy", "controller.lift_policy")
        raise InputError(Message(f"{policy!r} is unknown.", str(remedy), setting)) from None
