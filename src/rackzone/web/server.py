"""Start the server on loopback, open the browser, and end in good order."""

import asyncio
import ctypes
import errno
import os
import secrets
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import uvicorn

from rackzone.errors import InputError
from rackzone.web.app import build_app
from rackzone.web.backend import Backend
from rackzone.web.guard import LOOPBACK, Guard
from rackzone.web.private_folder import private_folder

_ENDINGS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_SWITCH_INTERVAL = 0.0005  # s; a drag waits this long for the GIL at each of its steps while a search runs
_CONSOLE_CLOSES = 2  # Windows' CTRL_CLOSE_EVENT; logging off and shutting down are above it
_CLOSING_TIME = 4.5  # s, of the 5 that Windows allows
_console_handlers: list[object] = []  # Windows holds only their addresses


class _Server(uvicorn.Server):
    """Ends without waiting for open requests."""

    def __init__(self, app: Guard) -> None:
        quiet: dict[str, Any] = {"log_level": "error", "access_log": False, "server_header": False}
        super().__init__(uvicorn.Config(app, lifespan="off", ws="none", proxy_headers=False, **quiet))

    def handle_exit(self, *_: object) -> None:
        self.should_exit = self.force_exit = True

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """From Python 3.12, asyncio waits for every connection, whatever uvicorn was told."""
        for server in self.servers:
            server.close()
        await asyncio.sleep(0)  # a connection that was just accepted is listed by then
        for connection in list(self.server_state.connections):
            connection.transport.abort()
        await super().shutdown(sockets)


def run(scenario: Path | None, port: int, announce: Callable[[str], None], open_browser: bool) -> None:
    """Serve until Ctrl-C, or until the terminal closes."""
    with _listen(port) as listener, _outlasting_the_console(), private_folder() as folder:
        backend, secret, port = Backend(folder, scenario), secrets.token_urlsafe(24), listener.getsockname()[1]
        server = _Server(Guard(build_app(backend), secret, port))
        for ending in _ENDINGS:
            signal.signal(ending, server.handle_exit)
        address = f"http://{LOOPBACK}:{port}/{secret}/"
        announce(address)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[_doorway(folder, address)], daemon=True).start()
        sys.setswitchinterval(_SWITCH_INTERVAL)
        try:
            server.run([listener])
        finally:
            idle = backend.close()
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


@contextmanager
def _outlasting_the_console() -> Iterator[None]:
    """Windows ends a process as soon as its handler for a closing console returns, so ours waits for this block."""
    left = threading.Event()

    def on_event(event: int) -> bool:
        if event >= _CONSOLE_CLOSES:
            signal.raise_signal(signal.SIGTERM)
            left.wait(_CLOSING_TIME)
        return event >= _CONSOLE_CLOSES

    if sys.platform == "win32":
        _console_handlers.append(ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(on_event))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(_console_handlers[-1], True)
    try:
        yield
    finally:
        left.set()


def _doorway(folder: Path, address: str) -> str:
    """A private file that leads to the page. A browser's arguments are in the process list, for all users to read."""
    path = folder / "open.html"
    path.touch(mode=0o600)
    path.write_text(f'<meta http-equiv="refresh" content="0; url={address}"><a href="{address}">Open rackzone</a>\n')
    return path.as_uri()
