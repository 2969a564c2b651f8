"""How the kernels are compiled, and their random numbers."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import numpy as np
from numba import types

from mdirp.solving.jit import Function, compiler
from mdirp.solving.search.machinery.linking import EntryPoint, InnerKernel

# Kernels allocate nothing, so they can do without Numba's reference counting, which would otherwise
# take most of their time. Only the entry point is called from Python, and its cache holds the rest.
_FOLDER = Path(__file__).parent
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
        if resolve := getattr(dispatcher, "get_call_template", None):
            dispatcher.get_call_template = lambda args, kws: resolve(tuple(map(types.unliteral, args)), kws)
        return cast(Function, dispatcher)

    return decorate


kernel = _compiled_once(compiler(**_INNER))
inline = _compiled_once(compiler(forceinline=True, **_INNER))


@inline
def uniform(work: Any) -> float:
    """A number in [0, 1), by xorshift."""
    run = work.run[0]
    bits = run.random
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    run.random = bits
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inline
def below(work: Any, bound: int) -> int:
    return int(uniform(work) * bound)
