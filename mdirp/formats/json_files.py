"""Instance and plan files."""

import json
from typing import Any

from mdirp.errors import InputError
from mdirp.formats.sources import refusal
from mdirp.model.instance import Instance, Vehicle
from mdirp.model.plan import Plan
from mdirp.model.sites import Customer, Plant, Supplier
from mdirp.wording import listing, quoted

# Either count is far above any instance or plan, and bounds the memory that parsing can take.
_MOST_CONTAINERS = 2_000_000
_MOST_KEYS = 500


def parse_json(name: str, text: str) -> Any:
    """Parse a JSON file. NaN and infinity pass, so that validation can say at which site they stand."""
    if text.count("[") + text.count("{") + text.count('"') // 8 > _MOST_CONTAINERS:
        raise refusal(name, "the file has far more lists and objects than a network. Choose another file.")
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise refusal(f"{name}, line {error.lineno}, column {error.colno}", _syntax(error)) from None
    except RecursionError:
        raise refusal(name, "lists or objects are nested too deeply. Choose an mdirp file.") from None
    except ValueError:
        raise refusal(name, "a number has thousands of digits. Write an ordinary number.") from None
    except InputError as error:
        raise refusal(name, str(error)) from None


def require_our_layout(name: str, raw: dict[str, Any]) -> None:
    """Refuse another tool's JSON in one sentence, where validation would guess at every key."""
    records = [each[0] for each in raw.values() if isinstance(each, list) and each]
    keys = dict.fromkeys(key for each in (raw, *records) if isinstance(each, dict) for key in each)
    ours = {key for model in (Instance, Vehicle, Supplier, Plant, Customer) for key in model.model_fields}
    unknown = [quoted(key) for key in keys if key not in ours]
    has_sites = "plants" in raw or "customers" in raw
    if "format" not in raw and len(unknown) > (max(3, len(keys) // 2) if has_sites else 1):
        raise refusal(
            name,
            f"this JSON is not an mdirp instance file (it has the keys {listing(unknown, 4)}), so save its "
            "sites as CSV tables or a workbook and give those.",
        )


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > _MOST_KEYS:
        raise InputError(f"an object has {len(pairs):,} keys. Choose an mdirp instance or plan file.")
    result = dict(pairs)
    if len(result) < len(pairs):
        keys = [key for key, _ in pairs]
        key = next(key for key in keys if keys.count(key) > 1)
        values = " and ".join([quoted(value) for name, value in pairs if name == key][:2])
        owner = f" for {quoted(result['id'])}" if "id" in result else ""
        raise InputError(f"the key {quoted(key)} stands twice{owner}, as {values}. Keep one.")
    return result


def _syntax(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if not rest or error.msg.startswith("Unterminated"):
        return "the JSON ends too early. Close its brackets, or copy the whole file again."
    if rest[0] in "]}" and before.endswith(","):
        return f"a comma stands before {rest[0]}, which JSON does not allow. Remove the comma."
    if rest.startswith(("//", "/*", "#")):
        return "JSON allows no comments. Remove this one."
    if rest[0] in "'“”‘’":
        return f'text starts with {rest[0]}, but JSON needs straight double quotes. Use ".'
    reason = error.msg.removesuffix(" at").lower()
    return f"this is not valid JSON at {quoted(rest[:30].splitlines()[0])} ({reason}). Correct it there."


def dumps(value: Instance | Plan) -> str:
    """Return JSON with one site, pickup or route on each line."""

    def line(item: Any) -> str:
        return json.dumps(item, ensure_ascii=False)

    def block(item: Any) -> str:
        if isinstance(item, list) and item and isinstance(item[0], dict):
            return "[\n    " + ",\n    ".join(map(line, item)) + "\n  ]"
        return line(item)

    return (
        "{\n" + ",\n".join(f"  {line(key)}: {block(item)}" for key, item in value.to_dict().items()) + "\n}\n"
    )
