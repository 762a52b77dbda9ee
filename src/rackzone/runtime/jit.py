"""Compile kernels with numba, and cache them where that is safe."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event

from rackzone.runtime import progress
from rackzone.runtime.kernel_cache import keep_in, source_stamp, writable_folder

F = TypeVar("F", bound=Callable[..., Any])

# No flag that assumes away NaN or infinity. Kernels release the GIL, so plain threads use the cores.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": {"contract", "arcp"}}
# linking.py, call_types.py and the cache's short cuts lean on numba's internals. With any other version, all is slower.
NUMBA_TRIED = {(0, 61), (0, 62), (0, 68)}


def kernel(function: F) -> F:
    """A kernel that Python calls. It allocates nothing, which spares it numba's reference counting."""
    return _compile(function, _nrt=False)


def inline_kernel(function: F) -> F:
    """A small kernel that is merged into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: F, **options: bool) -> F:
    njit, tried = numba.njit, numba.version_info.short in NUMBA_TRIED and not numba.config.DISABLE_JIT
    if tried:
        from rackzone.runtime.linking import njit
    compiled: F = njit(**_OPTIONS, **options)(function)
    keep_in(_cache_folder(), compiled, function, tried)
    return compiled


def claim(task: str) -> Path | None:
    """A file that marks the task as taken, for just one of the processes that share these cached kernels."""
    if numba.config.DISABLE_JIT or (folder := _cache_folder()) is None:
        return None
    try:
        (mark := Path(folder, f"{task}.taken")).touch(exist_ok=False)
    except OSError:
        return None
    return mark


@functools.cache
def _cache_folder() -> str | None:
    return writable_folder(source_stamp(Path(__file__).parents[1], _OPTIONS))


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
