"""Time zones: the offsets that stamps state, and those of a named zone at given moments."""

from datetime import datetime, tzinfo

import numpy as np
from numpy.typing import NDArray

from rackzone.io.tables.column import numbered

NO_ZONE = -32_768  # in place of an offset, for a stamp that states none

# Minutes ahead of UTC. Names that several zones share, such as CST, IST and BST, are left out.
OFFSETS_BY_NAME = {
    name: round(60 * hours)
    for hours, names in (
        (0, "z utc gmt wet"),
        (1, "cet mez west"),
        (2, "cest mesz eet sast"),
        (3, "eest msk"),
        (8, "awst sgt hkt"),
        (9, "jst kst"),
        (9.5, "acst"),
        (10, "aest"),
        (10.5, "acdt"),
        (11, "aedt"),
        (12, "nzst"),
        (13, "nzdt"),
        (-4, "edt"),
        (-5, "est cdt"),
        (-6, "mdt"),
        (-7, "mst pdt"),
        (-8, "pst"),
    )
    for name in names.split()
}
_STEP = 15 * 60  # s; a zone changes its offset only at a whole quarter of an hour
_YEAR_2100 = 4_102_444_800  # s since 1970; a later moment is no day of a pick, and may be beyond Python's calendar


def offsets_at(moments: NDArray[np.int64], zone: tzinfo) -> NDArray[np.int16]:
    """The minutes by which a zone is ahead of UTC at each of these moments, given in seconds since 1970."""
    codes, steps = numbered(np.clip(moments, 86_400, _YEAR_2100) // _STEP)
    offsets = (datetime.fromtimestamp(step * _STEP, zone).utcoffset() for step in steps.tolist())
    return np.array([offset.total_seconds() // 60 if offset else 0 for offset in offsets], np.int16)[codes]


def offset_text(minutes: int) -> str:
    """Such as "+05:30"."""
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
