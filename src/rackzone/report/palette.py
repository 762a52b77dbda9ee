"""The zones' colours, from hot to cold, in the terminal, on the page and in every plot."""

# Dark red to pale blue. Lightness rises evenly, so the order holds for colour-blind readers and in grey print.
_SCALE = ("#8F1823", "#AB2B23", "#C34324", "#D55F28", "#DF7D36", "#E39B51", "#DEB97C", "#CED6CB", "#D9EFFE")
_DARK = 0.3  # the part of the scale on which white reads better than black
INK, GREY, LIGHT = "#222222", "#777777", "#C4C4C4"  # for all that is not a zone


def zone_colours(zones: int) -> tuple[str, ...]:
    """A colour for each zone, counted from the lift. Any count spans the whole scale."""
    return tuple(map(_colour, _coldness(zones)))


def text_colours(zones: int) -> tuple[str, ...]:
    """Black or white, whichever reads on each zone's colour."""
    return tuple("#FFFFFF" if coldness <= _DARK else "#000000" for coldness in _coldness(zones))


def _coldness(zones: int) -> list[float]:
    """From 0 to 1. A rack without zones has no hot one."""
    return [zone / (zones - 1) for zone in range(zones)] if zones > 1 else [1.0]


def _colour(coldness: float) -> str:
    place = coldness * (len(_SCALE) - 1)
    below = min(int(place), len(_SCALE) - 2)
    channels = zip(*(bytes.fromhex(stop[1:]) for stop in _SCALE[below : below + 2]), strict=True)
    return "#" + "".join(f"{round(low + (high - low) * (place - below)):02X}" for low, high in channels)
