"""Instance and plan files."""

import json
from typing import Any

from mdirp.instance import Instance
from mdirp.plan import Plan


def dumps(value: Instance | Plan) -> str:
    """JSON with one site, pickup or route on each line."""

    def line(item: Any) -> str:
        return json.dumps(item, ensure_ascii=False)

    def block(item: Any) -> str:
        if isinstance(item, list) and item and isinstance(item[0], dict):
            return "[\n    " + ",\n    ".join(map(line, item)) + "\n  ]"
        return line(item)

    return (
        "{\n" + ",\n".join(f"  {line(key)}: {block(item)}" for key, item in value.to_dict().items()) + "\n}\n"
    )
