"""Start the server on loopback, open the browser, and end in good order."""

import errno
import os
import secrets
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

import uvicorn

from rackzone.errors import InputError
from rackzone.io.files import writing
from rackzone.web.app import build_app
from rackzone.web.desk import Desk
from rackzone.web.guard import LOOPBACK, Guard

_ENDINGS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_SWITCH_INTERVAL = 0.0005  # s; a drag waits this long for the GIL at each of its steps while a search runs


def run(scenario: Path | None, port: int, announce: Callable[[str], None], open_browser: bool) -> None:
    """Serve until Ctrl-C, or until the terminal closes. Uploads and downloads lie in a folder that only we can read."""
    with _listen(port) as listener:
        with writing(Path("the temporary folder")):
            private = tempfile.TemporaryDirectory(prefix="rackzone-page-", ignore_cleanup_errors=True)
        with private as folder:
            desk, secret, port = Desk(Path(folder), scenario), secrets.token_urlsafe(24), listener.getsockname()[1]
            server = _server(Guard(build_app(desk), secret, port))
            address = f"http://{LOOPBACK}:{port}/{secret}/"
            announce(address)
            if open_browser:
                threading.Thread(target=webbrowser.open, args=[_doorway(Path(folder), address)], daemon=True).start()
            sys.setswitchinterval(_SWITCH_INTERVAL)
            try:
                server.run([listener])
            finally:
                idle = desk.close()
    if not idle:  # Python would wait for a thread that is compiling or simulating, and nobody wants its result
        sys.stderr.flush()
        os._exit(0)


def _listen(port: int) -> socket.socket:
    """asyncio turns Nagle's delay off, 40 ms a reply, only on a socket that names its protocol."""
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    # On Windows, SO_REUSEADDR would let another program listen on our port too.
    listener.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1)
    try:
        listener.bind((LOOPBACK, port))
        listener.listen()
    except OSError as error:
        listener.close()
        in_use = error.errno == errno.EADDRINUSE
        cause = "is in use by another program" if in_use else f"cannot be opened ({error.strerror})"
        raise InputError(f"--port: {port} {cause}. Give another, or leave --port out to take any free one.") from None
    return listener


def _server(app: Guard) -> uvicorn.Server:
    config = uvicorn.Config(
        app, lifespan="off", ws="none", log_level="error", access_log=False, proxy_headers=False, server_header=False
    )
    server = uvicorn.Server(config)

    def end(*_: object) -> None:
        server.should_exit = server.force_exit = True  # without waiting for open requests

    server.handle_exit = end  # type: ignore[assignment]
    for ending in _ENDINGS:
        signal.signal(ending, end)
    return server


def _doorway(folder: Path, address: str) -> str:
    """A private file that leads to the page. A browser's arguments are in the process list, for all users to read."""
    path = folder / "open.html"
    path.touch(mode=0o600)
    path.write_text(f'<meta http-equiv="refresh" content="0; url={address}"><a href="{address}">Open rackzone</a>\n')
    return path.as_uri()
