"""The heading of a report. It stands apart from the rendering, so that naming it does not load matplotlib."""

from typing import NamedTuple


class Byline(NamedTuple):
    """The site that a report is for, and the author who signs it. The site defaults to the scenario's name."""

    site: str | None = None
    author: str | None = None
