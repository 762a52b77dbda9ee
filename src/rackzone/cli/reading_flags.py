"""The flags that say how order files and stock files are read, derived from the options' declarations."""

import inspect
from typing import Annotated, Any

import typer

from rackzone.io.order_options import READING_OPTIONS, OrderOptions, ReadingOption

_TYPES = {"filter": list[str] | None, "switch": bool | None}


def _parameter(option: ReadingOption) -> inspect.Parameter:
    # A switch has an opposite, so that a flag can override a scenario's key either way.
    names = f"{option.flag}/--no-{option.flag[2:]}" if option.kind == "switch" else option.flag
    text = option.help + (f" Example: {option.example}." if option.example else "")
    text += " It can be given several times." if option.kind == "filter" else ""
    flag = typer.Option(names, metavar=option.metavar, help=text, rich_help_panel=option.group)
    annotation = Annotated[_TYPES.get(option.kind, str | None), flag]  # type: ignore[valid-type]
    return inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def reading_flags(**given: Any) -> OrderOptions:
    """A flag for each reading option. Pass it last to `with_flags`, so that its groups end the help page."""
    return OrderOptions(**given)


reading_flags.__signature__ = inspect.Signature(list(map(_parameter, READING_OPTIONS)))  # type: ignore[attr-defined]
