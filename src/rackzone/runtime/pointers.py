"""Hand one kernel to another by its address, so that the caller is compiled once for all that it may be given.

The search calls a controller's estimate this way. The address is that of a numba `cfunc`, which is a plain C function.
"""

import functools
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

from rackzone.runtime.jit import Kernel

KernelPointer = Any  # an address; with the JIT off, the function itself


def pointer_to(function: Callable[..., float], argument_types: tuple[Any, ...]) -> KernelPointer:
    """Compile a kernel that returns a float, for arguments of these numba types. It cannot raise an exception."""
    return _c_function(function, argument_types).address if isinstance(function, Kernel) else function


@functools.cache
def _c_function(function: Kernel, argument_types: tuple[Any, ...]) -> Any:
    """The cache keeps it alive, and so keeps its address valid."""
    return function.as_c_function(numba.float64(*argument_types))


@intrinsic  # type: ignore[untyped-decorator]
def _call_compiled(_: Any, address: Any, arguments: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        unpacked = [builder.extract_value(values[1], n) for n in range(len(arguments))]
        function_type = ir.FunctionType(ir.DoubleType(), [value.type for value in unpacked])
        return builder.call(builder.inttoptr(values[0], function_type.as_pointer()), unpacked)

    return numba.float64(address, arguments), generate


def _call_plain(function: KernelPointer, arguments: tuple[Any, ...]) -> float:
    return function(*arguments)


# Call a pointer from a kernel, with arguments of exactly the types that it was compiled for.
call: Callable[[KernelPointer, tuple[Any, ...]], float] = _call_plain if numba.config.DISABLE_JIT else _call_compiled
