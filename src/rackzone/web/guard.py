"""Let in only the person who started the server, from the page that it served."""

import asyncio
import secrets

from starlette.responses import PlainTextResponse, RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
_HEADERS = [
    (
        b"content-security-policy",
        b"default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        b"base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    (b"referrer-policy", b"same-origin"),  # the address holds the secret
    (b"x-content-type-options", b"nosniff"),
    (b"cache-control", b"no-store"),
]


class Guard:
    """The secret is the first part of every path. A cookie would also go to other users' servers on this host."""

    def __init__(self, app: ASGIApp, secret: str, port: int) -> None:
        self._app, self._secret = app, secret
        endings = [f":{port}", ""] if port == 80 else [f":{port}"]
        self._hosts = {f"{name}{ending}".encode() for name in (LOOPBACK, "localhost") for ending in endings}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        begun = False

        async def send_with_headers(message: Message) -> None:
            nonlocal begun
            if message["type"] == "http.response.start":
                begun, message["headers"] = True, [*message["headers"], *_HEADERS]
            await send(message)

        given, slash, rest = scope["path"][1:].partition("/")
        app = self._app
        if refusal := self._refusal(dict(scope["headers"]), given):
            app = PlainTextResponse(refusal, 403, {"connection": "close"})
        elif not slash:
            app = RedirectResponse(f"/{self._secret}/")
        try:
            await app(scope | {"path": f"/{rest}"}, receive, send_with_headers)  # type: ignore[operator]
        except asyncio.CancelledError:  # by Ctrl-C, and uvicorn would print it as a failure
            if not begun:
                await PlainTextResponse("rackzone was stopped.", 503)(scope, receive, send_with_headers)

    def _refusal(self, headers: dict[bytes, bytes], secret: str) -> str | None:
        host = headers.get(b"host", b"").lower()
        if host not in self._hosts:  # as when a site points its own name at this computer
            return "This Host is not the one that rackzone serves. Open the address that `rackzone serve` printed."
        if headers.get(b"origin", b"http://" + host) != b"http://" + host:
            return "This Origin is another site. Only rackzone's own page may ask."
        if not secrets.compare_digest(secret.encode(errors="replace"), self._secret.encode()):
            return "This address lacks the secret. Open the whole address that `rackzone serve` printed."
        return None
