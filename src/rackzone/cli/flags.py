"""Flags that several commands share, and their parsing."""

import functools
import inspect
import os
import re
import tomllib
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

import typer

from rackzone.errors import InputError
from rackzone.values.controller import LIFT_POLICIES

_SEARCH = "Search"

ScenarioFile = Annotated[Path, typer.Argument(metavar="SCENARIO", help="The aisle, as `rackzone init` writes it.")]
OrderFile = Annotated[
    list[Path] | None,
    typer.Option(
        "--orders", metavar="FILE", help="Order exports, a folder or a zip; they replace the scenario's demand."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same result.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Cores to use; all by default.")]
Policy = Annotated[
    str | None,
    typer.Option(metavar="|".join(LIFT_POLICIES), help="What happens at a full buffer; overrides the scenario's."),
]
OpenTotes = Annotated[int | None, typer.Option(metavar="N", help="The controller's limit for one aisle.")]
ReviewDays = Annotated[int | None, typer.Option(metavar="DAYS", help="Forecast this far: until the next SKU list.")]
HalfLifeDays = Annotated[float | None, typer.Option(metavar="DAYS", help="When a line counts half; learnt by default.")]


def _search_option(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel=_SEARCH)


def search_flags(
    zones: Annotated[str, _search_option("A count such as 3, or a range.", "N|N-M")] = "1-4",
    lift_policy: Policy = None,
    open_totes: OpenTotes = None,
    review_days: ReviewDays = None,
    half_life_days: HalfLifeDays = None,
    shape: Annotated[str, _search_option("free gives each tier its own boundaries.", "rectangle|free")] = "rectangle",
    simulate: Annotated[bool, _search_option("Off: the paper's formula alone.")] = True,
    tolerance: Annotated[str, _search_option("Throughput to give up for fewer zones.", "SHARE")] = "0.5%",
    trials: Annotated[int | None, _search_option("Optuna trials for each zone count; 24 by default.", "N")] = None,
    timeout: Annotated[float | None, _search_option("End by then, with the best so far.", "SECONDS")] = None,
    prove: Annotated[bool, _search_option("Show how much better any rectangles could be.")] = True,
    gap: Annotated[str | None, _search_option("Work until that is this little; 0 is a proof.", "SHARE")] = None,
    storage: Annotated[str | None, _search_option("A journal file, or postgresql://...", "PLACE")] = None,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> dict[str, Any]:
    """The keyword arguments of `optimize` and `study`."""
    given = locals() | {"zones": _zone_counts(zones), "tolerance": _share("--tolerance", tolerance)}
    given["gap"] = None if gap is None else _share("--gap", gap)
    return {name: value for name, value in given.items() if value is not None}


def with_flags(**groups: Callable[..., Any]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Put each group's parameters in place of the command's parameter of that name, which gets its result."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        members = {name: inspect.signature(group).parameters for name, group in groups.items()}
        own = [p for name, p in inspect.signature(command).parameters.items() if name not in groups]
        flat = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *(p for m in members.values() for p in m.values()))]

        @functools.wraps(command)
        def run(**given: Any) -> None:
            built = {name: groups[name](**{key: given.pop(key) for key in keys}) for name, keys in members.items()}
            command(**given, **built)

        run.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in flat}
        return run

    return decorate


def one_or_all(files: list[Path] | None) -> Any:
    """`--orders`, as `load_scenario` takes it."""
    return files[0] if files and len(files) == 1 else files or None


def spread_orders(arguments: list[str]) -> list[str]:
    """A shell turns `--orders *.csv` into one flag with many files. Each gets its own, unless it is the scenario."""
    spread: list[str] = []
    for argument in arguments:
        follows = spread[-2:-1] == ["--orders"] and not argument.startswith("-")
        is_table = os.path.splitext(argument)[1].lower() not in ("", ".toml") or os.path.isdir(argument)
        spread += ["--orders", argument] if follows and is_table else [argument]
    return spread


def refuse_stray_urls(arguments: list[str]) -> None:
    """Anywhere but after --storage, a URL and its password would be repeated in a message or a folder's name."""
    for number, (before, argument) in enumerate(pairwise(["", *arguments]), 1):
        if re.search(r"\w\w://", argument) and before != "--storage" and not argument.startswith("--storage="):
            raise InputError(f"argument {number} is a URL. Only --storage takes one; give a path for any file.")


def _zone_counts(text: str) -> range:
    match = re.fullmatch(r"\s*(\d{1,6})\s*(?:(?:-|–|\.\.)\s*(\d{1,6})\s*)?", text)
    if not match or int(match[1]) > int(match[2] or match[1]):
        raise InputError(f"--zones: {text!r} is not allowed. Give a count such as 3, or a rising range such as 1-4.")
    return range(int(match[1]), int(match[2] or match[1]) + 1)


def _share(flag: str, text: str) -> float:
    try:
        number = float(text.replace(",", ".").strip().removesuffix("%"))
    except ValueError:
        raise InputError(f"{flag}: {text!r} is not allowed. Give a share such as 0.5% or 0.005.") from None
    if "%" not in text and number > 0.1:
        raise InputError(f"{flag}: {text} could be a fraction or per cent. Write it as {text}% or {number:.0%}.")
    return number / 100 if "%" in text else number


def parse_cuts(text: str | None) -> list[float] | None:
    """Such as "20,50"."""
    try:
        return None if text is None else [float(cut.strip().removesuffix("%")) for cut in text.split(",")]
    except ValueError:
        raise InputError(f"--cuts: {text!r} is not allowed. Give cumulative shares, such as 20,50.") from None


def parse_vary(texts: list[str]) -> dict[str, list[Any]]:
    """Values are read as in a scenario file; text needs no quotes."""
    vary: dict[str, list[Any]] = {}
    for text in texts:
        key, _, values = (part.strip() for part in text.partition("="))
        if not values.strip(", "):
            raise InputError(f"--vary: {text!r} has no values. Write it like rack.tiers=20,30,40.")
        if key in vary:
            raise InputError(f"--vary: {key} is given twice. List all its values in one flag.")
        vary[key] = [_value(value.strip()) for value in re.findall(r"\s*\[[^]]*]|[^,]+", values) if value.strip()]
    return vary


def _value(text: str) -> Any:
    if re.fullmatch(r"[+-]?\d{1,30}", text):
        return int(text)
    if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", text):
        return float(text)
    if re.fullmatch(r"\[[\d\s,]*]", text):
        try:
            return tomllib.loads(f"value = {text}")["value"]
        except ValueError:
            return text
    return text.strip("\"'")
