"""The [design] section of a scenario: what a new system must do, the hall that it must fit, and the offers."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import Field, PlainValidator

from rackzone.errors import InputError, located, refusal, suggest
from rackzone.messages import Mention, Message, key
from rackzone.values.rack import MAX_COLUMNS, Rack
from rackzone.values.validation import Positive, Section

PRICED_PARTS = ("aisle", "lift", "shuttle", "slot")
MAX_OFFERS = 100
_MAX_PRICE = 1e15
_SIZE_KEYS = ("tiers", "columns")  # a rack needs them, and a scenario with [design] may leave them out


def _table(given: Any) -> dict[str, Any]:
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
        raise ValueError("Give a table in braces, with key = value for each entry.")
    return dict(given)


def _scenario_values(given: Any) -> dict[str, Any]:
    """TOML reads `shuttle.speed = 4` as a table in a table. It means the same as `"shuttle.speed" = 4`."""
    values: dict[str, Any] = {}
    for name, value in _table(given).items():
        if isinstance(value, Mapping) and ("." not in name or name == "demand.curve"):
            values |= _scenario_values({f"{name}.{inner}": each for inner, each in value.items()})
        else:
            values[name] = value
    return values


class Offer(Section):
    """One supplier's system: how it differs from the scenario, how wide an aisle is, and what its parts cost.

    Args:
        name: What the answer calls the offer. No two offers of a tender may share one.
        width: The width of one aisle with its two racks, in m. It is needed if the hall's width is limited.
        values: Keys of the scenario that this offer changes, as in `Scenario.with_values`.
        prices: The price of one `aisle`, `lift`, `shuttle` and `slot`, in any one currency. One left out is zero.

    Raises:
        InputError: If a price is negative, or names an unknown part.

    >>> fast = rz.Offer(name="Fast", values={"shuttle.speed": 4}, prices={"lift": 70_000, "shuttle": 21_000})
    >>> fast.prices["shuttle"]
    21000
    """

    place: ClassVar[str] = "design.offers"
    name: str = Field(min_length=1, max_length=100, description='what to call the offer, such as name = "Standard"')
    width: Positive | None = Field(None, description="the width of one aisle with its two racks, in m")
    values: Annotated[dict[str, Any], PlainValidator(_scenario_values)] = Field(
        {}, description="the keys of the scenario that this offer changes"
    )
    prices: Annotated[dict[str, float], PlainValidator(_table)] = Field(
        {}, description="the price of an aisle, a lift, a shuttle and a slot"
    )

    def __init__(self, /, **values: Any) -> None:
        super().__init__(**values)
        for part, price in self.prices.items():
            setting = f"design.offers.prices.{part}"
            if part not in PRICED_PARTS:
                raise refusal(setting, "unknown key.", suggest(part, PRICED_PARTS))
            if isinstance(price, bool) or not isinstance(price, int | float):
                raise refusal(setting, f"{price!r:.60} is not allowed.", "Give a number, without quotes or a currency.")
            if not 0 <= price <= _MAX_PRICE:
                raise refusal(setting, f"{price!r} is not allowed.", "Give a price of 0 or more, or leave it out.")

    def __hash__(self) -> int:
        return hash(self.name)


def naming_offer(name: str) -> AbstractContextManager[None]:
    """Put the offer's name in front of any InputError that is raised inside."""
    return located(f'offer "{name}"')


class Tender(Section):
    """What a new system must do, the hall that it must fit, and the offers: a scenario's [design] section.

    Args:
        slots: The least number of slots, in all aisles together.
        throughput: The least throughput of all aisles together, in totes/h.
        max_length: The greatest length of the rack, in m. Like the next two, it is optional.
        max_height: The greatest height of the rack, in m.
        max_width: The greatest width of all aisles side by side, in m.
        offers: Each is an `Offer`, or a dict of its arguments. Without any, the scenario is the one offer.

    Raises:
        InputError: If two offers have one name, if only some have prices, or if a width is limited but not given.

    >>> from dataclasses import replace
    >>> tender = rz.Tender(slots=48_000, throughput=2_600, max_length=130, max_height=14)
    >>> scenario = replace(rz.load_scenario("aisle.toml"), design=tender)
    """

    place: ClassVar[str] = "design"
    slots: int = Field(ge=1, le=10**9, description="the least number of slots, in all aisles together")
    throughput: Positive = Field(description="the least throughput of all aisles together, in totes/h")
    max_length: Positive | None = Field(None, description="the greatest length of the rack, in m")
    max_height: Positive | None = Field(None, description="the greatest height of the rack, in m")
    max_width: Positive | None = Field(None, description="the greatest width of all aisles side by side, in m")
    offers: Annotated[tuple[Offer, ...], PlainValidator(tuple)] = Field((), description="the suppliers' offers")

    def __init__(self, /, **values: Any) -> None:
        for name in (name for name in values if name in Offer.model_fields):
            raise refusal(f"design.{name}", "unknown key.", "Put it under [[design.offers]], with the offer's name.")
        super().__init__(**values | {"offers": _offers(values.get("offers", ()))})
        priced = [offer.name for offer in self.offers if offer.prices]
        seen = set()
        for offer in self.offers:
            with naming_offer(offer.name):
                if (name := offer.name.strip().casefold()) in seen:
                    raise refusal("design.offers.name", "two offers have this name.", "Give each a name of its own.")
                seen.add(name)
                if priced and not offer.prices:
                    problem = f'missing, but offer "{priced[0]}" has prices, so the two cannot be compared.'
                    raise refusal("design.offers.prices", problem, "Give prices for every offer, or for none.")
                if self.max_width is not None and offer.width is None:
                    remedy = "Add the width of one aisle with its two racks, in m, or remove the limit."
                    raise refusal("design.offers.width", "missing, but design.max_width limits the width.", remedy)
        if self.max_width is not None and not self.offers:
            remedy = "Add [[design.offers]] with a name and a width in m, or remove the limit."
            raise refusal("design.max_width", "no offer says how wide an aisle is.", remedy)

    @property
    def priced(self) -> bool:
        """Whether the offers have prices. Without them, the design with the fewest shuttles wins."""
        return any(offer.prices for offer in self.offers)

    def check_offers(self, check_keys: Callable[[Mapping[str, Any]], None]) -> None:
        """Refuse an offer whose `values` name a key that the scenario cannot change."""
        for offer in self.offers:
            with naming_offer(offer.name):
                check_keys(offer.values)


def _offers(given: Any) -> tuple[Offer, ...]:
    if not isinstance(given, list | tuple) or not all(isinstance(offer, Offer | Mapping) for offer in given):
        raise refusal("design.offers", "not a list of offers.", "Write [[design.offers]] above each, in two brackets.")
    if len(given) > MAX_OFFERS:
        raise refusal("design.offers", f"there are {len(given):,} offers.", f"The limit is {MAX_OFFERS}.")
    offers = []
    for number, offer in enumerate(given, 1):
        name = offer.name if isinstance(offer, Offer) else offer.get("name")
        with naming_offer(name) if isinstance(name, str) and name else located(f"offer {number}"):
            offers.append(offer if isinstance(offer, Offer) else Offer(**offer))
    return tuple(offers)


class UnsizedRack(Rack):
    """The rack of a tender, which lacks its tiers or its columns.

    Asking for either raises an InputError that says so. No part of the program can therefore give a figure for a
    rack that nobody described, and none needs a check of its own.
    """

    if not TYPE_CHECKING:  # with a __getattr__ in sight, mypy would accept any misspelt attribute

        def __getattr__(self, name: str) -> Any:
            if name in _SIZE_KEYS:
                raise no_rack_yet()
            return super().__getattr__(name)


def no_rack_yet() -> InputError:
    """The error for any question about the rack of a tender that has not been sized."""
    command = Mention("Run `rackzone design FILE --out DIR` to size one, and go on with DIR/scenario.toml. Or give ")
    remedy = (command, key("rack.tiers"), " and ", key("rack.columns"), ".")
    return InputError(Message("This scenario has no rack yet, only what [design] asks of one.", remedy))


def tender_rack(**values: Any) -> Rack:
    """The rack of a scenario with [design]. Its values are checked as usual, but its size may be left out."""
    if all(name in values for name in _SIZE_KEYS):
        return Rack(**values)
    buffers = values.get("buffer_places")
    stand_ins = {"tiers": len(buffers) if isinstance(buffers, list | tuple) and buffers else 1, "columns": MAX_COLUMNS}
    checked = Rack(**stand_ins | values)
    stated: dict[str, Any] = {name: value for name, value in checked if name in values or name not in _SIZE_KEYS}
    return UnsizedRack.model_construct(**stated)
