"""Where compiled kernels are kept. The cache only saves time, so nothing wrong with it may stop a run."""

import hashlib
import json
import os
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from rackzone.runtime.progress import log
from rackzone.runtime.staging import probe

_PATIENCE = 30  # s to wait for another process's kernel
_COMPILES = re.compile(rb"^\s*@\w*kernel\b|^(from|import) numba\b|^from rackzone\.runtime\.jit .*kernel", re.MULTILINE)
_IMPORTS = re.compile(rb"^from rackzone\.([\w.]+) import (\([^)]*|.*)", re.MULTILINE)


def source_stamp(package: Path, options: Mapping[str, Any]) -> str:
    """A digest of the options and of all that is compiled in: numba misses a change in another file."""
    settings = json.dumps(options, sort_keys=True, default=sorted).encode()  # a set's order differs between runs
    return hashlib.sha256(b"".join(compiled_sources(package).values()) + settings).hexdigest()[:16]


def compiled_sources(package: Path) -> dict[str, bytes]:
    """By module: those with kernels, and each that one of these takes a constant or a named tuple from, and so on."""
    sources = {
        ".".join(path.relative_to(package).with_suffix("").parts).removesuffix(".__init__"): path.read_bytes()
        for path in package.rglob("*.py")
    }
    found = [module for module, text in sources.items() if _has_kernels(text)]
    for module in found:  # it grows
        for origin, names in _IMPORTS.findall(sources[module]):
            found += (lender for lender in _lenders(origin.decode(), names, sources) if lender not in found)
    return {module: sources[module].replace(b"\r\n", b"\n") for module in sorted(found)}


def _has_kernels(text: bytes) -> bool:
    return (b"numba" in text or b"kernel" in text or b"jit" in text) and bool(
        _COMPILES.search(text)
    )  # quick test first


def _lenders(origin: str, names: bytes, sources: Mapping[str, bytes]) -> Iterator[str]:
    for name in re.findall(rb"\w+", names):
        if (whole := f"{origin}.{name.decode()}") in sources:
            yield whole
        elif origin in sources and (name.isupper() or b"class %b(NamedTuple)" % name in sources[origin]):
            yield origin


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


def keep_in(folder: str | None, compiled: Any, function: Callable[..., Any], tried: bool = False) -> None:
    """Give a cache to one of numba's dispatchers, before it compiles. With a `tried` numba, it takes two short cuts."""
    if folder is None:
        return
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder  # numba reads it here, and never again
    try:
        with suppress(RuntimeError):  # it found no room for its subfolder
            compiled._cache = cache = (_QuickCache if tried else _ForgivingCache)(function)
            if tried:
                compiled.compile = cache.in_turn(compiled.compile)
    finally:
        numba.config.CACHE_DIR = before


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    warned = False

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return self._load(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            self._forget()
            return None

    def _load(self, signature: Any, context: Any) -> Any:
        return super().load_overload(signature, context)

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


class _QuickCache(_ForgivingCache):
    def _load(self, signature: Any, context: Any) -> Any:
        """numba would first import all that it needs to compile, which takes longer than loading every kernel."""
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def in_turn(self, compile_or_load: Callable[[Any], Any]) -> Callable[[Any], Any]:
        """Wait for a process that is compiling this kernel, and load its work."""
        index = self._cache_file._index_path

        def run(signature: Any) -> Any:
            with global_compiler_lock, ExitStack() as held:
                if not os.path.exists(index):
                    from filelock import FileLock

                    with suppress(OSError, NotImplementedError):  # no room, no locks, or the other one hangs
                        held.enter_context(FileLock(f"{index}.lock", timeout=_PATIENCE))
                return compile_or_load(signature)

        return run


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
