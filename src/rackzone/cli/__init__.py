"""The command line: flags in, a library call, tables out."""

import gc
import sys


def main() -> None:
    """Run `rackzone`. Bad input exits 2, and Ctrl-C before there is a result exits 130."""
    gc.set_threshold(2_000_000)  # a command makes many objects and little garbage, mostly by importing
    from rackzone.cli.commands import app
    from rackzone.cli.flags import refuse_stray_urls, spread_orders
    from rackzone.cli.terminal import prepare_streams, reading_progress, say
    from rackzone.errors import InputError
    from rackzone.io.tables.progress import reporting_to
    from rackzone.messages import in_terminal, speaking
    from rackzone.runtime.imports import hide_blas_from_numba

    hide_blas_from_numba()
    prepare_streams()
    try:
        refuse_stray_urls(sys.argv[1:])
        with speaking(in_terminal), reading_progress() as progress, reporting_to(progress):
            app(spread_orders(sys.argv[1:]), prog_name="rackzone")
    except InputError as error:
        say(f"Error: {error}", "red")
        sys.exit(2)
    finally:
        gc.freeze()  # nor need they be searched once more at exit
