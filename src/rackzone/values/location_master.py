"""A location master: the list in which a site states where each of its location codes is."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from rackzone.values.arrays import Bools, Ints


@dataclass(frozen=True)
class LocationMaster:
    """The value of `rack.locations`. Get one from `read_locations`; `load_scenario` reads it by itself.

    It holds the file's cells as text. The rack gives them their meaning, since `[rack.codes]` applies to them too.
    Two masters are equal if their contents are.
    """

    locations: NDArray[np.object_] = field(compare=False, repr=False)
    cells: Mapping[str, NDArray[np.object_]] = field(compare=False, repr=False)  # by the fields of Slot that it has
    blocked: Bools = field(compare=False, repr=False)
    rows: Ints = field(compare=False, repr=False)  # as a spreadsheet numbers them
    file: str = field(compare=False)  # the name, for messages
    path: str | None = field(default=None, compare=False, repr=False)
    digest: str = field(init=False, repr=False)

    def __post_init__(self) -> None:
        digest = hashlib.sha256(self.blocked.tobytes())
        for name, texts in sorted({"location": self.locations, **self.cells}.items()):
            digest.update("\0".join([name, *texts.tolist()]).encode(errors="replace"))
        object.__setattr__(self, "digest", digest.hexdigest())

    def __str__(self) -> str:
        return self.file
