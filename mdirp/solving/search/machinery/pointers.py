"""Teaches Numba to read records and tables through plain pointers.

Numba's own arrays pass seven words each, test every index for a minus sign, and may all overlap as far as
LLVM knows. Here each field has its own alias class, so a store to one does not make LLVM load the others
again. With NUMBA_BOUNDSCHECK=1, every index and every pointer is checked.
"""

import operator
from collections.abc import Callable
from functools import cache
from typing import Any, get_args, get_origin

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl, lower_constant
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global, signature
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    typeof_impl,
)

from mdirp.solving.search.machinery.records import (
    AnyRecord,
    Constant,
    Grid,
    Pointers,
    Record,
    Table,
    dtype_of,
    fields_of,
)

_BYTE, _WORD = ir.IntType(8), ir.IntType(64)
_ADDRESS = _BYTE.as_pointer()
_NUMBERS = {float: types.float64, int: types.int64, bool: types.boolean}


class _Pointer(types.Type):  # type: ignore[misc]
    def __init__(self, kind: Any) -> None:
        self.kind = kind
        super().__init__(kind.__name__)


class _Rows(types.IterableType):  # type: ignore[misc]
    """A table, a row of pointers or a grid."""

    def __init__(self, container: Any, kind: Any, constant: bool) -> None:
        self.container, self.kind, self.constant = container, kind, constant and kind in _NUMBERS
        self.item_bytes = 8 if container is Pointers else dtype_of(kind).itemsize
        self.item = _Rows(Table, kind, constant) if container is Grid else _type_of(kind, constant)
        super().__init__(f"{'Constant' * self.constant}{container.__name__}[{kind.__name__}]")

    @property
    def iterator_type(self) -> Any:
        return _Iterator(self)


class _Iterator(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self, table: _Rows) -> None:
        self.table = table
        super().__init__(f"iter({table})", table.item)


@cache
def _type_of(field: Any, constant: bool) -> Any:
    container = get_origin(field)
    if container is None:
        return _NUMBERS.get(field) or _Pointer(field)
    if container is tuple:
        return types.UniTuple(types.float64, len(get_args(field)))
    return _Rows(container, get_args(field)[0], constant)


def _field_type(pointer: _Pointer, name: str) -> Any:
    return _type_of(fields_of(pointer.kind)[name], issubclass(pointer.kind, Constant))


def _check(context: Any, builder: Any, wrong: Any, message: str) -> None:
    with cgutils.if_unlikely(builder, wrong):
        context.call_conv.return_user_exc(builder, IndexError, (message,))


def _place(builder: Any, address: Any, offset: Any, stored: Any) -> Any:
    offset = _WORD(offset) if isinstance(offset, int) else offset
    return builder.bitcast(builder.gep(address, [offset], inbounds=True), stored.as_pointer())


def _tag(builder: Any, access: Any, alias_class: str) -> None:
    """Accesses in different alias classes never overlap."""
    node = builder.module.add_metadata
    kind = node([alias_class, node(["mdirp records"]), _WORD(0)])
    access.set_metadata("tbaa", node([kind, kind, _WORD(0)]))


def _load(builder: Any, address: Any, offset: Any, stored: Any, alias_class: str | None) -> Any:
    """Without an alias class, the value never changes."""
    value = builder.load(_place(builder, address, offset, stored))
    if alias_class:
        _tag(builder, value, alias_class)
    else:
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _read(context: Any, builder: Any, kind: Any, address: Any, offset: Any, alias_class: str | None) -> Any:
    if isinstance(kind, _Rows):  # A table never moves, whatever record holds it.
        parts = [_ADDRESS, _WORD, _WORD if kind.container is Grid else None]
        words = [_load(builder, address, offset + 8 * n, part, None) for n, part in enumerate(parts) if part]
        return cgutils.pack_struct(builder, [*words, _WORD(1)][:3])
    if isinstance(kind, types.UniTuple):
        items = [
            _read(context, builder, kind.dtype, address, offset + 8 * n, alias_class)
            for n in range(len(kind))
        ]
        return cgutils.pack_array(builder, items)
    model = context.data_model_manager[kind]
    stored = _load(builder, address, offset, model.get_data_type(), alias_class)
    return builder.icmp_unsigned("!=", stored, _BYTE(0)) if kind == types.boolean else stored


def _write(builder: Any, kind: Any, address: Any, offset: Any, value: Any, alias_class: str) -> None:
    if isinstance(kind, types.UniTuple):
        for n, item in enumerate(cgutils.unpack_tuple(builder, value, len(kind))):
            _write(builder, kind.dtype, address, offset + 8 * n, item, alias_class)
        return
    value = builder.zext(value, _BYTE) if kind == types.boolean else value
    _tag(builder, builder.store(value, _place(builder, address, offset, value.type)), alias_class)


def _offset(context: Any, builder: Any, pointer: _Pointer, address: Any, name: str) -> int:
    if config.BOUNDSCHECK:
        _check(context, builder, cgutils.is_null(builder, address), f"{pointer}.{name} of a null pointer")
    return int(dtype_of(pointer.kind).fields[name][1])  # type: ignore[index]


def _get_field(context: Any, builder: Any, pointer: _Pointer, address: Any, name: str) -> Any:
    alias_class = None if issubclass(pointer.kind, Constant) else f"{pointer}.{name}"
    offset = _offset(context, builder, pointer, address, name)
    return _read(context, builder, _field_type(pointer, name), address, offset, alias_class)


def _set_field(context: Any, builder: Any, call: Any, arguments: Any, name: str) -> None:
    pointer, (address, value) = call.args[0], arguments
    kind = _field_type(pointer, name)
    assert not (issubclass(pointer.kind, Constant) or isinstance(kind, _Rows)), f"{pointer}.{name} is fixed"
    offset = _offset(context, builder, pointer, address, name)
    _write(
        builder, kind, address, offset, context.cast(builder, value, call.args[1], kind), f"{pointer}.{name}"
    )


def _item_place(context: Any, builder: Any, rows: _Rows, header: Any, index: Any) -> tuple[Any, Any]:
    address, length, width = (builder.extract_value(header, part) for part in range(3))
    if config.BOUNDSCHECK:
        _check(context, builder, builder.icmp_unsigned(">=", index, length), f"index outside a {rows}")
    index = builder.mul(index, width) if rows.container is Grid else index
    return address, builder.mul(index, _WORD(rows.item_bytes), flags=["nsw"])


def _item(context: Any, builder: Any, rows: _Rows, header: Any, index: Any) -> Any:
    address, offset = _item_place(context, builder, rows, header, index)
    if rows.container is Pointers or (rows.container is Table and rows.kind in _NUMBERS):
        return _read(context, builder, rows.item, address, offset, None if rows.constant else rows.name)
    item = builder.gep(address, [offset], inbounds=True)
    if rows.container is Table:
        return item
    return cgutils.pack_struct(builder, [item, builder.extract_value(header, 2), _WORD(1)])


def _set_item(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    rows, (header, index, value) = call.args[0], arguments
    assert rows.container is Pointers or (rows.kind in _NUMBERS and not rows.constant), f"{rows} is fixed"
    _write(builder, rows.item, *_item_place(context, builder, rows, header, index), value, rows.name)
    return context.get_dummy_value()


def _iterate(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    return cgutils.pack_struct(builder, [arguments[0], cgutils.alloca_once_value(builder, _WORD(0))])


def _next_item(context: Any, builder: Any, call: Any, arguments: Any, result: Any) -> None:
    header, counter = (builder.extract_value(arguments[0], part) for part in range(2))
    index = builder.load(counter)
    more = builder.icmp_signed("<", index, builder.extract_value(header, 1))
    result.set_valid(more)
    with builder.if_then(more):
        result.yield_(_item(context, builder, call.args[0].table, header, index))
        builder.store(builder.add(index, _WORD(1), flags=["nsw"]), counter)


def _operation(function: Any, kinds: tuple[Any, ...], typed: Callable[..., Any], lower: Any) -> None:
    """Register how a built-in function is typed and compiled for these kinds of arguments."""

    class Template(AbstractTemplate):  # type: ignore[misc]
        def generic(self, arguments: Any, keywords: Any) -> Any:
            fits = len(arguments) == len(kinds) and all(map(isinstance, arguments, kinds))
            return typed(*arguments) if fits else None

    infer_global(function)(Template)
    lower_builtin(function, *kinds)(lower)


def _comparison(function: Any, operands: int, relation: str) -> None:
    """With one operand, the pointer is compared with null."""
    _operation(
        function,
        (_Pointer,) * operands,
        lambda *pointers: signature(types.boolean, *pointers),
        lambda context, builder, call, given: builder.icmp_unsigned(relation, *[*given, _ADDRESS(None)][:2]),
    )


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Pointer

    def generic_resolve(self, pointer: _Pointer, name: str) -> Any:
        return _field_type(pointer, name) if name in fields_of(pointer.kind) else None


def _held_as(kind: type, stored: Callable[[Any], Any]) -> None:
    class Model(models.PrimitiveModel):  # type: ignore[misc]
        def __init__(self, manager: Any, instance: Any) -> None:
            super().__init__(manager, instance, stored(instance))

    register_model(kind)(Model)


_HEADER = ir.LiteralStructType([_ADDRESS, _WORD, _WORD])
_held_as(_Pointer, lambda _: _ADDRESS)
_held_as(_Rows, lambda _: _HEADER)
_held_as(_Iterator, lambda _: ir.LiteralStructType([_HEADER, _WORD.as_pointer()]))
typeof_impl.register(Record)(lambda record, context: _Pointer(type(record)))
lower_constant(_Pointer)(lambda context, builder, kind, record: _ADDRESS(None))
infer_getattr(_Fields)
lower_getattr_generic(_Pointer)(_get_field)
lower_setattr_generic(_Pointer)(_set_field)
lower_builtin("getiter", _Rows)(_iterate)
lower_builtin("iternext", _Iterator)(iternext_impl(RefType.UNTRACKED)(_next_item))
_comparison(bool, 1, "!=")
_comparison(operator.not_, 1, "==")
_comparison(operator.is_, 2, "==")
_comparison(operator.is_not, 2, "!=")
_operation(
    len,
    (_Rows,),
    lambda rows: signature(types.int64, rows),
    lambda context, builder, call, given: builder.extract_value(given[0], 1),
)
_operation(
    operator.getitem,
    (_Rows, types.Integer),
    lambda rows, index: signature(rows.item, rows, types.int64),
    lambda context, builder, call, given: _item(context, builder, call.args[0], *given),
)
_operation(
    operator.setitem,
    (_Rows, types.Integer, types.Type),
    lambda rows, index, item: signature(types.none, rows, types.int64, rows.item),
    _set_item,
)


def _record_at(typing_context: Any, like: _Pointer, address: Any) -> Any:
    return like(like, types.int64), lambda context, builder, call, given: builder.inttoptr(given[1], _ADDRESS)


def _address_of(typing_context: Any, record: _Pointer) -> Any:
    return types.int64(record), lambda context, builder, call, given: builder.ptrtoint(given[0], _WORD)


def _words_of(typing_context: Any, record: _Pointer) -> Any:
    return types.int64(record), lambda *_: _WORD(dtype_of(record.kind).itemsize // 8)


def _copier(into_table: bool) -> Any:
    def copy(typing_context: Any, address: Any, table: _Rows, index: Any, words: Any) -> Any:
        def lower(context: Any, builder: Any, call: Any, given: Any) -> Any:
            record = builder.inttoptr(given[0], _ADDRESS)
            start, offset = _item_place(context, builder, table, given[1], given[2])
            ends = [record, builder.gep(start, [offset])]
            cgutils.raw_memcpy(builder, *(ends[::-1] if into_table else ends), given[3], 8, align=8)
            return context.get_dummy_value()

        return types.none(types.int64, table, types.int64, types.int64), lower

    return intrinsic(copy)


record_at: Callable[[AnyRecord, int], AnyRecord] = intrinsic(_record_at)
"""Takes the null pointer of a kind and an address, and returns the record that lies there."""
address_of: Callable[[Record], int] = intrinsic(_address_of)
words_of: Callable[[Record], int] = intrinsic(_words_of)
"""The size of a record, in words of eight bytes."""
copy_to_table: Callable[[int, Table[int], int, int], None] = _copier(into_table=True)
"""Takes an address, a table, an index and a number of words, as does `copy_from_table`."""
copy_from_table: Callable[[int, Table[int], int, int], None] = _copier(into_table=False)
