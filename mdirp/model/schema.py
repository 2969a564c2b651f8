"""What instance and plan files share: strict frozen records, and pydantic's errors in plain words."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Annotated, Any, NoReturn, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from mdirp.errors import InputError, Path, Problem
from mdirp.limits import MAX_NUMBER, MAX_PROBLEMS
from mdirp.wording import nearest, quoted


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _text(value: object) -> object:
    return str(value) if type(value) is int else value


Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-MAX_NUMBER, le=MAX_NUMBER)]
Amount = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=MAX_NUMBER)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0, le=MAX_NUMBER)]
Whole = Annotated[int, Field(strict=True, ge=0, le=10**9), BeforeValidator(_whole)]
Text = Annotated[str, Field(max_length=10_000), BeforeValidator(_text)]
Id = Annotated[str, Field(min_length=1, max_length=10_000), BeforeValidator(_text)]
Ids = Annotated[tuple[Id, ...], Field(fail_fast=True)]
PerPeriod = Annotated[
    Annotated[Amount, Tag("<one>")] | Annotated[tuple[Amount, ...], Field(fail_fast=True), Tag("<each>")],
    Discriminator(lambda value: "<each>" if isinstance(value, list | tuple) else "<one>"),
]
Value = TypeVar("Value")


class FrozenDict(dict[str, Value]):
    """A dict that cannot be changed and can be hashed, so that a record can hold one."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)

    def _refuse(self, *args: object, **keys: object) -> NoReturn:
        raise TypeError("Networks and plans cannot be changed. Edit what to_dict gives instead.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


Counts = Annotated[dict[Id, Whole], AfterValidator(FrozenDict)]
Quantities = Annotated[dict[Id, Number], AfterValidator(FrozenDict)]


class Record(BaseModel):
    """An immutable value in which null means absent and an unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, raw: Any) -> Any:
        if isinstance(raw, dict) and None in raw.values():
            known = cls.model_fields
            return {key: value for key, value in raw.items() if value is not None or key not in known}
        return raw


def require_format(raw: object, name: str, version: int) -> None:
    """Refuse another kind of file, or a later version, before its keys are picked apart."""
    kind = name.removeprefix("mdirp-")
    if not isinstance(raw, Mapping):
        raise InputError(f"The file holds {quoted(raw)}, but an mdirp {kind} is one JSON object.")
    if raw.get("format") not in (None, name):
        raise InputError(f'The format is {quoted(raw["format"])}, not "{name}". Choose an mdirp {kind} file.')
    if raw.get("version") not in (None, *range(1, version + 1), *map(str, range(1, version + 1))):
        known = f"versions 1 to {version}" if version > 1 else "version 1"
        raise InputError(
            f"The file has version {quoted(raw['version'])}, but this mdirp reads {known}. "
            "Upgrade mdirp, or correct the version."
        )


def explain(error: ValidationError, root: type[Record], place: Callable[[Path], str]) -> list[Problem]:
    """One problem for each of pydantic's complaints."""
    if error.error_count() > 100 * MAX_PROBLEMS:
        return [
            Problem("", f"The file has {error.error_count():,} problems. Check that it is the right one.")
        ]
    problems = []
    for detail in error.errors(include_url=False)[:MAX_PROBLEMS]:
        if detail["type"] == "too_short" and detail["input"]:
            continue  # pydantic counts only the valid entries
        path = tuple(step for step in detail["loc"] if step not in ("<one>", "<each>", "[key]"))
        problems.append(Problem(place(path), _sentence(detail, path, root), path))
    return problems


_WAY_OUT = {
    "float_type": "Write a number, without quotes or units.",
    "finite_number": "Write a finite number.",
    "int_type": "Write a whole number.",
    "string_type": "Write text, in quotes.",
    "string_too_short": "Give it a name.",
    "string_too_long": "Shorten it.",
    "string_unicode": "Remove the broken character.",
    "tuple_type": "Write a list, in [ ].",
    "dict_type": "Write an object, in {{ }}.",
    "bool_type": "Write true or false.",
    "model_type": "Write an object, in {{ }}.",
    "greater_than_equal": "Use {ge} or more.",
    "greater_than": "Use a number above {gt}.",
    "less_than_equal": "Use at most {le}.",
    "literal_error": "Use {expected}.",
    "enum": "Use {expected}.",
}


def _sentence(detail: ErrorDetails, path: Path, root: type[Record]) -> str:
    key = next((step for step in reversed(path) if isinstance(step, str)), "the value")
    kind = detail["type"]
    if kind == "extra_forbidden":
        return f'the key {quoted(key)} is unknown. Did you mean "{nearest(key, _keys_at(root, path[:-1]))}"?'
    if key == "window" and kind in ("missing", "too_long", "tuple_type"):
        return "window is not two hours. Write when it opens and closes, as in [8, 17.5]."
    if kind == "too_long":
        most = detail["ctx"]["max_length"]
        return f"{key} has {len(detail['input']):,} entries; the limit is {most}. Merge some."
    if kind == "worded":
        return detail["msg"]
    if kind == "missing":
        return f"{key} is missing. Add it."
    if kind == "too_short":
        return f"{key} is empty. Add at least one."
    if path and isinstance(path[-1], int):
        key = f"entry {path[-1] + 1} of {key}"
    bounds = {name: v if isinstance(v, str) else quoted(v) for name, v in detail.get("ctx", {}).items()}
    way_out = _WAY_OUT[kind].format(**bounds) if kind in _WAY_OUT else f"{detail['msg']}."
    return f"{key} is {quoted(detail['input'])}. {way_out}"


def _keys_at(record: type[Record], path: Path) -> Iterable[str]:
    for step in path:
        if isinstance(step, str):
            record = next(_records_in(record.model_fields[step].annotation))
    return record.model_fields


def _records_in(annotation: object) -> Iterator[type[Record]]:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, Record):
        yield annotation
    for part in get_args(annotation):
        yield from _records_in(part)
