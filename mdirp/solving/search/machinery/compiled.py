"""The decorators that compile kernels."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

from numba import types

from mdirp.solving.jit import Function, compiler
from mdirp.solving.search.machinery import pointers
from mdirp.solving.search.machinery.linking import EntryPoint, InnerKernel

# Kernels allocate nothing, so they can do without Numba's reference counting. Only the entry point is
# called from Python, and its cache holds the rest.
_FOLDER = Path(pointers.__file__).parent
_INNER: dict[str, Any] = {
    "_nrt": False,
    "cache": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "pipeline_class": InnerKernel,
}


def entry_point(function: Function) -> Function:
    folder = Path(function.__code__.co_filename).parent
    return compiler(_FOLDER, folder, _nrt=False, no_cfunc_wrapper=True, pipeline_class=EntryPoint)(function)


def _compiled_once(compile_: Callable[[Any], Any]) -> Callable[[Function], Function]:
    """Numba would compile a kernel again for each constant that it is called with."""

    def decorate(function: Function) -> Function:
        dispatcher = compile_(function)
        resolve = dispatcher.get_call_template
        dispatcher.get_call_template = lambda args, kws: resolve(tuple(map(types.unliteral, args)), kws)
        return cast(Function, dispatcher)

    return decorate


kernel = _compiled_once(compiler(**_INNER))
inline = _compiled_once(compiler(forceinline=True, **_INNER))
