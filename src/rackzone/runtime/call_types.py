"""Work out the type of each operation once.

For every `a + b`, at every pass, numba asks dozens of templates whether they apply. That is a fifth of the compiling.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event
from numba.core.types import functions

_Function: Any = functions.BaseFunction
_work_out = _Function.get_call_type
_known: dict[Any, Any] = {}


@contextmanager
def remembered() -> Iterator[None]:
    """For the compiling of one of our kernels. numba's lock is held, so nobody else's code is compiled meanwhile."""
    before, _Function.get_call_type = _Function.get_call_type, _look_up
    try:
        yield
    finally:
        _Function.get_call_type = before


def _look_up(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
    if keywords:
        return _work_out(function, context, arguments, keywords)
    if (key := (function, *arguments)) not in _known:
        _known[key] = _work_out(function, context, arguments, keywords)
    return _known[key]


class _Forgetting(event.Listener):  # type: ignore[misc]
    """numba links the `max` that it typed last. After somebody else's code, that one has their options."""

    def on_start(self, started: Any) -> None:
        if _Function.get_call_type is not _look_up:
            _known.clear()

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:run_pass", _Forgetting())
