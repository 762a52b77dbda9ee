"""The page's addresses. Each takes a request apart, and hands it to the backend."""

from collections.abc import Awaitable, Callable
from importlib import resources
from typing import Any, TypeVar

from pydantic import BaseModel, Field, ValidationError
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from rackzone.errors import InputError
from rackzone.io.examples import SAMPLE_STOCK, example_stock
from rackzone.values.layout import MAX_ZONES
from rackzone.values.search_options import ZONES
from rackzone.web import figures
from rackzone.web.backend import Backend, open_work
from rackzone.web.form import NamedFile, Work
from rackzone.web.order_files import Answer
from rackzone.web.saving import work_to_toml
from rackzone.web.uploads import limited
from rackzone.web.wording import sentences

Handler = Callable[[Backend, Request], Awaitable[Any]]
Model = TypeVar("Model", bound=BaseModel)

REQUEST_BYTES = 5_000_000  # of anything but an order or stock file
# Stated here, since Windows can have .js registered as plain text, which no browser runs.
_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}


class _Question(Work):
    answer: Answer | None = None
    zones: int = Field(ZONES[-1], ge=1, le=MAX_ZONES)
    search: int | None = None  # the number of the tab's search
    aisle: int = 1  # the one whose totes are drawn
    recommended: bool = False  # whether a search for up to `zones` zones found the layout on screen


async def _body(request: Request) -> bytes:
    return b"".join([chunk async for chunk in limited(request, REQUEST_BYTES, "No scenario is that large.")])


async def _question(request: Request) -> _Question:
    return await _parsed(request, _Question)


async def _parsed(request: Request, kind: type[Model]) -> Model:
    try:
        return kind.model_validate_json(await _body(request))
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"request {'.'.join(map(str, fault['loc']))}: {fault['msg']}. Reload the page.") from None


async def _layout(backend: Backend, request: Request) -> Any:
    asked = await _question(request)
    # This stays on the event loop, as it is quicker than a hop to a thread.
    return figures.quick(await backend.checked(request, asked.form), asked.shown, asked.setting("assumed"))


async def _setup(backend: Backend, _: Request) -> Any:
    return backend.setup


async def _aisle(backend: Backend, request: Request) -> Any:
    return await backend.describe(request, (await _question(request)).form)


async def _stamp(backend: Backend, request: Request) -> Any:
    return backend.uploads.stamp((await _question(request)).form.files())


async def _answer(backend: Backend, request: Request) -> Any:
    asked = await _question(request)
    return await backend.answer(request, asked.form, asked.answer) if asked.answer else asked.form.options


async def _settle(backend: Backend, request: Request) -> Any:
    return await backend.settle(request, await _question(request))


async def _search(backend: Backend, request: Request) -> Any:
    asked = await _question(request)
    checked = await backend.checked(request, asked.form)
    number = backend.searches.start(checked, asked.zones, replaces=asked.search)
    return {"number": number, "inputs": checked.fingerprint}


async def _status(backend: Backend, request: Request) -> Any:
    return backend.searches.status(request.path_params["number"])


async def _stop(backend: Backend, request: Request) -> Any:
    backend.searches.stop(request.path_params["number"])
    return {}


async def _upload(backend: Backend, request: Request) -> Any:
    place = (request.query_params.get(key, "") for key in ("name", "member", "into"))
    return (await backend.uploads.receive(request, *place)).model_dump()


async def _kind(backend: Backend, request: Request) -> Any:
    return await backend.role_of(request, await _parsed(request, NamedFile))


async def _review(backend: Backend, request: Request) -> Any:
    return await backend.review(request, await _question(request))


async def _open(_: Backend, request: Request) -> Any:
    return open_work(await _body(request), request.query_params.get("name", ""))


async def _save(_: Backend, request: Request) -> Any:
    return work_to_toml(await _question(request)).encode(errors="replace")


async def _export(backend: Backend, request: Request) -> Any:
    asked = await _question(request)
    zones = asked.zones if asked.recommended else None
    return await backend.download(request, asked, asked.search, zones, request.path_params["name"])


async def _cycles(backend: Backend, request: Request) -> Any:
    return await backend.cycles_sheet(request, await _question(request), request.path_params["name"])


def _planner(use: str) -> Handler:
    async def handler(backend: Backend, request: Request) -> Any:
        asked = await _question(request)
        if name := request.path_params.get("name"):
            return await backend.plan_file(request, asked, use, name)
        return await backend.plan(request, asked, use, asked.aisle)

    return handler


_ROUTES: list[tuple[str, str, Handler]] = [
    ("POST", "layout", _layout),
    ("GET", "setup", _setup),
    ("POST", "aisle", _aisle),
    ("POST", "stamp", _stamp),
    ("POST", "answer", _answer),
    ("POST", "settle", _settle),
    ("POST", "search", _search),
    ("GET", "search/{number:int}", _status),
    ("POST", "search/{number:int}/stop", _stop),
    ("POST", "upload", _upload),
    ("POST", "kind", _kind),
    ("POST", "review", _review),
    ("POST", "open", _open),
    ("POST", "save", _save),
    ("POST", "export/{name}", _export),
    ("POST", "calibrate/{name}", _cycles),
    *(("POST", use + file, _planner(use)) for use in ("moves", "peak") for file in ("", "/{name}")),
]


def build_app(backend: Backend) -> Starlette:
    """The page's files and its routes. Bad input gets status 400, with its message as plain text."""
    folders = resources.files("rackzone.web") / "static", resources.files("rackzone") / "examples"
    files = {file.name: file.read_bytes() for folder in folders for file in folder.iterdir() if file.is_file()}

    async def static(request: Request) -> Response:
        name = request.path_params.get("name", "index.html")
        if name == SAMPLE_STOCK:
            return Response(example_stock())
        if name not in files:
            raise HTTPException(404)
        return Response(files[name], media_type=_TYPES.get(name.rpartition(".")[2]))

    def route(method: str, path: str, handler: Handler) -> Route:
        async def endpoint(request: Request) -> Response:
            try:
                reply = await handler(backend, request)
            except InputError as error:
                message = backend.uploads.without_folders("\n".join(sentences(error.messages)))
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
