"""The page's addresses. Each takes a request apart, and hands it to the desk."""

from collections.abc import Awaitable, Callable
from importlib import resources
from typing import Any, TypeVar

from pydantic import Field, ValidationError
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from rackzone.errors import InputError
from rackzone.search.settings import ZONES
from rackzone.values.layout import MAX_ZONES, Layout
from rackzone.web import replies
from rackzone.web.desk import Desk
from rackzone.web.form import FILE_ROLES, Form, Sent
from rackzone.web.orders import Answer
from rackzone.web.uploads import limited
from rackzone.web.words import in_page_words

S = TypeVar("S", bound=Sent)
Handler = Callable[[Desk, Request], Awaitable[Any]]

REQUEST_BYTES = 5_000_000  # of anything but an order or stock file
# Stated here, since Windows can have .js registered as plain text, which no browser runs.
_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}


class _Drawn(Sent):
    rectangles: list[list[int]] | None = None
    boundaries: list[list[int]] | None = None


class _Question(Sent):
    form: Form
    layout: _Drawn | None = None
    answer: Answer | None = None
    zones: int = Field(ZONES[-1], ge=1, le=MAX_ZONES)

    @property
    def drawn(self) -> Layout:
        return Layout(self.layout.rectangles, self.layout.boundaries) if self.layout else Layout()


async def _body(request: Request) -> bytes:
    return b"".join([chunk async for chunk in limited(request, REQUEST_BYTES, "No scenario is that large.")])


async def _question(request: Request) -> _Question:
    try:
        return _Question.model_validate_json(await _body(request))
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"request {'.'.join(map(str, fault['loc']))}: {fault['msg']}. Reload the page.") from None


async def _layout(desk: Desk, request: Request) -> Any:
    asked = await _question(request)
    return replies.figures(await desk.checked(request, asked.form), asked.drawn)  # quicker than a hop to a thread


async def _setup(desk: Desk, _: Request) -> Any:
    return desk.setup


async def _aisle(desk: Desk, request: Request) -> Any:
    return await desk.describe(request, (await _question(request)).form)


async def _answer(desk: Desk, request: Request) -> Any:
    asked = await _question(request)
    return await desk.answer(request, asked.form, asked.answer) if asked.answer else asked.form.options


async def _simulate(desk: Desk, request: Request) -> Any:
    asked = await _question(request)
    return await desk.simulate(request, asked.form, asked.drawn)


async def _search(desk: Desk, request: Request) -> Any:
    asked = await _question(request)
    return {"number": desk.searches.start(asked.form, await desk.checked(request, asked.form), asked.zones)}


async def _status(desk: Desk, request: Request) -> Any:
    return desk.searches.status(request.path_params["number"])


async def _stop(desk: Desk, request: Request) -> Any:
    desk.searches.stop(request.path_params["number"])
    return {}


async def _upload(desk: Desk, request: Request) -> Any:
    if (role := request.path_params["role"]) not in FILE_ROLES:
        raise HTTPException(404)
    return (await desk.uploads.receive(role, request.query_params.get("name", ""), request)).model_dump()


async def _open(desk: Desk, request: Request) -> Any:
    return desk.open(await _body(request), request.query_params.get("name", ""))


async def _scenario(desk: Desk, request: Request) -> Any:
    asked = await _question(request)
    return await desk.scenario_file(request, asked.form, asked.drawn if asked.layout else None)


async def _export(desk: Desk, request: Request) -> Any:
    asked = await _question(request)
    return await desk.download(request, asked.form, asked.drawn, request.path_params["name"])


_ROUTES: list[tuple[str, str, Handler]] = [
    ("POST", "layout", _layout),
    ("GET", "setup", _setup),
    ("POST", "aisle", _aisle),
    ("POST", "answer", _answer),
    ("POST", "simulate", _simulate),
    ("POST", "search", _search),
    ("GET", "search/{number:int}", _status),
    ("POST", "search/{number:int}/stop", _stop),
    ("POST", "upload/{role}", _upload),
    ("POST", "open", _open),
    ("POST", "scenario", _scenario),
    ("POST", "export/{name}", _export),
]


def build_app(desk: Desk) -> Starlette:
    """Bad input gets status 400, and its message as plain text."""
    folders = resources.files("rackzone.web") / "static", resources.files("rackzone") / "examples"
    files = {file.name: file.read_bytes() for folder in folders for file in folder.iterdir() if file.is_file()}

    async def static(request: Request) -> Response:
        name = request.path_params.get("name", "index.html")
        if name not in files:
            raise HTTPException(404)
        return Response(files[name], media_type=_TYPES.get(name.rpartition(".")[2]))

    def route(method: str, path: str, handler: Handler) -> Route:
        async def endpoint(request: Request) -> Response:
            try:
                reply = await handler(desk, request)
            except InputError as error:
                message = in_page_words(desk.uploads.without_folders(str(error)))
                return PlainTextResponse(message.encode(errors="replace"), 400)
            except ClientDisconnect:
                return Response(status_code=400)
            if isinstance(reply, bytes):
                return Response(reply, media_type="application/octet-stream")
            return JSONResponse(reply)

        return Route(f"/api/{path}", endpoint, methods=[method])

    app = Starlette(routes=[*(route(*entry) for entry in _ROUTES), Route("/", static), Route("/{name}", static)])
    app.router.redirect_slashes = False  # its redirects would lack the secret
    return app
