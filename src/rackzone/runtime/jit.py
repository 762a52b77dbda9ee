"""Compile kernels with numba, and cache them where that is safe."""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.core import event

from rackzone.runtime import progress

F = TypeVar("F", bound=Callable[..., Any])

# No flag that assumes away NaN or infinity. Kernels release the GIL, so plain threads use the cores.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": {"contract", "arcp"}}


def kernel(function: F) -> F:
    """A kernel that Python calls. It allocates nothing, which spares it numba's reference counting."""
    return _compile(function, _nrt=False)


def inline_kernel(function: F) -> F:
    """A small kernel that is merged into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: F, **options: bool) -> F:
    folder = _cache_folder()
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or before  # numba reads it while decorating, and never again
    try:
        compiled: F = numba.njit(cache=bool(folder), **_OPTIONS, **options)(function)
    finally:
        numba.config.CACHE_DIR = before
    return compiled


@functools.cache
def _cache_folder() -> str | None:
    """A writable folder named after all kernel sources: numba misses a changed callee in another file."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    stamp = hashlib.sha256(
        b"".join(text for text in sources if b"kernel\ndef " in text) + repr(sorted(_OPTIONS)).encode()
    ).hexdigest()[:16]
    for root in (_chosen_root, _user_root, _temporary_root):
        try:
            folder = root() / f"kernels-{stamp}"
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except (OSError, KeyError, RuntimeError):
            continue
        return str(folder)
    return None


def _chosen_root() -> Path:
    return Path(os.environ["NUMBA_CACHE_DIR"]) / "rackzone"


def _user_root() -> Path:
    return platformdirs.user_cache_path("rackzone", appauthor=False)


def _temporary_root() -> Path:
    """Cached code is executed, so a folder in the shared temporary one must be this user's alone."""
    user = os.getuid() if hasattr(os, "getuid") else None
    root = Path(tempfile.gettempdir()) / f"rackzone-{user}"
    root.mkdir(mode=0o700, exist_ok=True)
    status = root.lstat()
    if user is not None and (status.st_uid != user or status.st_mode & 0o022):
        raise PermissionError(root)
    return root


class _CompileNotice(event.Listener):  # type: ignore[misc]
    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("rackzone."):
            self.said = True
            kept = "Later runs start at once." if _cache_folder() else "Set NUMBA_CACHE_DIR to keep them."
            progress.log.info("First run: compiling the kernels, which takes up to half a minute. %s", kept)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
