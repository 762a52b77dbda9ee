"""Where compiled kernels are kept. The cache only saves time, so nothing wrong with it may stop a run."""

import hashlib
import json
import os
import re
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import FunctionCache

from rackzone.runtime.progress import log
from rackzone.runtime.scratch import probe

_COMPILES = re.compile(rb"^\s*@\w*kernel\b|^(from|import) numba\b|^from rackzone\.runtime\.jit ", re.MULTILINE)


def source_stamp(package: Path, options: Mapping[str, Any]) -> str:
    """A digest of the options and of every source that compiles: numba misses a changed callee in another file."""
    sources = (path.read_bytes().replace(b"\r\n", b"\n") for path in sorted(package.rglob("*.py")))
    settings = json.dumps(options, sort_keys=True, default=sorted).encode()  # a set's order differs between runs
    return hashlib.sha256(b"".join(filter(_COMPILES.search, sources)) + settings).hexdigest()[:16]


def writable_folder(stamp: str) -> str | None:
    """The first place that takes files, if any does."""
    for root in (_chosen_root, _user_root, _temporary_root):
        try:
            folder = root() / f"kernels-{stamp}"
            folder.mkdir(parents=True, exist_ok=True)
            probe(folder)
        except (OSError, KeyError, RuntimeError):
            continue
        return str(folder)
    return None


def keep_in(folder: str | None, compiled: Any, function: Callable[..., Any]) -> None:
    """Give a cache to one of numba's dispatchers or C callbacks, before it compiles."""
    if folder is None:
        return
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder  # numba reads it here, and never again
    try:
        with suppress(RuntimeError):  # it found no room for its subfolder
            compiled._cache = _ForgivingCache(function)
    finally:
        numba.config.CACHE_DIR = before


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    warned = False

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            self._forget()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception as error:
            self._forget()  # the index is written first, and may now point at another signature's code
            if not _ForgivingCache.warned:
                _ForgivingCache.warned = True
                log.warning(
                    "%s: cannot keep the compiled kernels there (%s), so the next run compiles them again. "
                    "Make room, or set NUMBA_CACHE_DIR to another folder.",
                    Path(self.cache_path).parent,
                    getattr(error, "strerror", None) or error,
                )

    def _forget(self) -> None:
        with suppress(OSError):
            os.unlink(self._cache_file._index_path)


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
