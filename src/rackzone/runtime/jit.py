"""Compile kernels with numba, through its public interface only.

A kernel is compiled in up to two forms. Called from another kernel, it is compiled as a part of that caller. Called
from Python, it also needs code that unpacks its arguments, which takes numba longer than most kernels themselves. Only
this second form is kept in the cache on disk.
"""

import functools
import threading
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.errors import NumbaExperimentalFeatureWarning
from numba.extending import register_jitable, typeof_impl

from rackzone.runtime import progress
from rackzone.runtime.imports import loading_kernels
from rackzone.runtime.kernel_cache import KernelFolder, source_stamp, writable_folder

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

# No flag that assumes away NaN or infinity. Kernels allocate nothing, so `_nrt` spares them numba's reference counting.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract", "arcp"}, "_nrt": False}
_NO_C_WRAPPER: dict[str, Any] = {"no_cfunc_wrapper": True}
_first_calls = threading.RLock()  # numba compiles one kernel at a time in any case


def kernel(function: F) -> F:
    """A kernel that Python or other kernels call. It releases the GIL, so that plain threads use all cores."""
    return function if numba.config.DISABLE_JIT else cast(F, Kernel(function, inline=False))


def inline_kernel(function: F) -> F:
    """A small kernel that is merged into its callers."""
    return function if numba.config.DISABLE_JIT else cast(F, Kernel(function, inline=True))


def variable(constant: T) -> T:
    """Wrap a constant that one kernel passes to a large other. numba would compile that one anew for each constant."""
    return constant


register_jitable(variable)


class Kernel:
    """A function that is compiled, or loaded from the cache, when it is first needed."""

    __wrapped__: Callable[..., Any]

    def __init__(self, function: Callable[..., Any], inline: bool) -> None:
        functools.update_wrapper(self, function)
        self._inline = inline
        self.for_python: Any = None  # numba's dispatcher, once Python has called the kernel

    def __call__(self, *arguments: Any) -> Any:
        if self.for_python is None:
            with _first_calls:
                if self.for_python is None:  # unless another thread was quicker
                    self._compile_for(arguments)
        try:
            return self.for_python(*arguments)
        except Exception as error:
            # For arguments of new types, numba goes to the cache again, so the error may have come from there.
            if _types_of(arguments) in self.for_python.signatures and not isinstance(error, OSError):
                raise
        self._compile_for(arguments)
        return self.for_python(*arguments)

    @functools.cached_property
    def for_kernels(self) -> Any:
        """The form that other kernels call. Python must not: it has no code to unpack arguments."""
        options = _OPTIONS | _NO_C_WRAPPER | {"no_cpython_wrapper": True, "forceinline": self._inline}
        return numba.njit(**options)(self.__wrapped__)

    def as_c_function(self, signature: Any) -> Any:
        """The kernel as a numba `cfunc`, whose `address` is valid for as long as the result lives."""
        return self._cached("c", lambda cache: numba.cfunc(signature, cache=cache, **_OPTIONS)(self.__wrapped__))

    def _compile_for(self, arguments: Sequence[Any]) -> None:
        types = _types_of(arguments)

        def compiled(cache: bool) -> Any:
            dispatcher = numba.njit(cache=cache, nogil=True, **_OPTIONS, **_NO_C_WRAPPER)(self.__wrapped__)
            dispatcher.compile(types)
            return dispatcher

        self.for_python = self._cached("py", compiled)

    def _cached(self, form: str, build: Callable[[bool], Any]) -> Any:
        function = self.__wrapped__
        with _first_calls, loading_kernels():
            if (folder := _cache_folder()) is None:
                return build(False)
            return KernelFolder(folder, f"{function.__module__}.{function.__name__}.{form}").load_or_compile(build)


def _types_of(arguments: Sequence[Any]) -> tuple[Any, ...]:
    return tuple(map(numba.typeof, arguments))


@typeof_impl.register(Kernel)  # type: ignore[untyped-decorator]
def _type_in_a_kernel(called: Kernel, context: Any) -> Any:
    """What numba sees where one kernel names another."""
    return numba.typeof(called.for_kernels)


def claim(task: str) -> Path | None:
    """A file that marks the task as taken, for just one of the processes that share these cached kernels."""
    if numba.config.DISABLE_JIT or (folder := _cache_folder()) is None:
        return None
    try:
        (mark := folder / f"{task}.taken").touch(exist_ok=False)
    except OSError:
        return None
    return mark


@functools.cache
def _cache_folder() -> Path | None:
    return writable_folder(source_stamp(Path(__file__).parents[1], _OPTIONS | {"numba": numba.__version__}))


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Tells the user why the first run is slow."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("rackzone."):
            self.said = True
            kept = (
                "Each is compiled once, when first needed." if _cache_folder() else "Set NUMBA_CACHE_DIR to keep them."
            )
            progress.log.info("First run: compiling the kernels, which takes up to a minute. %s", kept)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
# Where a kernel takes several kinds of record, numba weighs converting one to another and warns, but converts none.
warnings.filterwarnings("ignore", r"(?s).*considered a subtype", NumbaExperimentalFeatureWarning, module=".*rackzone")
