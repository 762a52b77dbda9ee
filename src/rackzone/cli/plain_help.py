"""Help pages in the usual notation: no type beside a switch, and no braces around a required argument."""

from collections.abc import Callable
from typing import Any, TypeVar

import typer
from typer.core import TyperCommand, TyperGroup

F = TypeVar("F", bound=Callable[..., Any])


class _Plain:
    def get_params(self, context: Any) -> list[Any]:
        parameters = super().get_params(context)  # type: ignore[misc]
        for parameter in parameters:
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""
        return parameters

    def collect_usage_pieces(self, context: Any) -> list[str]:
        pieces = super().collect_usage_pieces(context)  # type: ignore[misc]
        return [
            piece.replace("{", "").replace("}...", "").replace("}", "").replace("[[", "[").replace("]]", "]")
            for piece in pieces
        ]


class _Command(_Plain, TyperCommand):
    pass


class _Group(_Plain, TyperGroup):
    pass


class PlainTyper(typer.Typer):
    """Typer, with such help for itself and each command."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(cls=_Group, **settings)

    def command(self, *name: Any, **settings: Any) -> Callable[[F], F]:
        return super().command(*name, cls=_Command, **settings)
