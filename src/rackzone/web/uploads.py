"""The files that the page works on. The browser knows each by a random id, and never gives a path."""

import functools
import glob
import hashlib
import re
import secrets
import shutil
import time
from collections.abc import AsyncIterator, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.requests import Request

from rackzone.errors import InputError
from rackzone.io.files import reading, writing
from rackzone.web.form import NamedFile

UPLOAD_BYTES = 500_000_000  # of one file or folder
KEPT_BYTES = 4 * UPLOAD_BYTES  # of all together
REMEDY = "Export a shorter period, or name the file as `orders` in a scenario and start `rackzone serve` with that."
_DEVICES = re.compile(r"^(?=(con|prn|aux|nul|com.|lpt.|conin\$|conout\$)\s*(\.|$))", re.I)  # in any folder on Windows


@dataclass
class _Upload:
    path: Path
    size: int = 0
    used: float = field(default_factory=time.monotonic)


class Uploads:
    """Another tab, or Undo, may need an earlier upload, so each is kept until the room runs out."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._uploads: dict[str, _Upload] = {}
        self._on_disk: dict[str, Path] = {}

    def admit(self, path: Path) -> str:
        """Take a file or folder where it lies, and return its id."""
        self._on_disk[given := secrets.token_hex(8)] = path
        return given

    async def receive(self, request: Request, name: str, member: str = "", into: str = "") -> NamedFile:
        """Store a request's body under its own name, which the reader goes by and repeats in its notes.

        With a `member`, `name` is a folder and the body one of its files. The later ones go `into` the first's id.
        """
        name, given = last_part(name), into if member and into in self._uploads else secrets.token_hex(8)
        upload = self._uploads.get(given) or _Upload(self._folder / given / harmless(name))
        path = upload.path.joinpath(*map(harmless, member.split("/"))) if member else upload.path
        try:
            with writing(Path(name)):
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open("wb") as file:
                    async for chunk in limited(request, UPLOAD_BYTES, REMEDY, upload.size):
                        upload.size += file.write(chunk)
        except BaseException:
            self._remove(given)
            raise
        self._uploads[given] = upload
        while sum(each.size for each in self._uploads.values()) > KEPT_BYTES:
            self._remove(min(self._uploads, key=lambda each: self._uploads[each].used))
        return NamedFile(name=name, id=given)

    def keep(self, name: str, data: bytes) -> NamedFile:
        """Store a file that came inside another upload."""
        given = secrets.token_hex(8)
        upload = _Upload(self._folder / given / harmless(name), len(data))
        with writing(Path(name)):
            upload.path.parent.mkdir()
            upload.path.write_bytes(data)
        self._uploads[given] = upload
        return NamedFile(name=name, id=given)

    def _remove(self, given: str) -> None:
        self._uploads.pop(given, None)
        shutil.rmtree(self._folder / given, ignore_errors=True)

    def path_of(self, file: NamedFile) -> Path:
        """Where the file lies. Raises InputError for one that a scenario names but the page has not got."""
        if upload := self._uploads.get(file.id or ""):
            upload.used = time.monotonic()
            return upload.path
        if file.id not in self._on_disk:
            raise InputError(f"The scenario names {file.name!r}, which the page has not got. Drop it on the page.")
        return self._on_disk[file.id]

    def stamp(self, files: Iterable[NamedFile]) -> str:
        """A text that changes whenever one of these files does. Only those that were admitted can."""
        states = [state for file in files if file.id in self._on_disk for state in _states(self._on_disk[file.id])]
        return f"{hash(tuple(states)):x}" if states else ""

    def digest(self, file: NamedFile) -> str:
        """A text that tells a file by its contents, so it is the same when the file is given again in a later run."""
        return _digest(self.path_of(file), self.stamp([file]))

    def without_folders(self, text: str) -> str:
        """A message, with each upload called by its name alone."""
        return re.sub(re.escape(str(self._folder)) + r"[\\/]\w+[\\/]", "", text)


def _files_of(path: Path) -> list[Path]:
    """The file itself, or all that lie in a folder or match a pattern."""
    matches = [path] if path.exists() else map(Path, glob.glob(str(path)))
    return sorted(file for match in matches for file in (match.rglob("*") if match.is_dir() else [match]))


@functools.lru_cache(1024)
def _digest(path: Path, _stamp: str) -> str:
    whole = hashlib.sha256()
    with reading(path):
        for file in filter(Path.is_file, _files_of(path)):
            with file.open("rb") as data:
                whole.update(hashlib.file_digest(data, "sha256").digest())
    return whole.hexdigest()


def _states(path: Path) -> list[tuple[object, ...]]:
    try:
        stats = {file: file.stat() for file in _files_of(path)}
    except OSError:
        return [(path, "unreadable")]
    return [(file, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns, stat.st_ino) for file, stat in stats.items()]


async def limited(request: Request, most: int, remedy: str, used: int = 0) -> AsyncIterator[bytes]:
    """A request's body. One that is too long is refused by its stated length, or as soon as it shows."""
    too_long = HTTPException(413, refusal(most, remedy), {"connection": "close"})
    if used + int(request.headers.get("content-length", 0)) > most:
        raise too_long
    async for chunk in request.stream():
        if (used := used + len(chunk)) > most:
            raise too_long
        yield chunk


def refusal(most: int, remedy: str) -> str:
    """The message for a file of more than `most` bytes."""
    return f"It is larger than the page's limit of {most / 1e6:,.0f} MB. {remedy}"


def last_part(name: str) -> str:
    """A file's name without its folders."""
    return re.split(r"[\\/]", name.rstrip("\\/"))[-1]


def harmless(name: str) -> str:
    """A name that stays inside its folder on every system. Its end is kept, since that tells the kind of file."""
    short = re.sub(r'[\x00-\x1f\\/<>:"|?*]', "_", name).encode(errors="replace")[-150:].decode(errors="ignore")
    return _DEVICES.sub("_", short.strip(". ")) or "file"
