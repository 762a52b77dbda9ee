"""What the reader has to tell the planner, and helpers that word it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import SupportsFloat


@dataclass
class Remarks:
    """Notes say how a file was read; warnings say what may be wrong."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def counted(count: SupportsFloat, noun: str) -> str:
    return f"{float(count):,.0f} {noun}{'' if count == 1 else 's'}"


def quoted(value: object) -> str:
    """A cell as a message shows it: short, and with nothing in it that a terminal would obey."""
    text = "".join(c if c.isprintable() else " " for c in str(value).strip()[:61])
    return f"'{text[:57]}...'" if len(text) > 60 else f"'{text}'"


def listed(values: Iterable[object], most: int = 40) -> str:
    items = list(values)
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(quoted, items[:most])) + rest
