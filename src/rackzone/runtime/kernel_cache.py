"""Where compiled kernels are kept. The cache only saves time, so nothing wrong with it may stop a run.

Each user has a folder for each version of the kernels' sources, and each kernel has a subfolder there. What is in the
subfolder is numba's business. If numba cannot load it, the subfolder is deleted and the kernel is compiled again.
"""

import hashlib
import json
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.core.errors import NumbaError

from rackzone.runtime.progress import log
from rackzone.runtime.staging import probe

T = TypeVar("T")

_PATIENCE = 60  # the seconds to wait for a kernel that another process is compiling
_COMPILES = re.compile(rb"^\s*@\w*kernel\b|^(from|import) numba\b|^from rackzone\.runtime\.jit .*kernel", re.MULTILINE)
_IMPORTS = re.compile(rb"^from rackzone\.([\w.]+) import (\([^)]*|.*)", re.MULTILINE)


def source_stamp(package: Path, options: Mapping[str, Any]) -> str:
    """A digest of the options and of every source that is compiled in. numba watches only a kernel's own file."""
    settings = json.dumps(options, sort_keys=True, default=sorted).encode()  # a set's order differs between runs
    return hashlib.sha256(b"".join(compiled_sources(package).values()) + settings).hexdigest()[:16]


def compiled_sources(package: Path) -> dict[str, bytes]:
    """The text of each module that has kernels, or that lends such a module a constant or a named tuple."""
    sources = {
        ".".join(path.relative_to(package).with_suffix("").parts).removesuffix(".__init__"): path.read_bytes()
        for path in package.rglob("*.py")
    }
    found = [module for module, text in sources.items() if _has_kernels(text)]
    for module in found:  # the list grows, so that the lenders' own lenders are followed too
        for origin, names in _IMPORTS.findall(sources[module]):
            found += (lender for lender in _lenders(origin.decode(), names, sources) if lender not in found)
    return {module: sources[module].replace(b"\r\n", b"\n") for module in sorted(found)}


def _has_kernels(text: bytes) -> bool:
    might_have = b"numba" in text or b"kernel" in text or b"jit" in text  # far quicker than the pattern
    return might_have and bool(_COMPILES.search(text))


def _lenders(origin: str, names: bytes, sources: Mapping[str, bytes]) -> Iterator[str]:
    for name in re.findall(rb"\w+", names):
        if (whole := f"{origin}.{name.decode()}") in sources:
            yield whole
        elif origin in sources and (name.isupper() or b"class %b(NamedTuple)" % name in sources[origin]):
            yield origin


def writable_folder(stamp: str) -> Path | None:
    """This user's folder for these kernels, in the first place that takes files. None if no place does.

    Users can share a home folder, as they do under sudo and in containers. A folder for each keeps them from deleting
    or locking one another's files, and from running code that somebody else has written there.
    """
    for root in (_chosen_root, _user_root, _temporary_root):
        try:
            folder = _own_folder(root() / f"kernels-{stamp}-{_user()}")
            probe(folder)
        except (OSError, KeyError, RuntimeError):
            continue
        return folder
    return None


class KernelFolder:
    """The cached code of one kernel."""

    warned = False

    def __init__(self, folder: Path, name: str) -> None:
        self._path = folder / name

    def load_or_compile(self, build: Callable[[bool], T]) -> T:
        """The result of `build`, which compiles the kernel with numba's cache turned on or off, as it is told."""
        try:
            with self._as_numbas_cache(), self._in_turn():
                try:
                    return build(True)
                except NumbaError:  # the kernel itself is at fault
                    raise
                except Exception:  # unpickling a damaged file can raise anything
                    self._forget()
                    return build(True)
        except (OSError, RuntimeError) as error:  # a full disk, say
            self._forget()  # numba writes its index first, which may now point at nothing or at the wrong code
            self._warn(error)
            return build(False)

    @contextmanager
    def _in_turn(self) -> Iterator[None]:
        """Wait for a process that is compiling this kernel, so as to load its work."""
        done = self._path / "complete"
        with ExitStack() as held:
            if not done.exists():
                from filelock import FileLock

                with suppress(OSError, NotImplementedError):  # there are no locks here, or the other process hangs
                    held.enter_context(FileLock(f"{self._path}.lock", timeout=_PATIENCE))
            yield
            if not done.exists():
                with suppress(OSError):
                    done.touch()

    @contextmanager
    def _as_numbas_cache(self) -> Iterator[None]:
        """numba reads this setting when a function is decorated. The user's own functions keep theirs."""
        # Where numba cannot make its folder, it falls back on another, which may hold stale code.
        self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._path.mkdir(exist_ok=True)
        before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(self._path)
        try:
            yield
        finally:
            numba.config.CACHE_DIR = before

    def _forget(self) -> None:
        shutil.rmtree(self._path, ignore_errors=True)

    def _warn(self, error: Exception) -> None:
        if not KernelFolder.warned:
            KernelFolder.warned = True
            log.warning(
                "%s: cannot keep the compiled kernels there (%s), so the next run compiles them again. "
                "Make room, or set NUMBA_CACHE_DIR to another folder.",
                self._path.parent,
                getattr(error, "strerror", None) or error,
            )


def _chosen_root() -> Path:
    return Path(os.environ["NUMBA_CACHE_DIR"]) / "rackzone"


def _user_root() -> Path:
    return platformdirs.user_cache_path("rackzone", appauthor=False)


def _temporary_root() -> Path:
    return _own_folder(Path(tempfile.gettempdir()) / f"rackzone-{_user()}")


def _user() -> str:
    return str(os.geteuid()) if hasattr(os, "geteuid") else re.sub(r"\W", "_", os.environ.get("USERNAME", "user"))


def _own_folder(folder: Path) -> Path:
    """Make the folder if need be. Cached code is executed, so raise OSError if another user could write there."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    status = folder.lstat()
    if hasattr(os, "geteuid") and (status.st_uid != os.geteuid() or status.st_mode & 0o022):
        raise PermissionError(folder)
    return folder
