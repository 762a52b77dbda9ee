"""The order file and the stock file. The browser knows each by a random id, and never gives a path."""

import re
import secrets
import shutil
from collections.abc import AsyncIterator
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.requests import Request

from rackzone.errors import InputError
from rackzone.io.files import writing
from rackzone.web.form import NamedFile

UPLOAD_BYTES = 500_000_000
REMEDY = "Export a shorter period, or name the file as `orders` in a scenario and start `rackzone serve` with that."
_DEVICES = re.compile(r"^(?=(con|prn|aux|nul|com.|lpt.|conin\$|conout\$)\s*(\.|$))", re.I)  # in any folder on Windows


class Uploads:
    """One file for each role, so a new upload frees the room of the one before."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[str, tuple[str, Path]] = {}

    def admit(self, role: str, path: Path) -> str:
        """Take a file where it lies, and return its id."""
        _, replaced = self._files.get(role, ("", path))
        self._files[role] = secrets.token_hex(8), path
        if replaced != path and replaced.is_relative_to(self._folder):
            shutil.rmtree(replaced.parent, ignore_errors=True)
        return self._files[role][0]

    async def receive(self, role: str, name: str, request: Request) -> NamedFile:
        """Store a request's body under its own name, which the reader goes by and repeats in its notes."""
        name = last_part(name)
        path = self._folder / secrets.token_hex(8) / harmless(name)
        try:
            with writing(Path(name)):
                path.parent.mkdir()
                with path.open("wb") as file:
                    async for chunk in limited(request, UPLOAD_BYTES, REMEDY):
                        file.write(chunk)
        except BaseException:
            shutil.rmtree(path.parent, ignore_errors=True)
            raise
        return NamedFile(name=name, id=self.admit(role, path))

    def path_of(self, role: str, file: NamedFile) -> Path:
        """Raises InputError for a file that is only named."""
        known, path = self._files.get(role, ("", self._folder))
        if not known or file.id != known:
            raise InputError(f"demand: the scenario names {file.name!r}, which the page has not got. Drop it here.")
        return path

    def without_folders(self, text: str) -> str:
        """A message, with each upload called by its name alone."""
        return re.sub(re.escape(str(self._folder)) + r"[\\/]\w+[\\/]", "", text)


async def limited(request: Request, most: int, remedy: str) -> AsyncIterator[bytes]:
    """A request's body. One that is too long is refused by its stated length, or as soon as it shows."""
    too_long = HTTPException(413, refusal(most, remedy), {"connection": "close"})
    if int(request.headers.get("content-length", 0)) > most:
        raise too_long
    async for chunk in request.stream():
        if (most := most - len(chunk)) < 0:
            raise too_long
        yield chunk


def refusal(most: int, remedy: str) -> str:
    """What a file of more than `most` bytes is told."""
    return f"It is larger than the page's limit of {most / 1e6:,.0f} MB. {remedy}"


def last_part(name: str) -> str:
    """Without any folders."""
    return re.split(r"[\\/]", name)[-1]


def harmless(name: str) -> str:
    """A name that stays inside its folder on every system. Its end is kept, since that tells the kind of file."""
    short = re.sub(r'[\x00-\x1f\\/<>:"|?*]', "_", name).encode(errors="replace")[-150:].decode(errors="ignore")
    return _DEVICES.sub("_", short.strip(". ")) or "file"
