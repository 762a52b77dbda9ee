"""Compile kernels with numba, and cache them where that is safe."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event

from rackzone.runtime import progress
from rackzone.runtime.kernel_cache import keep_in, source_stamp, writable_folder
from rackzone.runtime.linking import Kernel, Pipeline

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
    compiled: F = numba.njit(pipeline_class=Pipeline, **_OPTIONS, **options)(function)
    if not numba.config.DISABLE_JIT:
        compiled.__class__ = Kernel
    keep_in(_cache_folder(), compiled, function)
    return compiled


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
