"""One colour per zone, counted from the lift, in the terminal and in every plot."""

# Okabe and Ito's colours for colour-blind readers, then four of Paul Tol's. Neighbours differ in lightness too.
ZONE_COLOURS = (
    "#D55E00", "#F0E442", "#56B4E9", "#009E73", "#E69F00", "#0072B2",
    "#CC79A7", "#332288", "#DDCC77", "#882255", "#44AA99", "#BBBBBB",
)  # fmt: skip
INK, GREY, LIGHT = "#222222", "#777777", "#C4C4C4"  # for all that is not a zone
_DARK = {"#0072B2", "#332288", "#882255"}


def text_colour(zone: int) -> str:
    """Black or white, whichever reads on the zone's colour."""
    return "#FFFFFF" if ZONE_COLOURS[zone] in _DARK else "#000000"
