"""The command that opens the planner's page."""

from pathlib import Path
from typing import Annotated

import typer

from rackzone.cli.terminal import say
from rackzone.errors import whole_number


def serve(
    scenario: Annotated[
        Path | None, typer.Argument(metavar="[SCENARIO]", help="The aisle to start from; an example by default.")
    ] = None,
    port: Annotated[int, typer.Option(metavar="N", show_default=False, help="Any free port by default.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Print the address, and open nothing.")] = False,
) -> None:
    """Open the planner's page: enter the aisle, drop an order export, optimise and drag zones.

    Example: rackzone serve aisle.toml
    """
    from rackzone.web.server import run

    def announce(address: str) -> None:
        print(address, flush=True)
        say("The page is at this address, which works on this computer only. Ctrl-C ends it.")

    run(scenario, whole_number("--port", port, 0, 65_535), announce, open_browser=not no_browser)
