"""Optimising and assembling the kernels once, as one program.

Numba does both for each function together with all that it calls, so a kernel deep in the tree is
done again at every level above it. That would be half of the time to compile.
"""

from typing import Any

from llvmlite.binding import Linkage, create_pass_builder, create_pipeline_tuning_options
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.typed_passes import NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes, WithLifting

_NEEDLESS_PASSES = (InlineClosureLikes, NopythonRewrites, WithLifting)
"""Kernels have no closures, comprehensions, array expressions or `with` blocks."""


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

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Numba's first round only prunes reference counts, and the kernels' loops are too short for SIMD.

        Once the inner kernels are private, LLVM may inline them, drop them and simplify their calls.
        """
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        options = create_pipeline_tuning_options(speed_level=2)
        options.loop_vectorization = options.slp_vectorization = options.loop_unrolling = False
        builder = create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class InnerKernel(Compiler):  # type: ignore[misc]
    """Such a kernel can be called from other kernels only."""

    library: type = _Part

    def define_pipelines(self) -> Any:
        [pipeline] = super().define_pipelines()
        pipeline.passes = [step for step in pipeline.passes if step[0] not in _NEEDLESS_PASSES]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class EntryPoint(InnerKernel):
    library = _Whole
