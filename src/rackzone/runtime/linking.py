"""Compile a kernel that another one calls only as a part of that caller.

numba gives every function a wrapper for Python, optimises it and makes its machine code, and then does the last two
again in each caller. That would nearly double the compiling.
"""

import functools
from collections.abc import Callable, Mapping
from typing import Any

from llvmlite.binding import ModuleRef
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.types import Any as AnyType
from numba.core.types.functions import Function
from numba.core.types.misc import VarArg, unliteral
from numba.core.typing.templates import AbstractTemplate
from numba.extending import lower_builtin

from rackzone.runtime import call_types


def njit(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Stands in for `numba.njit`."""
    return lambda function: _Kernel(function, {}, options | {"nopython": True}, _Pipeline)


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    """To Python, numba's usual dispatcher. To other kernels, a part."""

    @functools.cached_property
    def _numba_type_(self) -> Any:
        return _as_part(self.py_func, self.targetoptions)


class _Pipeline(compiler.Compiler):  # type: ignore[misc]
    """numba's usual one, into a `_Library`."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _Library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        with call_types.remembered():
            return super().compile_extra(function)


class _Definitions(ModuleRef):  # type: ignore[misc]
    @property
    def functions(self) -> list[Any]:
        return [function for function in super().functions if not function.is_declaration]


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def add_llvm_module(self, module: Any) -> None:
        """numba would set up an optimiser for each mere declaration too."""
        module.__class__ = _Definitions
        super().add_llvm_module(module)


class _Unfinished(_Library):
    """Holds a part's LLVM code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _as_part(function: Callable[..., Any], options: Mapping[str, Any]) -> Any:
    typing, target = cpu_target.typing_context, cpu_target.target_context

    @functools.cache
    def compiled(arguments: tuple[Any, ...]) -> Any:
        flags = compiler.Flags()
        cpu_target.options.parse_as_flags(flags, dict(options))
        flags.no_compile = flags.no_cpython_wrapper = True
        library = _Unfinished(target.codegen(), function.__qualname__)
        return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library)

    class Template(AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, arguments: tuple[Any, ...], _: Any) -> Any:
            """A constant argument gets no version of its own."""
            return compiled(tuple(map(unliteral, arguments))).signature

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        part = compiled(signature.args)
        context.add_linking_libs([part.library])
        return context.call_internal(builder, part.fndesc, signature, values)

    lower_builtin(function, VarArg(AnyType))(call)
    target.refresh()
    return Function(Template)
