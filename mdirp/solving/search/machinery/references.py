"""Passing a named tuple of arrays between kernels as one pointer.

Numba passes a tuple member by member, which here is some 300 machine words a call. That more than
doubles the time to compile. Without the JIT, a reference is the tuple itself.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import config, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

Tables = TypeVar("Tables")


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        # Numba tells types apart by name, and each engine has its own `Work`, `Network` and `Solution`.
        tables = target.instance_class
        super().__init__(f"Reference({tables.__module__}.{tables.__name__})")


class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


class _Members(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.target[kind.target.fields.index(name)] if name in kind.target.fields else None


def _load_member(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(name)))


def _on_stack(typing_context: Any, tables: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(tables)(tables), generate


reference: Callable[[Tables], Tables] = (
    (lambda tables: tables) if config.DISABLE_JIT else intrinsic(_on_stack)
)
"""Valid until the kernel that asked for it returns."""

register_model(_Reference)(_Pointer)
infer_getattr(_Members)
lower_getattr_generic(_Reference)(_load_member)
