"""How the aisle is run: its lift policy, and the totes that may be open at once."""

from typing import Annotated, Any, ClassVar

from pydantic import Field, PlainValidator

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
    """The aisle's controller. Open totes are counted per aisle, and leave out those at the pick stations."""

    place: ClassVar[str] = "controller"
    lift_policy: Annotated[str, PlainValidator(_known_policy)] = Field(
        description=f"what the lift does at a full buffer, one of {', '.join(LIFT_POLICIES)}"
    )
    open_totes: int | None = Field(
        None,
        ge=1,
        le=MAX_OPEN_TOTES,
        description="the most totes that one aisle has on order or on their way, less those at the pick stations",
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


def check_lift_policy(policy: str) -> str:
    """A policy's name, in any letter case."""
    try:
        return _known_policy(policy)
    except ValueError as remedy:
        setting = Mention("lift policy", "controller.lift_policy")
        raise InputError(Message(f"{policy!r} is unknown.", str(remedy), setting)) from None
