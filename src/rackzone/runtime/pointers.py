"""Hand one kernel to another by address, so that the caller is compiled once for all that it may be given."""

import functools
from collections.abc import Callable
from typing import Any

import numba
from numba.core import cgutils
from numba.extending import intrinsic

KernelPointer = Any  # an address; with the JIT off, the function itself


@functools.cache
def pointer_to(function: Callable[..., float], argument_types: tuple[Any, ...]) -> KernelPointer:
    """Compile a kernel for these numba types. It lives as long as the process, as this cache keeps it."""
    if numba.config.DISABLE_JIT:
        return function
    signature = numba.float64(*argument_types)
    function.compile(signature.args)  # type: ignore[attr-defined]
    compiled = function.overloads[signature.args]  # type: ignore[attr-defined]
    return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)


@intrinsic  # type: ignore[untyped-decorator]
def _call_compiled(_: Any, address: Any, arguments: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        types, convention = tuple(arguments), context.call_conv
        pointer = builder.inttoptr(values[0], convention.get_function_type(numba.float64, types).as_pointer())
        unpacked = cgutils.unpack_tuple(builder, values[1])
        return convention.call_function(builder, pointer, numba.float64, types, unpacked)[1]

    return numba.float64(address, arguments), generate


def _call_plain(function: KernelPointer, arguments: tuple[Any, ...]) -> float:
    return function(*arguments)


# Call a pointer from a kernel, with arguments of exactly the types that it was compiled for.
call: Callable[[KernelPointer, tuple[Any, ...]], float] = _call_plain if numba.config.DISABLE_JIT else _call_compiled
