"""Spare a command the import of SciPy's linear algebra, which it would wait for and never use.

Before numba loads its first kernel, it imports `scipy.linalg` to see whether it can offer BLAS. That takes longer than
loading all our kernels. numba works without SciPy, so our own process tells it that there is none. A user's script is
left alone, as their numba code may want BLAS.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_this_thread = threading.local()


class _Refusal:
    """An entry for `sys.meta_path`."""

    @staticmethod
    def find_spec(name: str, *_: object, **__: object) -> None:
        if name == "scipy.linalg" and getattr(_this_thread, "loads_kernels", False):
            raise ModuleNotFoundError("rackzone's kernels need no linear algebra", name=name)


def hide_blas_from_numba() -> None:
    """Call this in a process that runs no numba code but ours. Any other import of SciPy works as usual."""
    if _Refusal not in sys.meta_path:
        sys.meta_path.insert(0, _Refusal)


@contextmanager
def loading_kernels() -> Iterator[None]:
    """Marks the time in which numba runs on our behalf, in this thread."""
    _this_thread.loads_kernels = True
    try:
        yield
    finally:
        _this_thread.loads_kernels = False
