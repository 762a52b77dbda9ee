"""Prices that look mistyped. A thousands point, as in 16.000, makes a price a thousand times too small."""

from collections.abc import Iterator

from rackzone.values.design import PRICED_PARTS, Offer, Tender

_FAR_CHEAPER = 200  # times cheaper than the same part in another offer
_FEWEST_SLOTS = 10  # a real machine or aisle costs as much as hundreds of slots


def price_warnings(tender: Tender) -> Iterator[str]:
    """One warning for each offer with doubtful prices. A price of zero is taken to be meant."""
    for offer in tender.offers:
        if doubts := [doubt for part in PRICED_PARTS if (doubt := _doubt(tender, offer, part))]:
            yield (
                f'Check the prices of offer "{offer.name}", as they can change which design wins: {"; ".join(doubts)}. '
                "A point is a decimal mark, so 16.000 is sixteen. Write thousands without one, as in 16000."
            )


def _doubt(tender: Tender, offer: Offer, part: str) -> str | None:
    if not (price := offer.prices.get(part, 0)):
        return None
    costs = f"its {part} costs {price:,.10g}"
    dearest = max(tender.offers, key=lambda other: other.prices.get(part, 0))
    if dearest.prices[part] >= _FAR_CHEAPER * price:
        return f'{costs}, against {dearest.prices[part]:,.10g} in offer "{dearest.name}"'
    if part != "slot" and price < _FEWEST_SLOTS * (slot := offer.prices.get("slot", 0)):
        return f"{costs}, while a single slot costs {slot:,.10g}"
    return None
