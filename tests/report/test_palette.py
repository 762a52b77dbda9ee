"""The zones' colours keep their order in grey and for colour-blind readers, and their names can be read."""

import numpy as np
import pytest

from rackzone.report.palette import text_colours, zone_colours
from rackzone.values.layout import MAX_ZONES

# The weights of linear red, green and blue in the luminance that each reader sees, roughly.
READERS = {"all cones": (0.2126, 0.7152, 0.0722), "no red": (0.11, 0.81, 0.08), "no green": (0.28, 0.68, 0.04)}


def luminances(colours, weights=READERS["all cones"]):
    srgb = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4) @ weights


@pytest.mark.parametrize("reader", READERS)
def test_each_zone_is_lighter_than_the_one_before(reader):
    for zones in range(2, MAX_ZONES + 1):
        lightness = 116 * np.cbrt(luminances(zone_colours(zones), READERS[reader])) - 16  # CIE L*
        assert len(lightness) == zones and np.diff(lightness).min() > 40 / (zones - 1)


def test_the_hottest_zone_is_red_and_the_coldest_blue_at_any_count():
    [(hot, cold)] = {(colours[0], colours[-1]) for colours in map(zone_colours, range(2, MAX_ZONES + 1))}
    assert [np.argmax(list(bytes.fromhex(colour[1:]))) for colour in (hot, cold)] == [0, 2]
    assert zone_colours(1) == (cold,)


def test_a_name_reads_on_its_zone():
    for zones in range(1, MAX_ZONES + 1):
        ratios = (luminances(zone_colours(zones)) + 0.05) / (luminances(text_colours(zones)) + 0.05)
        assert np.maximum(ratios, 1 / ratios).min() >= 4.5  # WCAG's contrast for text
