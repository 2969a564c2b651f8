"""Optimising and assembling the kernels once, as one program.

Numba does both for each function together with all that it calls, so a kernel deep in the tree is
done again at every level above it. That would be half of the time to compile.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _NoMachineCode:
    """A code generator that is never asked to run anything."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: object) -> None:
        pass


class _Part(JITCodeLibrary):  # type: ignore[misc]
    """One inner kernel's code, unoptimised, and the list of what it calls."""

    def __init__(self, codegen: Any, name: str) -> None:
        super().__init__(_NoMachineCode(codegen), name)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _Whole(JITCodeLibrary):  # type: ignore[misc]
    def add_linking_library(self, library: Any) -> None:
        if library not in self._linking_libraries:
            super().add_linking_library(library)
            for callee in library._linking_libraries if isinstance(library, _Part) else ():
                self.add_linking_library(callee)


class InnerKernel(Compiler):  # type: ignore[misc]
    """Such a kernel can be called from other kernels only."""

    library: type = _Part

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class EntryPoint(InnerKernel):
    library = _Whole
