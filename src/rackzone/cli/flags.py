"""Flags that several commands share, and their parsing."""

import functools
import inspect
import os
import re
import tomllib
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

import typer

from rackzone.errors import InputError
from rackzone.values.search_options import SEARCH_OPTIONS, SearchOption

REPORT = "The report"  # a group in a help page

ScenarioFile = Annotated[Path, typer.Argument(metavar="SCENARIO", help="The aisle, as `rackzone init` writes it.")]
OrderFile = Annotated[
    list[Path] | None,
    typer.Option(
        "--orders", metavar="FILE", help="Order exports, a folder or a zip. They replace the scenario's demand."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of the text.")]
Detail = Annotated[bool, typer.Option("--detail", help="Print the detail behind the answer too.")]


def _shown_default(option: SearchOption) -> Any:
    """Zone counts and shares are typed as text, such as 1-4 and 0.5%."""
    if option.kind is range:
        return f"{option.default[0]}-{option.default[-1]}"
    return f"{100 * option.default:g}%" if option.kind == "share" and option.default else option.default


def _annotation(option: SearchOption) -> Any:
    kind = str if option.kind in (range, "share") else option.kind
    flag = typer.Option(help=option.help, metavar=option.metavar, rich_help_panel=option.group)
    return Annotated[kind | None if option.default is None else kind, flag]


_FLAGS = {option.name: _annotation(option) for option in SEARCH_OPTIONS}
if TYPE_CHECKING:
    Policy: TypeAlias = str | None
    OpenTotes: TypeAlias = int | None
    ReviewDays: TypeAlias = int | None
    HalfLifeDays: TypeAlias = float | None
    Seed: TypeAlias = int
    Jobs: TypeAlias = int | None
else:  # the flags that other commands share with a search
    Policy, OpenTotes, Seed, Jobs = (_FLAGS[name] for name in ("lift_policy", "open_totes", "seed", "jobs"))
    ReviewDays, HalfLifeDays = _FLAGS["review_days"], _FLAGS["half_life_days"]


def search_flags(**given: Any) -> dict[str, Any]:
    """A flag for each search option. The result holds the keyword arguments of `optimize`, `study` and `design`."""
    given["zones"] = _zone_counts(given["zones"])
    for option in SEARCH_OPTIONS:
        if option.kind == "share" and given[option.name] is not None:
            given[option.name] = _share(f"--{option.name}", given[option.name])
    return {name: value for name, value in given.items() if value is not None}


search_flags.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [
        inspect.Parameter(
            option.name, inspect.Parameter.KEYWORD_ONLY, default=_shown_default(option), annotation=_FLAGS[option.name]
        )
        for option in SEARCH_OPTIONS
    ]
)


def report_flags(
    site: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The site's name, for the report's title.", rich_help_panel=REPORT),
    ] = None,
    author: Annotated[
        str | None, typer.Option(metavar="NAME", help="Who prepared the report, and signs it.", rich_help_panel=REPORT)
    ] = None,
) -> dict[str, Any]:
    """The keyword arguments of `export` that go into a report's heading."""
    return {"site": site, "author": author}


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
    if re.fullmatch(r"\[[\d\s,.%\"']*]|true|false", text):
        try:
            return tomllib.loads("value = " + re.sub(r"[\"']?([\d.]+%)[\"']?", r'"\1"', text))["value"]
        except ValueError:
            return text
    return text.strip("\"'")
